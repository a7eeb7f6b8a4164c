"""Decides how long each line is."""

from fractions import Fraction

from amaranth.hdl import Module, Mux, Signal, Value, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...lib.compare import exceeds
from ...lib.fixed import Fixed, Q, part_of
from ...timing.pll.shapes import Shapes
from .raster.generator import RasterGenerator
from .raster.halves import FIRST_LINE_AT

# The most by which a line is changed: to slew, to follow a tape, and to follow its head switch.
SLEW, FLUTTER, HEAD_SWITCH = Fraction(1, 256), Fraction(1, 64), Fraction(1, 4)
ERROR_FRACTION_BITS = 4
LENGTH_LATENCY = 2  # clocks from `end` to the half-line counter, through `length`

#: How the next line is to end, against the input's.
LINE_PHASE = wiring.Signature(
    {
        "valid": Out(1),  # now the rest are new
        "in_step": Out(1),  # as one of the input's does
        "close": Out(1),  # within a quarter of a line of one
    }
)


class RasterOscillator(wiring.Component):
    """The genlock's numerically controlled oscillator, with a limit on how fast its phase moves.

    From `prepare`, it works out where the next line is to end, and counts `length` down to there.
    That is a `period` after this one ends, and as near to the line of the `pll` as it may go.

    Parameters
    ----------
    latency
        By how much the PLL's times are late.

    Members
    -------
    track
        Correct the phase. Without this the oscillator runs free, and the rest are ignored.
    may_slew
        Correct it even from over a quarter of a line away, by `SLEW` on each line.
    jump
        Correct it all at once, by making the line longer.
    tape, head_switch
        Once in step, correct by up to `FLUTTER`; and with both, by up to `HEAD_SWITCH`.
    drift, longer
        Slew on every line, whatever the phase, and which way.
    """

    def __init__(self, shapes: Shapes, *, latency: float) -> None:
        self._shapes, self._latency = shapes, latency
        super().__init__(
            {
                "period": In(shapes.period),
                "pll": In(shapes.pll),
                "prepare": In(1),
                "track": In(1),
                "may_slew": In(1),
                "jump": In(1),
                "tape": In(1),
                "head_switch": In(1),
                "drift": In(1),
                "longer": In(1),
                "length": Out(shapes.period_bits + 1),
                "phase": Out(LINE_PHASE),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        time, pll, phase = self._shapes.time, self.pll, self.phase

        # The time runs early by every delay between here and the pins. The half rounds `end`.
        early = round(self._latency - 0.5) + RasterGenerator.LATENCY + 1
        minus_now = Signal(signed(time.whole_bits), init=-early)
        end = Signal(time, init=early + FIRST_LINE_AT - LENGTH_LATENCY)
        m.d.sync += [minus_now.eq(minus_now - 1), self.length.eq(end.whole + minus_now)]

        error = Signal(Q(time.whole_bits + 1, ERROR_FRACTION_BITS, signed=True))
        size = error.magnitude.whole

        def part(of_line: Fraction) -> Value:
            clocks = part_of(self.period.whole, of_line)
            return clocks | (clocks == 0) if of_line == SLEW else clocks | 1

        def within(of_line: Fraction) -> Value:
            limit = part(of_line)
            return ~size[len(limit) :].any() & exceeds(limit, size[: len(limit)])

        tracking = Signal()
        within_slew = Signal()
        within_flutter = Signal()
        m.d.sync += phase.valid.eq(0)
        with m.FSM() as fsm:
            with m.State("WAIT"), m.If(self.prepare):
                m.d.sync += tracking.eq(self.track)
                m.next = "COMPARE"

            with m.State("COMPARE"):
                start, own = (each.coarse(ERROR_FRACTION_BITS) for each in (pll.start, end))
                m.d.sync += error.eq(own.taken_from(start))
                m.d.sync += error.raw[-1].eq(1)  # times wrap, and the PLL's is in the past
                m.next = "CATCH_UP"

            with m.State("CATCH_UP"):
                behind = error.negative & ~Mux(self.jump, within(FLUTTER), within(HEAD_SWITCH))
                with m.If(behind & tracking):
                    m.d.sync += error.eq(error + pll.period.coarse(ERROR_FRACTION_BITS))
                with m.Else():
                    m.d.sync += [within_slew.eq(within(SLEW)), within_flutter.eq(within(FLUTTER))]
                    m.d.sync += phase.close.eq(tracking & within(HEAD_SWITCH))
                    m.next = "LIMIT"

            with m.State("LIMIT"):
                on_tape = self.tape & phase.in_step
                small = within_slew | within_flutter & (on_tape | self.jump)
                allowed = small | on_tape & self.head_switch & phase.close
                m.d.sync += phase.in_step.eq(tracking & ~self.drift & allowed)
                with m.If(~tracking | ~(self.may_slew | phase.close | self.jump)):
                    m.d.sync += error.eq(0)
                with m.Elif(self.drift | ~allowed & ~self.jump):
                    shorter = Mux(self.drift, ~self.longer, error.negative)
                    most = Fixed.of(part(SLEW)).scaled(ERROR_FRACTION_BITS)
                    m.d.sync += error.raw.eq(most ^ shorter.replicate(len(error.raw)))
                m.next = "CORRECT"

            with m.State("CORRECT"):
                m.d.sync += phase.valid.eq(1)
                m.next = "WAIT"

        with m.If(self.prepare | fsm.ongoing("CORRECT")):
            m.d.sync += end.eq(end + Fixed.choose(self.prepare, self.period, error))
        return m
