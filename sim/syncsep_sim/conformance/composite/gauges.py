"""Turns readings, each with its uncertainty, into an item. None is kept, so memory stays flat."""

import math
from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from syncsep.host.units import si

from ...arrays import Floats
from ...formats.limits import Band
from ...measure.composite.reading import SIGMAS_OF_MEAN, SIGMAS_OF_ONE, Readings
from ...measure.noise import scatter
from ..item import Item, Verdict, unmeasured

#: Noise that is not white scatters readings more than it should, but by no more than this.
_MOST_SCATTER = 4
_VERDICTS: tuple[Verdict, ...] = ("ok", "caution", "fail")


def shown(value: float, unit: str, digits: int = 4) -> str:
    if unit == "Hz":
        return f"{value:,.{2 if abs(value) > 1e6 else 3}f} Hz"
    if unit in ("s", "V"):
        return si(round(value, 12 if unit == "s" else 5) + 0, unit, digits)
    return f"{round(value, 3) + 0:.{max(3, digits)}g}{'' if unit == '°' else ' '}{unit}"


def _grade(band: Band, values: Floats, errors: Floats) -> np.ndarray:
    """Indices of `_VERDICTS`: how wrong each is, for certain."""
    errors = errors + 1e-10 * abs(band.nominal)  # a figure on the limit is within it
    least, most = values - errors, values + errors
    outside = (most < band.low) | (least > band.high)
    return outside.astype(int) + ((most < band.fail_low) | (least > band.fail_high))


def _scatter(values: Floats) -> float:
    """The RMS of noise. A mistake on every other line, or every fourth, is not taken for it."""
    if len(values) < 16:
        return 0.0
    return min(scatter(values[n:] - values[:-n]) for n in (1, 2, 4))


@dataclass
class _Wrong:
    count: int
    time_s: float
    value: float


@dataclass
class Gauge:
    """Judges the mean of its readings, and each one. `advice` follows what is wrong."""

    name: str
    band: Band
    unit: str
    advice: str
    unread: str = "the capture has none to measure"
    unsure: str = "the capture's rate, noise or length cannot show which side of the limit it is"
    _count: int = 0
    _sums: Floats = field(default_factory=lambda: np.zeros(3))  # of values, biases and variances
    _wrong: dict[int, _Wrong] = field(default_factory=dict)  # the first of each grade
    _outside: int = 0  # readings beyond the limits, whether or not for certain
    _first_outside_s: float | None = None
    _is_doubtful: bool = False
    _has_gaps: bool = False  # some readings were NaN

    def add(self, readings: Readings) -> None:
        rows = np.array(np.broadcast_arrays(*readings[1:]), float).reshape(4, -1)
        at_s, read, biases, noises = rows[:, np.isfinite(rows).all(axis=0)]
        self._has_gaps |= len(read) < rows.shape[1]
        if not len(read):
            return
        noises = np.clip(_scatter(read), noises, _MOST_SCATTER * noises)
        self._count += len(read)
        self._sums += read.sum(), biases.sum(), noises @ noises
        self._take(at_s, read, biases, noises)

    def _take(self, at_s: Floats, read: Floats, biases: Floats, noises: Floats) -> None:
        band, errors = self.band, biases + SIGMAS_OF_ONE * noises
        self._is_doubtful |= bool(_grade(band, read, SIGMAS_OF_ONE * noises).any())
        self._outside += len(out := at_s[_grade(band, read, 0 * read) > 0])
        if self._first_outside_s is None and len(out):
            self._first_outside_s = float(out[0])
        grades = _grade(band, read, errors)
        for grade in (1, 2):
            if len(found := np.flatnonzero(grades == grade)):
                first = (float(each[found[0]]) for each in (at_s, read))
                self._wrong.setdefault(grade, _Wrong(0, *first)).count += len(found)

    def _summary(self) -> tuple[float, float]:
        """The figure to show, and its uncertainty."""
        value, bias, variance = map(float, self._sums / self._count)
        return value, bias + SIGMAS_OF_MEAN * math.sqrt(variance / self._count)

    def item(self) -> Item:
        if not self._count:
            return unmeasured(self.name, self.unread, self._limits())
        value, error = self._summary()
        grade, worst = int(_grade(self.band, np.array(value), np.array(error))), 0
        time_s, is_, how_often, some = self._first_outside_s, shown(value, self.unit), "", ""
        if self._wrong:
            wrong = self._wrong[worst := max(self._wrong)]
            if worst > grade or (worst == grade and self._outside < self._count / 2):
                time_s, is_ = wrong.time_s, shown(wrong.value, self.unit)
                how_often = f" (that far out: {wrong.count} of {self._count})"
                some = f", but {is_} in places" * (is_ != shown(value, self.unit))
        if grade := max(grade, worst):
            due = shown(self.band.nominal, self.unit)
            message = f"{self.name} is {is_}, and should be {due}{how_often}; {self.advice}"
            item = self._item(_VERDICTS[grade], value, error, message, time_s)
            return replace(item, measured=item.measured + some)
        doubt = self._doubt(value, error)
        return self._item("not measured" if doubt else "ok", value, error, doubt)

    def is_right_times(self, factor: float) -> bool:
        """Whether its figure is wrong, and would not be if it were so many times as much."""
        if not self._count:
            return False
        value, error = map(np.array, self._summary())
        return bool(_grade(self.band, value, error) > 0 == _grade(self.band, factor * value, error))

    def _doubt(self, value: float, error: float) -> str:
        if self._is_doubtful or value - error < self.band.low or value + error > self.band.high:
            return self.unsure
        return "some could not be read, as their edges are unclear" if self._has_gaps else ""

    def _limits(self) -> str:
        return f"{shown(self.band.low, self.unit)} to {shown(self.band.high, self.unit)}"

    def _item(
        self, verdict: Verdict, value: float, error: float, why: str, time_s: float | None = None
    ) -> Item:
        return Item(
            name=self.name,
            verdict=verdict,
            measured=f"{shown(value, self.unit)} ± {shown(error, self.unit, 2)}",
            limits=self._limits(),
            message=why,
            value=value,
            unit=self.unit,
            time_s=time_s,
        )


