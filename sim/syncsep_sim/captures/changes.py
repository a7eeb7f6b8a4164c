"""Captures that list changes rather than samples, such as logic analysers' edge lists."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..arrays import Floats
from ..trace import Wave
from .capture import Capture, CaptureError, Channel
from .pin import Timebase

MAX_CHANGES = 20_000_000
LONGEST_S = 3600
SLOWEST_HZ, FASTEST_HZ, OTHERWISE_HZ = 4e6, 100e6, 50e6
#: What is turned into samples may last so long, and a second more for so many changes. Any video
#: has over 30 times as many. So the time that a file takes is bounded by its size.
IDLE_S, CHANGES_A_SECOND = 2.0, 1000


@dataclass(frozen=True, kw_only=True)
class EdgeList(Capture):
    """`values` has each channel's, one for each change."""

    values: dict[str, np.ndarray]

    def extremes(self, name: str) -> tuple[float, float]:
        values = self.values[self.channel(name).name]
        return float(values.min()), float(values.max())

    def part(self, name: str, timebase: Timebase) -> Channel:
        check_activity(sum(map(len, self.values.values())), timebase)
        return super().part(name, timebase)

    @property
    def timebase(self) -> Timebase:
        return replace(super().timebase, is_edge_list=self.kind == "edge list")


def check_activity(changes: int, timebase: Timebase) -> None:
    if timebase.duration_s > IDLE_S + changes / CHANGES_A_SECOND:
        raise CaptureError(
            f"{changes} changes in {timebase.duration_s:g} s are too few for video; "
            f"check its unit of time, or choose {IDLE_S:g} s with --start and --duration"
        )


def check_edge_count(count: int) -> None:
    if count > MAX_CHANGES:
        raise CaptureError(f"it has over {MAX_CHANGES} changes; export a part, or fewer channels")


def check_span(span_s: float) -> None:
    if not 0 < span_s <= LONGEST_S:
        raise CaptureError(
            f"it spans {span_s:g} s; export up to {LONGEST_S} s, with its unit of time"
        )


def from_changes(
    kind: str,
    changes: dict[str, tuple[Floats, np.ndarray]],
    start_s: float,
    stop_s: float,
    rate_hz: float | None,
) -> Capture:
    """Each channel has its times of change and its values then, which are bool for logic."""
    check_span(stop_s - start_s)
    rate_hz = rate_hz or _natural_rate([times_s - start_s for times_s, _ in changes.values()])
    samples = round((stop_s - start_s) * rate_hz) + 1
    channels = [
        Channel(
            name=name,
            samples=samples,
            fetch=partial(held, np.round((times_s - start_s) * rate_hz).astype(np.int64), values),
            is_logic=values.dtype == bool,
        )
        for name, (times_s, values) in changes.items()
    ]
    levels = {name: values for name, (_, values) in changes.items()}
    return EdgeList(kind=kind, rate_hz=rate_hz, channels=channels, values=levels)


def from_sample_numbers(
    changes: dict[str, tuple[Floats, np.ndarray]], rate_hz: float | None
) -> Capture:
    """The same for logic channels that are timed by sample number, which need not know a rate."""
    channels = []
    for name, (numbers, values) in changes.items():
        if (span := numbers[-1] - numbers[0]) > (most := LONGEST_S * FASTEST_HZ):
            raise CaptureError(f"it spans over {most:,.0f} samples; export a part")
        fetch = partial(held, (numbers - numbers[0]).astype(np.int64), values)
        channels.append(Channel(name=name, samples=int(span) + 1, fetch=fetch, is_logic=True))
    kind, levels = "edge list, by sample number", {n: v for n, (_, v) in changes.items()}
    return EdgeList(kind=kind, rate_hz=rate_hz, channels=channels, values=levels)


def held(places: np.ndarray, values: np.ndarray, start: int, count: int) -> np.ndarray:
    """Changes as samples: each of `values` holds from the sample at its place."""
    first, last = np.searchsorted(places, [start, start + count], side="right")
    bounds = np.concatenate([[start], places[first:last], [start + count]])
    return np.repeat(values[np.maximum(np.arange(first - 1, last), 0)], np.diff(bounds))


def sampled(wave: Wave, rate_hz: float, start: int, count: int) -> np.ndarray:
    """Its level at `count` samples from the sample `start`."""
    first, stop = wave.edges_s.searchsorted((np.array([0, count]) + start - 0.5) / rate_hz)
    places = np.append(start, np.round(wave.edges_s[first:stop] * rate_hz).astype(np.int64))
    levels = (wave.initial + np.arange(first, stop + 1)) % 2
    return held(places, levels.astype(np.uint8), start, count)


def _natural_rate(times_s: list[Floats]) -> float:
    picoseconds = np.round(np.concatenate([each[:100_000] for each in times_s]) * 1e12)
    return rate_of_grid(int(np.gcd.reduce(picoseconds.astype(np.int64))))


def rate_of_grid(picoseconds: int) -> float:
    """The rate of the grid that the changes lie on, or a multiple of it, if that is a handy one."""
    grid_hz = 1e12 / max(1, picoseconds)
    return OTHERWISE_HZ if grid_hz > FASTEST_HZ else grid_hz * math.ceil(SLOWEST_HZ / grid_hz)
