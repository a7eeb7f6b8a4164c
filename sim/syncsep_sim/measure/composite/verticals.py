"""A vertical interval: its place, its length, and its pulses."""

import math
from collections.abc import Iterator

import numpy as np

from ...arrays import Ints
from ..excerpt import Excerpt
from ..pulses import ON_TIME, Pulses
from .edges import TimedPulses, time_pulses
from .heights import broad_heights
from .reading import Readings
from .stretch import VerticalInterval
from .survey import Survey

_INTERVAL_LINES = 20  # holds any run of equalizers
_SERRATION_LINES = 0.05


def nearest_zero(phase: float, is_interlaced: bool) -> float:
    """Lines from the nearest place at which vertical sync may start."""
    grid = 0.5 if is_interlaced else 1
    return (phase + grid / 2) % grid - grid / 2


def vertical_readings(
    survey: Survey, pulses: Pulses, interval: VerticalInterval
) -> Iterator[Readings]:
    at_s, line_s, broad = interval.start_s, survey.line_s, interval.broad
    end_s = at_s if broad is None else pulses.span_s(broad)[1]
    reach_s = _INTERVAL_LINES * line_s
    excerpt = Excerpt(survey.scaled, at_s - reach_s, end_s + reach_s, survey.smoothing_s)

    def timed(indices: Ints, are_lines: bool = False) -> TimedPulses:
        starts_s, widths_s = pulses.starts_s[indices], pulses.widths_s[indices]
        return time_pulses(survey, excerpt, starts_s, widths_s, are_lines=are_lines)

    phase = nearest_zero(interval.phase, survey.may_interlace)
    yield Readings("vertical sync's start", at_s, phase, survey.sample_s / line_s)
    for side, indices in (("before", interval.before), ("after", interval.after)):
        if indices is not None:
            yield Readings(f"equalizers {side}", at_s, len(indices))
            if len(indices):
                each = timed(indices)
                yield Readings("equalizer width", each.falls.times_s, *each.rises.since(each.falls))
    if interval.mid_line is not None:
        yield Readings("mid-line syncs", at_s, len(interval.mid_line))
    if broad is None:
        return
    yield Readings("broad pulses", at_s, len(broad))
    yield Readings("vertical sync's length", at_s, _length(survey, interval, end_s))
    each = timed(broad)
    widths_s, *errors_s = each.rises.since(each.falls)
    yield Readings("broad pulse width", each.falls.times_s, widths_s, *errors_s)
    if survey.windows.tri_level:
        delays = each.falls.since(timed(broad - 1, are_lines=True).rises)
        yield Readings("broad pulse start", each.falls.times_s, *delays)
    elif len(broad) > 1:
        # No broad pulse follows the last, so its serration ends where one would have begun.
        periods_s = np.diff(each.falls.times_s)
        periods_s = np.append(periods_s, line_s / 2 * np.round(2 * periods_s[-1] / line_s))
        yield Readings("serration width", each.rises.times_s, periods_s - widths_s, *errors_s)
    if survey.has_luma and not survey.scaled.channel.is_logic:
        yield broad_heights(survey, excerpt, pulses.starts_s[broad])


def _length(survey: Survey, interval: VerticalInterval, end_s: float) -> float:
    """To the half line, with the serration that ends it, and less a line sync that it runs into."""
    lines, sync = (end_s - interval.start_s) / survey.line_s, survey.sync_s / survey.line_s
    if survey.windows.tri_level:
        assert interval.broad is not None
        step = 0.5 if len(interval.broad) > math.ceil(lines) else 1
        return math.ceil(lines / step) * step
    if abs(nearest_zero(interval.phase + lines - sync, False)) < ON_TIME:
        lines -= sync
    return round(2 * (lines + _SERRATION_LINES)) / 2
