"""Where the picture lies in the raster that H and V make, by DE and by what is lit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..captures.pin import Pin
from .scan import SyncScan, nearest_line, usual

QUIET_LINES = 2  # with no DE for so long, a field's picture has ended
_JUST_BEFORE = 1e-4  # of a line


@dataclass(frozen=True)
class Area:
    """Across, in seconds from H's leading edge; and down, in lines from V's.

    `right_s` and `bottom` are just outside it. It is first seen at `time_s`.
    """

    left_s: float
    right_s: float
    top: int
    bottom: int
    time_s: float


@dataclass(frozen=True, eq=False)
class Screen:
    """Where each moment falls, as a monitor would place it.

    A line is taken to end `late_s` after H starts, and a field `late_lines` after V does.
    """

    scan: SyncScan
    late_s: float
    late_lines: int

    @classmethod
    def of(cls, scan: SyncScan, de: Pin | None) -> "Screen":
        """They end in the middle of their syncs, so that a picture which has been moved is still
        in one piece; or sooner, if DE starts sooner."""
        lines = math.ceil(usual(scan.verticals) / 2) if len(scan.verticals) else 0
        middle = cls(scan, usual(scan.h.widths_s) / 2, lines)
        if not de:
            return middle
        wave = de.wave(*middle.span_s)
        starts_s = wave.rises_s if _is_active_high(scan, de) else wave.falls_s
        if not len(starts_s):
            return middle
        early = cls(scan, -_JUST_BEFORE * scan.line_s, 0)
        late_s = min(middle.late_s, usual(early.locate(starts_s)[2]) + early.late_s)
        firsts_s = starts_s[1:][np.diff(starts_s) > QUIET_LINES * scan.line_s]
        tops = replace(early, late_s=late_s).locate(firsts_s)[1]
        return cls(scan, late_s, min(lines, round(usual(tops))) if len(tops) else lines)

    @cached_property
    def verticals(self) -> Floats:
        """In lines, where each field starts. The one before the first V is inferred."""
        lines = self.scan.lines_at(self.scan.v.starts_s)
        if len(lines) and self.scan.field_lines:
            return np.insert(lines, 0, lines[0] - self.scan.field_lines)
        return lines

    @cached_property
    def field_starts(self) -> Ints:
        """The line that each field's rows are counted from: for a field 2, the next after V."""
        if self.scan.is_interlaced:
            return np.ceil(self.verticals - 0.25).astype(int)
        return nearest_line(self.verticals)

    @cached_property
    def span_s(self) -> tuple[float, float]:
        """The time in which both the line and the row are known."""
        starts_s = self.scan.line_starts_s
        stop_s = min(float(starts_s[-1]), self.scan.timebase.stop_s)
        if not len(self.field_starts):
            return stop_s, stop_s
        first = np.clip(self.field_starts[0] + self.late_lines, 0, len(starts_s) - 1)
        return min(stop_s, starts_s[first] + self.late_s), stop_s

    def locate(self, times_s: Floats) -> tuple[Ints, Ints, Floats]:
        """The field of each, its line in that field, and the seconds since that line began."""
        starts_s = self.scan.line_starts_s
        lines = (starts_s.searchsorted(times_s - self.late_s) - 1).clip(0, len(starts_s) - 2)
        fields = (self.field_starts.searchsorted(lines - self.late_lines, "right") - 1).clip(0)
        return fields, lines - self.field_starts[fields], times_s - starts_s[lines]

    def lit_area(self, pins: Sequence[Pin]) -> Area | None:
        """The least that holds all that is ever lit."""
        corners = []
        for pin in pins:
            for starts_s, stops_s in pin.where_known().spans(*self.span_s):
                _, rows, lefts_s = self.locate(starts_s)
                rights_s = lefts_s + stops_s - starts_s
                corners.append(
                    [lefts_s.min(), -rights_s.max(), rows.min(), -rows.max(), starts_s[0]]
                )
        if not corners:
            return None
        left_s, right_s, top, bottom, time_s = np.min(corners, axis=0).tolist()
        return Area(left_s, -right_s, round(top), 1 - round(bottom), time_s)


class DataEnable:
    """DE's `pulses_s`, and the place of each whole one; and the lines of each whole field."""

    def __init__(self, screen: Screen, pin: Pin) -> None:
        scan, (first_s, last_s) = screen.scan, screen.span_s
        self.is_high = _is_active_high(scan, pin)
        spans = (pin if self.is_high else pin.inverted()).spans(first_s, last_s)
        self.pulses_s = np.vstack([np.empty((0, 2)), *map(np.column_stack, spans)])
        starts_s, stops_s = self.pulses_s.T
        fields, rows, lefts_s = screen.locate(starts_s)
        whole = (starts_s > first_s) & (stops_s < last_s)
        self.starts_s, self.lefts_s = starts_s[whole], lefts_s[whole]
        self.widths_s = (stops_s - starts_s)[whole]

        # The last field is whole only if DE has come and gone in it.
        count = len(screen.field_starts)
        has_ended = count - 1 in fields[-1:] and last_s - stops_s[-1] > QUIET_LINES * scan.line_s
        counted = np.flatnonzero(screen.field_starts[: None if has_ended else -1] >= 0)
        self.heights = np.bincount(fields, minlength=count)[counted]
        self.fields_s = scan.line_starts_s.take(screen.field_starts[counted], mode="clip")
        firsts = fields.searchsorted(counted[shown := self.heights > 0])
        self.tops, self.fields_s[shown] = rows[firsts], starts_s[firsts]

    @cached_property
    def area(self) -> Area | None:
        """Its usual one."""
        if not (len(self.tops) and len(self.lefts_s)):
            return None
        left_s, top = usual(self.lefts_s), round(usual(self.tops))
        height = round(usual(self.heights[self.heights > 0]))
        return Area(left_s, left_s + usual(self.widths_s), top, top + height, self.starts_s[0])


def _is_active_high(scan: SyncScan, de: Pin) -> bool:
    """DE is off in the vertical blanking; or if it shows none, in the middle of H's sync."""
    wave = de.wave(scan.begin_s, scan.timebase.stop_s)
    runs_s = np.diff(wave.edges_s)
    rests_s = (wave.edges_s[:-1] + runs_s / 2)[runs_s > scan.line_s]
    has_lines = len(runs_s) > 4 * len(rests_s) > 0
    return bool(wave.at(rests_s if has_lines else scan.h.pulses_s.mean(axis=1)).mean() < 0.5)
