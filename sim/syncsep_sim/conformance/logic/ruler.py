"""Relates a measured line to a format's pixels.

If the capture shows its pixels, the figures are in those, and it is the limits that are converted.
If not, its times are given in pixels that are assumed: the count that fits the edges and leaves the
fewest faults. A line of 801 has a sync of 95.88 800ths of itself, so 800 does not fit it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...formats.mode import Mode
from ...measure.pixel_clock import EdgeGrid
from ...measure.raster import MeasuredRaster
from ...measure.scan import SyncScan

RATE_CAUTION, RATE_FAULT = 0.005, 0.01
ARBITRARY_RATE = 10  # a simulation that is so many times too fast or slow keeps no real time
GATE_DELAY = 0.2  # of a pixel: an edge may be so late, and count as on time
COARSE = 0.4  # of a pixel: with edges as uncertain, a miscount of one may not show
USUAL_CLOCK = 2.2  # pixels, at most: VGA from 12 MHz
LONGEST_CLOCK = 8  # pixels; a design that is slower still is not making this format
LIKE_SYNC = 0.15  # nor is one whose pixels differ, and whose sync is further out than this part
#: As faults: one wrong count explains the edges better than either of these, and two do not.
OTHER_CLOCK_COST, NO_FIT_COST = 1.2, 1.5


@dataclass(frozen=True, kw_only=True)
class Ruler:
    """The measured line is `total` units, and one of the format's pixels is `per_pixel` of them.

    A time between edges is uncertain by `error` units. If the design has a clock that does not
    divide the format's pixels, an edge may also be out by `other_clock`, which is its length.
    `is_counted` if the total fits the edges, and its neighbours do not.
    """

    line_s: float
    total: float
    per_pixel: float = 1.0
    error: float = 0.0
    other_clock: float = 0.0
    is_shown: bool = False
    is_counted: bool = True

    @property
    def unit_s(self) -> float:
        return self.line_s / self.total

    @property
    def slack(self) -> float:
        """How far an edge may be from its place."""
        return self.error + max(0.999 * self.other_clock, GATE_DELAY * self.per_pixel)

    @property
    def total_slack(self) -> float:
        """The same for the end of a line, on which gate delays have no effect."""
        is_exact = self.is_counted and not (self.error or self.other_clock)
        return 0.05 * min(1, self.per_pixel) if is_exact else self.slack

    @property
    def is_coarse(self) -> bool:
        return self.error >= COARSE * self.per_pixel

    def miscounts(self, grid: EdgeGrid, mode: Mode) -> tuple[bool, bool]:
        """Whether the usual line is not that of `mode`, and whether its sync is not."""
        total, sync = (each * self.per_pixel for each in (mode.h.total, mode.h.sync))
        slack = max(self.slack, 0.1 * sync) if mode.television else self.slack
        is_long = abs(self.total - total) > self.total_slack
        return is_long, bool(abs(grid.lengths[0] * self.total - sync) > slack)


def keeps_real_time(scan: SyncScan, mode: Mode) -> bool:
    ratio = scan.line_s / mode.line_s
    return bool(scan.timebase.sample_s) or 1 / ARBITRARY_RATE < ratio < ARBITRARY_RATE


def best_ruler(
    raster: MeasuredRaster, mode: Mode, *, other_clocks: bool = True
) -> tuple[Ruler, float]:
    """And about how many of H's items are wrong by it."""
    grid, is_timed = raster.grid, keeps_real_time(raster.scan, mode)

    def faults(ruler: Ruler) -> float:
        rate = abs(ruler.unit_s * ruler.per_pixel * mode.pixel_hz - 1) * is_timed
        total, sync = ruler.miscounts(grid, mode)
        doubt = OTHER_CLOCK_COST * bool(ruler.other_clock) + NO_FIT_COST * (ruler is unfitted)
        # The fractions break ties: for the right total, and then for the nearer rate.
        return 1.01 * total + sync + (rate > RATE_FAULT) + min(rate, 0.1) + doubt

    error, wanted, unfitted = _error(raster, mode), mode.h.total, None
    if grid.shows_pixels and grid.clocks:
        own = Ruler(line_s=grid.line_s, total=grid.clocks, error=error * grid.clocks, is_shown=True)
        finer = own.total / wanted
        ratios = (
            [finer] if mode.television else [1, max(1, round(finer)), 1 / max(1, round(1 / finer))]
        )
        rulers = [replace(own, per_pixel=each) for each in ratios]
    else:
        rulers = [Ruler(line_s=grid.line_s, total=wanted, error=error * wanted, is_counted=False)]
        if not mode.television:
            unfitted = rulers[0]
            rulers += _assumed(grid, wanted, error)
    if other_clocks and not mode.television and not error:
        rulers += _on_another_clock(grid, mode)
    best = min(rulers, key=faults)
    if not best.is_shown and not best.other_clock and best.is_counted:
        has_picture = bool(grid.fits(np.array([best.total]), error)[0])
        neighbours = best.total + np.array([-1.0, 1.0])
        is_counted = not grid.fits(neighbours, error, with_picture=has_picture).any()
        return replace(best, is_counted=is_counted), faults(best)
    return best, faults(best)


def _error(raster: MeasuredRaster, mode: Mode) -> float:
    """Samples that a bench has written, on the design's own clock, are exact."""
    grid, sample_s = raster.grid, raster.scan.timebase.sample_s
    if not (sample_s and grid.is_steady):
        return grid.error
    per_pixel = 1 / mode.pixel_hz / sample_s
    return 0.0 if abs(per_pixel - round(per_pixel)) < RATE_FAULT * per_pixel else grid.error


def _assumed(grid: EdgeGrid, wanted: int, error: float) -> Iterator[Ruler]:
    """The totals that fit the edges. The picture's count only if some total fits them."""
    totals = np.arange(wanted // 2, 2 * wanted + 1, dtype=float)
    totals = totals[grid.fits(totals, error, with_picture=False)]
    fitting = grid.fits(totals, error)
    for total in totals[fitting].tolist() or totals.tolist():
        yield Ruler(line_s=grid.line_s, total=total, error=error * total)


def _on_another_clock(grid: EdgeGrid, mode: Mode) -> Iterator[Ruler]:
    """As VGA from 48 MHz, with each edge on the nearest clock."""
    if not grid.clocks or mode.h.total % grid.clocks == 0 or grid.clocks % mode.h.total == 0:
        return
    pixels = grid.line_s / grid.clocks * mode.pixel_hz  # in a clock
    ratio = max(pixels, 1 / pixels)
    has_sync = abs(grid.lengths[0] * mode.h.total / mode.h.sync - 1) < LIKE_SYNC
    if has_sync and pixels < LONGEST_CLOCK and abs(ratio / round(ratio) - 1) > RATE_CAUTION:
        # If the capture does not show its clock, a faster one is likelier, and excuses less.
        likelier = pixels / math.ceil(pixels / USUAL_CLOCK)
        ruler = Ruler(line_s=grid.line_s, total=grid.clocks * pixels, other_clock=likelier)
        if grid.shows_pixels:
            ruler = replace(
                ruler, total=grid.clocks, per_pixel=1 / pixels, other_clock=1, is_shown=True
            )
        if not ruler.miscounts(grid, mode)[0]:
            yield ruler
