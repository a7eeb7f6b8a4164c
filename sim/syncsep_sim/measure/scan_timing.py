"""The line and field timing that a signal has, and its name."""

from dataclasses import dataclass

import numpy as np

from syncsep.standards.formats import NTSC, PAL, format_like
from syncsep.standards.rasters import Raster

from ..arrays import Floats
from ..formats.standards import STANDARDS, Standard
from .pulses import ON_TIME

_NAMES = {"ntsc": "525i, NTSC timing", "pal": "625i, PAL timing", "vga": "VGA, 640×480"}
# `format_like` names a format over wide ranges. A standard's own timing is closer than these.
LINE_TOLERANCE = 0.012
LINE_ONLY_TOLERANCE = 0.003  # with no field to go by; NTSC and PAL are 0.7 % apart
CONSOLE_LINES, CONSOLE_SLACK = 400, 2  # a frame of fewer lines than that may be so many out
_LINE_RANGE_S = 3e-6, 250e-6  # well beyond any format's, at both ends


@dataclass(frozen=True)
class ScanTiming:
    """`lines` and `interlaced` are None when the signal is shorter than a field."""

    line_s: float
    lines: int | None = None  # in a frame
    interlaced: bool | None = None
    in_turn: tuple[float, float] | None = None  # the lines of fields that alternate, least first

    @classmethod
    def of_field(cls, line_s: float, lines: float) -> "ScanTiming":
        """With so many `lines` from one vertical to the next."""
        halves = round(2 * float(lines))
        return cls(line_s, halves if halves % 2 else halves // 2, bool(halves % 2))

    @classmethod
    def of_fields(cls, line_s: float, one: float, other: float) -> "ScanTiming":
        """With fields of those two lengths in turn."""
        turn = round(2 * min(one, other)) / 2, round(2 * max(one, other)) / 2
        whole = [int(each) for each in turn if each.is_integer()]
        return cls(line_s, max(whole, default=round(sum(turn))), not whole, turn)

    @property
    def frame(self) -> object:
        """What tells two formats of one line rate apart."""
        return self.lines, self.interlaced, self.in_turn

    @property
    def field_hz(self) -> float | None:
        if self.in_turn:
            return 2 / (sum(self.in_turn) * self.line_s)
        return self.lines and (2 if self.interlaced else 1) / (self.lines * self.line_s)

    @property
    def halves(self) -> int | None:
        """The half lines in a field."""
        return self.lines and self.lines * (1 if self.interlaced else 2)

    def standard_like(self, sync_s: float | None) -> Standard | None:
        """The generator's first standard that is of this format, and has this very timing."""
        for each in filter(self._has_timing_of, STANDARDS.values()):
            halves = self.halves or round(2 * each.field_lines)
            if format_like(self.line_s, halves, sync_s) is _format_of(each):
                return each
        return None

    def _has_timing_of(self, standard: Standard) -> bool:
        error = abs(standard.line_s / self.line_s - 1)
        if self.lines is None:
            return error < LINE_ONLY_TOLERANCE
        slack = CONSOLE_SLACK if standard.lines < CONSOLE_LINES else 0
        same_scan = standard.interlaced == self.interlaced
        return error < LINE_TOLERANCE and same_scan and abs(standard.lines - self.lines) <= slack

    def name_like(self, sync_s: float | None) -> str:
        standard = self.standard_like(sync_s)
        if self.lines is None:
            like = f", as in {standard.name.upper()}" if standard else ""
            return f"{1e-3 / self.line_s:.3f} kHz lines{like}"
        lines = "{:g} and {:g} lines in turn".format(*self.in_turn) if self.in_turn else None
        counted = f"{lines or f'{self.lines} lines'}, {self.field_hz:.2f} Hz"
        is_sd = standard and not self.interlaced and _format_of(standard) in (NTSC, PAL)
        if standard is None or (self.in_turn and not is_sd):
            return f"{'interlaced' if self.interlaced else 'progressive'}, {counted}"
        if is_sd:
            return f"{'240p' if _format_of(standard) is NTSC else '288p'}, {counted}"
        return _NAMES.get(standard.name, standard.name)


def _format_of(standard: Standard) -> Raster | None:
    """None for the few that only the generator knows, such as 819 lines."""
    return format_like(standard.line_s, round(2 * standard.field_lines), standard.sync_s)


def line_period(starts_s: Floats, duration_s: float) -> float | None:
    """The interval between `starts_s` that fills the most time, if they are regular enough."""
    intervals = np.diff(starts_s)
    ordered = np.sort(intervals[(intervals > _LINE_RANGE_S[0]) & (intervals < _LINE_RANGE_S[1])])
    if not len(ordered):
        return None
    filled = np.cumsum(ordered)
    typical = ordered[np.searchsorted(filled, filled[-1] / 2)]
    regular = ordered[np.abs(ordered / typical - 1) < ON_TIME]
    among_s = np.sum(ordered) if len(regular) >= 20 else duration_s
    if len(regular) < min(2, len(intervals)) or np.sum(regular) < 0.3 * among_s:
        return None
    return float(np.mean(regular))
