"""The mode that a design was most likely meant to be."""

import math
from dataclasses import replace

from ...formats.catalogue import MODES
from ...formats.mode import Axis, Mode
from ...measure.raster import MeasuredRaster
from ...measure.scan import usual
from .ruler import RATE_FAULT, Ruler, best_ruler, keeps_real_time

NEAR = 0.03  # in the line rate, the lines, the pixels and the picture's size
# Costs are in faults. A field that is 5 % too long costs one more.
LINES_COST = 20.0
POLARITY_COST = 0.1  # the commonest mistake, so it only breaks ties
SCAN_COST = 0.5  # of interlace where there should be none, or the reverse
UNTIMED_COST = 6.0
UNLIKELY_COST = 1.0  # more, of a clock that does not divide the pixels: it must not excuse mistakes
TELEVISION_COST = 0.2  # since it fits any count
TELEVISION_LINE_S = 60e-6


def nearest_mode(raster: MeasuredRaster, *, has_syncs: bool) -> Mode | None:
    """None if no mode is near. Without `has_syncs`, the scan's pulses are DE's blanking."""
    scan, costs = raster.scan, {}
    for mode in MODES.values():
        is_timed, lines = keeps_real_time(scan, mode), scan.field_lines
        wanted = mode.field_lines_like(lines)
        if (is_timed or not lines) and not _is_near(scan.line_s, mode.line_s):
            continue
        # Television fits any count, so with no field its line rate is all that speaks for it.
        if mode.television and not lines and abs(scan.line_s / mode.line_s - 1) > RATE_FAULT:
            continue
        if not _is_near(lines or wanted, wanted):
            continue
        ruler, cost = best_ruler(raster, seen := mode if has_syncs else without_porches(mode))
        if not _has_pixels_of(raster, seen, ruler):
            continue
        cost += UNLIKELY_COST * bool(ruler.other_clock) + TELEVISION_COST * bool(mode.television)
        if lines:
            cost += SCAN_COST * (scan.is_interlaced != mode.interlaced)
            cost += (lines != wanted) + LINES_COST * abs(math.log(lines / wanted))
        if mode.line_s > TELEVISION_LINE_S and not mode.television:
            cost += -1 if _is_on_its_clock(raster, seen, ruler) else 1
        if len(scan.verticals) and has_syncs:
            cost += abs(usual(scan.verticals) - mode.v.sync) > (0.5 if mode.television else 0)
            signs = (scan.h.is_high != mode.h.is_positive, scan.v.is_high != mode.v.is_positive)
            cost += POLARITY_COST * sum(signs)
        costs[mode] = round(cost + UNTIMED_COST * (not is_timed), 6)
    return min(costs, key=costs.__getitem__, default=None)


def at_another_rate(raster: MeasuredRaster) -> Mode | None:
    """The mode that has just these counts, if the clock is all that is wrong."""
    for mode in MODES.values():
        if mode.field_lines == raster.scan.field_lines and not mode.television:
            ruler = best_ruler(raster, mode, other_clocks=False)[0]
            if ruler.is_counted and not any(ruler.miscounts(raster.grid, mode)):
                return mode
    return None


def without_porches(mode: Mode) -> Mode:
    """As DE alone shows it: its blanking is all that there is for sync."""
    h, v = (Axis(a.active, 0, a.total - a.active, 0, None) for a in (mode.h, mode.v))
    return replace(mode, h=h, v=v)


def _is_near(value: float, wanted: float) -> bool:
    return abs(value / wanted - 1) <= NEAR


def _has_pixels_of(raster: MeasuredRaster, mode: Mode, ruler: Ruler) -> bool:
    if mode.television:
        return True
    is_long, is_wide = ruler.miscounts(raster.grid, mode)
    # Pixels that are only assumed, or on another clock, need more to bear them out.
    is_doubtful = not ruler.is_shown and (is_long or not (ruler.is_counted or ruler.is_coarse))
    if is_wide and (ruler.other_clock or is_doubtful):
        return False
    sizes = [(ruler.total / ruler.per_pixel, mode.h.total)]
    if raster.de and (area := raster.de.area):
        width = (area.right_s - area.left_s) / ruler.unit_s / ruler.per_pixel
        sizes += [(width, mode.h.active), (area.bottom - area.top, mode.v.active)]
    return all(_is_near(*each) for each in sizes)


def _is_on_its_clock(raster: MeasuredRaster, mode: Mode, ruler: Ruler) -> bool:
    """Television can be made from any clock, so CEA's counts apply only if they were meant."""
    has_rate = abs(ruler.unit_s * ruler.per_pixel * mode.pixel_hz - 1) < 0.5 / mode.h.total
    is_counted = ruler.is_counted and not ruler.other_clock
    return is_counted and has_rate and not ruler.miscounts(raster.grid, mode)[1]


def lookalikes(mode: Mode) -> dict[Mode, str]:
    """The modes that one mistake would turn into just this one on H and V, with the mistakes."""
    found = {other: _mistake(other, mode) for other in MODES.values() if other != mode}
    return {other: mistake for other, mistake in found.items() if mistake}


def _mistake(meant: Mode, seen: Mode) -> str:
    has_line = abs(meant.line_s / seen.line_s - 1) <= RATE_FAULT
    lines = seen.field_lines - meant.field_lines
    if meant.television or seen.television:
        is_lost = meant.television and meant.interlaced and has_line and abs(lines) == 0.5
        return "without its half line" if is_lost else ""
    has_duty = meant.h.sync * seen.h.total == seen.h.sync * meant.h.total
    if not has_duty or meant.v.sync != seen.v.sync:
        return ""
    flips = [meant.h.is_positive != seen.h.is_positive, meant.v.is_positive != seen.v.is_positive]
    if not has_line:
        is_twin = not lines and not any(flips)
        return f"at {meant.line_s / seen.line_s:.3g} times its clock" if is_twin else ""
    if not lines:
        return "with the wrong polarity" if any(flips) else "with other pixels"
    is_miscounted = abs(lines) == 1 and not any(flips)
    return f"with a line too {'many' if lines > 0 else 'few'}" if is_miscounted else ""
