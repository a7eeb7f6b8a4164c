"""A dump's signals as channels of samples."""

import heapq
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Ints
from .activity import tally
from .capture import Capture, CaptureError, Channel
from .changes import OTHERWISE_HZ, check_activity, check_span, held, rate_of_grid
from .clock import phase_of, rounded_period
from .dump import Dump, Variable
from .pin import Changes, Pin, Timebase
from .time_axis import simplest

BUS_RATES_HZ = (10e6, 300e6)  # enough for a subcarrier, and any video DAC's clock
RESET_CHANGES = 4  # a bus's first changes need not be on its clock
_CLOCK_CHANGES = 2048  # a clock is fitted to so many at the start, and so many from the rest
_CLOCK_BUSES = 16  # and to so many buses, if none is named
_TIE = 1e-6  # of a sample: a clock's edges are often just half way between two samples


@dataclass(frozen=True, kw_only=True)
class DumpCapture(Capture):
    """`rate_is_given` if the user chose the rate. With no usable time, there is no rate at all.

    The changes of the signals that it is focused on come `phase` of a sample after a sample.
    """

    dump: Dump
    rate_is_given: bool
    phase: float = 0.0

    def channel(self, name: str) -> Channel:
        return _sampled(self.dump, self.dump.find(name), self.rate_hz, self.phase)

    def has(self, name: str) -> bool:
        return self.dump.has(name)

    def all_ones(self, name: str) -> int:
        variable = self.dump.find(name)
        if variable.kind == "real":
            return 0
        return -1 if variable.kind == "signed" and variable.width > 1 else (1 << variable.width) - 1

    def extremes(self, name: str) -> tuple[float, float]:
        variable = self.dump.find(name)
        parts = (variable.numbers(rows["value"]) for rows in self.dump.history(variable).parts())
        ends = [float(end) for each in parts for end in (each.min(), each.max())]
        return min(ends, default=0.0), max(ends, default=0.0)

    def pin(self, name: str, timebase: Timebase) -> Pin:
        dump, variable = self.dump, self.dump.find(name)
        unit_s = dump.tick_s

        def parts() -> Iterator[Changes]:
            history = dump.history(variable)
            if not len(history) or history[0] > dump.start:  # unknown until it is first given
                first = history.between(dump.start, dump.start)
                yield np.array([dump.start * unit_s]), first["value"], np.array([True])
            for rows in history.parts():
                yield rows["tick"] * unit_s, rows["value"], rows["unknown"] != 0

        return Pin(variable.name, variable.width, parts, is_real=variable.kind == "real")

    def part(self, name: str, timebase: Timebase) -> Channel:
        check_activity(self.dump.store.changes, timebase)
        return super().part(name, timebase)

    @property
    def timebase(self) -> Timebase:
        dump, unit_s = self.dump, self.dump.tick_s
        sample_s = 1 / dump.sampled_hz + (dump.unit_s or 0) if dump.sampled_hz else 0.0
        start_s, stop_s = dump.start * unit_s, dump.stop * unit_s
        return Timebase(start_s=start_s, stop_s=stop_s, sample_s=sample_s, tick_s=unit_s)

    def at_rate(self, rate_hz: float | None) -> "DumpCapture":
        return from_dump(self.kind, self.dump, rate_hz)

    @property
    def is_exact(self) -> bool:
        return True

    @property
    def wires(self) -> list[str]:
        """With those that are X throughout."""
        return [each.name for each in self.dump.variables.values() if not each.is_bus]

    @property
    def buses(self) -> list[str]:
        variables = reversed(self.dump.variables.values())
        return list({v.bits: v.name for v in variables if v.is_bus and v.is_set}.values())[::-1]

    def bits(self, name: str) -> list[int]:
        bus = self.dump.find(name)
        if not bus.indices:
            return []
        left, right = bus.indices
        return list(range(left, right + 1) if left < right else range(left, right - 1, -1))

    @property
    def silent_s(self) -> float:
        return self.dump.silence * self.dump.tick_s

    def activity(self, timebase: Timebase) -> dict[str, tuple[int, float | None]]:
        dump = self.dump
        codes = 1 + max(each.code for each in dump.declarations)
        span = (each / dump.tick_s for each in timebase.span_s)
        changes, duties = (each.tolist() for each in tally(dump.store, codes, *span))
        return {
            name: (sum(changes[c] for c in v.codes), duties[v.code] if v.bits[2] == 1 else None)
            for name, v in dump.variables.items()
        }

    def focused(
        self, names: Sequence[str], least_hz: float = 0.0, *, as_bus: bool = False
    ) -> Capture:
        variables = [self.dump.find(name) for name in names]
        if not self.rate_hz:
            return self
        is_clocked = as_bus or any(each.is_bus for each in variables)
        capture = self._on_clock_of(variables) if is_clocked else self
        is_logic = not as_bus and all(each.bits[2] == 1 for each in variables)
        if is_logic and not (self.rate_is_given or self.dump.sampled_hz):
            assert capture.rate_hz
            if (times := math.ceil(least_hz / capture.rate_hz)) > 1:
                return capture._sampled_at(capture.rate_hz * times)
        return capture

    def as_signed(self) -> "DumpCapture":
        given_hz = self.rate_hz if self.rate_is_given else None
        return from_dump(self.kind, replace(self.dump, is_signed=True), given_hz)

    def _on_clock_of(self, variables: list[Variable]) -> "DumpCapture":
        dump = self.dump
        firsts, laters = _ticks_of(dump, variables)
        rate_hz = self.rate_hz if self.rate_is_given else _clock_hz(firsts, laters, dump.tick_s)
        assert rate_hz
        return self._sampled_at(rate_hz, phase_of((firsts - dump.start) * (rate_hz * dump.tick_s)))

    def _sampled_at(self, rate_hz: float | None, phase: float = 0.0) -> "DumpCapture":
        channels = _Channels(self.dump, rate_hz, phase)
        return replace(self, rate_hz=rate_hz, phase=phase, channels=channels)

    def check_time(self) -> None:
        if not self.dump.unit_s:
            raise CaptureError("it has no $timescale; give its ticks a second as --rate")
        check_span((self.dump.stop - self.dump.start) * self.dump.unit_s)


