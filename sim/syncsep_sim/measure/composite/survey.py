"""A first look at a capture: whether it has video, and where to look for its parts."""

import math
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...scaling import ScaledChannel
from ...spool import Spool
from ..levels import Levels
from ..noise import TipNoise
from ..structure import FormatSegment, SyncStructure
from .windows import (
    PORCH_SAMPLES,
    Windows,
    mean_line,
    own_windows,
    television_windows,
    tri_level_windows,
)

TOO_NOISY = "noise could make or hide a pulse; capture a cleaner signal"
_EXAMINED_S = 0.15  # three verticals or more, at any field rate
_FEWEST_LINES = 4
_SAMPLED_RUNS, _RUN_LINES = 8, 16
_QUIET_LINES = 16  # after the start of a vertical, which should have no picture
_FEWEST_SAMPLES = 2.5  # in the narrowest pulse
_HIGH_HALF = 1.25  # of sync's height above its tip: tri-level sync goes beyond this
SAMPLES_A_CYCLE = 2.3  # of subcarrier, at least


@dataclass(frozen=True, kw_only=True)
class Survey:
    """What every measurement starts from. A logic channel's sync is 1 V high."""

    scaled: ScaledChannel
    windows: Windows
    line_s: float
    sync_s: float  # as sliced
    widening_s: float  # by which that is too long
    halves: int | None  # half lines in a field, if there is a whole one
    vertical_lines: float  # 0 if there is no vertical sync
    tip_v: float
    height_v: float
    noise_v: float  # RMS, of one sample
    step_v: float  # between the codes of a converter that is too coarse for its noise to hide
    is_noisy: bool
    sample_lines_s: Floats  # where some runs of lines start, all through a frame

    @property
    def sample_s(self) -> float:
        return 1 / self.scaled.rate_hz

    @property
    def porch_s(self) -> float:
        return self.windows.porch_s

    @property
    def field_lines(self) -> float:
        """With no whole field to count, the usual number."""
        return self.halves / 2 if self.halves else self.windows.field_lines

    @property
    def may_interlace(self) -> bool:
        return not self.halves or self.halves % 2 == 1

    @property
    def smoothing_s(self) -> float:
        """Long enough to take out the subcarrier, wherever the sample rate has folded it to."""
        hertz, rate_hz = self.windows.subcarrier_hz, self.scaled.rate_hz
        if not hertz:
            return self.porch_s / 3
        return 3 / max(abs(hertz - rate_hz * round(hertz / rate_hz)), 0.5e6)

    def shows_colour(self, hertz: float) -> bool:
        """Whether it is analog television, with enough samples for such a subcarrier."""
        is_fast = self.scaled.rate_hz >= SAMPLES_A_CYCLE * hertz
        return is_fast and bool(self.windows.subcarrier_hz) and not self.scaled.channel.is_logic

    @property
    def has_luma(self) -> bool:
        """Whether that smoothing leaves the porches to be seen."""
        return (
            self.smoothing_s < 0.9 * self.porch_s and self.sample_s < self.porch_s / PORCH_SAMPLES
        )

    @property
    def obstacle(self) -> str:
        """Why pulses cannot be counted, if they cannot."""
        narrowest_s = self.windows.narrowest_s
        if narrowest_s < _FEWEST_SAMPLES * self.sample_s:
            least = math.ceil(_FEWEST_SAMPLES / narrowest_s / 1e6)
            return f"the sample rate is too low to show each pulse; use over {least} MS/s"
        # In so narrow a pulse, its edges cannot be told from noise on its tip.
        faster = ", or at a higher sample rate" * (self.sync_s < 6 * self.sample_s)
        return TOO_NOISY + faster if self.is_noisy else ""


def survey_of(scaled: ScaledChannel, sync: Spool) -> Survey | None:
    """None if there is no video."""
    if not (segment := _first_video(sync)):
        return None
    pulses, plain, timing = segment.pulses, segment.plain, segment.timing
    sync_s, starts_s = float(np.median(pulses.widths_s[plain])), pulses.starts_s[plain]
    parts = np.array_split(starts_s[: timing.halves], _SAMPLED_RUNS)
    sample_s = np.concatenate([each[:_RUN_LINES] for each in parts])

    tip_v, height_v, noise, widening_s, has_top = 0.0, 1.0, TipNoise(), 0.0, False
    if not scaled.channel.is_logic:
        # Picture may be in the porches of any line but those just after a vertical.
        quiet = [plain[plain > each[-1]][: _QUIET_LINES // 2] for each in segment.verticals]
        chosen = np.concatenate([plain[:0], *quiet])
        overall = Levels.of(scaled, pulses, plain)
        levels = Levels.of(scaled, pulses, chosen) or overall
        if not (levels and overall) or levels.porch_v <= levels.tip_v:
            return None
        tip_v, height_v, noise = levels.tip_v, levels.porch_v - levels.tip_v, overall.noise
        widening_s = overall.widening_s
        line = mean_line(scaled, pulses.starts_s[chosen] if len(chosen) else sample_s, sync_s)
        has_top = line[len(line) * 5 // 6] > _HIGH_HALF * height_v
    # Each of tri-level sync's broad pulses comes after a sync of its own.
    are_apart = any(len(each) > 2 and np.all(np.diff(each) == 2) for each in segment.verticals)
    windows = television_windows(timing.line_s, timing.halves)
    if not windows and (has_top or are_apart):
        windows = tri_level_windows(timing.line_s, timing.halves)
    spans_s = [np.ptp(pulses.span_s(each)) for each in segment.verticals]
    return Survey(
        scaled=scaled,
        windows=windows or own_windows(scaled, sample_s, sync_s, height_v),
        line_s=timing.line_s,
        sync_s=sync_s,
        widening_s=widening_s,
        halves=timing.halves,
        vertical_lines=float(max(spans_s, default=0)) / timing.line_s,
        tip_v=tip_v,
        height_v=height_v,
        noise_v=noise.sample_v,
        step_v=noise.step_v,
        is_noisy=noise.upsets(height_v),
        sample_lines_s=sample_s,
    )


def _first_video(sync: Spool) -> FormatSegment | None:
    """A design may be in reset for a while."""
    start_s = -1.0
    while len(first_s := sync.times_s("sync", 0, after_s=start_s, most=2)):
        start_s = max(0.0, float(first_s[-1]) - _EXAMINED_S / 100)
        trace = sync.between(start_s, start_s + _EXAMINED_S)
        structure = SyncStructure(trace["sync"], trace.end_s, start_s)
        if structure.segments and len(structure.longest.plain) >= _FEWEST_LINES:
            return structure.longest
        start_s += _EXAMINED_S
    return None
