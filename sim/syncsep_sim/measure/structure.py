"""The structure of composite sync: its segments of one format, its verticals and its faults."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..trace import Wave
from .fields import SHORTEST_FIELD, formats_of, true_verticals
from .pulses import LONGEST_VERTICAL, Faults, Pulses, median
from .runs import runs_of
from .scan_timing import ScanTiming

MOST_BREAKS = 0.12  # in the run of line syncs, for each line
LINES_PER_EVENT = 50  # at least, in video: for each vertical, and for each disturbed line
FEWEST_AVERAGED = 16  # lines, for a segment to have a line length of its own


@dataclass(frozen=True)
class FormatSegment:
    """One format, from `start_s` to `stop_s`. `pulses` are all those at its line rate."""

    start_s: float
    stop_s: float
    timing: ScanTiming
    pulses: Pulses

    @property
    def plain(self) -> np.ndarray:
        """The indices of its undisturbed line syncs."""
        starts_s = self.pulses.starts_s
        return np.flatnonzero(self.pulses.plain & self.holds(starts_s))

    @property
    def verticals(self) -> list[np.ndarray]:
        return [v for v in self.pulses.verticals if self.holds(self.pulses.starts_s[v[0]])]

    @property
    def sync_s(self) -> float | None:
        return median(self.pulses.widths_s[self.plain])

    def holds(self, times_s: Floats) -> np.ndarray:
        return (times_s >= self.start_s) & (times_s < self.stop_s)


class SyncStructure:
    """Sorts `sync`, from `start_s` to `end_s`, into `runs` of one line rate and `segments`."""

    def __init__(self, sync: Wave, end_s: float, start_s: float = 0.0) -> None:
        self.start_s, self.runs = start_s, runs_of(sync, start_s, end_s)
        #: The part of the time that is in undisturbed lines.
        self.filled = sum(int(run.plain.sum()) * run.line_s for run in self.runs) / (
            end_s - start_s
        )
        for pulses in self.runs:
            pulses.verticals = true_verticals(pulses)
        self.faults = Faults()
        openings: list[tuple[float, ScanTiming, Pulses]] = []
        for pulses, after in zip(self.runs, [*self.runs[1:], None], strict=False):
            faults = pulses.faults()
            self.faults.missing_s += faults.missing_s
            self.faults.extra_s += faults.extra_s
            self.faults.steps_s += faults.steps_s
            openings += [(*each, pulses) for each in formats_of(pulses, faults, after, start_s)]
        if openings and openings[0][0] < start_s + LONGEST_VERTICAL * openings[0][1].line_s:
            openings[0] = (start_s, *openings[0][1:])
        stops_s = [*(each[0] for each in openings[1:]), end_s]
        self.segments = [
            _with_own_line(FormatSegment(from_s, stop_s, timing, pulses))
            for (from_s, timing, pulses), stop_s in zip(openings, stops_s, strict=False)
        ]

    @property
    def longest(self) -> FormatSegment:
        """Of those with whole fields, if any has them."""
        return max(self.segments, key=lambda s: (bool(s.timing.lines), s.stop_s - s.start_s))

    @property
    def verticals_s(self) -> Floats:
        """A row for each vertical: its start, its end and the length of a line there."""
        rows = [(*run.span_s(each), run.line_s) for run in self.runs for each in run.verticals]
        return np.array(rows).reshape(-1, 3)

    @property
    def lines(self) -> int:
        return sum(int(run.plain.sum()) for run in self.runs)

    @property
    def is_broken_up(self) -> bool:
        """Whether noise breaks up so many lines that it may have made or hidden a vertical."""
        for run in self.runs:
            lines, breaks = np.sum(run.plain), np.sum(run.plain[:-1] & ~run.plain[1:])
            if breaks > MOST_BREAKS * lines + 2 or (len(self.runs) > 1 and lines < SHORTEST_FIELD):
                return True
        return False

    @property
    def is_plainly_video(self) -> bool:
        """Whether it has verticals, with few lines disturbed between them."""
        verticals, faults = len(self.verticals_s), self.faults
        disturbed = len(faults.missing_s) + len(faults.steps_s)
        most = self.lines / LINES_PER_EVENT
        return 0 < verticals < most and disturbed < most and not self.is_broken_up

    @property
    def odd_verticals_s(self) -> list[float]:
        """The verticals that come a line or more off one field after the last."""
        odd_s: list[float] = []
        starts_s = self.verticals_s[:, 0]
        for each in self.segments:
            if field_hz := each.timing.field_hz:
                own_s = starts_s[each.holds(starts_s)]
                due_s = [n * each.timing.line_s for n in each.timing.in_turn or ()]
                off_s = np.abs(np.subtract.outer(np.diff(own_s), due_s or [1 / field_hz])).min(1)
                odd_s += own_s[1:][off_s > 0.75 * each.timing.line_s].tolist()
        return odd_s


def _with_own_line(segment: FormatSegment) -> FormatSegment:
    """Two formats may differ in line rate by too little to have been cut apart for it."""
    starts_s, plain = segment.pulses.starts_s, segment.plain
    if len(plain) < FEWEST_AVERAGED:
        return segment
    line_s = float(np.mean(starts_s[plain + 1] - starts_s[plain]))
    return replace(segment, timing=replace(segment.timing, line_s=line_s))
