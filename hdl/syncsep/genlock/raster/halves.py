"""Counts the clocks of each half line."""

from amaranth.hdl import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..formats import ROW_BITS, Formats

PLANNING_CLOCKS = 14
FIRST_LINE_AT = PLANNING_CLOCKS + 2  # clocks after reset


def half_signature(formats: Formats) -> wiring.Signature:
    bits = formats.shapes.period_bits
    return wiring.Signature(
        {
            "since": Out(bits),  # clocks of this half line before this one
            "left": Out(bits, init=FIRST_LINE_AT - 1),  # and after it
            "second": Out(1, init=1),
            "ends": Out(1),  # this is its last clock
            "line_ends": Out(1),
            "plan": Out(1),  # `PLANNING_CLOCKS` before that
            "row": Out(ROW_BITS),  # these two are the line's
            "length": Out(bits + 1),
        }
    )


class HalfLines(wiring.Component):
    """Takes `length` and `row` as each line begins. A length too short for the row is raised."""

    def __init__(self, formats: Formats) -> None:
        self._formats = formats
        super().__init__(
            {
                "length": In(formats.shapes.period_bits + 1),
                "row": In(ROW_BITS),
                "half": Out(half_signature(formats)),
            }
        )

    LATENCY = 1  # of `length`, before the line's last clock

    def elaborate(self, platform: object) -> Module:
        m = Module()
        half = self.half
        shortest = Signal.like(self.length)
        length = Signal.like(self.length)
        m.d.sync += [
            shortest.eq(self._formats.column(self.row, lambda row: row.shortest_line)),
            length.eq(Mux(self.length < shortest, shortest, self.length)),
            half.ends.eq(half.left == 1),
            half.line_ends.eq((half.left == 1) & half.second),
            half.plan.eq((half.left == PLANNING_CLOCKS + 1) & half.second),
        ]

        # The second half gets the odd clock.
        count = Mux(half.ends, Mux(half.second, length[1:], half.length[1:]), half.left)
        odd_clock = half.ends & ~half.second & half.length[0]
        m.d.sync += [half.left.eq(count - ~odd_clock), half.since.eq(half.since + 1)]
        with m.If(half.ends):
            m.d.sync += [half.since.eq(0), half.second.eq(~half.second)]
        with m.If(half.line_ends):
            m.d.sync += [half.length.eq(length), half.row.eq(self.row)]
        return m
