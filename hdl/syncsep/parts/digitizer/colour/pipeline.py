"""What happens to each pixel, from samples to YCbCr."""

from amaranth.hdl import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ....lib.delay import delayed
from ....lib.fixed import Fixed, Q
from ..render.scaler import CODE_BITS, Scaler
from .arithmetic import stored
from .chroma_scaler import ChromaScaler
from .comb import COMB_LINES, Comb
from .demodulator import Demodulator, Remodulator
from .dimensions import (
    CARRIER_PHASE_BITS,
    COLUMN_BITS,
    COMPOSITE,
    GAIN,
    LEAD,
    UNIT_BITS,
    ColourDimensions,
)
from .pal_delay_line import AVERAGE_LINES, PalDelayLine
from .resampler import Resampler


class ColourPipeline(wiring.Component):
    """Decodes a pixel a clock. It comes out `LINES` lines and `LATENCY` columns later.

    Members
    -------
    taps, phase
        The line buffer's.
    carrier_phase, column
        The pixel's; the columns count from 0 in each line.
    floor, span
        The `LevelSetter`'s, with the floor in units.
    has_burst, has_colour
        Without the first, luma keeps its whole bandwidth. Without the second, the picture is grey.
    swings, inverted
        The line is PAL's; with V inverted, as it is in the one that leaves the comb.
    """

    _COMBED = Resampler.LATENCY + Demodulator.LATENCY + Comb.LATENCY
    _SCALING = Remodulator.LATENCY + Scaler.LATENCY
    LATENCY = _COMBED + _SCALING + PalDelayLine.LATENCY
    LINES = COMB_LINES + AVERAGE_LINES

    def __init__(self, dimensions: ColourDimensions) -> None:
        self._dimensions, self._resampler = dimensions, Resampler(dimensions)
        members = self._resampler.signature.members
        super().__init__(
            {
                **{name: members[name] for name in ("taps", "phase", "floor")},
                "carrier_phase": In(CARRIER_PHASE_BITS),
                "column": In(COLUMN_BITS),
                "span": In(dimensions.span),
                "sync_height": In(UNIT_BITS),
                **dict.fromkeys(("u_gain", "v_gain"), In(GAIN)),
                "has_burst": In(1),
                "has_colour": In(1),
                "swings": In(1),
                "inverted": In(1),
                "pixel": Out(2 * CODE_BITS),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        dimensions = self._dimensions
        m.submodules.resampler = resampler = self._resampler
        m.submodules.demodulator = demodulator = Demodulator()
        m.submodules.comb = comb = Comb()
        m.d.comb += [resampler.phase.eq(self.phase), resampler.floor.eq(self.floor)]
        m.d.comb += map(Signal.eq, resampler.taps, self.taps)
        m.d.comb += [
            comb.column.eq(self.column),
            comb.sync_height.eq(self.sync_height),
            comb.swings.eq(self.swings),
            comb.has_burst.eq(self.has_burst),
        ]
        m.d.comb += [
            demodulator.composite.eq(resampler.composite),
            demodulator.phase.eq(delayed(m, self.carrier_phase, Resampler.LATENCY, name="carrier")),
            comb.pixel.eq(demodulator.pixel),
            comb.enabled.eq(self.has_colour),
        ]

        level = Q(
            dimensions.bits + COMPOSITE.width - UNIT_BITS, dimensions.span.fraction_bits, True
        )
        m.submodules.remodulator = remodulator = Remodulator()
        m.submodules.luma_scaler = luma = Scaler(level, dimensions.span)
        m.d.comb += [
            remodulator.pixel.eq(comb.combed),
            luma.value.eq(Fixed(remodulator.luma, UNIT_BITS - dimensions.bits)),
            luma.span.eq(self.span),
        ]

        m.submodules.chroma_scaler = chroma = ChromaScaler()
        m.d.comb += [chroma.u.eq(comb.combed.u), chroma.v.eq(comb.combed.v)]
        m.d.comb += [
            chroma.u_gain.eq(self.u_gain),
            chroma.v_gain.eq(self.v_gain),
            chroma.inverted.eq(self.inverted),
        ]
        m.d.comb += chroma.even.eq(self.column[0] == (LEAD + self._COMBED) % 2)
        m.d.comb += chroma.enabled.eq(self.has_colour)

        m.submodules.delay_line = delay_line = PalDelayLine()
        late = stored(m, chroma.code, self._SCALING - ChromaScaler.LATENCY, name="chroma")
        m.d.comb += [
            delay_line.luma.eq(luma.code),
            delay_line.chroma.eq(late),
            delay_line.column.eq(self.column),
            delay_line.enabled.eq(self.swings),
            self.pixel.eq(delay_line.pixel),
        ]
        return m
