"""Where each moment falls on the screen, as a monitor would place it from H and V."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from syncsep import ParameterError

from ...arrays import Floats, Ints
from ...captures.pin import Pin
from ...formats.mode import Mode
from ...measure.scan import SyncScan, nearest_line
from .pixel_clock import PixelClock

MOST_PICTURE_PIXELS = 4096 * 2160
_CENTRE = 0.501  # of a pixel: past the middle, where a clock of twice the rate has an edge


@dataclass(frozen=True, eq=False)
class Screen:
    scan: SyncScan
    mode: Mode
    clock: PixelClock

    @cached_property
    def _verticals(self) -> Floats:
        """In lines, where each field starts. The one before the first V is inferred."""
        lines = self.scan.lines_at(self.scan.v.starts_s)
        if len(lines) and self.scan.field_lines:
            return np.insert(lines, 0, lines[0] - self.scan.field_lines)
        return lines

    @cached_property
    def field_starts(self) -> Ints:
        """The line that each field's rows are counted from: for a field 2, the next after V."""
        lines = self._verticals
        if self.mode.interlaced:
            return np.ceil(lines - 0.25).astype(int)
        return nearest_line(lines)

    @cached_property
    def field_lengths(self) -> Floats:
        """In whole lines. The last is taken to be as usual."""
        usual = self.scan.field_lines or self.mode.field_lines
        return np.floor(np.append(np.diff(self._verticals), usual) + 0.4)[: len(self._verticals)]

    @property
    def span_s(self) -> tuple[float, float]:
        """The time in which both the line and the row are known."""
        starts_s = self.scan.line_starts_s
        stop_s = min(float(starts_s[-1]), self.scan.timebase.stop_s)
        if not len(self.field_starts):
            return stop_s, stop_s
        return min(stop_s, starts_s[np.clip(self.field_starts[0], 0, len(starts_s) - 1)]), stop_s

    def locate(self, times_s: Floats) -> tuple[Ints, Floats]:
        """The line, and the pixels since its H began."""
        starts_s = self.scan.line_starts_s
        early_s = self.clock.slack * self.clock.pixel_s
        lines = (starts_s.searchsorted(times_s + early_s) - 1).clip(0, len(starts_s) - 2)
        return lines, (times_s - starts_s[lines]) / self.clock.pixel_s

    def rows(self, lines: Ints) -> tuple[Ints, Ints]:
        """The field of each line, and its row there, where the picture's first is 0."""
        fields = np.maximum(self.field_starts.searchsorted(lines, "right") - 1, 0)
        return fields, lines - self.field_starts[fields] - self.mode.v.start

    @cached_property
    def frame_lines(self) -> Ints | None:
        """The line of each row of a whole frame: the first after a V, or else the one before."""
        mode, starts_s = self.mode, self.scan.line_starts_s
        rows = mode.v.start + np.arange(mode.v.active)
        firsts = list(range(len(self.field_starts) - mode.fields + 1))
        is_inferred = len(self.field_starts) > len(self.scan.v.starts_s)
        for first in firsts[1:] + firsts[:1] if is_inferred else firsts:
            fields = slice(first, first + mode.fields)
            order = np.argsort(self.field_starts[fields] - self._verticals[fields])
            lines = (rows[:, None] + self.field_starts[fields][order]).ravel()
            if lines.min() >= 0 and lines.max() < len(starts_s) - 1:
                right_s = (mode.h.start + mode.h.active - 1 + _CENTRE) * self.clock.pixel_s
                if starts_s[lines.max()] + right_s <= self.scan.timebase.stop_s:
                    return lines
        return None

    def picture(self, colours: Sequence[Sequence[Pin]]) -> np.ndarray | None:
        """Rows of red, green and blue bytes. Each colour's largest code is 255."""
        if (lines := self.frame_lines) is None:
            return None
        if len(lines) * self.mode.h.active > MOST_PICTURE_PIXELS:
            raise ParameterError(
                f"a picture of {self.mode.h.active} x {len(lines)} is too large; "
                "up to 4096 x 2160 is drawn or matched"
            )
        columns_s = (
            self.mode.h.start + np.arange(self.mode.h.active) + _CENTRE
        ) * self.clock.pixel_s
        times_s = (self.scan.line_starts_s[lines, None] + columns_s).ravel()
        order = np.argsort(times_s, kind="stable")  # woven fields are not in order of time
        times_s, picture = times_s[order], np.empty((len(order), len(colours)), np.uint8)
        for index, pins in enumerate(colours):
            codes = np.zeros(len(times_s))
            for pin in pins:
                codes = codes * 2.0**pin.width + pin.values_at(times_s)
            picture[order, index] = np.round(codes * 255 / (2.0 ** sum(p.width for p in pins) - 1))
        return picture.reshape(len(lines), -1, len(colours))
