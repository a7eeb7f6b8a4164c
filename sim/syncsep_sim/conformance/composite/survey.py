"""A first look at a capture: whether it has video, and which format is nearest."""

import math
from dataclasses import dataclass

import numpy as np

from syncsep.standards.colour import NTSC_HZ, PAL_HZ
from syncsep.standards.rasters import RASTERS, US

from ...arrays import Floats
from ...formats.limits import CompositeFormat
from ...measure.levels import Levels
from ...measure.noise import TipNoise
from ...measure.structure import FormatSegment, SyncStructure
from ...scaling import ScaledChannel
from ...spool import Spool
from .nearest import nearest_format

TOO_NOISY = "noise could make or hide a pulse; capture a cleaner signal"
_EXAMINED_S = 0.15  # three verticals or more, at any field rate
_FEWEST_LINES = 4
_SAMPLED_RUNS, _RUN_LINES = 8, 16
_QUIET_LINES = 16  # after the start of a vertical, which should have no picture
_FEWEST_SAMPLES = 2.5  # in the narrowest pulse
_SD_SUBCARRIERS_HZ = {True: NTSC_HZ, False: PAL_HZ}  # by whether it has NTSC's lines
_LONGEST_PORCH_S = 1.5 * US


@dataclass(frozen=True, kw_only=True)
class Survey:
    """What every measurement starts from. A logic channel's sync is 1 V high."""

    scaled: ScaledChannel
    format: CompositeFormat
    line_s: float
    sync_s: float
    field_lines: float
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
        """How much blanking should lie on each side of a sync pulse, at least."""
        return min(self.format.front_porch_s.nominal, self.format.sync_s.nominal, _LONGEST_PORCH_S)

    @property
    def smoothing_s(self) -> float:
        """Long enough to take out the subcarrier, wherever the sample rate has folded it to."""
        raster, rate_hz = self.format.raster, self.scaled.rate_hz
        if not raster.vertical.equalizers:
            return self.porch_s / 3
        hertz = _SD_SUBCARRIERS_HZ[raster.line_s == RASTERS["ntsc"].line_s]
        hertz = self.format.burst.subcarrier_hz.nominal if self.format.burst else hertz
        return 3 / max(abs(hertz - rate_hz * round(hertz / rate_hz)), 0.5e6)

    @property
    def has_luma(self) -> bool:
        """Whether that smoothing leaves the porches to be seen."""
        return self.smoothing_s < 0.9 * self.porch_s and self.sample_s < self.porch_s / 5

    @property
    def obstacle(self) -> str:
        """Why pulses cannot be counted, if they cannot."""
        narrowest_s = (self.format.equalizer_s or self.format.sync_s).nominal
        if narrowest_s < _FEWEST_SAMPLES * self.sample_s:
            least = math.ceil(_FEWEST_SAMPLES / narrowest_s / 1e6)
            return f"the sample rate is too low to show each pulse; use over {least} MS/s"
        return TOO_NOISY if self.is_noisy else ""


def survey_of(
    scaled: ScaledChannel, sync: Spool, expected: CompositeFormat | None
) -> Survey | None:
    """None if there is no video."""
    if not (segment := _first_video(sync)):
        return None
    pulses, plain, timing = segment.pulses, segment.plain, segment.timing
    sync_s, starts_s = float(np.median(pulses.widths_s[plain])), pulses.starts_s[plain]
    format = expected or nearest_format(timing.line_s, timing.halves, sync_s)
    parts = np.array_split(starts_s[: format.raster.halves], _SAMPLED_RUNS)
    sample_s = np.concatenate([each[:_RUN_LINES] for each in parts])

    tip_v, height_v, noise = 0.0, 1.0, TipNoise()
    if not scaled.channel.is_logic:
        # Picture may be in the porches of any line but those just after a vertical.
        quiet = [plain[plain > each[-1]][: _QUIET_LINES // 2] for each in segment.verticals]
        chosen = np.concatenate([plain[:0], *quiet])
        overall = Levels.of(scaled, pulses, plain)
        levels = Levels.of(scaled, pulses, chosen) or overall
        if not (levels and overall) or levels.porch_v <= levels.tip_v:
            return None
        tip_v, height_v, noise = levels.tip_v, levels.porch_v - levels.tip_v, overall.noise
    return Survey(
        scaled=scaled,
        format=format,
        line_s=timing.line_s,
        sync_s=sync_s,
        field_lines=(timing.halves or format.raster.halves) / 2,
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
