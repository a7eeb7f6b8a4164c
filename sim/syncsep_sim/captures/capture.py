"""What every reader returns."""

import difflib
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .pin import Changes, Pin, Timebase

CHUNK_SAMPLES = 1 << 19
LISTED_NAMES = 8
RINGING_S = 0.15e-6  # means of so long hide it, and keep the narrowest sync


class CaptureError(ValueError):
    """A file that cannot be read. The text names the cause and the remedy."""


@dataclass(frozen=True, kw_only=True)
class Channel:
    """A row of samples that is read on demand, in the file's own units."""

    name: str
    samples: int
    fetch: Callable[[int, int], np.ndarray]  # from a start, so many; both within range
    volts_per_unit: float | None = None
    is_logic: bool = False
    bits: int | None = None  # of its codes, if the file says

    def read(self, start: int, count: int) -> np.ndarray:
        """The samples from `start` on; fewer than `count` near either end."""
        start, stop = (min(max(index, 0), self.samples) for index in (start, start + count))
        values = self.fetch(start, stop - start)
        if values.dtype.kind == "f" and not np.isfinite(values).all():
            index = start + int(np.argmin(np.isfinite(values)))
            raise CaptureError(
                f"sample {index} is {values[index - start]}; check --format, or export again"
            )
        return values

    def chunks(self) -> Iterator[np.ndarray]:
        for start in range(0, self.samples, CHUNK_SAMPLES):
            yield self.read(start, CHUNK_SAMPLES)

    def inverted(self) -> "Channel":
        def fetch(start: int, count: int) -> np.ndarray:
            values = self.read(start, count)
            return (
                values == 0
                if self.is_logic
                else -values.astype(np.promote_types(values.dtype, "f4"))
            )

        return replace(self, fetch=fetch)

    def as_logic(self) -> "Channel":
        """The same as a logic channel if it has just two values, and otherwise itself."""
        values: set[float] = set()
        for chunk in self.chunks():
            low, high = chunk.min(), chunk.max()
            values |= {low, high}
            if len(values) > 2 or not np.all((chunk == low) | (chunk == high)):
                return self
        top = max(values)
        return replace(self, is_logic=True, fetch=lambda *span: self.read(*span) == top)

    def thresholded(self, rate_hz: float) -> "Channel":
        """As an input pin takes it: a one-bit converter, with one fixed threshold."""
        if self.is_logic:
            return self
        step = min(max(1, round(RINGING_S * rate_hz)), self.samples)

        def means() -> Iterator[np.ndarray]:
            for values in self.chunks():
                yield values[: len(values) // step * step].reshape(-1, step).mean(1, dtype=float)

        ends = [end for each in means() if len(each) for end in (each.min(), each.max())]
        middle, swing = (min(ends) + max(ends)) / 2, max(ends) - min(ends)
        if (
            sum(np.sum(abs(each - middle) < swing / 6) for each in means()) * step
            > self.samples / 10
        ):
            raise CaptureError(
                f"channel {self.name!r} does not switch between two levels, as H and V do; "
                "choose another, or give --channel for video"
            )
        return replace(self, is_logic=True, fetch=lambda *span: self.read(*span) > middle)

    def pin(self, rate_hz: float, first_s: float = 0.0) -> Pin:
        """Its `thresholded` samples, of which the first is at `first_s`."""
        logic = self.thresholded(rate_hz)

        def parts() -> Iterator[Changes]:
            last = None
            for index, chunk in enumerate(logic.chunks()):
                levels = chunk != 0
                at = np.flatnonzero(np.diff(levels, prepend=~levels[0] if last is None else last))
                last = levels[-1]
                if len(at):
                    times_s = first_s + (index * CHUNK_SAMPLES + at) / rate_hz
                    yield times_s, levels[at].astype(np.uint64), np.zeros(len(at), bool)

        return Pin(self.name, 1, parts)

    def shared(self) -> "Channel":
        """The same, for several threads: a reader may have only one place in its file."""
        lock = threading.Lock()

        def fetch(start: int, count: int) -> np.ndarray:
            with lock:
                return self.fetch(start, count)

        return replace(self, fetch=fetch)

    def part(self, first: int, samples: int) -> "Channel":
        return replace(
            self,
            samples=min(samples, self.samples - first),
            fetch=lambda start, count: self.read(first + start, count),
        )


@dataclass(frozen=True, kw_only=True)
class Capture:
    """A file's channels. `kind` says how it was read; `rate_hz` is None if it does not say."""

    kind: str
    rate_hz: float | None
    channels: Sequence[Channel]

    def channel(self, name: str) -> Channel:
        """By its name, in any letter case if that is unambiguous."""
        if found := self._named(name):
            return found
        raise no_such_channel(name, [each.name for each in self.channels])

    def has(self, name: str) -> bool:
        return self._named(name) is not None

    def _named(self, name: str) -> Channel | None:
        for fold in (str, str.casefold):
            matches = [each for each in self.channels if fold(each.name) == fold(name)]
            if len(matches) == 1:
                return matches[0]
        return None

    def all_ones(self, name: str) -> int:
        """A channel's value with every bit set, to which it and its inverse add up; analog, 0."""
        return int(self.channel(name).is_logic)

    def extremes(self, name: str) -> tuple[float, float]:
        """The least and the greatest of a channel's values."""
        chunks = self.channel(name).chunks()
        ends = [float(end) for chunk in chunks for end in (chunk.min(), chunk.max())]
        return min(ends), max(ends)

    def pin(self, name: str, timebase: Timebase) -> Pin:
        """A channel as a logic signal, for that time at least."""
        assert self.rate_hz
        first = round(timebase.start_s * self.rate_hz)
        return self.part(name, timebase).pin(self.rate_hz, first / self.rate_hz)

    def part(self, name: str, timebase: Timebase) -> Channel:
        """A channel's samples in that time."""
        assert self.rate_hz
        whole, channel = self.timebase, self.channel(name)
        first = min(round((timebase.start_s - whole.start_s) * self.rate_hz), channel.samples - 1)
        count = max(1, round(timebase.duration_s * self.rate_hz))
        return channel.part(first, count if timebase.stop_s < whole.stop_s else channel.samples)

    @property
    def timebase(self) -> Timebase:
        """The whole of it."""
        assert self.rate_hz
        stop_s = self.channels[0].samples / self.rate_hz
        return Timebase(start_s=0.0, stop_s=stop_s, sample_s=1 / self.rate_hz)

    def at_rate(self, rate_hz: float | None) -> "Capture":
        """The same, at a rate that the user gives."""
        return replace(self, rate_hz=rate_hz)

    # The rest are for a simulator's dump, which has buses and need not keep real time.

    @property
    def is_exact(self) -> bool:
        """Whether its pins have their own times of change, and need no sample rate."""
        return False

    @property
    def wires(self) -> list[str]:
        """The names of the channels that are not buses."""
        return [each.name for each in self.channels]

    @property
    def buses(self) -> list[str]:
        """The names of the rest, each once."""
        return []

    def bits(self, name: str) -> list[int]:
        """The indices of a bus or a slice, from the left. Anything else has none."""
        return []

    @property
    def silent_s(self) -> float:
        """How long it is until its signals start, if that is long."""
        return 0.0

    def activity(self, timebase: Timebase) -> dict[str, tuple[int, float | None]]:
        """By name, if that is quick to tell: the changes in that time, and a wire's duty cycle."""
        return {}

    def focused(
        self, names: Sequence[str], least_hz: float = 0.0, *, as_bus: bool = False
    ) -> "Capture":
        """The same, at the rate that suits those channels; for exact edges, `least_hz` or more.

        With `as_bus`, they make one level together, as a DAC's bits do.
        """
        return self

    def as_signed(self) -> "Capture":
        """With its buses in two's complement."""
        raise CaptureError("only a VCD or an FST has buses; leave out --signed")

    def check_time(self) -> None:
        """Refuse it if its time cannot be that of video."""
        return


def no_such_channel(name: str, names: list[str]) -> CaptureError:
    """Lists `names`, or the nearest of them if they are many."""
    if len(names) <= LISTED_NAMES:
        return CaptureError(
            f"there is no channel {name!r}; choose from {', '.join(map(repr, names))}"
        )
    wanted = name.partition("[")[0].casefold()

    def likeness(other: str) -> float:
        forms = (other.casefold(), other.casefold().rpartition(".")[2])
        return max(difflib.SequenceMatcher(None, wanted, form).ratio() for form in forms)

    nearest = ", ".join(map(repr, sorted(names, key=likeness, reverse=True)[:5]))
    return CaptureError(
        f"there is no channel {name!r}; the nearest are {nearest}; `info` lists all"
    )
