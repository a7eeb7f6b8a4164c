"""Adds up what the windows of a run show, in memory that does not grow with it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Floats
from .disagreements import Wording, mismatches
from .doubt import Trust
from .raster import Raster
from .runs import SAME_RATE
from .stretches import Stretch
from .window import Window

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
class Passage:
    """One format, through any number of windows. `example` is its longest stretch in one."""

    start_s: float
    raster: Raster
    sync_s: float | None
    lines: int
    example: tuple[int, Span, int]  # its lines, its window, and its place among the stretches

    def continues(self, earlier: "Passage") -> bool:
        frames = {(each.lines, each.interlaced) for each in (self.raster, earlier.raster)}
        one_frame = len(frames - {(None, None)}) < 2
        return one_frame and _is_same_rate(self.raster.line_s, earlier.raster.line_s)

    def joined_to(self, earlier: "Passage") -> "Passage":
        best = max(earlier, self, key=lambda each: (bool(each.raster.lines), each.example[0]))
        lines = earlier.lines + self.lines
        change_s = (self.raster.line_s - earlier.raster.line_s) * self.lines / max(1, lines)
        raster = replace(best.raster, line_s=earlier.raster.line_s + change_s)
        return replace(best, start_s=earlier.start_s, raster=raster, lines=lines)


class Census:
    """Takes the windows of a run that is `end_s` long, in order."""

    def __init__(self, end_s: float) -> None:
        self.end_s = end_s
        self.passages: list[Passage] = []
        self.verticals = 0
        self.faults = {name: Tally() for name in FAULTS}
        self.is_noisy = False
        #: The time in which the core has video, and how much of that is too poor to count.
        self.measured_s = self.poor_s = 0.0
        self.first_poor_s: float | None = None
        self._mismatches: dict[Wording, Tally] = defaultdict(Tally)
        self._measured: dict[object, tuple[Raster, Span]] = {}
        self._measured_s: Counter[object] = Counter()
        self._last_line: tuple[float, float] | None = None  # how far it is counted, and its length

    def add(self, window: Window) -> None:
        if window.shows_video and (raster := window.measured):
            length_s = window.stop_s - window.start_s
            self.measured_s += length_s
            self._measured.setdefault(_kind(raster), (raster, (window.start_s, window.stop_s)))
            self._measured_s[_kind(raster)] += round(length_s * 1e6)
            if window.trust is Trust.NOTHING:
                self.first_poor_s = self.first_poor_s if self.poor_s else window.start_s
                self.poor_s += length_s
        if window.trust is Trust.NOTHING:
            return
        contents = window.contents
        self.is_noisy |= window.trust is not Trust.PULSES
        self.verticals += len(window.own(contents.verticals_s[:, 0]))
        self._count_gap_before(window)
        times_s = vars(contents.faults) | {"odd_verticals_s": contents.odd_verticals_s}
        for name, tally in self.faults.items():
            tally.add(window.own(times_s[f"{name}_s"]))
        for wording, wrong_s in mismatches(contents, window.trace, window.measured):
            self._mismatches[wording].add(
                np.array([window.start_s]) if wrong_s is None else window.own(wrong_s)
            )
        for index, passage in enumerate(_passages_in(window)):
            if not index and self.passages and passage.continues(self.passages[-1]):
                passage = passage.joined_to(self.passages.pop())
            self.passages.append(passage)

    @property
    def measured(self) -> tuple[Raster, Span] | None:
        """What the core's outputs show for the longest, and the first window in which they do."""
        return next((self._measured[kind] for kind, _ in self._measured_s.most_common(1)), None)

    @property
    def main(self) -> Passage:
        """The format that fills the most time, at its longest; with whole fields if any has."""
        lengths_s = np.diff([*(each.start_s for each in self.passages), self.end_s])
        timed = list(zip(self.passages, lengths_s, strict=True))
        totals_s: dict[object, float] = defaultdict(float)
        for each, length_s in timed:
            totals_s[_kind(each.raster)] += length_s
        ranks = [(bool(p.raster.lines), totals_s[_kind(p.raster)], own_s) for p, own_s in timed]
        return self.passages[ranks.index(max(ranks))]

    @property
    def disagreements(self) -> tuple[str, ...]:
        found = ((wording, tally) for wording, tally in self._mismatches.items() if tally.count)
        return tuple(wording.of(tally.count, tally.times_s[0]) for wording, tally in found)

    def _count_gap_before(self, window: Window) -> None:
        """The lines of a gap that the last window could not see the end of."""
        first, last = window.contents.runs[0], window.contents.runs[-1]
        if self._last_line and _is_same_rate(first.line_s, self._last_line[1]):
            counted_s, line_s = self._last_line
            starts_s = window.origin_s + first.starts_s
            end_s = next(iter(starts_s[starts_s > counted_s + line_s / 2]), counted_s) - line_s / 2
            if starts_s[0] < end_s:  # this window sees both ends, and counts its own part
                end_s = min(end_s, window.start_s)
            lines = max(0, int((end_s - counted_s) / line_s))
            listed = np.arange(1, 1 + min(lines, LISTED_TIMES))
            self.faults["missing"].add(counted_s + listed * line_s, lines)
        self._last_line = min(window.origin_s + last.starts_s[-1], window.stop_s), last.line_s


def _passages_in(window: Window) -> Iterator[Passage]:
    def passage(index: int, stretch: Stretch) -> Passage:
        lines = len(window.own(stretch.pulses.starts_s[stretch.plain]))
        start_s = max(window.start_s, float(stretch.start_s) + window.origin_s)
        example = lines, (window.start_s, window.stop_s), index
        return Passage(start_s, stretch.raster, stretch.sync_s, lines, example)

    start_s, stop_s = (each - window.origin_s for each in (window.start_s, window.stop_s))
    for index, stretch in enumerate(window.contents.stretches):
        if stretch.start_s < stop_s and stretch.stop_s > start_s:
            yield passage(index, stretch)


def _kind(raster: Raster) -> object:
    return raster.lines, round(raster.line_s, 6)


def _is_same_rate(line_s: float, other_s: float) -> bool:
    return abs(line_s / other_s - 1) < SAME_RATE
