"""Judges a count that is made again on every line or field."""

from dataclasses import dataclass

import numpy as np

from syncsep.host.units import si

from ...arrays import Floats, Ints
from ..item import Item, unmeasured
from .ruler import Ruler


@dataclass(kw_only=True)
class CountRule:
    """Takes counts a few at a time. Each should be `wanted`, or with `or_more` at least that.

    A count may be `slack` out, of which `error` is the capture's doing. If the unit is only
    assumed, its length is `assumed_s`. `legal` has every count that the format allows, if there
    are several. `per_pixel` of the design's pixels make one of the format's.
    """

    name: str
    wanted: float
    unit: str
    slack: float = 0.0
    error: float = 0.0
    or_more: bool = False
    is_coarse: bool = False
    assumed_s: float = 0.0
    legal: tuple[float, ...] = ()
    per_pixel: float = 1.0
    _count: int = 0
    _wrong: int = 0
    _sum: float = 0.0
    _first: tuple[float, float] | None = None

    @classmethod
    def of_pixels(cls, name: str, wanted: float, ruler: Ruler) -> "CountRule":
        """`wanted` is in the format's pixels, and the counts are in the ruler's units."""
        return cls(
            name=name,
            wanted=wanted * ruler.per_pixel,
            unit="pixels",
            slack=ruler.slack,
            error=ruler.error,
            is_coarse=ruler.is_coarse,
            assumed_s=0.0 if ruler.is_shown else ruler.unit_s,
            per_pixel=ruler.per_pixel,
        )

    def add(self, counts: Floats | Ints, times_s: Floats) -> "CountRule":
        excess = counts - self.wanted
        wrong = np.flatnonzero((-excess if self.or_more else abs(excess)) > self.slack + 1e-6)
        if len(wrong) and (self._first is None or times_s[wrong[0]] < self._first[1]):
            self._first = float(counts[wrong[0]]), float(times_s[wrong[0]])
        self._count, self._wrong = self._count + len(counts), self._wrong + len(wrong)
        self._sum += float(counts.sum())
        return self

    def item(self, if_none: str = "the capture holds no whole one") -> Item:
        limits = f"{round(self.wanted, 1):g}" + " or more" * self.or_more
        if self.legal and not (self._first and self._first[0] in self.legal):
            limits = f"{min(self.legal):g} to {max(self.legal):g}"
        if not self._count:
            return unmeasured(self.name, if_none, limits)
        mean, is_coarse = self._sum / self._count, self.is_coarse
        value, time_s = self._first or (mean, None)
        # One count is only as good as a sample, and the mean of many like it is finer.
        if is_typical := abs(value - mean) <= self.error and abs(mean - self.wanted) > 0.5:
            value = mean
        is_whole = abs(value - round(value)) <= min(self.slack, 0.5) and not is_coarse
        is_whole &= time_s is None or round(value) != self.wanted
        value = round(value, 0 if is_whole else 1 if self.error else 2) + 0.0
        measured = "about " * is_coarse + plural(value, self.unit)
        message, time = "", si(value * self.assumed_s, "s")
        if time_s is not None:
            message = f"{self.name} is {measured}, and should be {limits}"
            if self.per_pixel != 1:
                message += f", at {self.per_pixel:.3g} to each of the format's"
            if self._wrong < self._count and not is_typical:
                message += f" (wrong {plural(self._wrong, 'times')} in {self._count})"
        elif is_coarse:
            message = too_coarse(self.error)
        return Item(
            name=self.name,
            verdict="fail" if time_s is not None else "not measured" if is_coarse else "ok",
            measured=f"{time} ({measured}, assumed)" if self.assumed_s else measured,
            limits=limits,
            message=message,
            value=value,
            unit=self.unit,
            time_s=time_s,
        )


def too_coarse(error: float) -> str:
    return f"edges are known only to {error:.2g} pixels; sample at 3 times the pixel rate"


def plural(count: float, unit: str) -> str:
    return f"{count:.10g} {unit.removesuffix('s') if count == 1 else unit}"
