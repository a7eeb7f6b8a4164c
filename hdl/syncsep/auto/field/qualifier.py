"""Decides which candidates are vertical sync, and when to fill one in."""

from amaranth.hdl import Cat, Module, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out, connect, flipped

from .classifier import Pulse, PulseClassifier
from .counter import DECISION, SCHEDULE
from .integrator import CANDIDATE

FAMILIAR = (Pulse.SERRATED, Pulse.AS_BEFORE)


class VerticalQualifier(wiring.Component):
    """Passes real verticals, and asks more of them the more it knows of the source.

    | State     | It knows            | Beside one that is due, it takes          |
    |-----------|---------------------|-------------------------------------------|
    | Searching | Nothing             | Any that is plausible                     |
    | Learning  | Their shape         | One of that shape, or a serrated one      |
    | Tracking  | The field's length  | The same, if the lines before it had sync |
    | Aligning  | Only the length     | Any that is plausible, on those terms     |

    With the length, it fills in one vertical that was lost with the signal. Once the signal is
    gone, it coasts: it takes only one that is due, since noise makes all the others.

    Members
    -------
    in_place
        Of the sync, as the line closes.
    jump
        Now the line's phase has moved, so this may be another source.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "candidate": In(CANDIDATE),
                "schedule": In(SCHEDULE),
                "tick": In(1),
                "line_closes": In(1),
                "in_place": In(1),
                "jump": In(1),
                "signal_gone": In(1),
                "decision": Out(DECISION),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        decision, due = self.decision, self.schedule.due
        m.submodules.classifier = pulse = PulseClassifier()
        connect(m, flipped(self.candidate), pulse.candidate)
        connect(m, flipped(self.schedule), pulse.schedule)

        # Of the two lines before any candidate: a vertical hides the syncs in it.
        lost = Signal(2)
        with m.If(self.line_closes & ~self.candidate.armed):
            m.d.sync += lost.eq(Cat(~self.in_place, lost))

        def take(*kinds: int, unless: Value | int = 0) -> None:
            credible = pulse.kind.as_value().matches(*kinds) & ~(self.signal_gone | unless)
            m.d.sync += decision.real.eq((pulse.kind == Pulse.DUE) | credible)

        def learn_from_any() -> None:
            with m.If(self.tick & self.candidate.next_tick):
                m.d.comb += pulse.remember.eq(1)

        def move_on(*, after_a_jump: str, after_a_fill: str = "SEARCHING") -> None:
            with m.If(self.tick & decision.real):
                m.d.comb += pulse.remember.eq(1)
                with m.If(due & pulse.typical):
                    m.next = "TRACKING"
                with m.Elif(due):
                    m.next = "ALIGNING"
                with m.Elif(pulse.typical):
                    m.next = "LEARNING"
                with m.Else():
                    m.next = "SEARCHING"
            with m.Elif(self.tick & decision.fills):
                m.next = after_a_fill
            with m.Elif(self.tick & due):
                m.next = "SEARCHING"
            with m.Elif(self.jump):
                m.next = after_a_jump

        with m.FSM(name="field") as fsm:
            with m.State("SEARCHING"):
                take(*FAMILIAR, Pulse.UNSERRATED, Pulse.PLAUSIBLE)
                learn_from_any()
                move_on(after_a_jump="SEARCHING")
            with m.State("LEARNING"):
                take(*FAMILIAR, Pulse.UNSERRATED)
                move_on(after_a_jump="SEARCHING")
            with m.State("TRACKING"):
                take(*FAMILIAR, unless=lost.all())
                move_on(after_a_jump="ALIGNING", after_a_fill="LEARNING")
            with m.State("ALIGNING"):
                take(*FAMILIAR, Pulse.UNSERRATED, Pulse.PLAUSIBLE, unless=lost.all())
                learn_from_any()
                move_on(after_a_jump="ALIGNING")
        knows_the_length = fsm.ongoing("TRACKING") | fsm.ongoing("ALIGNING")
        m.d.sync += decision.fills.eq(knows_the_length & due & lost.any())
        return m
