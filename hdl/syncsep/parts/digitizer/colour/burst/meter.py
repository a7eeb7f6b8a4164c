"""Each burst's height and phase."""

from amaranth.hdl import Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out, connect, flipped

from .....lib.compare import at_least
from .....lib.delay import delayed
from .....lib.fixed import Fixed, Q
from .....timing.signature import line_signature
from ..arithmetic import stored
from ..dimensions import AMPLITUDE, ANGLE, FREQUENCY, ColourDimensions
from .cordic import STEPS, Cordic
from .correlator import GATE_S, BurstCorrelator
from .gate import GateServo
from .loop_filter import STRAY_LINES

SWITCHING_LINES = STRAY_LINES + 1  # in a row, with their burst in the other band
LEAST_AMPLITUDE = 8  # units
TURN = Q(0, ANGLE.fraction_bits, signed=True)


def burst_signature(dimensions: ColourDimensions) -> wiring.Signature:
    return wiring.Signature(
        {
            "present": Out(1),
            "band": Out(1),  # which of the `bands_hz`
            "amplitude": Out(AMPLITUDE),
            "phase": Out(ANGLE),  # ahead of the band's oscillator
            "turn": Out(TURN),  # how much further ahead it was `LATE_S` later
            "time": Out(dimensions.address_bits),  # at which the gate opened,
            "reference": Out(ANGLE),  # and the oscillator's phase then
        }
    )


class BurstMeter(wiring.Component):
    """Measures each line's burst against a free-running oscillator, one sample a clock.

    The gate's samples go through one correlator three times. The first pass is the measurement.
    The second favours the gate's later half, which shows where the burst lies and how its phase
    turns. The third looks for a stronger burst in the other band.

    A burst is `present` if it has an eighth of its usual height, and stands clear of the `noise`.
    `burst` holds from 7 µs after one gate until the next.

    Parameters
    ----------
    burst_delay
        The samples from the end of sync until `burst_n` falls.

    Members
    -------
    has_burst
        The source has had one of late, so the gate keeps its place.
    """

    def __init__(self, dimensions: ColourDimensions, *, burst_delay: float) -> None:
        self._dimensions, self._burst_delay = dimensions, burst_delay
        super().__init__(
            {
                "sample": In(dimensions.bits),
                "now": In(dimensions.address_bits),
                "line": In(line_signature(dimensions.sample_rate_hz)),
                "burst_n": In(1, init=1),
                "has_burst": In(1),
                "sync_height": In(AMPLITUDE),
                "noise": In(AMPLITUDE),
                "burst": Out(burst_signature(dimensions)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        dimensions, burst = self._dimensions, self.burst
        length = round(GATE_S * dimensions.sample_rate_hz)
        m.submodules.gate = gate = GateServo(dimensions.sample_rate_hz, delay=self._burst_delay)
        m.submodules.correlator = correlator = BurstCorrelator(
            bits=dimensions.bits,
            length=length,
            frequencies=[FREQUENCY.from_bits(each) for each in dimensions.frequencies],
        )
        m.submodules.cordic = cordic = Cordic()
        connect(m, flipped(self.line), gate.line)

        clocks = length + BurstCorrelator.LATENCY  # in a pass
        index = Signal(range(clocks), init=length)
        summed = index == clocks - 1
        m.d.sync += index.eq(Mux(summed, 0, index + 1))
        last_pass_is_in = delayed(m, index == STEPS, name="measured")
        clear = self._is_clear(m, cordic.length)
        stronger = cordic.length.exceeds(burst.amplitude)
        votes = Signal(range(SWITCHING_LINES + 1))
        m.d.comb += [
            gate.burst_n.eq(self.burst_n),
            gate.forget.eq(~self.has_burst & ~burst.present),
            correlator.index.eq(index),
            correlator.band.eq(burst.band),
            correlator.sample.eq(stored(m, correlator.sample, clocks, name="gated")),
            cordic.start.eq(summed),
            cordic.x.eq(correlator.x),
            cordic.y.eq(correlator.y),
        ]

        with m.FSM(name="pass") as fsm:
            with m.State("WAIT"):
                m.d.sync += index.eq(Mux(gate.opens, 0, length))
                with m.If(gate.opens):
                    m.next = "MEASURE"

            with m.State("MEASURE"):
                m.d.comb += correlator.sample.eq(self.sample)
                with m.If(summed):
                    m.next = "LATER_HALF"

            with m.State("LATER_HALF"):
                m.d.comb += correlator.late.eq(1)
                with m.If(last_pass_is_in):
                    m.d.sync += [burst.amplitude.eq(cordic.length), burst.present.eq(clear)]
                    m.d.sync += burst.phase.eq(cordic.angle - burst.reference)
                with m.If(summed):
                    m.next = "OTHER_BAND"

            with m.State("OTHER_BAND"):
                m.d.comb += correlator.band.eq(~burst.band)
                with m.If(last_pass_is_in):
                    m.d.sync += burst.turn.eq(cordic.angle - burst.reference - burst.phase)
                    m.d.comb += [gate.steer.eq(burst.present), gate.later.eq(stronger)]
                with m.If(summed):
                    m.next = "CHOOSE_BAND"

            with m.State("CHOOSE_BAND"), m.If(last_pass_is_in):
                m.next = "WAIT"
                if len(dimensions.frequencies) > 1:
                    m.d.sync += votes.eq(Mux(clear & stronger, votes + 1, 0))
        with m.If(self.line.starts & (votes == SWITCHING_LINES)):
            m.d.sync += [burst.band.eq(~burst.band), votes.eq(0)]

        for band, frequency in enumerate(dimensions.frequencies):
            oscillator = Signal(Q(0, FREQUENCY.fraction_bits), name=f"oscillator_{band}")
            m.d.sync += oscillator.raw.eq(oscillator.raw + frequency)
            with m.If(fsm.ongoing("MEASURE") & (index == 0) & (burst.band == band)):
                m.d.sync += [burst.time.eq(self.now), burst.reference.eq(oscillator)]
        return m

    def _is_clear(self, m: Module, amplitude: Fixed) -> Value:
        threshold = Signal(AMPLITUDE.whole_bits)
        three_noises = (self.noise * 2 + self.noise).coarse(0)
        faintest = (self.sync_height / 16).coarse(0)
        m.d.sync += threshold.eq(Fixed.choose(three_noises > faintest, three_noises, faintest))
        return (amplitude.whole > threshold) & at_least(amplitude.whole, LEAST_AMPLITUDE)
