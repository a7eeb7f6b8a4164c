"""The noise on a signal, read from its sync tips."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..scaling import ScaledChannel
from .slicing import smoothing_s

#: Of sync's height. Half of that height is then 5.5 times the RMS, which noise reaches about once
#: in a minute of video.
MOST_NOISE = 1 / 11


@dataclass(frozen=True)
class TipNoise:
    sample_v: float = 0.0  # RMS, of one sample
    sliced_v: float = 0.0  # RMS, as the host's slicer sees it
    step_v: float = 0.0  # between the codes of a converter that is too coarse for noise to hide

    @classmethod
    def of(
        cls, scaled: ScaledChannel, starts_s: Floats, sync_s: float, line_s: float
    ) -> "TipNoise":
        """From the middle halves of those syncs, less the shape that they share."""
        rate_hz, channel = scaled.rate_hz, scaled.channel
        count = max(2, round(sync_s / 2 * rate_hz) + 1)
        firsts = np.rint((starts_s + sync_s / 4) * rate_hz).clip(0, channel.samples - count)
        tips = np.array([channel.read(int(each), count) for each in firsts], float)
        tips *= scaled.volts_per_unit
        rest = tips - tips.mean(axis=1, keepdims=True)
        rest -= np.median(rest, axis=0)
        sample_v = float(np.sqrt(np.percentile(rest.var(axis=1, ddof=1), 70)))
        # A narrow pulse is lost in less noise, since the slicer averages fewer of its samples.
        averaged = max(1, min(smoothing_s(line_s), sync_s / 2) * rate_hz)
        # Noise that is not white is averaged less well, which shows in two means side by side.
        each = min(round(averaged), count // 2)
        means = rest[:, count // 2 - each : count // 2 + each].reshape(-1, 2, each).mean(axis=2)
        sliced_v = max(scatter(np.diff(means)), sample_v / math.sqrt(averaged))
        steps = np.diff(np.unique(tips))
        step_v = float(steps.min()) if sample_v and len(steps) else 0.0
        return cls(sample_v, sliced_v, step_v if step_v > 2 * sample_v else 0.0)

    def upsets(self, height_v: float) -> bool:
        """Whether it could make or hide a pulse of sync that is so high."""
        return self.sliced_v > MOST_NOISE * height_v


def scatter(differences: Floats) -> float:
    """The RMS noise of readings, from their differences, which drift and outliers do not move."""
    return float(np.median(np.abs(differences))) / 0.95
