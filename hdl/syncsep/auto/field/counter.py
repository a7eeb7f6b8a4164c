"""Counts half lines from one vertical to the next."""

from amaranth.hdl import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...lib.compare import at_least
from ...lib.named import Named
from ...ports import LINE_BITS

VSYNC_HALVES = Named("VSYNC_HALVES", 6, "half lines")
SHORTEST_FIELD_HALVES = Named("SHORTEST_FIELD_HALVES", 32, "half lines")
HEAD_SWITCH_HALVES = Named("HEAD_SWITCH_HALVES", 31, "half lines")

#: Where the field stands.
SCHEDULE = wiring.Signature(
    {
        "due": Out(1),  # at the next tick, it will be as long as the last
        "too_soon": Out(1),  # no field is this short
    }
)

#: Why the next tick starts a field, if it does.
DECISION = wiring.Signature({"real": Out(1), "fills": Out(1)})


class FieldCounter(wiring.Component):
    """Starts a field at a `tick` that is `real` or that `fills` in for a lost one.

    Members
    -------
    halves
        The format: the first unbroken field's length, and then any on which two in a row agree.
    confirmed
        The last field was that long, and so was one before it.
    last_halves
        The length of the last field, whatever it was.
    """

    LATENCY = 1

    def __init__(self) -> None:
        super().__init__(
            {
                "tick": In(1),
                "second_half": In(1),
                "jump": In(1),
                "decision": In(DECISION),
                "starts": Out(1),  # as vsync_n falls
                "vsync_n": Out(1, init=1),
                "halves": Out(LINE_BITS),
                "last_halves": Out(LINE_BITS),
                "schedule": Out(SCHEDULE),
                "odd_even": Out(1),
                "confirmed": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        schedule, decision = self.schedule, self.decision
        count = Signal(LINE_BITS)  # 0 before the first vertical; it stops there if it overflows
        counting = Signal()
        as_announced = Signal()
        m.d.sync += [
            counting.eq(count != 0),
            as_announced.eq(counting & (count == self.halves)),
            schedule.due.eq(counting & (count == self.last_halves)),
            schedule.too_soon.eq(counting & ~at_least(count, SHORTEST_FIELD_HALVES)),
            self.starts.eq(0),
        ]
        # A head switch comes just before a vertical. Any other jump may be a cut to another source.
        since_jump = Signal(range(HEAD_SWITCH_HALVES + 1))
        spliced = since_jump == HEAD_SWITCH_HALVES
        with m.If((self.jump & (since_jump == 0) | self.tick & (since_jump != 0)) & ~spliced):
            m.d.sync += since_jump.eq(since_jump + 1)

        with m.If(self.tick & (decision.real | decision.fills)):
            m.d.sync += [count.eq(1), self.last_halves.eq(count), self.starts.eq(1)]
            m.d.sync += [self.vsync_n.eq(0), self.odd_even.eq(self.second_half)]
            m.d.sync += self.confirmed.eq(decision.real & (schedule.due | as_announced))
            m.d.sync += since_jump.eq(0)
            with m.If(decision.real & schedule.due | (self.halves == 0) & ~spliced):
                m.d.sync += self.halves.eq(count)
        with m.Elif(self.tick & counting):
            m.d.sync += count.eq(count + 1)
            with m.If(count == VSYNC_HALVES):
                m.d.sync += self.vsync_n.eq(1)
        return m
