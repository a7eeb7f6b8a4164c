"""The level of a channel's back porch."""

from amaranth.hdl import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...fixed import Q


class Porch(wiring.Component):
    """`level` is the mean of about the last `samples` for which `gate` was high, a power of two.

    The latest count for most, so the tail of a slow sync edge does not. `load` sets it to `guess`.
    """

    def __init__(self, level: Q, *, samples: int) -> None:
        self._level, self._samples = level, samples
        super().__init__(
            {
                "sample": In(level),
                "gate": In(1),
                "load": In(1),
                "guess": In(level),
                "level": Out(level),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        mean = Signal(self._level.finer(self._samples.bit_length() - 1))
        m.d.comb += self.level.eq(mean)
        with m.If(self.load):
            m.d.sync += mean.eq(self.guess)
        with m.Elif(self.gate):
            m.d.sync += mean.eq(mean + (self.sample - self.level) / self._samples)
        return m
