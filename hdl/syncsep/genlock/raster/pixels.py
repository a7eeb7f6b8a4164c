"""Spreads the pixels over each line, and counts them."""

from amaranth.hdl import Module, Mux, Signal, signed
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

from ...compare import at_least
from ...delay import delayed
from ...ports import LINE_BITS
from ..formats import PIXEL_BITS, Formats
from .fields import FIELD, PARK
from .halves import half_signature

#: As in a `Window`. With no `pixels`, the format's own are used.
SPAN = data.StructLayout({"pixels": PIXEL_BITS, "left": PIXEL_BITS, "width": PIXEL_BITS})


class Pixels(wiring.Component):
    """Bresenham's line, with clocks along and pixels up. Each output is a clock after the counts.

    A line of fewer clocks than pixels loses the last of them. `x` and `y` carry on counting
    through blanking, and `y` stops at its highest value.
    """

    def __init__(self, formats: Formats) -> None:
        self._formats = formats
        super().__init__(
            {
                "half": In(half_signature(formats)),
                "field": In(FIELD),
                "span": In(SPAN),
                "pixel": Out(1),
                "de": Out(1),
                "x": Out(PIXEL_BITS),
                "y": Out(LINE_BITS - 1, init=2 ** (LINE_BITS - 1) - 1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        half, at, span, x, y = self.half, self.field.at, self.span, self.x, self.y
        column, given = self._formats.column, span.pixels.any()
        pixels = Mux(given, span.pixels, column(half.row, lambda row: row.window.pixels))
        last = Mux(given, span.pixels - 1, column(half.row, lambda row: row.window.pixels - 1))
        first = column(half.row, lambda row: row.window.pixels - row.window.left)
        first = Mux(given, span.pixels - span.left, first)
        edge = Mux(given, span.width - 1, column(half.row, lambda row: row.window.width - 1))

        # Ahead by so many clocks times pixels. Behind, a pixel is due.
        ahead = Signal(signed(len(half.length) + 1), init=-1)
        spare = half.length - pixels
        due = ahead[-1]
        with m.If(half.line_ends):
            m.d.sync += ahead.eq(-1)
        with m.Elif(~due):
            m.d.sync += ahead.eq(ahead - pixels)
        with m.Elif(~spare[-1]):
            m.d.sync += ahead.eq(ahead + spare)

        in_picture = Signal()
        line_starts = delayed(m, half.line_ends, name="line_starts")
        running = Signal()
        m.d.sync += [running.eq(running | half.line_ends), self.pixel.eq(due & running)]
        with m.If(line_starts):
            m.d.sync += [x.eq(first), self.de.eq(0)]
            with m.If(at[1:] == column(half.row, lambda row: row.top // 2)):
                m.d.sync += [y.eq(0), in_picture.eq(1)]
            with m.Else():
                m.d.sync += y.eq(y + ~y.all())
                bottom = y == column(half.row, lambda row: row.window.height - 1)
                with m.If(bottom | at.any() & ~at_least(at, PARK + 3)):
                    m.d.sync += in_picture.eq(0)
        with m.Elif(due & running):
            m.d.sync += x.eq(Mux(x == last, 0, x + 1))
            m.d.sync += self.de.eq(Mux(x == last, in_picture, self.de & (x != edge)))
        return m
