"""The line syncs: their rate, their width and their edges, and any that are lost."""

import math
from collections.abc import Iterator

import numpy as np

from ...arrays import Floats
from ...spool import Spool
from ..excerpt import Excerpt, crossings
from ..pulses import ON_TIME
from .edges import TimedEdges, TimedPulses
from .reading import SIGMAS_OF_MEAN, SIGMAS_OF_ONE, Readings
from .survey import Survey

_UNEVEN = 0.01  # of a line
_LONGEST_SKIP = 16  # lines between two syncs that are counted across, as at a vertical
_HELD_LINES = 7  # that a vertical with no edges may hold sync low for, if none has been seen
_STEP = 0.85  # of sync's height in one sample: such an edge has no rise to see
_FEWEST_SAMPLES = 2  # in a rise: a quicker one may be only that of the capture's own filter
_FEWEST_EDGES = 8


class LineLengths:
    """Over each unbroken run of lines, only the errors of its two ends count."""

    def __init__(self, line_s: float) -> None:
        self._line_s, self._first_s, self._last_s = line_s, math.nan, math.nan
        self._lines, self._total_s, self._runs, self._error_s = 0, 0.0, 0, 0.0
        self._was_counted = False

    def add(self, falls: TimedEdges, steps_s: Floats) -> Iterator[Readings]:
        """The uneven lines, but for those at the `steps_s` that are known already."""
        line_s = self._line_s
        times_s = np.append(self._last_s, falls.times_s[np.isfinite(falls.times_s)])
        if len(times_s) < 2:
            return
        lengths_s, self._last_s = np.diff(times_s), times_s[-1]
        self._first_s = float(np.fmin(self._first_s, times_s[1]))
        lines = np.round(lengths_s / line_s)
        off_s = np.abs(lengths_s - lines * line_s)
        counted = (lines >= 1) & (lines <= _LONGEST_SKIP) & (off_s < 2 * ON_TIME * line_s)
        self._lines += int(lines[counted].sum())
        self._total_s += float(lengths_s[counted].sum())
        self._runs += int(np.sum(counted & ~np.append(self._was_counted, counted[:-1])))
        self._was_counted = bool(counted[-1])
        self._error_s = max(self._error_s, falls.bias_s + SIGMAS_OF_MEAN * falls.noise_s)

        slack_s = _UNEVEN * line_s + 2 * (falls.bias_s + SIGMAS_OF_ONE * falls.noise_s)
        odd_s = times_s[1:][(lines == 1) & (off_s > slack_s)]
        known = np.abs(np.subtract.outer(odd_s, steps_s)) < line_s / 4
        yield Readings("uneven lines", odd_s[~known.any(axis=1)])

    def rate(self) -> Iterator[Readings]:
        if self._lines:
            hertz = self._lines / self._total_s
            error_hz = hertz * 2 * self._runs * self._error_s / self._total_s
            yield Readings("line rate", self._first_s, hertz, error_hz)


def lost_at_the_end(survey: Survey, sync: Spool, last_s: float) -> Iterator[Readings]:
    """Sync may stop before the capture does. `last_s` is when its last pulse began."""
    line_s = survey.line_s
    held = survey.vertical_lines + 1.5 if survey.vertical_lines else _HELD_LINES
    is_low = sync.between(sync.end_s - line_s / 2)["sync"].at(sync.end_s - line_s / 2) == 0
    if (lost := int((sync.end_s - last_s) / line_s - 0.2)) > held * is_low:
        yield Readings("missing pulses", last_s + line_s * np.arange(1, lost + 1))


def rise_times(survey: Survey, excerpt: Excerpt, pulses: TimedPulses) -> Iterator[Readings]:
    """Of each of the two edges, from the mean of many."""
    sample_s = survey.sample_s
    reach_s = 0.45 * survey.porch_s + sample_s
    # The trailing edge of a tri-level sync is twice as high, and has the same limits.
    for edges, sign in [(pulses.falls, -1), (pulses.rises, 1)][: 2 - survey.windows.tri_level]:
        found = np.isfinite(edges.times_s) & (pulses.blanking_v > pulses.tips_v)
        if found.sum() < _FEWEST_EDGES:
            continue
        times_s, tips_v = edges.times_s[found], pulses.tips_v[found, None]
        rows, first_s = excerpt.rows(times_s - reach_s - sample_s, 2 * (reach_s + sample_s))
        rows = sign * ((rows - tips_v) / (pulses.blanking_v[found, None] - tips_v) - 0.5)
        if np.median(np.diff(rows).max(axis=1)) > _STEP:
            continue
        offsets_s = np.linspace(-reach_s, reach_s, 401)
        shape = _resampled(rows, ((times_s - first_s)[:, None] + offsets_s) / sample_s)
        low, high = np.nan_to_num(
            crossings(shape - np.array([[-0.4], [0.4]]), 200)[0], nan=-1
        ).tolist()
        seen_s = ((400 if high < 0 else high) - max(low, 0)) * reach_s / 200
        if seen_s < _FEWEST_SAMPLES * sample_s:
            continue
        # Straight lines between samples, and noise in lining them up, both make it look slower.
        blur_s = math.hypot(1.3 * sample_s, 3 * edges.noise_s)
        least_s = math.sqrt(max(0, seen_s**2 - blur_s**2))
        level = (4 * survey.noise_v / math.sqrt(len(rows)) + survey.step_v) / survey.height_v
        error_s = (seen_s - least_s) / 2 + seen_s * (0.02 + 2 * level)
        yield Readings("rise time", times_s[0], (seen_s + least_s) / 2, error_s)


def _resampled(rows: Floats, columns: Floats) -> Floats:
    """The mean of `rows`, each read at its own `columns`."""
    whole = np.floor(columns).astype(int).clip(0, rows.shape[1] - 2)
    before, after = (np.take_along_axis(rows, whole + n, axis=1) for n in (0, 1))
    return np.asarray(np.mean(before + (after - before) * (columns - whole), axis=0))
