"""Where each line's sync is, against where the oscillator put it."""

from fractions import Fraction

from amaranth.hdl import Module, Mux, Signal, Value, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...lib.compare import exceeds, fits, magnitude, within
from ...lib.delay import delayed
from ...lib.fixed import part_of, subtrahend
from ..signatures import MODE, SYNC
from ..sizes import Sizes
from .edges import edges_signature

# Parts of a line.
IN_PLACE = Fraction(1, 128)  # how far the leading edge may be from its place
SAME_WIDTH = Fraction(1, 64)  # and the trailing edge from where that puts it
WHILE_LEARNING = Fraction(1, 32)  # either of those
ONE_EDGE = Fraction(1, 512)  # the most error that the leading edge can report by itself


class PhaseDetector(wiring.Component):
    """Turns a line's two edges into a phase `error`, and learns the sync's `width` from them.

    The error is the leading edge's, but only as far as the trailing edge bears it out. So a click
    on one edge asks for a 512th of a line at most, and both together for a 128th more.

    Members
    -------
    sync.timed
        The leading edge is the line's time. Unless the width proves it, the last line's must have
        been in place too, since noise makes single edges. Vertical sync may begin a little before
        its line, so the first broad pulse after a line sync has to be exact.
    tip_rose
        The lowest level here is far above the last line's tip, so it may be a porch or picture.
        Then only a pulse of the sync's width counts.
    noisy
        A line steers even if the last was out of place, but is `timed` only if it is in place.
    static
        Noise now and then passes for a sync, so a line steers only if it and the last were good.
        So too once the signal is gone.
    realign
        Now take `rough_width`.
    """

    LATENCY = 3  # from `edges.done` to `sync.done`

    def __init__(self, sizes: Sizes) -> None:
        self._sizes = sizes
        super().__init__(
            {
                "edges": In(edges_signature(sizes)),
                "period": In(sizes.period),
                "mode": In(MODE),
                "line_closes": In(1),
                "realign": In(1),
                "tip_rose": In(1),
                "noisy": In(1),
                "static": In(1),
                "rough_width": In(sizes.width),
                "sync": Out(SYNC),
                "error": Out(sizes.error),
                "width": Out(sizes.width),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        edges, sync, learning = self.edges, self.sync, self.mode.learning
        lead, trail = edges.lead, edges.trail

        def tolerance(part: Fraction, least: int) -> Value:
            parts = (part_of(self.period, each) for each in (WHILE_LEARNING, part))
            return Mux(learning, *parts) | least

        had_risen = Signal()
        with m.If(~delayed(m, edges.done | edges.ended | edges.broad, name="over")):
            m.d.sync += had_risen.eq(self.tip_rose)
        reach = delayed(m, tolerance(IN_PLACE, 1), name="reach")
        widening = Signal(signed(len(trail) + 1))
        same_width = Signal()
        begins_in_place = Signal()
        ends_in_place = delayed(m, within(trail, reach), name="ends_in_place")
        m.d.sync += [
            widening.eq(trail - lead),
            same_width.eq(edges.ended & within(widening, tolerance(SAME_WIDTH, 2))),
            begins_in_place.eq(edges.began & within(lead, reach)),
        ]
        m.d.comb += [
            sync.done.eq(delayed(m, edges.done, self.LATENCY, name="done")),
            sync.in_place.eq(begins_in_place & (same_width | ~had_risen)),
            sync.present.eq(sync.in_place | edges.ended & ends_in_place & ~had_risen),
            sync.whole.eq(same_width),
            sync.early.eq(lead[-1] & ~fits(lead, 3)),
            sync.ordinary.eq(sync.in_place & edges.ended),
            sync.good.eq(sync.in_place & same_width),
        ]

        was_in_place = Signal()
        was_good = Signal()
        with m.If(self.line_closes):
            m.d.sync += [was_in_place.eq(sync.in_place), was_good.eq(sync.good)]
        exact = lead.matches(-1, 0, 1)
        alone = sync.in_place & was_in_place & ~(edges.broad & was_good & ~exact)
        believed = delayed(m, same_width | alone, name="believed")
        wary = self.static | self.mode.signal_gone
        m.d.comb += sync.timed.eq(believed & (sync.in_place | ~(self.noisy | self.static)))

        agreed = Signal(len(trail) - 1)
        limit = subtrahend(agreed.shape(), name="limit")
        with m.If(~same_width | (lead[-1] != trail[-1])):
            m.d.sync += agreed.eq(0)
        with m.Else():
            m.d.sync += agreed.eq(Mux(ends_in_place, magnitude(trail), reach))
        m.d.sync += limit.eq(agreed + (part_of(self.period, ONE_EDGE) | 1))
        bound = limit ^ lead[-1].replicate(len(lead))
        m.d.sync += self.error.eq(Mux(exceeds(magnitude(lead), limit), bound, lead))
        steers = Mux(wary, was_good & sync.good, was_in_place | self.noisy) | learning
        with m.If(~believed | ~steers | self.mode.aligning):
            m.d.sync += self.error.eq(0)

        # To dither by a sample or two in step with the burst would rectify it.
        creep = Mux(fits(widening, 2), 0, Mux(widening[-1], -1, 1))
        with m.If(self.realign):
            m.d.sync += self.width.eq(self.rough_width)
        with m.Elif(self.line_closes & sync.good & ~self.mode.aligning):
            m.d.sync += self.width.eq(self.width + Mux(learning, widening >> 1, creep))
        return m
