"""The count of lines from vertical sync, which every part shares."""

from amaranth.hdl import Module, Mux, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from .signature import FIELD


class VerticalCounter(wiring.Component):
    """Counts the lines of each field. It stops if a field is too long to count.

    Parameters
    ----------
    last_halves
        The last field's length, if the core has measured it. It is then not measured again.

    Members
    -------
    next_line
        A line starts.
    restart
        A vertical began in the line before this one, or `late` lines before that.
    odd
        With `restart`: it began as its line did, and not half way along.
    """

    def __init__(self, last_halves: Value | None = None) -> None:
        self._last_halves = last_halves
        members = {"next_line": In(1), "restart": In(1), "late": In(3), "odd": In(1)}
        super().__init__(members | {"field": Out(FIELD)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        field = self.field
        line = field.line + self.next_line
        m.d.sync += [field.starts.eq(self.restart), field.line.eq(line)]
        with m.If(self.restart):
            m.d.sync += [
                field.line.eq(self.late + self.odd),
                field.odd.eq(self.odd),
                field.counting.eq(1),
            ]
        with m.Elif(line[-1]):
            m.d.sync += field.counting.eq(0)

        if self._last_halves is not None:
            m.d.comb += field.last_halves.eq(self._last_halves)
            return m
        with m.If(self.restart):
            # A vertical that begins half way along a line is half a line before the count does.
            halves = (line - self.late).shift_left(1) - field.odd - self.odd
            m.d.sync += field.last_halves.eq(Mux(field.counting, halves, 0))
        return m