@dataclass(frozen=True)
class _Channels(Sequence[Channel]):
    """Made when they are first used, since a search tries each bus at a rate of its own."""

    dump: Dump
    rate_hz: float | None
    phase: float

    @cached_property
    def _all(self) -> list[Channel]:
        listed = (each for each in self.dump.variables.values() if each.is_set)
        return [_sampled(self.dump, each, self.rate_hz, self.phase) for each in listed]

    def __getitem__(self, index: Any) -> Any:
        return self._all[index]

    def __len__(self) -> int:
        return len(self._all)


def from_dump(kind: str, dump: Dump, rate_hz: float | None) -> DumpCapture:
    if not any(each.is_set for each in dump.declarations):
        raise CaptureError("it has no signal that is ever set; dump the sync")
    if rate_hz and not dump.unit_s:
        dump = replace(dump, unit_s=dump.tick_s / rate_hz)
    capture = _at_own_rate(
        DumpCapture(kind=kind, rate_hz=rate_hz, channels=[], dump=dump, rate_is_given=bool(rate_hz))
    )
    return replace(capture, channels=list(capture.channels))


def _at_own_rate(capture: DumpCapture) -> DumpCapture:
    dump = capture.dump
    try:
        capture.check_time()
    except CaptureError:  # its changes can still be counted, so the caller decides
        return capture._sampled_at(None)
    variables = [each for each in dump.declarations if each.is_set]
    if all(each.is_bus for each in variables):
        busiest = heapq.nlargest(_CLOCK_BUSES, variables, lambda v: dump.store.count(v.code))
        return capture._on_clock_of(busiest)
    picoseconds = dump.grid * dump.tick_s * 1e12
    is_whole = math.isclose(picoseconds, round(picoseconds))
    own_hz = rate_of_grid(round(picoseconds) if is_whole else 1)
    return capture._sampled_at(capture.rate_hz or own_hz)


def _ticks_of(dump: Dump, variables: list[Variable]) -> tuple[Ints, Ints]:
    """When they first change after any reset; and a few times from all over the rest."""
    firsts, laters = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
    for history in map(dump.history, variables):
        step = 1 + len(history) // _CLOCK_CHANGES
        for index, rows in enumerate(history.parts()):
            firsts += [rows["tick"]] if index == 0 else []
            laters.append(rows["tick"][::-step].copy())
    ticks, later = np.concatenate(firsts), np.unique(np.concatenate(laters))
    ticks = np.unique(ticks)[RESET_CHANGES if len(ticks) > 10 * RESET_CHANGES else 0 :]
    return ticks, later[later > ticks[0]] if len(ticks) else later


def _clock_hz(firsts: Ints, laters: Ints, tick_s: float) -> float:
    """The rate of the clock that those ticks are on, or a multiple of it."""
    slowest_hz, fastest_hz = BUS_RATES_HZ
    clock_hz = 1 / (max(1, int(np.gcd.reduce(np.diff(firsts)))) * tick_s)
    if clock_hz > fastest_hz:
        ticks = np.union1d(firsts[:_CLOCK_CHANGES], laters)
        if not (found := rounded_period(ticks, 1 / (fastest_hz * tick_s))):
            return OTHERWISE_HZ
        period, uncertainty = found
        clock_hz = simplest(1 / (period * tick_s), uncertainty)
    return float(f"{clock_hz * math.ceil(slowest_hz / clock_hz - _TIE):.13g}")


def _sampled(dump: Dump, variable: Variable, rate_hz: float | None, phase: float) -> Channel:
    """With no rate, a sample for each tick."""
    per_tick = rate_hz * dump.unit_s if rate_hz and dump.unit_s else 1.0

    def fetch(start: int, count: int) -> np.ndarray:
        ends = (dump.start + sample / per_tick for sample in (start - 2, start + count + 1))
        rows = dump.history(variable).between(*ends)
        places = np.floor((rows["tick"] - dump.start) * per_tick + (0.5 + _TIE - phase))
        return held(places.astype(np.int64), variable.numbers(rows["value"]), start, count)

    return Channel(
        name=variable.name,
        samples=round((dump.stop - dump.start) * per_tick) + 1,
        fetch=fetch,
        is_logic=variable.width == 1 and variable.kind != "real",
    )
