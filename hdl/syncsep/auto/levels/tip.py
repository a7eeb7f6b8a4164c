"""The level of the sync tip, and the noise on it."""

from amaranth.hdl import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...lib.delay import delayed
from ..signatures import KEYS, SYNC
from ..sizes import Sizes

NOISE_LINES = 8


class TipDetector(wiring.Component):
    """Finds each line's own sync `tip`: the lowest `level` near where sync should be.

    So it needs neither the last line's level nor the sync's exact place. Noise makes the lowest
    reading too low, on average by `noise`, which is added back. That is measured against the middle
    of each good sync, and comes to about the RMS of the noise in `level`. `forget` zeroes it.
    """

    def __init__(self, sizes: Sizes) -> None:
        self._level = level = sizes.level
        super().__init__(
            {
                "level": In(level),
                "keys": In(KEYS),
                "sync": In(SYNC),
                "height": In(level),
                "forget": In(1),
                "tip": Out(level),
                "noise": Out(level),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        keys, level = self.keys, self._level
        lowest = Signal(level)
        middle = Signal(level)
        with m.If(keys.front_porch | keys.around_sync & lowest.exceeds(self.level)):
            m.d.sync += lowest.eq(self.level)
        with m.If(keys.tip):
            m.d.sync += middle.eq(self.level)

        mean = Signal(level.finer(NOISE_LINES.bit_length() - 1))
        excess = Signal(level.difference)
        m.d.sync += [self.tip.eq(lowest + self.noise), excess.eq(middle - self.tip)]
        # A click, or noise that passes for a sync, would swamp the mean.
        clicked = delayed(m, excess.exceeds(self.height / 2), name="clicked")
        with m.If(self.forget):
            m.d.sync += mean.eq(0)
        with m.Elif(self.sync.done & self.sync.good & ~clicked):
            m.d.sync += mean.eq(mean + excess / NOISE_LINES)
        m.d.comb += self.noise.eq(mean)
        return m
