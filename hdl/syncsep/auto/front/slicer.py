"""The slicer that works as the signal comes."""

from amaranth.hdl import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...lib.delay import delayed
from ...lib.fixed import Fixed
from ..signatures import SLICED, Zone
from ..sizes import Sizes
from .glitch import GlitchFilter


class SyncSlicer(wiring.Component):
    """Gives composite sync: the pulses that go below `slice`, which the lines before have set.

    While `raised` it slices a quarter of the sync's `height` higher. That shows the syncs which
    ripple has lifted, and which a loop at half of the line rate would otherwise never see.
    """

    LATENCY = 3  # to `in_pulse`, and the glitch filter's length

    def __init__(self, sizes: Sizes) -> None:
        self._sizes = sizes
        super().__init__(
            {
                "level": In(sizes.level),
                "slice": In(sizes.level),
                "height": In(sizes.level),
                "raised": In(1),
                "band": In(sizes.band),
                "sliced": Out(SLICED),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        sliced, height = self.sliced, self.height
        m.submodules.filter = glitch_filter = GlitchFilter(self._sizes)
        above = Signal(self._sizes.level.difference)
        distance = Signal(self._sizes.level)
        was_below = delayed(m, above.negative, name="was_below")
        m.d.sync += [
            above.eq(self.level - self.slice),
            distance.eq(above.magnitude),
        ]
        shallow = ~distance.exceeds(height / 4)
        far = Fixed.choose(was_below, distance / 2, distance).exceeds(height)
        with m.If(shallow):
            m.d.sync += sliced.zone.eq(Zone.NEAR_SLICE)
        with m.Elif(was_below):
            m.d.sync += sliced.zone.eq(Mux(far, Zone.DROPOUT, Zone.TIP))
        with m.Elif((distance / 4).exceeds(height)):
            m.d.sync += sliced.zone.eq(Zone.FAR_ABOVE)
        with m.Else():
            m.d.sync += sliced.zone.eq(Mux(far, Zone.PICTURE, Zone.BLANKING))

        was_at_tip = Signal()
        m.d.sync += [
            glitch_filter.raw.eq(was_below | self.raised & shallow),
            sliced.steep_edge.eq(glitch_filter.flips & ~sliced.in_pulse & ~shallow),
            was_at_tip.eq(was_below & (was_at_tip | ~shallow)),
            sliced.leaves_tip.eq(was_at_tip & ~was_below),
        ]
        m.d.comb += [glitch_filter.band.eq(self.band), sliced.in_pulse.eq(glitch_filter.level)]
        return m
