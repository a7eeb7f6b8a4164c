"""Where in the line the burst is."""

from amaranth.hdl import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from .....lib.delay import delayed
from .....timing.signature import line_signature

#: When the gate opens, after the end of sync. The usual time is inside every standard's burst.
USUAL_S, EARLIEST_S, LATEST_S = 0.95e-6, -0.3e-6, 2.2e-6
STEP_S = 37e-9  # a line


class GateServo(wiring.Component):
    """Opens a set time after sync ends, as a television's does, and then creeps onto the burst.

    Consoles and FPGA cores start their burst when they like, and some make it short.

    Parameters
    ----------
    delay
        The samples from the end of sync until `burst_n` falls.

    Members
    -------
    steer, later
        Now move a step, that way or the other.
    forget
        Go back to the usual time.
    """

    def __init__(self, sample_rate_hz: float, *, delay: float) -> None:
        self._rate_hz, self._delay = sample_rate_hz, delay
        super().__init__(
            {
                "line": In(line_signature(sample_rate_hz)),
                "burst_n": In(1, init=1),
                "steer": In(1),
                "later": In(1),
                "forget": In(1),
                "opens": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        step = 2 ** (max(1, round(STEP_S * self._rate_hz)).bit_length() - 1)
        usual, earliest, latest = (
            round((each * self._rate_hz - self._delay) / step)
            for each in (USUAL_S, EARLIEST_S, LATEST_S)
        )
        steps = Signal(range(earliest, latest + 1), init=usual)
        with m.If(self.forget):
            m.d.sync += steps.eq(usual)
        with m.Elif(self.steer & (steps != Mux(self.later, latest, earliest))):
            m.d.sync += steps.eq(steps + Mux(self.later, 1, -1))

        # It may open before `burst_n` falls, so it goes by the last line's.
        opening = Signal.like(self.line.time)
        next_opening = Signal.like(opening)
        with m.If(delayed(m, self.burst_n, name="was_closed", init=1) & ~self.burst_n):
            m.d.sync += next_opening.eq(self.line.time + steps * step)
        with m.If(self.line.starts):
            m.d.sync += opening.eq(next_opening)
        m.d.comb += self.opens.eq(self.line.time == opening)
        return m
