"""Three ways to tidy a pulse."""

from amaranth.hdl import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out


class Debouncer(wiring.Component):
    """`level` follows `raw` once that has been steady for `clocks`, which is also its latency."""

    def __init__(self, *, clocks: int) -> None:
        self._clocks = clocks
        super().__init__({"raw": In(1, init=1), "level": Out(1, init=1)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        waited = Signal(range(max(2, self._clocks)))
        with m.If((self.raw == self.level) | (waited == self._clocks - 1)):
            m.d.sync += [self.level.eq(self.raw), waited.eq(0)]
        with m.Else():
            m.d.sync += waited.eq(waited + 1)
        return m


class Limiter(wiring.Component):
    """`limited` is the start of each `pulse`: one clock more than `widest`, at most."""

    def __init__(self, *, bits: int) -> None:
        super().__init__({"pulse": In(1), "widest": In(bits), "limited": Out(1)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        age = Signal.like(self.widest)
        spent = Signal()
        with m.If(self.pulse):
            m.d.sync += [age.eq(age + 1), spent.eq(spent | (age == self.widest))]
        with m.Else():
            m.d.sync += [age.eq(0), spent.eq(0)]
        m.d.comb += self.limited.eq(self.pulse & ~spent)
        return m


class GapCloser(wiring.Component):
    """`closed_n` is low for each `pulse`, `clocks` later. No pulse or gap in it is shorter.

    A shorter gap is closed, and a shorter pulse widened.
    """

    def __init__(self, *, clocks: int) -> None:
        self._clocks = clocks
        super().__init__({"pulse": In(1), "closed_n": Out(1, init=1)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        waited = Signal(range(self._clocks))
        starting = self.closed_n & (self.pulse | (waited != 0))
        ending = ~self.closed_n & ~self.pulse
        m.d.sync += waited.eq(0)
        with m.If(starting | ending):
            with m.If(waited == self._clocks - 1):
                m.d.sync += self.closed_n.eq(ending)
            with m.Else():
                m.d.sync += waited.eq(waited + 1)
        return m
