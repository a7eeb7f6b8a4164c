"""Line and field timing, and the format's name."""

from dataclasses import dataclass

import numpy as np

from syncsep import AutoSeparator

from ..arrays import Floats
from ..generator.standards import STANDARDS, Standard
from ..trace import Trace
from .pulses import WIDEST_SYNC, Pulses

_NAMES = {"ntsc": "525i, NTSC timing", "pal": "625i, PAL timing", "vga": "VGA, 640×480"}


@dataclass(frozen=True)
class Raster:
    """`lines` and `interlaced` are None when the signal is shorter than a field."""

    line_s: float
    lines: int | None = None  # in a frame
    interlaced: bool | None = None

    @classmethod
    def of_field(cls, line_s: float, lines: float) -> "Raster":
        """With so many `lines` from one vertical to the next."""
        halves = round(2 * float(lines))
        return cls(line_s, halves if halves % 2 else halves // 2, bool(halves % 2))

    @property
    def field_hz(self) -> float | None:
        return self.lines and (2 if self.interlaced else 1) / (self.lines * self.line_s)

    def standard_like(self, sync_s: float | None) -> Standard | None:
        """The first in the catalogue with this timing. Consoles stray by a line or two.

        Only the width of sync tells VGA from 480p.
        """
        for each in STANDARDS.values():
            if each.name == "480p" and sync_s and sync_s > 3e-6:
                continue
            same_frame = self.lines is None or (
                each.interlaced == self.interlaced
                and abs(each.lines - self.lines) <= (2 if each.lines < 400 else 0)
            )
            slack = 0.003 if self.lines is None else 0.012
            if same_frame and abs(each.line_s / self.line_s - 1) < slack:
                return each
        return None

    def name_like(self, sync_s: float | None) -> str:
        standard = self.standard_like(sync_s)
        if self.lines is None:
            like = f", as in {standard.name.upper()}" if standard else ""
            return f"{1e-3 / self.line_s:.3f} kHz lines{like}"
        counted = f"{self.lines} lines, {self.field_hz:.2f} Hz"
        if standard is None:
            return f"{'interlaced' if self.interlaced else 'progressive'}, {counted}"
        if standard.lines < 320:
            return f"{'240p' if self.lines < 288 else '288p'}, {counted}"
        return _NAMES.get(standard.name, standard.name)


def line_period(starts_s: Floats, duration_s: float) -> float | None:
    """The interval between `starts_s` that fills the most time, if they are regular enough."""
    intervals = np.diff(starts_s)
    ordered = np.sort(intervals[(intervals > 3e-6) & (intervals < 250e-6)])
    if not len(ordered):
        return None
    filled = np.cumsum(ordered)
    typical = ordered[np.searchsorted(filled, filled[-1] / 2)]
    regular = ordered[np.abs(ordered / typical - 1) < 0.02]
    among_s = np.sum(ordered) if len(regular) >= 20 else duration_s
    if len(regular) < min(2, len(intervals)) or np.sum(regular) < 0.3 * among_s:
        return None
    return float(np.mean(regular))


def find_raster(trace: Trace, rate_hz: float) -> Raster | None:
    """As a core's outputs show it. None if they show no video."""
    if "locked" in trace.waves:
        return _measured_raster(trace, rate_hz)
    starts_s, widths_s = trace["csync_n"].pulses()
    line_s = line_period(starts_s, trace.end_s)
    if line_s is None or np.median(widths_s) > WIDEST_SYNC * line_s:
        return None
    # The chip's own vertical falls at a different point in each field of some formats.
    pulses = Pulses(trace["csync_n"], line_s)
    fields = np.diff([pulses.span_s(each)[0] for each in pulses.verticals]) / line_s
    if not len(fields := fields[fields > 16]):
        return Raster(line_s)
    # A false vertical splits a field in two, so the longer ones are the more likely.
    return Raster.of_field(line_s, np.sort(fields)[len(fields) * 2 // 3])


def _measured_raster(trace: Trace, rate_hz: float) -> Raster | None:
    """What the auto core last said, while it still had sync."""
    records, unit = trace.records, 2**AutoSeparator.TIME_FRACTION_BITS
    found = np.flatnonzero(records["coasted"] == 0)
    if not len(found):
        return None
    last = found[-1]
    same = found[np.abs(records["line_period"][found] / records["line_period"][last] - 1) < 0.004]
    line_s = float(np.mean(records["line_period"][same])) / unit / rate_hz
    if not records["lines_per_frame"][last]:
        return Raster(line_s)
    return Raster(line_s, int(records["lines_per_frame"][last]), bool(records["interlaced"][last]))
