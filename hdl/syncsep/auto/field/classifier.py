"""What each candidate for vertical sync was."""

from amaranth.hdl import Module, Signal
from amaranth.lib import enum, wiring
from amaranth.lib.wiring import In, Out

from ..signatures import START_SECTOR
from .counter import SCHEDULE
from .integrator import CANDIDATE, SHAPE

WITH_A_LINE = (START_SECTOR - 1, START_SECTOR)  # or with its second half


class Pulse(enum.Enum, shape=3):  # type: ignore[call-arg]
    """What the next tick would take for vertical sync. Each is the first that applies."""

    NONE = 0  # or one that would make a field shorter than any is
    DUE = 1  # it makes this field as long as the last
    SERRATED = 2  # as no dropout is
    AS_BEFORE = 3  # it began at the same place in the line as the last, and is as long
    UNSERRATED = 4  # the same, but the last was serrated
    PLAUSIBLE = 5  # it is long, or it began with a line
    DROPOUT = 6


class PulseClassifier(wiring.Component):
    """Says what the `candidate` is, as a `Pulse`, by comparing it with the last.

    Members
    -------
    remember
        Now the candidate becomes the one with which the next are compared.
    typical
        It shows what the source's verticals are like: it is serrated, or bears out the last.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "candidate": In(CANDIDATE),
                "schedule": In(SCHEDULE),
                "remember": In(1),
                "kind": Out(Pulse),
                "typical": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        seen, due = self.candidate.shape, self.schedule.due
        usual = Signal(SHAPE)
        with m.If(self.remember):
            m.d.sync += usual.eq(seen)
        moved = (seen.place - usual.place)[:3].as_signed()
        alike = Signal()
        m.d.sync += alike.eq(moved.matches(-1, 0, 1) & (seen.long | ~usual.long))
        aligned = seen.place.matches(*WITH_A_LINE)
        m.d.comb += self.typical.eq(seen.serrated | alike & (due | aligned))

        with m.If(~self.candidate.next_tick | self.schedule.too_soon):
            m.d.comb += self.kind.eq(Pulse.NONE)
        with m.Elif(due):
            m.d.comb += self.kind.eq(Pulse.DUE)
        with m.Elif(seen.serrated):
            m.d.comb += self.kind.eq(Pulse.SERRATED)
        with m.Elif(alike & ~usual.serrated):
            m.d.comb += self.kind.eq(Pulse.AS_BEFORE)
        with m.Elif(alike):
            m.d.comb += self.kind.eq(Pulse.UNSERRATED)
        with m.Elif(seen.long | aligned):
            m.d.comb += self.kind.eq(Pulse.PLAUSIBLE)
        with m.Else():
            m.d.comb += self.kind.eq(Pulse.DROPOUT)
        return m
