"""The mode that a design was most likely meant to be."""

import math

from ...arrays import Floats
from ...formats.catalogue import MODES
from ...formats.mode import Mode
from ...measure.scan import SyncScan, usual
from .pixel_clock import RATE_FAULT, PixelClock, fit_clock, keeps_real_time

SHORTLIST = 10
# Costs are in faults. A field that is 5 % too long costs one more, and so does a rate 40 % out.
LINES_COST, RATE_COST = 20.0, 3.0
POLARITY_COST = 0.1  # the commonest mistake, so it only breaks ties
SCAN_COST = 0.5  # of interlace where there should be none, or the reverse
TELEVISION_LINE_S = 60e-6
UNTIMED_COST = 6.0  # as a rate that is seven times out


def nearest_mode(scan: SyncScan, spans_s: Floats) -> Mode:
    def distance(mode: Mode) -> float:
        rate = RATE_COST * abs(math.log(scan.line_s / mode.line_s))
        cost = rate if keeps_real_time(scan, mode) else UNTIMED_COST
        if lines := scan.field_lines:
            cost += SCAN_COST * ((lines % 1 > 0) != mode.interlaced)
            cost += (lines != mode.field_lines) + LINES_COST * abs(
                math.log(lines / mode.field_lines)
            )
        return cost

    def cost(mode: Mode) -> float:
        faults = (clock := fit_clock(scan, mode, spans_s)).faults
        if mode.line_s > TELEVISION_LINE_S and not mode.television:
            faults += -1 if _is_on_its_clock(scan, mode, clock) else 1
        if len(scan.verticals):
            faults += abs(usual(scan.verticals) - mode.v.sync) > (0.5 if mode.television else 0)
        signs = (scan.h.is_high != mode.h.is_positive, scan.v.is_high != mode.v.is_positive)
        return round(distance(mode) + faults + POLARITY_COST * sum(signs), 6)

    ranked = sorted(MODES.values(), key=distance)
    return min((m for m in ranked if distance(m) <= distance(ranked[SHORTLIST - 1])), key=cost)


def _is_on_its_clock(scan: SyncScan, mode: Mode, clock: PixelClock) -> bool:
    """Television can be made from any clock, so CEA's counts apply only if they were meant."""
    has_sync = abs(usual(scan.h.widths_s) / clock.pixel_s - mode.h.sync) <= clock.slack
    has_rate = abs(clock.pixel_s * mode.pixel_hz - 1) < 0.5 / mode.h.total
    return clock.is_counted and has_sync and has_rate


def lookalikes(mode: Mode) -> dict[Mode, str]:
    """The modes that one mistake would turn into just this one on H and V, with the mistakes."""
    found = {other: _mistake(other, mode) for other in MODES.values() if other != mode}
    return {other: mistake for other, mistake in found.items() if mistake}


def _mistake(meant: Mode, seen: Mode) -> str:
    has_line = abs(meant.line_s / seen.line_s - 1) <= RATE_FAULT
    lines = seen.field_lines - meant.field_lines
    if meant.television or seen.television:
        is_lost = meant.television and meant.interlaced and has_line and lines == -0.5
        return "without its half line" if is_lost else ""
    has_duty = meant.h.sync * seen.h.total == seen.h.sync * meant.h.total
    if not has_duty or meant.v.sync != seen.v.sync:
        return ""
    flips = [meant.h.is_positive != seen.h.is_positive, meant.v.is_positive != seen.v.is_positive]
    if not has_line:
        is_twin = not lines and not any(flips)
        return f"at {meant.line_s / seen.line_s:.3g} times its clock" if is_twin else ""
    if not lines:
        return "with the wrong polarity"
    is_miscounted = abs(lines) == 1 and not any(flips)
    return f"with a line too {'many' if lines > 0 else 'few'}" if is_miscounted else ""
