"""Adds up what the sections of a run show, in memory that does not grow with it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from ...arrays import Floats
from ...measure.quality import Quality
from ...measure.runs import SAME_RATE
from ...measure.scan_timing import ScanTiming
from ...measure.structure import FormatSegment
from .disagreements import Mismatch, mismatches
from .played import PlayedSection

LISTED_TIMES = 1000
FAULTS = ("missing", "extra", "steps", "odd_verticals")

Span = tuple[float, float]


@dataclass
class Tally:
    """How often something happened, and the first times."""

    count: int = 0
    times_s: list[float] = field(default_factory=list)

    def add(self, times_s: Floats, count: int | None = None) -> None:
        self.count += len(times_s) if count is None else count
        self.times_s += times_s[: LISTED_TIMES - len(self.times_s)].tolist()


@dataclass(frozen=True)
class MergedSegment:
    """One format, through any number of sections. `example` is its longest segment in one."""

    start_s: float
    timing: ScanTiming
    sync_s: float | None
    lines: int
    example: tuple[int, Span, int]  # its lines, its section, and its index among the segments

    def continues(self, earlier: "MergedSegment") -> bool:
        one_frame = len({each.frame for each in (self.timing, earlier.timing) if each.lines}) < 2
        return one_frame and _is_same_rate(self.timing.line_s, earlier.timing.line_s)

    def joined_to(self, earlier: "MergedSegment") -> "MergedSegment":
        best = max(earlier, self, key=lambda each: (bool(each.timing.lines), each.example[0]))
        lines = earlier.lines + self.lines
        change_s = (self.timing.line_s - earlier.timing.line_s) * self.lines / max(1, lines)
        timing = replace(best.timing, line_s=earlier.timing.line_s + change_s)
        return replace(best, start_s=earlier.start_s, timing=timing, lines=lines)


class Summary:
    """The totals for a run that is `end_s` long. `add` takes its sections in order."""

    def __init__(self, end_s: float) -> None:
        self.end_s = end_s
        self.segments: list[MergedSegment] = []
        self.verticals = 0
        self.faults = {name: Tally() for name in FAULTS}
        self.is_noisy = False
        #: The time in which the core has video, and how much of that is too poor to count.
        self.measured_s = self.poor_s = 0.0
        self.first_poor_s: float | None = None
        self._mismatches: dict[Mismatch, Tally] = defaultdict(Tally)
        self._measured: dict[object, tuple[ScanTiming, Span]] = {}
        self._measured_s: Counter[object] = Counter()
        self._last_line: tuple[float, float] | None = None  # how far it is counted, and its length

    def add(self, section: PlayedSection) -> None:
        if section.shows_video and (timing := section.measured):
            length_s = section.stop_s - section.start_s
            self.measured_s += length_s
            self._measured.setdefault(_kind(timing), (timing, (section.start_s, section.stop_s)))
            self._measured_s[_kind(timing)] += round(length_s * 1e6)
            if section.quality is Quality.POOR:
                self.first_poor_s = self.first_poor_s if self.poor_s else section.start_s
                self.poor_s += length_s
        if section.quality is Quality.POOR:
            return
        structure = section.structure
        self.is_noisy |= section.quality is not Quality.CLEAN
        self.verticals += len(section.own(structure.verticals_s[:, 0]))
        self._count_gap_before(section)
        times_s = vars(structure.faults) | {"odd_verticals_s": structure.odd_verticals_s}
        for name, tally in self.faults.items():
            tally.add(section.own(times_s[f"{name}_s"]))
        for mismatch, wrong_s in mismatches(structure, section.trace, section.measured):
            self._mismatches[mismatch].add(
                np.array([section.start_s]) if wrong_s is None else section.own(wrong_s)
            )
        for index, merged in enumerate(_segments_in(section)):
            if not index and self.segments and merged.continues(self.segments[-1]):
                merged = merged.joined_to(self.segments.pop())
            self.segments.append(merged)

    @property
    def measured(self) -> tuple[ScanTiming, Span] | None:
        """What the core's outputs show for the longest, and the first section in which they do."""
        return next((self._measured[kind] for kind, _ in self._measured_s.most_common(1)), None)

    @property
    def main(self) -> MergedSegment:
        """The format that fills the most time, at its longest; with whole fields if any has."""
        lengths_s = np.diff([*(each.start_s for each in self.segments), self.end_s])
        timed = list(zip(self.segments, lengths_s, strict=True))
        totals_s: dict[object, float] = defaultdict(float)
        for each, length_s in timed:
            totals_s[_kind(each.timing)] += length_s
        ranks = [(bool(p.timing.lines), totals_s[_kind(p.timing)], own_s) for p, own_s in timed]
        return self.segments[ranks.index(max(ranks))]

    @property
    def disagreements(self) -> tuple[str, ...]:
        found = ((mismatch, tally) for mismatch, tally in self._mismatches.items() if tally.count)
        return tuple(mismatch.of(tally.count, tally.times_s[0]) for mismatch, tally in found)

    def _count_gap_before(self, section: PlayedSection) -> None:
        """The lines of a gap that the last section could not see the end of."""
        first, last = section.structure.runs[0], section.structure.runs[-1]
        if self._last_line and _is_same_rate(first.line_s, self._last_line[1]):
            counted_s, line_s = self._last_line
            starts_s = first.starts_s
            end_s = next(iter(starts_s[starts_s > counted_s + line_s / 2]), counted_s) - line_s / 2
            if starts_s[0] < end_s:  # this section sees both ends, and counts its own part
                end_s = min(end_s, section.start_s)
            lines = max(0, int((end_s - counted_s) / line_s))
            listed = np.arange(1, 1 + min(lines, LISTED_TIMES))
            self.faults["missing"].add(counted_s + listed * line_s, lines)
        self._last_line = min(last.starts_s[-1], section.stop_s), last.line_s


def _segments_in(section: PlayedSection) -> Iterator[MergedSegment]:
    def merged(index: int, segment: FormatSegment) -> MergedSegment:
        lines = len(section.own(segment.pulses.starts_s[segment.plain]))
        start_s = max(section.start_s, float(segment.start_s))
        example = lines, (section.start_s, section.stop_s), index
        return MergedSegment(start_s, segment.timing, segment.sync_s, lines, example)

    for index, segment in enumerate(section.structure.segments):
        if segment.start_s < section.stop_s and segment.stop_s > section.start_s:
            yield merged(index, segment)


def _kind(timing: ScanTiming) -> object:
    return timing.frame, round(timing.line_s, 6)


def _is_same_rate(line_s: float, other_s: float) -> bool:
    return abs(line_s / other_s - 1) < SAME_RATE
