"""Which of the decoder's pixels are the picture."""

from amaranth.hdl import Module, Signal
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

from ....lib.compare import among
from .dimensions import COLUMN_BITS, LEAD, WIDTH

LABEL = data.StructLayout({"visible": 1, "first": 1, "odd": 1})


class PictureGate(wiring.Component):
    """Picks the picture out of the decoder's pixels, which are so many `lines` and `columns` late.

    The comb needs the lines round the picture, so every line is drawn. What the window says of each
    is taken when it has `ended`, and delayed to match.

    A line for which there is no `room`, or no time, is dropped whole and counted.

    Members
    -------
    begins, drawing
        The scheduler starts a line; the buffer gives a pixel.
    early_valid, early_last
        The pixel that goes into the decoder is in the picture.
    valid, last, late_odd, late_field_starts
        For the FIFO.
    """

    def __init__(self, *, lines: int, columns: int) -> None:
        self._lines, self._columns = lines, columns
        super().__init__(
            {
                "ended": In(1),
                "visible": In(1),
                "odd": In(1),
                "field_starts": In(1),
                "begins": In(1),
                "drawing": In(1),
                "room": In(1),
                "column": Out(COLUMN_BITS),
                "early_valid": Out(1),
                "early_last": Out(1),
                "valid": Out(1),
                "last": Out(1),
                "late_odd": Out(1),
                "late_field_starts": Out(1),
                "dropped": Out(16),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        waiting = Signal(LABEL)
        labels = [waiting, *(Signal(LABEL, name=f"label_{n}") for n in range(self._lines))]
        leaving = labels[-1]
        shown = Signal()
        drops = Signal()
        m.d.sync += [drops.eq(0), self.late_field_starts.eq(0)]
        with m.If(self.begins):
            m.d.sync += [waiting.eq(0), *map(data.View.eq, labels[1:], labels)]
            m.d.sync += [self.late_odd.eq(leaving.odd), self.late_field_starts.eq(leaving.first)]
            m.d.sync += [shown.eq(leaving.visible & self.room), self.column.eq(0)]
            m.d.sync += drops.eq(leaving.visible & ~self.room)
        with m.Elif(self.drawing):
            m.d.sync += self.column.eq(self.column + 1)
        with m.If(self.ended):
            m.d.sync += [waiting.visible.eq(self.visible), waiting.odd.eq(self.odd)]
            with m.If(waiting.visible & ~self.begins):
                m.d.sync += drops.eq(1)
        with m.If(self.field_starts):
            m.d.sync += waiting.first.eq(1)
        with m.If(drops & ~self.dropped.all()):
            m.d.sync += self.dropped.eq(self.dropped + 1)

        for valid, last, is_shown, first in (
            (self.early_valid, self.early_last, labels[1].visible, LEAD),
            (self.valid, self.last, shown, LEAD + self._columns),
        ):
            columns = range(first, first + WIDTH)
            m.d.comb += valid.eq(self.drawing & is_shown & among(self.column, columns))
            m.d.comb += last.eq(valid & (self.column == columns[-1]))
        return m
