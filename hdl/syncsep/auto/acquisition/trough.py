"""A slicer for a signal of which nothing is known."""

from amaranth.hdl import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...lib.delay import delayed
from ...lib.fixed import Fixed
from ..signatures import Slice, search_signature
from ..sizes import Sizes

LEAST_MARGIN = 2  # codes, so that a tip that lies between two of them does not chatter


class TroughSlicer(wiring.Component):
    """Slices just above the lowest level, as the chip does, whatever the picture may be.

    The floor is the bottom of the last trough, and a trough ends `margin` above its own. The margin
    starts at a 16th of the swing, which is below any porch, or at an 8th for a `HIGH` slice or
    after narrow troughs. From there it climbs to two thirds of the level that follows a trough.

    Members
    -------
    search
        `restart` finds the floor and the margin again. While `looking`, so does a new floor.
    porch
        Now `level` is the front porch: set the margin from it, as the troughs were overshoot.
    """

    LATENCY = 4

    def __init__(self, sizes: Sizes) -> None:
        self._sizes = sizes
        super().__init__(
            {
                "level": In(sizes.level),
                "ready": In(1),
                "search": In(search_signature(sizes)),
                "porch": In(1),
                "in_trough": Out(1),
                "margin": Out(sizes.level.finer(-2), init=LEAST_MARGIN),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        sizes, level, margin, search = self._sizes, self.level, self.margin, self.search
        floor = Signal(sizes.level, init=2**sizes.adc_bits - 1)
        above_floor = Signal(sizes.level.difference)
        with m.If(self.ready):
            m.d.sync += above_floor.eq(level - floor)

        low = Signal()
        started = Signal()
        start = Signal(margin.shape())
        half = Fixed.choose(search.slice == Slice.LOW, 0, margin / 2)
        m.d.sync += start.eq(half + Fixed.choose(search.slice == Slice.USUAL, 0, margin / 4))
        limit = Fixed.choose(low, margin, start)
        m.d.comb += started.eq(low & ~delayed(m, low, name="was_low"))
        m.d.sync += low.eq(~above_floor.exceeds(limit))
        m.d.comb += self.in_trough.eq(delayed(m, low, self.LATENCY - 2, name="trough"))
        with m.If(((level - floor).negative | started) & self.ready):
            m.d.sync += floor.eq(level)
        with m.If(search.restart):
            m.d.sync += floor.eq(2**sizes.adc_bits - 1)

        # The filter has left the edge behind three quarters of its length after the trough.
        gap = Signal(range(2 * sizes.filter_lengths[0]))
        on_porch = sizes.by_band(search.band, lambda n: gap == max(3 * n // 4 - 1, 0))
        with m.If(low):
            m.d.sync += gap.eq(0)
        with m.Elif(~gap[-1]):
            m.d.sync += gap.eq(gap + 1)

        high = (search.slice == Slice.HIGH) | search.narrow_troughs
        least = Fixed.choose(high, above_floor / 8, above_floor / 16)
        with m.If(search.restart | search.looking & above_floor.negative):
            m.d.sync += margin.eq(LEAST_MARGIN)
        with m.Elif((on_porch | self.porch) & ~low & ~above_floor.negative):
            m.d.sync += margin.eq(margin / 4 + above_floor / 2)
        with m.Elif(least.exceeds(margin)):
            m.d.sync += margin.eq(least)
        return m
