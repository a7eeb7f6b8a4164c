"""Finds what may be vertical sync, and describes it."""

from fractions import Fraction

from amaranth.hdl import Module, Mux, Signal
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

from ...lib.compare import exceeds
from ...lib.delay import delayed
from ...lib.fixed import part_of
from ..signatures import SECTORS
from ..sizes import Sizes

HALF_LINE = 8  # sectors
BROAD_BY = Fraction(1, 8)  # of a line, beyond sync: 12.7 µs in all on SD, which is the chip's V1

#: What tells a source's vertical sync from a dropout.
SHAPE = data.StructLayout(
    {
        "place": range(HALF_LINE),  # the sector in which it began
        "long": 1,  # it was low for half a line more than it was high
        "serrated": 1,  # and another pulse began in it
    }
)

#: What may be vertical sync.
CANDIDATE = wiring.Signature(
    {
        "shape": Out(SHAPE),
        "under_way": Out(1),  # the integral is above zero
        "broadens": Out(1),  # now it outweighs a line sync
        "armed": Out(1),  # it has done so, and its tick is to come
        "next_tick": Out(1),  # that is the next
        # Now a sector ends in a shallow pulse, and no vertical has yet shown the height of sync.
        "barely_low": Out(1),
    }
)


class VerticalIntegrator(wiring.Component):
    """Integrates samples `low` less samples high. What outweighs a line sync is a candidate.

    It is due at the third tick after it began. Ticks are half a line apart, so that tick's
    place tells the field, whatever pulses came before. One that begins within a sector of a tick is
    put on the same side of it as the last one that was `taken`.

    Members
    -------
    ordinary_line
        Now a line has had its sync and porches. That cancels a `long` candidate as dark picture,
        and a `shallow` one too, unless the last vertical was a short pulse, as this may be.
    """

    def __init__(self, sizes: Sizes) -> None:
        self._sizes = sizes
        super().__init__(
            {
                "period": In(sizes.period),
                "width": In(sizes.width),
                "sectors": In(SECTORS),
                "low": In(1),
                "shallow": In(1),
                "ordinary_line": In(1),
                "taken": In(1),
                "candidate": Out(CANDIDATE),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        sectors, period, candidate = self.sectors, self.period, self.candidate
        shape = candidate.shape
        integral = Signal(self._sizes.period)
        empty = integral == 0
        full = ~exceeds(period, integral)
        with m.If(Mux(self.low, ~full, ~empty)):
            m.d.sync += integral.eq(integral + Mux(self.low, 1, -1))
        least = delayed(m, self.width + part_of(period, BROAD_BY), name="least")
        broad = delayed(m, integral == least, name="broad")
        long = delayed(m, integral == period[1:], name="long")
        pulse_starts = self.low & ~delayed(m, self.low, name="was_low")

        ticks = Signal(2)
        with m.If(sectors.tick):
            m.d.sync += ticks.eq(ticks + 1)
        third_tick = sectors.tick & (ticks == 2)

        before_tick = Signal()
        was_before_tick = Signal()
        has_been_one = Signal()
        last_was_short = Signal()
        with m.If(self.taken):
            m.d.sync += [was_before_tick.eq(before_tick), has_been_one.eq(1)]
            m.d.sync += last_was_short.eq(~shape.long)
        by_a_tick = sectors.tick | (sectors.sector == 0)
        side = Mux(by_a_tick & has_been_one, was_before_tick, sectors.sector >= HALF_LINE // 2)

        shallow = sectors.sector_ends & self.low & self.shallow
        was_shallow = Signal()
        with m.If(long):
            m.d.sync += shape.long.eq(1)
        with m.FSM(name="candidate") as fsm:
            with m.State("WAIT"):
                m.d.sync += [ticks.eq(by_a_tick & side), before_tick.eq(side)]
                m.d.sync += [shape.eq(0), shape.place.eq(sectors.sector), was_shallow.eq(0)]
                with m.If(sectors.sector_ends & self.low):
                    m.next = "WATCH"
            with m.State("WATCH"):
                with m.If(shallow & ~last_was_short):
                    m.d.sync += was_shallow.eq(1)
                with m.If(empty | third_tick):
                    m.d.sync += integral.eq(0)
                    m.next = "WAIT"
                with m.Elif(broad):
                    m.next = "ARM"
            with m.State("ARM"):
                with m.If(pulse_starts & shape.long):
                    m.d.sync += shape.serrated.eq(1)
                with m.If(self.ordinary_line & (shape.long | was_shallow)):
                    m.d.sync += integral.eq(0)
                    m.next = "WAIT"
                with m.Elif(third_tick):
                    m.next = "DRAIN"
            with m.State("DRAIN"), m.If(empty | self.ordinary_line):
                m.d.sync += integral.eq(0)
                m.next = "WAIT"
        m.d.comb += [
            candidate.broadens.eq(broad & self.low),
            candidate.barely_low.eq(shallow & ~has_been_one),
            candidate.under_way.eq(~fsm.ongoing("WAIT")),
            candidate.armed.eq(fsm.ongoing("ARM")),
            candidate.next_tick.eq(candidate.armed & (ticks == 2)),
        ]
        return m
