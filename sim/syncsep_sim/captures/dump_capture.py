"""A dump's signals as channels of samples."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .capture import Capture, CaptureError, Channel
from .changes import OTHERWISE_HZ, check_activity, check_span, held, rate_of_grid
from .dump import Dump, Variable
from .pin import Changes, Pin, Timebase

BUS_RATES_HZ = (10e6, 300e6)  # enough for a subcarrier, and any video DAC's clock
RESET_CHANGES = 4  # a bus's first changes need not be on its clock
_TIE = 1e-6  # of a sample: a clock's edges are often just half way between two samples


@dataclass(frozen=True, kw_only=True)
class DumpCapture(Capture):
    """`rate_is_given` if the user chose the rate. With no usable time, there is no rate at all."""

    dump: Dump
    rate_is_given: bool

    def channel(self, name: str) -> Channel:
        return _sampled(self.dump, self.dump.find(name), self.rate_hz)

    def extremes(self, name: str) -> tuple[float, float]:
        variable = self.dump.find(name)
        parts = (variable.numbers(rows["value"]) for rows in self.dump.history(variable).parts())
        ends = [float(end) for each in parts for end in (each.min(), each.max())]
        return min(ends, default=0.0), max(ends, default=0.0)

    def pin(self, name: str, timebase: Timebase) -> Pin:
        dump, variable = self.dump, self.dump.find(name)
        unit_s = dump.unit_s or 1.0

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
        dump, unit_s = self.dump, self.dump.unit_s or 1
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
        if not bus.indices or bus.name not in self.dump.variables:
            return []
        left, right = bus.indices
        return list(range(left, right + 1) if left < right else range(left, right - 1, -1))

    def focused(self, names: Sequence[str], least_hz: float = 0.0) -> Capture:
        variables = [self.dump.find(name) for name in names]
        if self.rate_is_given or not self.rate_hz:
            return self
        is_bus = any(each.is_bus for each in variables)
        rate_hz = _clock_hz(self.dump, variables) if is_bus else self.rate_hz
        if not self.dump.sampled_hz and all(each.bits[2] == 1 for each in variables):
            rate_hz *= max(1, math.ceil(least_hz / rate_hz))
        return self if rate_hz == self.rate_hz else self._sampled_at(rate_hz)

    def as_signed(self) -> "DumpCapture":
        given_hz = self.rate_hz if self.rate_is_given else None
        return from_dump(self.kind, self.dump.as_signed(), given_hz)

    def _sampled_at(self, rate_hz: float | None) -> "DumpCapture":
        listed = (each for each in self.dump.variables.values() if each.is_set)
        channels = [_sampled(self.dump, each, rate_hz) for each in listed]
        return replace(self, rate_hz=rate_hz, channels=channels)

    def check_time(self) -> None:
        if not self.dump.unit_s:
            raise CaptureError("it has no $timescale; give its ticks a second as --rate")
        check_span((self.dump.stop - self.dump.start) * self.dump.unit_s)


def from_dump(kind: str, dump: Dump, rate_hz: float | None) -> DumpCapture:
    if not (variables := [each for each in dump.declarations if each.is_set]):
        raise CaptureError("it has no signal that is ever set; dump the sync")
    if rate_hz and not dump.unit_s:
        dump = replace(dump, unit_s=1 / rate_hz)
    capture = DumpCapture(
        kind=kind, rate_hz=None, channels=[], dump=dump, rate_is_given=bool(rate_hz)
    )
    try:
        capture.check_time()
    except CaptureError:  # its changes can still be counted, so the caller decides
        return capture._sampled_at(None)
    if not rate_hz and all(each.is_bus for each in variables):
        rate_hz = _clock_hz(dump, variables)
    picoseconds = dump.grid * (dump.unit_s or 0) * 1e12
    is_whole = math.isclose(picoseconds, round(picoseconds))
    return capture._sampled_at(rate_hz or rate_of_grid(round(picoseconds) if is_whole else 1))


def _clock_hz(dump: Dump, variables: list[Variable]) -> float:
    """The rate of the clock that they change on, or a multiple of it."""
    assert dump.unit_s
    firsts = [rows["tick"] for v in variables if (rows := _first_part(dump, v)) is not None]
    ticks = np.concatenate([np.empty(0, np.int64), *firsts])
    later = np.unique(ticks)[RESET_CHANGES if len(ticks) > 10 * RESET_CHANGES else 0 :]
    clock_hz = 1 / (max(1, int(np.gcd.reduce(np.diff(later)))) * dump.unit_s)
    slowest_hz, fastest_hz = BUS_RATES_HZ
    if clock_hz > fastest_hz:
        return OTHERWISE_HZ
    return float(f"{clock_hz * math.ceil(slowest_hz / clock_hz - _TIE):.13g}")


def _first_part(dump: Dump, variable: Variable) -> np.ndarray | None:
    return next(dump.history(variable).parts(), None)


def _sampled(dump: Dump, variable: Variable, rate_hz: float | None) -> Channel:
    """With no rate, a sample for each tick."""
    per_tick = rate_hz * dump.unit_s if rate_hz and dump.unit_s else 1.0

    def fetch(start: int, count: int) -> np.ndarray:
        ends = (dump.start + sample / per_tick for sample in (start - 1, start + count + 1))
        rows = dump.history(variable).between(*ends)
        places = np.floor((rows["tick"] - dump.start) * per_tick + 0.5 + _TIE).astype(np.int64)
        return held(places, variable.numbers(rows["value"]), start, count)

    return Channel(
        name=variable.name,
        samples=round((dump.stop - dump.start) * per_tick) + 1,
        fetch=fetch,
        is_logic=variable.width == 1 and variable.kind != "real",
    )
