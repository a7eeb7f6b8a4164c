"""How far each line's phase error moves the oscillator."""

import math
from dataclasses import dataclass

from amaranth.hdl import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...lib.fixed import Fixed, Q
from ..signatures import MODE
from ..sizes import Sizes


@dataclass(frozen=True)
class Loop:
    """A second-order loop. Its gains are the nearest powers of two.

    Parameters
    ----------
    bandwidth
        Its natural frequency, as a part of the line rate.
    """

    bandwidth: float
    damping: float

    @property
    def phase_divisor(self) -> int:
        return _divisor(2 * self.damping * math.tau * self.bandwidth)

    @property
    def period_divisor(self) -> int:
        return _divisor((math.tau * self.bandwidth) ** 2)


def _divisor(gain: float) -> int:
    return 2 ** round(-math.log2(gain))


WIDE = Loop(bandwidth=1 / 18, damping=0.7)
MEDIUM = Loop(bandwidth=1 / 36, damping=0.7)
TRACKING = Loop(bandwidth=1 / 71, damping=2.8)  # follows a tape's phase, but holds a steady rate
IN_NOISE = Loop(bandwidth=1 / 71, damping=1.4)


def step_shapes(sizes: Sizes) -> tuple[Q, Q]:
    """Of a correction to the phase, and of one to the period."""
    bits = sizes.error.width
    return Q(bits, 2, signed=True), Q(bits - 2, sizes.fine_period.fraction_bits, signed=True)


class LoopFilter(wiring.Component):
    """Proportional and integral gain: a part of `error` for the phase, and less for the period."""

    def __init__(self, sizes: Sizes) -> None:
        phase_step, period_step = step_shapes(sizes)
        super().__init__(
            {
                "error": In(sizes.error),
                "mode": In(MODE),
                "noisy": In(1),
                "phase_step": Out(phase_step),
                "period_step": Out(period_step),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()

        def steer(loop: Loop) -> None:
            m.d.comb += self.phase_step.eq(Fixed.of(self.error) / loop.phase_divisor)
            m.d.comb += self.period_step.eq(Fixed.of(self.error) / loop.period_divisor)

        with m.If(self.mode.learning):
            steer(WIDE)
        with m.Elif(self.mode.pulling_in):
            steer(MEDIUM)
        with m.Elif(self.noisy):
            steer(IN_NOISE)
        with m.Else():
            steer(TRACKING)
        return m
