"""Cuts composite sync where its line rate changes."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import Flags, Floats
from ..trace import Wave
from .pulses import ON_TIME, WIDEST_SYNC, Pulses
from .scan_timing import line_period

WINDOW_S = 4e-3
SAME_RATE = 0.004  # NTSC and PAL are 0.7 % apart, and tape wanders by less


@dataclass
class _Windows:
    """Consecutive windows with one line rate: the pulses that they span, and their mean line."""

    first: int
    stop: int
    line_s: float
    count: int = 1


def runs_of(sync: Wave, start_s: float, end_s: float) -> list[Pulses]:
    """The pulses at each line rate in turn; none if there are no lines."""
    starts_s, widths_s = sync.pulses()
    bounds_s = np.linspace(start_s, end_s, max(1, round((end_s - start_s) / WINDOW_S)) + 1)
    windows = [
        _Windows(first, stop, line_s)
        for first, stop in pairwise(np.searchsorted(starts_s, bounds_s).tolist())
        if (line_s := line_period(starts_s[first:stop], bounds_s[1] - start_s))
        and np.mean(widths_s[first:stop] < WIDEST_SYNC * line_s) > 0.5
    ]
    groups = _joined(windows)
    groups = _joined([each for n, each in enumerate(groups) if not _is_blend(groups, n)])
    cuts = [0, *(_cut(starts_s, widths_s, *pair) for pair in pairwise(groups)), len(starts_s)]
    runs = []
    for group, (first, stop) in zip(groups, pairwise(cuts), strict=False):
        regular = _regular(starts_s[first:stop], widths_s[first:stop], group.line_s)
        if regular.any():
            line_s = float(np.mean(np.diff(starts_s[first:stop])[regular]))
            edges_s = sync.edges_s[1 - sync.initial :][2 * first : 2 * stop]
            runs.append(Pulses(Wave(1, edges_s), line_s))
    return runs


def _joined(groups: list[_Windows]) -> list[_Windows]:
    joined: list[_Windows] = []
    for each in groups:
        if joined and abs(each.line_s / (last := joined[-1]).line_s - 1) < SAME_RATE:
            count = last.count + each.count
            line_s = (last.line_s * last.count + each.line_s * each.count) / count
            joined[-1] = _Windows(last.first, each.stop, line_s, count)
        else:
            joined.append(each)
    return joined


def _is_blend(groups: list[_Windows], index: int) -> bool:
    """A lone window between two others, whose rate is near one's, may hold some of each."""
    if groups[index].count > 1 or index in (0, len(groups) - 1):
        return False
    return any(abs(groups[index].line_s / groups[index + n].line_s - 1) < ON_TIME for n in (-1, 1))


def _regular(starts_s: Floats, widths_s: Floats, line_s: float) -> Flags:
    """For each pulse but the last, whether it starts a whole line."""
    spaced = np.abs(np.diff(starts_s) / line_s - 1) < ON_TIME
    return spaced & (widths_s[:-1] < WIDEST_SYNC * line_s)


def _cut(starts_s: Floats, widths_s: Floats, old: _Windows, new: _Windows) -> int:
    """The pulse that ends the last of the old lines, as a vote of the lines about there has it."""
    first = max(old.first, int(np.searchsorted(starts_s, starts_s[old.stop - 1] - 2 * WINDOW_S)))
    stop = min(new.stop, int(np.searchsorted(starts_s, starts_s[new.first] + 2 * WINDOW_S)))
    starts_s, widths_s = starts_s[first:stop], widths_s[first:stop]
    nearer_old = np.abs(np.diff(starts_s) - old.line_s) < np.abs(np.diff(starts_s) - new.line_s)
    votes = (_regular(starts_s, widths_s, old.line_s) & nearer_old).astype(int)
    votes -= _regular(starts_s, widths_s, new.line_s) & ~nearer_old
    return first + int(np.argmax(np.cumsum(np.append(0, votes))))
