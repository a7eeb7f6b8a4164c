"""Maps a channel onto ADC codes, with one gain and one offset."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from amaranth.lib import wiring

from syncsep import LM1881, AutoSeparator

from .adc import Adc
from .arrays import Floats, Ints
from .captures import Channel
from .engines import EngineName, Simulation
from .spool import Spool
from .threads import ahead
from .trace import Trace

NOMINAL_V = 1.0
TAP_SAMPLES = 1 << 16


def survey(channel: Channel, windows: int = 64, length: int = 8192) -> Floats:
    """Stretches from all over `channel`, end to end."""
    if channel.samples <= windows * length:
        return channel.read(0, channel.samples).astype(float)
    starts = np.linspace(0, channel.samples - length, windows).astype(int)
    return np.concatenate([channel.read(start, length) for start in starts]).astype(float)


@dataclass(frozen=True, kw_only=True)
class Tap:
    """A part's `stream`, which is too much to keep: `take` gets it in pieces, each with its trace.

    `ports` are the stream's, and stay out of the trace.
    """

    stream: Any
    ports: tuple[str, ...]
    take: Callable[[Ints, Trace], None]
    clocks_per_sample: int = 1


@dataclass(frozen=True)
class Playback:
    """`channel`, as a core's input. `scale_assumed` if no unit was known."""

    channel: Channel
    rate_hz: float
    volts_per_unit: float
    scale_assumed: bool
    adc: Adc

    @classmethod
    def of(
        cls, channel: Channel, rate_hz: float, *, bits: int, volts_per_unit: float | None = None
    ) -> "Playback":
        if channel.is_logic:
            return cls(channel, rate_hz, 1.0, False, Adc(bits=1, full_scale_v=2.0, bottom_v=0.0))
        # Sync tips are over 1 % of any video, so these bounds keep them and ignore spikes.
        low, high = map(float, np.percentile(survey(channel), [0.2, 99.8]))
        known = volts_per_unit or channel.volts_per_unit
        scale = known or NOMINAL_V / (high - low or 1)
        span_v = (high - low) * scale
        # Few distinct scales, so that compiled cores are reused; room below for dropouts to show.
        full_scale_v = 0.256 * 2 ** math.ceil(math.log2(max(1.0, 1.7 * span_v / 0.256)))
        bottom_v = low * scale - 0.8 * (full_scale_v - span_v)
        adc = Adc(bits=bits, full_scale_v=full_scale_v, bottom_v=bottom_v)
        return cls(channel, rate_hz, scale, not known, adc)

    @classmethod
    def of_volts(cls, volts: Floats, rate_hz: float) -> "Playback":
        channel = Channel(name="1", samples=len(volts), fetch=lambda at, n: volts[at : at + n])
        return cls.of(channel, rate_hz, bits=12, volts_per_unit=1.0)

    def play(
        self,
        core: LM1881 | AutoSeparator,
        design: wiring.Component | None = None,
        *,
        tap: Tap | None = None,
        engine: EngineName | None = None,
        progress: Callable[[int, int], object] = lambda played, samples: None,
    ) -> Spool:
        """Through `core`, or through a `design` that holds it."""
        progress(0, self.channel.samples)
        simulation = Simulation(
            design or core,
            engine=engine,
            unwatched=("gen_pixel", "gen_x", "gen_y", *(tap.ports if tap else ())),
            stream=tap and tap.stream,
            clocks_per_sample=tap.clocks_per_sample if tap else 1,
        )
        if isinstance(core, LM1881):
            # A chip would have been powered before the capture began, and short ones need that.
            count = core.warm_up_samples
            simulation.lead_in(np.resize(self._codes(self.channel.read(0, count)), count))

        def parts(chunks: Iterator[Ints]) -> Iterator[Trace]:
            played = 0
            for codes in chunks:
                cuts = range(TAP_SAMPLES, len(codes), TAP_SAMPLES) if tap else 1
                for piece in np.split(codes, cuts):
                    yield (part := simulation.feed(piece))
                    if tap:
                        tap.take(simulation.take(), part)
                progress(played := played + len(codes), self.channel.samples)

        with ahead(map(self._codes, self.channel.chunks())) as chunks:
            return Spool(parts(chunks))

    def _codes(self, values: np.ndarray) -> Ints:
        # The same converter, in the file's units: one pass fewer over the samples.
        unit_v, adc = self.volts_per_unit, self.adc
        scaled = replace(
            adc, full_scale_v=adc.full_scale_v / unit_v, bottom_v=adc.bottom_v / unit_v
        )
        with np.errstate(over="ignore"):
            return scaled.convert(values.astype(np.promote_types(values.dtype, "f4"), copy=False))

    def volts(self, start_s: float, stop_s: float) -> tuple[Floats, Floats]:
        """The times and volts of the samples from `start_s` to `stop_s`."""
        first = max(0, math.floor(start_s * self.rate_hz))
        values = self.channel.read(first, math.ceil(stop_s * self.rate_hz) + 1 - first)
        return np.arange(first, first + len(values)) / self.rate_hz, values * self.volts_per_unit
