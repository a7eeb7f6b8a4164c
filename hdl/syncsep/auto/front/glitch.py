"""Finds edges in a noisy bit."""

from amaranth.hdl import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..sizes import Sizes, edge_length


def glitch_length(filter_length: int) -> int:
    """The shortest pulse that is believed: about 1 % of a line, which HD's sync outlasts."""
    return max(2, (3 * filter_length - 2 * edge_length(filter_length)) // 4 + 1)


class GlitchFilter(wiring.Component):
    """Keeps clicks and noise out of a sliced signal, by integrating it.

    It counts the samples for which `raw` differs from `level`, less those for which it does not.
    `level` follows when the count comes to `glitch_length`.

    Members
    -------
    departs
        Now the count leaves zero. The last time before `flips` is where an edge fits `raw` best.
    flips
        Now `level` is about to change.
    preset
        Holds `level` high.
    """

    def __init__(self, sizes: Sizes) -> None:
        self._sizes = sizes
        super().__init__(
            {
                "band": In(sizes.band),
                "raw": In(1),
                "preset": In(1),
                "level": Out(1),
                "departs": Out(1),
                "flips": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        sizes, differs = self._sizes, self.raw != self.level
        count = Signal(range(glitch_length(sizes.filter_lengths[0])))
        full = sizes.by_band(self.band, lambda n: count == glitch_length(n) - 1)
        m.d.comb += [self.departs.eq(differs & (count == 0)), self.flips.eq(differs & full)]
        with m.If(self.preset | self.flips):
            m.d.sync += [count.eq(0), self.level.eq(self.preset | self.raw)]
        with m.Elif(differs):
            m.d.sync += count.eq(count + 1)
        with m.Elif(count != 0):
            m.d.sync += count.eq(count - 1)
        return m