@dataclass
class PeakGauge(Gauge):
    """For what a picture need not reach, such as white. Only its furthest reading counts.

    `sign` is 1 if that is the highest, and -1 if the lowest. `unread` says why it may fall short.
    """

    sign: int = 1
    _peak: tuple[float, float] | None = None

    def _take(self, at_s: Floats, read: Floats, biases: Floats, noises: Floats) -> None:
        errors = biases + SIGMAS_OF_ONE * noises
        surely = self.sign * read - errors
        best = int(np.argmax(surely))
        if not self._peak or surely[best] > self.sign * self._peak[0] - self._peak[1]:
            self._peak = float(read[best]), float(errors[best])
        beyond = self.sign * (read - self.band.nominal) > 0
        if beyond.any():
            super()._take(at_s[beyond], read[beyond], biases[beyond], noises[beyond])

    def _summary(self) -> tuple[float, float]:
        assert self._peak
        return self._peak

    def item(self) -> Item:
        self._has_gaps = False  # a line with no picture has no reading
        if self._peak and not self._wrong:
            value, error = self._peak
            near = self.band.low if self.sign > 0 else self.band.high
            if self.sign * (value - near) < 0:
                return self._item("not measured", value, error, self.unread)
        return super().item()


@dataclass
class CountGauge:
    """Judges a count that each field has, where any difference fails. Its value is the rarest."""

    name: str
    due: float
    advice: str
    unit: str = ""
    seen: Counter[float] = field(default_factory=Counter)
    _first_wrong: tuple[float, float] | None = None

    def add(self, readings: Readings) -> None:
        time_s, count = np.array(readings[1:3], float).tolist()
        self.seen[count] += 1
        if count != self.due and not self._first_wrong:
            self._first_wrong = time_s, count

    def item(self) -> Item:
        due = f"{self.due:g} {self.unit}".strip()
        if not self.seen:
            message = "the capture has no whole vertical interval to count in"
            return unmeasured(self.name, message, due)
        seen = " and ".join(f"{each:g}" for each in list(self.seen)[:4])  # more would not fit
        time_s, count = self._first_wrong or (None, self.due)
        message = f"{self.name}: {count:g}, and should be {due}; {self.advice}"
        return Item(
            name=self.name,
            verdict="fail" if self._first_wrong else "ok",
            measured=f"{seen} {self.unit}".strip(),
            limits=due,
            message=message if self._first_wrong else "",
            value=self.seen.most_common()[-1][0],
            unit=self.unit,
            time_s=time_s,
        )


@dataclass
class Incidents:
    """Counts what should never happen. `what` names such things, and `advice` follows."""

    name: str
    what: str
    advice: str
    count: int = 0
    first_s: float = math.inf

    def add(self, readings: Readings) -> None:
        times_s = np.asarray(readings.times_s, float)
        self.count += times_s.size
        self.first_s = float(np.min(times_s, initial=self.first_s))

    def item(self) -> Item:
        return Item(
            name=self.name,
            verdict="fail" if self.count else "ok",
            measured=str(self.count or "none"),
            limits="none",
            message=f"{self.what}: {self.count}; {self.advice}" if self.count else "",
            value=float(self.count),
            time_s=self.first_s if self.count else None,
        )


class Check:
    """Some gauges, each of which takes the readings that have its name."""

    def __init__(self, *gauges: Gauge | CountGauge | Incidents) -> None:
        self.gauges = {each.name: each for each in gauges}

    def include(self, *gauges: Gauge | CountGauge | Incidents) -> None:
        self.gauges |= {each.name: each for each in gauges}

    def explain(self, why: str, only: str = "") -> None:
        """Why the figures, or `only` that one, may have no readings."""
        for name, gauge in self.gauges.items():
            if isinstance(gauge, Gauge) and only in ("", name):
                gauge.unread = why

    def add(self, readings: Readings) -> None:
        if gauge := self.gauges.get(readings.name):
            gauge.add(readings)

    def items(self) -> list[Item]:
        return [each.item() for each in self.gauges.values()]
