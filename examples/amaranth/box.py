"""A box over live video: `key` goes to the video line through a resistor and a diode."""

from amaranth.hdl import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from syncsep import AutoSeparator, Genlock


class Box(wiring.Component):
    sample_rate_hz = 27e6

    sync_in_n: In(1)
    key: Out(1)

    def elaborate(self, platform):
        m = Module()
        m.submodules.core = core = AutoSeparator(sample_rate_hz=self.sample_rate_hz, input="logic")
        m.submodules.genlock = genlock = Genlock(core)
        genlock.follow(m, core)
        x, y = genlock.gen_x, genlock.gen_y
        m.d.comb += core.sync_in_n.eq(self.sync_in_n)
        m.d.sync += self.key.eq(genlock.gen_de & (x >= 64) & (x < 160) & (y >= 16) & (y < 48))
        return m
