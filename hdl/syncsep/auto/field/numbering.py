"""Line numbers, as the standards count them."""

from amaranth.hdl import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...lib.compare import among
from ...ports import LINE_BITS
from ...standards.formats import NTSC, P480, field_range


class LineNumbers(wiring.Component):
    """Numbers the lines as their standard does. `line` is 0 until a whole field has passed.

    Vertical sync starts in line 4 of 525i and of 240p, line 7 of 480p, and line 1 of the rest.
    VGA has 480p's count of lines, and is told from it by its `wide_sync`.
    """

    LATENCY = 2

    def __init__(self) -> None:
        super().__init__(
            {
                "field_starts": In(1),  # in the line after the one in which vertical began
                "late": In(3),  # by so many more lines
                "halves": In(LINE_BITS),
                "next_line": In(1),
                "odd": In(1),
                "wide_sync": In(1),
                "line": Out(LINE_BITS),
                "lines_per_frame": Out(LINE_BITS),
                "interlaced": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        halves, interlaced, line = self.halves, self.interlaced, self.line
        m.d.comb += [
            interlaced.eq(halves[0]),
            self.lines_per_frame.eq(Mux(interlaced, halves, halves[1:])),
        ]
        like_ntsc = among(halves, field_range(NTSC))
        is_480p = among(halves, field_range(P480)) & ~self.wide_sync
        ntsc, p480 = (int(raster.vertical.first_line) + 1 for raster in (NTSC, P480))
        second_line = Signal(4)  # of vertical sync
        load = Signal()
        last = Signal()
        m.d.sync += [
            second_line.eq(Mux(like_ntsc, ntsc, Mux(is_480p, p480, 2)) + self.late),
            load.eq(self.field_starts & (halves != 0)),
            last.eq(line == self.lines_per_frame),
        ]
        in_field_2 = load & interlaced & ~self.odd
        lines_before = Mux(in_field_2, halves[1:], Mux(load | last, 0, line))
        with m.If(load | self.next_line & (line != 0)):
            m.d.sync += line.eq(lines_before + Mux(load, second_line, 1))
        return m
