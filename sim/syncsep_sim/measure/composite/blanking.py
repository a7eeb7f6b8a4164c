"""Where the picture is: the porches, and the lines about each vertical."""

import math
from collections.abc import Iterator

import numpy as np

from ...arrays import Flags, Floats, Ints
from ..excerpt import Excerpt, crossings
from ..pulses import Pulses
from .edges import TimedPulses
from .reading import SIGMAS_OF_ONE, Readings
from .survey import Survey

#: Parts of sync's height above blanking. NTSC's black is 0.19: an edge, but nothing to be seen.
_EDGE, _LIT = 0.15, 0.25
_PATCHES = np.linspace(0.36, 0.88, 7)  # of each half line, clear of any sync and burst
_SEARCHED = 0.3  # of a line, on each side of sync


def porches(survey: Survey, excerpt: Excerpt, pulses: TimedPulses) -> Iterator[Readings]:
    """Both are at the times of their lines."""
    guard_s = 0.4 * survey.porch_s  # sync's edges may overshoot
    end_s = pulses.rises.times_s + survey.windows.tri_level * (survey.sync_s + guard_s)
    starts = pulses.starts(survey)
    for name, origin, from_s, sign in (
        ("front porch", pulses.falls, pulses.falls.times_s - guard_s / 2, -1),
        ("picture start", starts, end_s + guard_s, 1),
    ):
        found = np.isfinite(from_s + origin.times_s)
        length_s = sign * _SEARCHED * survey.line_s
        edges_s, bias_s, noises_s = _picture_edges(
            survey, excerpt, from_s[found], length_s, pulses.blanking_v[found]
        )
        porches_s = sign * (edges_s - origin.times_s[found])
        noises_s = np.hypot(noises_s, origin.noise_s)
        yield Readings(name, starts.times_s[found], porches_s, bias_s + origin.bias_s, noises_s)


def _picture_edges(
    survey: Survey, excerpt: Excerpt, from_s: Floats, length_s: float, blanking_v: Floats
) -> tuple[Floats, Floats, Floats]:
    """The middle of the first edge on from `from_s`, or back; its bias; and its noise."""
    sample_s = survey.sample_s
    rows, first_s = excerpt.rows(from_s + min(0, length_s), abs(length_s), luma=True)
    raw = np.abs(excerpt.rows(from_s + min(0, length_s), abs(length_s))[0] - blanking_v[:, None])
    rows, step_s = rows - blanking_v[:, None], math.copysign(sample_s, length_s)
    if length_s < 0:
        rows, raw, first_s = (
            rows[:, ::-1],
            raw[:, ::-1],
            first_s + (rows.shape[1] - 1) * sample_s,
        )
    noise_v = 1.2 * survey.noise_v * float(np.linalg.norm(excerpt.taps))
    over = rows > _EDGE * survey.height_v + SIGMAS_OF_ONE * noise_v + survey.step_v
    first = np.argmax(over, axis=1)
    edge_s = survey.smoothing_s + sample_s
    ahead = first[:, None] + np.arange(math.ceil(edge_s / sample_s) + 1)
    tops_v = np.take_along_axis(rows, ahead.clip(0, rows.shape[1] - 1), axis=1).max(axis=1)
    tops_v = np.where(over.any(axis=1), tops_v, np.nan)
    columns = crossings(rows - tops_v[:, None] / 2, first.astype(float))[0]
    columns = np.where(np.isnan(columns) & (tops_v > 0), 0, columns)  # lit from the first
    # Smoothing widens a thin line at the picture's edge. The samples show where it begins.
    ahead = np.arange(raw.shape[1]) > columns[:, None] - 1
    reached = np.argmax(ahead & (raw > tops_v[:, None] / 2), axis=1)
    columns = np.maximum(columns, reached - 1)
    # Chroma that starts with the picture leaks through the smoothing, and moves its edge.
    leak_s = survey.smoothing_s / 40
    bias_s = sample_s / 2 + leak_s + edge_s * survey.step_v / tops_v
    return first_s + columns * step_s, bias_s, edge_s * noise_v / tops_v / 2


def half_lines(
    survey: Survey, pulses: Pulses, start_s: float, halves: Ints
) -> tuple[Floats, Floats, Flags]:
    """So many half lines after `start_s`: their times, their patches, and which of them are lit.

    A patch is in heights of sync above blanking. It is NaN beyond the capture.
    """
    line_s, starts_s, widths_s = survey.line_s, pulses.starts_s, pulses.widths_s
    times_s = start_s + (halves[:, None] + _PATCHES) * line_s / 2
    near = (starts_s > times_s[0, 0] - line_s) & (starts_s < times_s[-1, -1])
    for broad in pulses.verticals:
        near[broad] = False  # their depth may be wrong
    levels = np.full((len(halves), len(_PATCHES) - 1), np.nan)
    if near.any():
        excerpt = Excerpt(survey.scaled, times_s[0, 0] - line_s, times_s[-1, -1] + line_s)
        middles_s, reach_s = (starts_s + widths_s / 2)[near], widths_s[near] / 4
        # Blanking follows the tips through hum. A lone tip may be a dropout, so two must agree.
        tips_v = excerpt.mean(middles_s - reach_s, middles_s + reach_s)
        tips_v = np.maximum(tips_v, np.minimum(np.roll(tips_v, 1), np.roll(tips_v, -1)))
        levels = excerpt.mean(times_s[:, :-1], times_s[:, 1:])
        levels = (levels - np.interp(times_s[:, 1:], middles_s, tips_v)) / survey.height_v - 1
    end_s = survey.scaled.channel.samples * survey.sample_s
    levels[(times_s[:, 0] <= starts_s[0]) | (times_s[:, -1] >= end_s)] = np.nan
    samples = max(1, (times_s[0, 1] - times_s[0, 0]) / survey.sample_s)
    floor = _LIT + SIGMAS_OF_ONE * survey.noise_v / survey.height_v / math.sqrt(samples)
    return times_s[:, 0], levels, levels.max(axis=1) > floor
