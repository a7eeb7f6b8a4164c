"""The line oscillator."""

from amaranth.hdl import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...lib.delay import delayed
from ...lib.fixed import Fixed, subtrahend
from ..signatures import ORDERS, train_signature
from ..sizes import Sizes
from .loop_filter import step_shapes


class Oscillator(wiring.Component):
    """The flywheel from which every output is timed. With no corrections it coasts.

    `phase` counts samples from where sync should be, and goes back a `period` soon after the order
    to `wrap`. The corrections are taken then.

    Parameters
    ----------
    pulse_latency
        By how much the train's `elapsed` lags `phase` after a sync that is in place, less a quarter
        of the level filter's length.
    """

    def __init__(self, sizes: Sizes, *, pulse_latency: int) -> None:
        self._sizes, self._pulse_latency = sizes, pulse_latency
        phase_step, period_step = step_shapes(sizes)
        super().__init__(
            {
                "phase_step": In(phase_step),
                "period_step": In(period_step),
                "orders": In(ORDERS),
                "train": In(train_signature(sizes)),
                "band": In(sizes.band),
                "phase": Out(sizes.phase),
                "period": Out(sizes.fine_period),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        period, orders = self.period, self.orders
        with m.If(orders.set_period):
            m.d.sync += period.eq(self.train.interval)
        with m.Elif(orders.wrap):
            m.d.sync += period.eq(period + self.period_step)

        step = Signal.like(self.phase_step)
        lag = self._sizes.by_band(self.band, lambda n: -(self._pulse_latency + n // 4) - 1)
        m.d.sync += step.eq(Fixed.choose(orders.set_phase, lag, self.phase_step - 1))

        fine_phase = Signal(period.shape().difference)
        stride = subtrahend(fine_phase.shape(), name="stride")
        wraps = delayed(m, orders.wrap, name="wraps")
        m.d.sync += stride.eq(Fixed.choose(wraps, period + step, -1))
        sets = delayed(m, orders.set_phase, 2, name="sets")
        m.d.sync += fine_phase.eq(Fixed.choose(sets, self.train.elapsed, fine_phase) - stride)
        m.d.comb += self.phase.eq(fine_phase.whole)
        return m
