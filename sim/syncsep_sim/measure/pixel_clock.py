"""Finds a design's clock from its edges alone, since a dump need not hold it.

Every edge lies on a clock edge, so a line is at least the fewest clocks that fit them all. It may
be any multiple of those: VGA's H fits 25 clocks as well as it does 800. Only a picture with fine
detail, or an odd count somewhere, shows which.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ..arrays import Flags, Floats
from ..captures.pin import Pin
from ..formats.catalogue import MODES
from .scan import SyncScan, usual

MOST_CLOCKS = 8192  # in a line
MOST_CHANCE = 0.01  # that a count which fits the edges does so by accident
#: A line's clocks for each line of the frame. Real modes have from 1.3 to 2.7. So many suggest
#: that they are pixels, and fewer will do if something in the picture is just one clock wide.
USUAL_SHAPE, NARROWEST_SHAPE = (1.25, 2.7), 1 / 3
_FINEST_JITTER = 1 / 2000  # of a line: under half a pixel of most modes
_EXACT = 2e-8  # of a line: the error of a float, an hour into a dump
_MOST_RUNS, _PARTS_READ = 128, 4


@dataclass(frozen=True, kw_only=True)
class EdgeGrid:
    """The usual line, and other `lengths` between edges. Those and their `error` are in lines.

    The first length is H's sync. `clocks` is the fewest in a line that fit them all, if chance
    would not have. `is_steady` if no edge of H ever strays, as on the design's own clock.
    """

    line_s: float
    lengths: Floats
    error: float
    is_steady: bool
    clocks: int | None = None
    shows_pixels: bool = False

    @classmethod
    def of(cls, scan: SyncScan, pins: Sequence[Pin], offsets_s: Sequence[float]) -> "EdgeGrid":
        """`offsets_s` are from H to other pins. Gate delays spoil them, so they are tried last."""
        timebase, lines = scan.timebase, (scan.field_lines or 0) * (1 + scan.is_interlaced)
        jitter_s = _jitter_s(scan, lines)
        line_s, sync_s = (_mean(each, jitter_s) for each in (scan.periods_s, scan.h.widths_s))
        runs = _runs_s(scan, pins) / line_s
        lengths = np.append(sync_s / line_s, runs)
        rounding_s = timebase.tick_s * (timebase.tick_s < _FINEST_JITTER * line_s)
        exact, rough = jitter_s / line_s, max(jitter_s, rounding_s, timebase.sample_s) / line_s

        def grid(lengths: Floats, error: float, shape: tuple[float, float]) -> EdgeGrid:
            clocks = _fewest_clocks(lengths, error)
            is_shown = False
            if clocks and not _divides_a_mode(clocks, scan):
                has_detail = np.round(runs.min(initial=np.inf) * clocks) == 1
                # Samples that never slip may still be on another clock than the design's.
                is_resolved = clocks * timebase.sample_s < 0.4 * line_s
                is_shown = has_detail and clocks >= NARROWEST_SHAPE * (lines or 300)
                is_shown |= is_resolved and shape[0] * lines <= clocks <= shape[1] * lines
            return cls(
                line_s=line_s,
                lengths=lengths,
                error=rough if timebase.sample_s and not is_shown else error,
                is_steady=not jitter_s,
                clocks=clocks,
                shows_pixels=bool(is_shown),
            )

        any_finer = USUAL_SHAPE[0], MOST_CLOCKS
        grids = [grid(lengths, error, any_finer) for error in (exact, rough)]
        every = np.append(lengths, np.divide(offsets_s, line_s))
        grids += [grid(every, error, USUAL_SHAPE) for error in (exact, rough)]
        own = grids[0] if grids[0].clocks else grids[1]
        return next((each for each in grids if each.shows_pixels), own)

    def fits(self, totals: Floats, error: float, *, with_picture: bool = True) -> Flags:
        """Whether a line of so many clocks has every edge on one, to within `error`."""
        return _fit(totals, self.lengths[: None if with_picture else 1], error)


def _fit(totals: Floats, lengths: Floats, error: float) -> Flags:
    counts = np.outer(totals, lengths)
    return abs(counts - np.round(counts)).max(axis=1) <= (error + _EXACT) * totals


def _fewest_clocks(lengths: Floats, error: float) -> int | None:
    totals = np.arange(1.0, MOST_CLOCKS + 1)
    for some in np.array_split(lengths, -(-len(lengths) // 8)):  # most fall at the first few
        totals = totals[_fit(totals, some, error)]
    if not len(totals):
        return None
    clocks = int(totals[0])
    distinct = len(np.unique(np.round(lengths * clocks)))
    chance = clocks * min(1, 2 * (error + _EXACT) * clocks) ** distinct
    return clocks if chance < MOST_CHANCE else None


def _divides_a_mode(clocks: int, scan: SyncScan) -> bool:
    """As with 320 x 240 on VGA's timing, whose pixels may as well be taken in pairs."""
    totals = {each.h.total for each in MODES.values() if each.field_lines == scan.field_lines}
    return clocks not in totals and any(total % clocks == 0 for total in totals)


def _jitter_s(scan: SyncScan, lines: float) -> float:
    """How far edges stray through no fault of the counts: by sampling, rounding or a divider."""
    timebase = scan.timebase
    if not timebase.sample_s:
        return scan.jitter_s(scan.line_s / (4 * max(lines, 100)))
    if timebase.is_edge_list:
        return max(timebase.sample_s, scan.jitter_s(scan.line_s / 100))
    is_steady = max(np.ptp(scan.periods_s), np.ptp(scan.h.widths_s)) < timebase.sample_s / 2
    return 0.0 if is_steady else timebase.sample_s


def _mean(values_s: Floats, error_s: float) -> float:
    """Of those that differ from the usual only by the error."""
    middle_s = usual(values_s)
    return float(values_s[abs(values_s - middle_s) <= 1.5 * error_s + 1e-6 * middle_s].mean())


def _runs_s(scan: SyncScan, pins: Sequence[Pin]) -> Floats:
    """Some times between two changes of one pin in a line, the shortest first. Delays cancel."""
    found = [np.empty(0)]
    for pin in pins:
        parts = (times_s for times_s, _, _ in pin.parts() if times_s[-1] > scan.begin_s)
        for times_s in islice(parts, _PARTS_READ):
            times_s = times_s[(times_s > scan.begin_s) & (times_s < scan.line_starts_s[-1])]
            lines = scan.line_starts_s.searchsorted(times_s, "right")
            found.append(np.diff(times_s)[np.diff(lines) == 0])
    runs_s = np.concatenate(found)
    runs_s = runs_s[np.unique(np.round(runs_s / scan.line_s, 6), return_index=True)[1]]
    return runs_s[:: max(1, -(-len(runs_s) // _MOST_RUNS))]
