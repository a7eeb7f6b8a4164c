"""The burst PLL's phase detector and loop filter."""

from amaranth.hdl import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from .....lib.compare import at_least, saturated
from .....lib.delay import delayed
from .....lib.divider import Divider
from .....lib.fixed import Fixed, Q
from ..dimensions import AMPLITUDE, ANGLE, DRIFT

#: The loop's time constants. Once settled, its frequency will do to coast on for half a field.
PHASE_LINES = 4
WANDERING_LINES, SETTLING_LINES, SETTLED_LINES = 8, 32, 128  # of the frequency
FREQUENCY_ERROR = Q(-1, 19, signed=True)  # up to a quarter turn a line, which is 3.9 kHz
FINE_ANGLE = Q(0, 16)
SCATTER_BITS = 10
LEAST_SCATTER = 1 / 256
#: A burst further off than this, and than noise explains, is a stray. In turns.
STRAY, WANDERING_STRAY = 1 / 32, 1 / 4
STRAY_LINES = 5  # copy protection inverts 4 in a row, and a dropout may add one
MOST_WANDER, WANDERS = 15, 8


class BurstLoopFilter(wiring.Component):
    """Follows the subcarrier's `phase` from burst to burst. No one burst moves it far.

    It averages the bursts, and coasts through those that stray or are missing. If over a third of
    them are further off than noise explains, the source wanders, as a disc does. It then goes by
    each line's own. So it does too after a step in phase.

    Members
    -------
    strobe
        Takes a line's burst: `measured` is its phase less the swing, and `drift` the change that
        is due since the last. The outputs are new `LATENCY` clocks later.
    advance
        From the last `phase` to this one, whole turns included.
    """

    LATENCY = 4

    def __init__(self) -> None:
        super().__init__(
            {
                "strobe": In(1),
                "present": In(1),
                "measured": In(ANGLE),
                "drift": In(DRIFT),
                "amplitude": In(AMPLITUDE),
                "noise": In(AMPLITUDE),
                "phase": Out(ANGLE),
                "advance": Out(DRIFT),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        compared = delayed(m, self.strobe, name="compared")
        judged = delayed(m, compared, name="judged")
        filtered = delayed(m, judged, name="filtered")

        # Noise moves a burst by a fifth of this ratio, RMS, in turns.
        m.submodules.ratio = ratio = Divider(bits=len(self.noise.raw), fraction_bits=SCATTER_BITS)
        m.d.comb += [ratio.part.eq(self.noise.raw), ratio.whole.eq(self.amplitude.raw)]
        m.d.comb += ratio.start.eq(filtered & self.present)
        scatter = Fixed(ratio.fraction, SCATTER_BITS) + LEAST_SCATTER

        frequency = Signal(FREQUENCY_ERROR)
        phase = Signal(FINE_ANGLE, name="fine_phase")
        advance = Signal(
            DRIFT.finer(FINE_ANGLE.fraction_bits - DRIFT.fraction_bits), name="fine_advance"
        )
        error = Signal(Q(0, ANGLE.fraction_bits, signed=True))
        due = self.drift + frequency.coarse(FINE_ANGLE.fraction_bits)
        m.d.comb += [self.phase.eq(phase), self.advance.eq(advance)]
        with m.If(self.strobe):
            expected = self.phase + due.coarse(ANGLE.fraction_bits)
            m.d.sync += error.eq(Fixed.choose(self.present, self.measured - expected, 0))

        wander = Signal(range(MOST_WANDER + 1), init=MOST_WANDER)
        wanders = at_least(wander, WANDERS)
        strays = Signal(range(STRAY_LINES + 1), init=STRAY_LINES)
        was_taken = Signal()
        steers = Signal()  # the frequency too: after a gap or a step, the error is not one line's
        off = error.magnitude.exceeds(scatter)
        far = Mux(wanders, *(error.magnitude >= each for each in (WANDERING_STRAY, STRAY)))
        with m.If(compared):
            m.d.sync += [was_taken.eq(self.present), steers.eq(was_taken)]
        with m.If(compared & self.present):
            m.d.sync += strays.eq(0)
            with m.If(off & far & (strays != STRAY_LINES)):
                m.d.sync += [strays.eq(strays + 1), error.eq(0), was_taken.eq(0)]
            with m.Elif(off & far):
                m.d.sync += wander.eq(MOST_WANDER)
            with m.Elif(off):
                m.d.sync += wander.eq(Mux(wander[1:].all(), MOST_WANDER, wander + 2))
            with m.Elif(wander != 0):
                m.d.sync += wander.eq(wander - 1)

        calm = Signal(range(2 * SETTLING_LINES + 1))  # lines since it last wandered
        with m.If(judged):
            m.d.sync += advance.eq(due + Fixed.choose(wanders, error, error / PHASE_LINES))
            m.d.sync += calm.eq(Mux(wanders, 0, calm + ~calm[-1]))
            with m.If(steers):
                slow = Fixed.choose(calm[-1], error / SETTLED_LINES, error / SETTLING_LINES)
                nudged = frequency + Fixed.choose(wanders, error / WANDERING_LINES, slow)
                m.d.sync += frequency.raw.eq(saturated(nudged.raw, len(frequency.raw)))
        with m.If(filtered):
            m.d.sync += phase.eq(phase + advance)
        return m
