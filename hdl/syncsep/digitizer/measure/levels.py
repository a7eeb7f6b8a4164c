"""Black and the height of sync, with none of the lag that the core's own have."""

from amaranth.hdl import Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...delay import delayed
from ...fixed import Fixed, Q

BRISK_LINES, STEADY_LINES, NOISE_LINES = 4, 64, 16
ONE_SIDED_LINES = 15


class Levels(wiring.Component):
    """Believes a line's own `porch` and `tip` if they are within a quarter of sync of the core's.

    Otherwise they are a dropout, a broad pulse or a raised burst, and the core's stand in.

    Members
    -------
    black
        This line's, from `strobe` on. `doubted` is high with `strobe` if it is the core's.
    height
        The mean of about 64 lines, which moves at `timed`. It is that of 4 lines while `young`,
        and once 15 readings in a row have been on one side of it.
    noise
        How far a reading is from `height`, on average.
    """

    def __init__(self, level: Q) -> None:
        self._level = level
        super().__init__(
            {
                "locked": In(1),
                "young": In(1),
                "core_black": In(level),
                "core_height": In(level),
                "porch": In(level),
                "strobe": In(1),
                "tip": In(level),
                "timed": In(1),
                "black": Out(level),
                "doubted": Out(1),
                "height": Out(level),
                "noise": Out(level),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        level = self._level

        def strays(own: Fixed, cores: Fixed, name: str) -> Value:
            difference = Signal(Q(level.whole_bits + 2, 1, signed=True), name=f"{name}_difference")
            m.d.sync += difference.eq(own.coarse(1) - cores.coarse(1))
            return delayed(m, difference.magnitude > self.core_height / 4, name=f"{name}_strays")

        porch_strays = strays(self.porch, self.core_black, "porch")
        m.d.comb += self.doubted.eq(self.strobe & porch_strays)
        with m.If(self.strobe):
            m.d.sync += self.black.eq(Fixed.choose(porch_strays, self.core_black, self.porch))

        reading = Signal(level.difference)
        error = Signal(level.difference)
        believed = ~strays(reading, self.core_height, "reading")
        m.d.sync += reading.eq(self.black - self.tip)
        m.d.sync += error.eq(Fixed.choose(believed, reading, self.core_height) - self.height)

        height = Signal(level.finer(STEADY_LINES.bit_length() - 1))
        noise = Signal(level.finer(NOISE_LINES.bit_length() - 1))
        one_sided = Signal(range(ONE_SIDED_LINES + 1))
        was_below = Signal()
        changing = one_sided == ONE_SIDED_LINES
        step = Fixed.choose(self.young | changing, error / BRISK_LINES, error / STEADY_LINES)
        m.d.comb += [self.height.eq(height), self.noise.eq(noise)]
        with m.If(~self.locked):
            m.d.sync += height.eq(self.core_height)
        with m.Elif(self.timed):
            m.d.sync += [
                height.eq(height + step),
                noise.eq(noise + (error.magnitude - self.noise) / NOISE_LINES),
                one_sided.eq(Mux(error.negative == was_below, one_sided + ~changing, 0)),
                was_below.eq(error.negative),
            ]
        return m
