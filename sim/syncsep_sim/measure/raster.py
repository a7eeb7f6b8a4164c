"""All that a design's logic pins show of its raster. It is measured once, and then judged."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..captures.pin import Pin
from ..formats.mode import Axis, Mode
from .area import Area, DataEnable, Screen
from .pixel_clock import USUAL_SHAPE, EdgeGrid
from .scan import SyncScan, nearest_line, usual


@dataclass(frozen=True, eq=False)
class MeasuredRaster:
    screen: Screen
    grid: EdgeGrid
    de: DataEnable | None
    lit: Area | None

    @classmethod
    def of(cls, scan: SyncScan, de: Pin | None, colours: Sequence[Pin]) -> "MeasuredRaster":
        screen = Screen.of(scan, de)
        enable, lit = DataEnable(screen, de) if de else None, screen.lit_area(colours)
        lines = scan.lines_at(scan.v.starts_s[:1] if not scan.is_interlaced else np.empty(0))
        offsets_s = [*(lines - nearest_line(lines)) * scan.line_s]
        offsets_s += [area.left_s for area in (enable and enable.area, lit) if area]
        grid = EdgeGrid.of(scan, [*filter(None, [de]), *colours], offsets_s)
        return cls(screen, grid, enable, lit)

    @property
    def scan(self) -> SyncScan:
        return self.screen.scan

    @property
    def area(self) -> Area | None:
        """By DE if there is one, and otherwise by what is lit."""
        return self.de.area if self.de else self.lit

    @property
    def mode(self) -> Mode | None:
        """None unless the capture shows its pixels, and a picture that is more than a sprite."""
        area, lines = self.area, self.scan.field_lines
        if not (self.grid.shows_pixels and area and lines):
            return None
        parts = (area.right_s - area.left_s) / self.grid.line_s, (area.bottom - area.top) / lines
        return self._mode(self.grid.clocks or 0, area) if self.de or min(parts) > 0.5 else None

    @property
    def assumed_mode(self) -> Mode | None:
        """One that fits the capture, though it may not be the design's. None with no field."""
        grid, scan = self.grid, self.scan
        if self.mode or not (scan.field_lines and len(scan.verticals)):
            return self.mode
        total = grid.clocks or 1
        if not grid.shows_pixels:
            total *= -int(-USUAL_SHAPE[0] * scan.field_lines * (1 + scan.is_interlaced) // total)
        # A modeline cannot have the picture in a sync, so it is moved clear, and keeps its size.
        sync, lines = int(np.ceil(usual(scan.verticals))), int(scan.field_lines)
        all_but_sync = Area(self._sync_s, grid.line_s, sync, lines, 0.0)
        area = self.area or all_but_sync
        left_s, right_s = _within(area.left_s, area.right_s, self._sync_s, grid.line_s)
        top, bottom = map(round, _within(area.top, area.bottom, sync, lines))
        clear = Area(left_s, right_s, top, bottom, 0.0)
        return self._mode(total, clear) or self._mode(total, all_but_sync)

    @property
    def _sync_s(self) -> float:
        return float(self.grid.lengths[0]) * self.grid.line_s

    def _mode(self, total: int, area: Area) -> Mode | None:
        """None if the picture is not clear of the syncs."""
        scan, pixel_s = self.scan, self.grid.line_s / total
        if not (scan.field_lines and len(scan.verticals)):
            return None
        times_s = area.left_s, area.right_s, self._sync_s
        left, right, sync = (round(each / pixel_s) for each in times_s)
        h = Axis(right - left, total - right, sync, left - sync, scan.h.is_high)
        fields = 1 + scan.is_interlaced
        lines = max(1, round(usual(scan.verticals) * fields)) / fields
        front = int(scan.field_lines) - area.bottom
        v = Axis(area.bottom - area.top, front, lines, area.top - lines, scan.v.is_high)
        if min(h.front, h.back, v.front, v.back) < 0 or min(h.active, h.sync, v.active) < 1:
            return None
        return Mode("", 1 / pixel_s, h, v, scan.is_interlaced)


def _within(first: float, stop: float, least: float, most: float) -> tuple[float, float]:
    """The span, moved by the least that puts it in those bounds, and cut if it is longer."""
    first, size = max(least, first - max(stop - most, 0)), stop - first
    return first, min(first + size, most)
