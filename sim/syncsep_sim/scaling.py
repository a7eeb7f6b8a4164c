"""Maps a channel onto volts and ADC codes, with one gain and one offset."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .adc import Adc
from .arrays import Floats, Ints
from .captures import Channel

NOMINAL_V = 1.0  # peak to peak, for a capture with no unit


def _excerpts(channel: Channel, windows: int = 64, length: int = 8192) -> Floats:
    """Samples from all over `channel`, end to end."""
    if channel.samples <= windows * length:
        return channel.read(0, channel.samples).astype(float)
    starts = np.linspace(0, channel.samples - length, windows).astype(int)
    return np.concatenate([channel.read(start, length) for start in starts]).astype(float)


@dataclass(frozen=True)
class ScaledChannel:
    """`channel` in volts, and as the codes of `adc`. `scale_assumed` if no unit was known."""

    channel: Channel
    rate_hz: float
    volts_per_unit: float = 1.0
    scale_assumed: bool = True
    adc: Adc = Adc()  # noqa: RUF009

    @classmethod
    def of(
        cls, channel: Channel, rate_hz: float, *, bits: int, volts_per_unit: float | None = None
    ) -> "ScaledChannel":
        if channel.is_logic:
            return cls(channel, rate_hz, 1.0, False, Adc(bits=1, full_scale_v=2.0, bottom_v=0.0))
        # Sync tips are over 1 % of any video, so these bounds keep them and ignore spikes.
        low, high = map(float, np.percentile(_excerpts(channel), [0.2, 99.8]))
        known = volts_per_unit or channel.volts_per_unit
        scale = known or NOMINAL_V / (high - low or 1)
        span_v = (high - low) * scale
        # Few distinct scales, so that compiled cores are reused; room below for dropouts to show.
        full_scale_v = 0.256 * 2 ** math.ceil(math.log2(max(1.0, 1.7 * span_v / 0.256)))
        bottom_v = low * scale - 0.8 * (full_scale_v - span_v)
        adc = Adc(bits=bits, full_scale_v=full_scale_v, bottom_v=bottom_v)
        return cls(channel, rate_hz, scale, not known, adc)

    @classmethod
    def of_volts(cls, volts: Floats, rate_hz: float) -> "ScaledChannel":
        channel = Channel(name="1", samples=len(volts), fetch=lambda at, n: volts[at : at + n])
        return cls.of(channel, rate_hz, bits=12, volts_per_unit=1.0)

    def codes(self, values: np.ndarray) -> Ints:
        """What a core is given for these `values` of the channel."""
        # The same converter, in the file's units: one pass fewer over the samples.
        unit_v, adc = self.volts_per_unit, self.adc
        in_units = replace(
            adc, full_scale_v=adc.full_scale_v / unit_v, bottom_v=adc.bottom_v / unit_v
        )
        with np.errstate(over="ignore"):
            return in_units.convert(values.astype(np.promote_types(values.dtype, "f4"), copy=False))

    def volts(self, start_s: float, stop_s: float) -> tuple[Floats, Floats]:
        """The times and volts of the samples from `start_s` to `stop_s`."""
        first = max(0, math.floor(start_s * self.rate_hz))
        values = self.channel.read(first, math.ceil(stop_s * self.rate_hz) + 1 - first)
        return np.arange(first, first + len(values)) / self.rate_hz, values * self.volts_per_unit
