"""The sync's levels and true width, read from the samples at its line syncs."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Ints
from ..scaling import ScaledChannel
from .noise import TipNoise
from .pulses import Pulses


@dataclass(frozen=True)
class Levels:
    tip_v: float
    porch_v: float
    peak_v: float
    sync_s: float  # at half height
    has_porches: bool  # it has one level on both sides
    noise: TipNoise
    widening_s: float  # by the slicer, of a sync that is shorter than its smoothing

    @classmethod
    def of(
        cls, scaled: ScaledChannel, pulses: Pulses, plain: Ints, most: int = 200
    ) -> "Levels | None":
        """From at `most` so many of the `plain` ones of `pulses`."""
        if not len(plain):
            return None
        chosen = plain[:: -(-len(plain) // most)]
        line_s, width_s = pulses.line_s, float(np.median(pulses.widths_s[chosen]))
        lead_s = 0.05 * line_s + 2 / scaled.rate_hz
        offsets_s = np.arange(-lead_s, width_s + 0.05 * line_s, line_s / 2000)
        lines = [scaled.volts(s - lead_s, s + line_s) for s in pulses.starts_s[chosen]]
        rows = [
            np.interp(start_s + offsets_s, *line)
            for start_s, line in zip(pulses.starts_s[chosen], lines, strict=True)
        ]
        shape = np.mean(np.sort(rows, axis=0)[len(rows) // 4 : len(rows) - len(rows) // 4], axis=0)

        def level(from_s: float, to_s: float) -> float:
            return float(np.median(np.interp(np.linspace(from_s, to_s, 41), offsets_s, shape)))

        tip_v = level(width_s / 4, 3 * width_s / 4)
        porch_v = level(width_s + 0.026 * line_s, width_s + 0.046 * line_s)
        clear_s = max(0.009 * line_s, 1.2 / scaled.rate_hz)  # of the leading edge
        front_v = level(-clear_s - 0.008 * line_s, -clear_s)
        has_porches = abs(porch_v - front_v) < (front_v - tip_v) / 4
        if porch_v - front_v > 0.05 * (porch_v - tip_v):  # the burst stands on a pedestal
            porch_v = front_v
        middle = int(np.searchsorted(offsets_s, width_s / 2))
        low = shape < (tip_v + porch_v) / 2
        width = np.argmin(low[middle:]) + np.argmin(low[:middle][::-1])
        peak_v = float(np.percentile(np.concatenate([volts for _, volts in lines]), 99.8))
        sync_s = float(width) * line_s / 2000
        tip_s = sync_s if 0 < sync_s < 0.75 * width_s else width_s
        noise = TipNoise.of(scaled, pulses.starts_s[chosen] + (width_s - tip_s) / 2, tip_s, line_s)
        return cls(tip_v, porch_v, peak_v, sync_s, has_porches, noise, width_s - tip_s)

    @property
    def is_noisy(self) -> bool:
        return self.noise.upsets(self.porch_v - self.tip_v)
