"""Whether the subcarrier is the one that its phase from line to line suggests."""

from amaranth.hdl import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from .....lib.compare import at_least, fits, saturated
from .....lib.fixed import Fixed, Q
from ..dimensions import DRIFT
from .meter import TURN

LINES_A_TURN = 128  # a line is so many times `LATE_S`
AVERAGED_LINES = 32
MEAN = Q(3, 8, signed=True)  # in cycles a line
#: In eighths of a cycle a line, which are 2 kHz. A disc's filters can make it seem 9 out.
TOO_FAR, NEAR_AGAIN = 11, 8


class FrequencyCheck(wiring.Component):
    """Says that the subcarrier is `wrong`, if it is well over a cycle a line from the one assumed.

    The step from one burst to the next cannot show whole cycles, but the `turn` within each does.
    A console that is switched to the other region is two or three out, and SECAM far more.

    Members
    -------
    strobe
        Takes a burst's `turn`, and the `drift` of its line.
    """

    def __init__(self) -> None:
        super().__init__({"strobe": In(1), "turn": In(TURN), "drift": In(DRIFT), "wrong": Out(1)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        excess = (self.turn * LINES_A_TURN - self.drift).scaled(3)
        bounded = Fixed(saturated(excess, MEAN.whole_bits + 3), 3)
        mean = Signal(MEAN)
        # A burst that is half inverted seems to turn right round.
        with m.If(self.strobe & fits(self.turn.raw, len(self.turn.raw) - 1)):
            m.d.sync += mean.eq(mean + (bounded - mean.coarse(3)) / AVERAGED_LINES)
        eighths = mean.magnitude.scaled(3)
        limits = (at_least(eighths, each) for each in (NEAR_AGAIN, TOO_FAR))
        m.d.sync += self.wrong.eq(Mux(self.wrong, *limits))
        return m
