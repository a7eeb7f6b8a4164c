"""The slicing level that is carried from line to line."""

from amaranth.hdl import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...lib.delay import delayed
from ..signatures import SYNC
from ..sizes import Sizes


class KeyedClamp(wiring.Component):
    """Moves `slice` half of the way to the `own_slice` of each line whose sync is in place.

    A line that is over half of the sync's `height` away has `stepped`. That may be a dropout, a
    porch, or a vertical sync that is deeper than line sync, so only the second in a row is
    followed. `risen` says that the step is upwards. While `aligning`, or if `height_fell`,
    `slice` is the line's own.
    """

    def __init__(self, sizes: Sizes) -> None:
        self._level = level = sizes.level
        super().__init__(
            {
                "own_slice": In(level),
                "height": In(level),
                "sync": In(SYNC),
                "aligning": In(1),
                "height_fell": In(1),
                "slice": Out(level),
                "stepped": Out(1),
                "risen": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        level, sync = self._level, self.sync
        error = Signal(level.difference)
        m.d.sync += error.eq(self.own_slice - self.slice)
        far = delayed(m, error.magnitude.exceeds(self.height / 2), name="far")

        m.d.comb += self.risen.eq(far & ~error.negative)

        keyed = sync.done & sync.in_place
        with m.If(keyed):
            m.d.sync += self.stepped.eq(far)
        is_new = Mux(far, self.stepped & sync.good, self.height_fell & sync.ordinary)
        with m.If(self.aligning | keyed & is_new):
            m.d.sync += self.slice.eq(self.own_slice)
        with m.Elif(keyed & ~far):
            m.d.sync += self.slice.eq(self.slice + error / 2)
        return m
