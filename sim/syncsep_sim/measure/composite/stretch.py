"""Sorts a part of the host's composite sync into line syncs and vertical intervals."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...spool import Spool, spans_of
from ..fields import true_verticals
from ..pulses import ON_TIME, Pulses
from ..section import Section
from .survey import Survey

_END_LINES = 10  # at an end of the capture, where there may be part of a vertical interval
_MOST_EQUALIZERS = 32


@dataclass(frozen=True, kw_only=True)
class VerticalInterval:
    """Its pulses, by index. Those that an end of the capture may have cut into are None."""

    start_s: float
    phase: float  # from the start of a line, in lines
    field_lines: float | None  # since the one before
    before: Ints | None
    broad: Ints | None
    after: Ints | None
    mid_line: Ints | None  # tri-level syncs in the middle of a line


class Stretch(Section):
    """All that it lists is its own."""

    def __init__(self, survey: Survey, sync: Spool, start_s: float, stop_s: float) -> None:
        super().__init__(sync, start_s, stop_s)
        self._survey = survey
        self.pulses = pulses = Pulses(self.sync, survey.line_s)
        pulses.verticals = true_verticals(pulses)
        starts_s, line_s = pulses.starts_s, survey.line_s
        self._ends_s = first_pulse_s(survey, sync), sync.end_s

        faults = pulses.faults()
        self.missing_s, self.extra_s, self.steps_s = map(
            self.own, (faults.missing_s, faults.extra_s, faults.steps_s)
        )
        # At either end, a pulse in mid-line may be an equalizer whose vertical is cut off.
        in_middle = np.abs(pulses.lines_at(self.extra_s.tolist()) % 1 - 0.5) < ON_TIME
        self.extra_s = self.extra_s[
            self._has_room(self.extra_s, _END_LINES, _END_LINES) | ~in_middle
        ]
        intervals = list(self._intervals())
        self.verticals = [each for each in intervals if self.owns(each.start_s)]

        is_line = self.owns(starts_s) & ~np.isin(starts_s, faults.extra_s)
        is_line &= pulses.plain | self._has_room(starts_s, _END_LINES, _END_LINES)
        is_line &= self._has_room(starts_s, 0, 1.05)
        for vertical in pulses.verticals:
            is_line[vertical] = False
            if not survey.windows.tri_level:  # an XOR gate leaves slivers at either end
                first_s, end_s = pulses.span_s(vertical)
                is_line &= (starts_s < first_s - line_s / 4) | (starts_s > end_s + line_s / 4)
        for each in intervals:
            for indices in (each.before, each.after, each.mid_line):
                if indices is not None:
                    is_line[indices] = False
        #: The indices of the line syncs, and how many lines into its field each is, or NaN.
        self.lines = np.flatnonzero(is_line)
        self.places = np.full(len(self.lines), np.nan)
        if len(marks_s := np.array([each.start_s for each in intervals])):
            last = np.maximum(0, np.searchsorted(marks_s, starts_s[self.lines]) - 1)
            self.places = (starts_s[self.lines] - marks_s[last]) / line_s % survey.field_lines

    def _has_room(self, times_s: Floats | float, before: float, after: float) -> Flags:
        """Whether sync runs for so many lines on each side."""
        (first_s, last_s), line_s = self._ends_s, self._survey.line_s
        at_s = np.asarray(times_s)
        return (at_s >= first_s + before * line_s) & (at_s < last_s - after * line_s)

    def _intervals(self) -> Iterator[VerticalInterval]:
        pulses, windows, line_s = self.pulses, self._survey.windows, self._survey.line_s
        lead_s = windows.tri_level * (self._survey.sync_s + windows.sync_s + windows.back_s)
        room = windows.equalizers / 2 + 1.1
        last: float | None = None
        for broad in pulses.verticals:
            first_s, end_s = pulses.span_s(broad)
            if not self._has_room(first_s, 0.4 + windows.tri_level, 0):
                continue
            start_s = first_s - lead_s
            if windows.tri_level and first_s - pulses.starts_s[broad[0] - 1] < line_s / 4:
                start_s = pulses.starts_s[broad[0] - 1]
            at = float(pulses.lines_at([start_s])[0])
            has_before, has_after = self._has_room(first_s, room, 0), self._has_room(end_s, 0, room)
            yield VerticalInterval(
                start_s=float(start_s),
                phase=at % 1,
                field_lines=None if last is None else at - last,
                before=self._equalizers(first_s - line_s / 2, -1) if has_before else None,
                broad=broad if self._has_room(end_s, 0, 1.1) else None,
                after=self._equalizers(self._next_s(broad), 1) if has_after else None,
                mid_line=self._mid_line(broad) if self._has_room(end_s, 0, 3) else None,
            )
            last = at

    def _next_s(self, broad: Ints) -> float:
        """When the first pulse after `broad` is due: at the next half line."""
        (first_s, end_s), half_s = self.pulses.span_s(broad), self._survey.line_s / 2
        return float(first_s + half_s * np.ceil((end_s - first_s) / half_s))

    def _equalizers(self, due_s: float, direction: int) -> Ints:
        """The run of pulses half a line apart, from `due_s` on or back."""
        survey, starts_s, widths_s = self._survey, self.pulses.starts_s, self.pulses.widths_s
        run: list[int] = []
        while not survey.windows.tri_level and len(run) < _MOST_EQUALIZERS:
            index = int(np.searchsorted(starts_s, due_s - 1.5 * ON_TIME * survey.line_s))
            if index == len(starts_s) or starts_s[index] > due_s + 1.5 * ON_TIME * survey.line_s:
                break
            run.append(index)
            due_s = starts_s[index] + direction * survey.line_s / 2
        # The outermost may be a line sync. If its width does not tell, the count is not blamed.
        if run and abs(self.pulses.lines_at([starts_s[run[-1]]])[0] % 1 - 0.5) > 0.25:
            usual_s = float(np.median(widths_s[run[:-1]])) if len(run) > 1 else survey.sync_s / 2
            is_line = abs(widths_s[run[-1]] - survey.sync_s) < abs(widths_s[run[-1]] - usual_s)
            if abs(usual_s - survey.sync_s) < survey.sync_s / 8:
                is_line = len(run) != survey.windows.equalizers
            run = run[: len(run) - int(is_line)]
        return np.array(sorted(run), int)

    def _mid_line(self, broad: Ints) -> Ints:
        pulses, line_s = self.pulses, self._survey.line_s
        if not self._survey.windows.tri_level:
            return broad[:0]
        first_s, end_s = pulses.span_s(broad)
        near = np.arange(
            *np.searchsorted(pulses.starts_s, [first_s - 4 * line_s, end_s + 4 * line_s])
        )
        near = np.setdiff1d(near, broad)
        phases = pulses.lines_at(pulses.starts_s[near].tolist()) % 1
        return near[np.abs(phases - 0.5) < ON_TIME]


def first_pulse_s(survey: Survey, sync: Spool) -> float:
    """Sync begins with its first whole pulse; a design may hold it low in reset."""
    firsts_s = sync.times_s("sync", 0, most=2)
    return float(firsts_s[int(firsts_s[0] < survey.porch_s)])


def stretches_of(survey: Survey, sync: Spool) -> Iterator[Stretch]:
    for span_s in spans_of(sync):
        if sync.count_between(*span_s) > 1:
            yield Stretch(survey, sync, *span_s)
