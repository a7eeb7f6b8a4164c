"""A section of a run: what the core put out, beside what the host measured."""

import numpy as np

import syncsep

from ...measure.likeness import is_upside_down
from ...measure.pulses import WIDEST_SYNC, Pulses
from ...measure.quality import Quality, quality_of
from ...measure.scan_timing import ScanTiming, line_period
from ...measure.section import Section
from ...scaling import ScaledChannel
from ...spool import Spool
from ...trace import Trace


class PlayedSection(Section):
    """`trace` has the core's `outputs` in all that is seen."""

    def __init__(
        self, scaled: ScaledChannel, outputs: Spool, sync: Spool, start_s: float, stop_s: float
    ) -> None:
        super().__init__(sync, start_s, stop_s)
        self.scaled, self.trace = scaled, outputs.between(*self.seen_s)
        #: The timing that the core's outputs show, and whether they do inside the margins.
        self.measured = _timing_of(self.trace, self.seen_s[0], scaled.rate_hz)
        self.shows_video = bool(
            self.measured and _timing_of(outputs.between(start_s, stop_s), start_s, scaled.rate_hz)
        )
        self.quality = self._quality()

    def _quality(self) -> Quality:
        structure, channel, rate_hz = self.structure, self.scaled.channel, self.scaled.rate_hz
        if not any(len(self.own(run.starts_s)) for run in structure.runs):
            return Quality.POOR
        quality = quality_of(structure, self.scaled)
        if quality is Quality.POOR or not self._agrees_with_the_core():
            return Quality.POOR
        if structure.is_plainly_video or (channel.is_logic and "locked" in self.trace.waves):
            return quality
        first, stop = (round(each * rate_hz) for each in self.seen_s)
        return (
            Quality.POOR if is_upside_down(channel.part(first, stop - first), rate_hz) else quality
        )

    def _agrees_with_the_core(self) -> bool:
        """If a core finds clearly more lines than the host does, the host's count is unsound."""
        if not self.measured:  # any tone has lines, so it takes more to say that the core is wrong
            return self.structure.is_plainly_video
        found = Pulses(self.trace["csync_n"], self.measured.line_s).plain.sum()
        return bool(found <= 1.1 * self.structure.lines + 8)  # a tenth more, and a few at the ends


def _timing_of(trace: Trace, start_s: float, rate_hz: float) -> ScanTiming | None:
    """As a core's outputs show it. None if they show no video."""
    if "locked" in trace.waves:
        return _measured_timing(trace, rate_hz)
    starts_s, widths_s = trace["csync_n"].pulses()
    line_s = line_period(starts_s, trace.end_s - start_s)
    if line_s is None or np.median(widths_s) > WIDEST_SYNC * line_s:
        return None
    # The chip's own vertical falls at a different point in each field of some formats.
    pulses = Pulses(trace["csync_n"], line_s)
    fields = np.diff([pulses.span_s(each)[0] for each in pulses.verticals]) / line_s
    if not len(fields := fields[fields > 16]):
        return ScanTiming(line_s)
    # A false vertical splits a field in two, so the longer ones are the more likely.
    return ScanTiming.of_field(line_s, np.sort(fields)[len(fields) * 2 // 3])


def _measured_timing(trace: Trace, rate_hz: float) -> ScanTiming | None:
    """What the auto core last said, while it still had sync."""
    records, unit = trace.records, 2**syncsep.AutoSeparator.TIME_FRACTION_BITS
    found = np.flatnonzero(records["coasted"] == 0)
    if not len(found):
        return None
    last = found[-1]
    same = found[np.abs(records["line_period"][found] / records["line_period"][last] - 1) < 0.004]
    line_s = float(np.mean(records["line_period"][same])) / unit / rate_hz
    if not records["lines_per_frame"][last]:
        return ScanTiming(line_s)
    return ScanTiming(
        line_s, int(records["lines_per_frame"][last]), bool(records["interlaced"][last])
    )
