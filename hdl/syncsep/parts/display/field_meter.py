"""The source's fields, timed in the output's rows."""

from amaranth.hdl import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...lib.compare import at_least, fits
from .modes import ROW_BITS

#: The source's timing.
FIELDS = wiring.Signature(
    {
        "steady": Out(1),  # fields are coming, and `rows` has been measured
        "rows": Out(ROW_BITS),  # in one, on average
        "age": Out(ROW_BITS),  # the rows since the latest began
    }
)

LOST_ROWS = 2**ROW_BITS - 1


class FieldMeter(wiring.Component):
    """Measures a field over two, since a paused tape or an interlaced source has two lengths.

    Members
    -------
    starts, lower
        Now a field's first pixel has come; and it is to be shown a row down.
    """

    def __init__(self) -> None:
        super().__init__(
            {"row_ends": In(1), "starts": In(1), "lower": In(1), "fields": Out(FIELDS)}
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        fields = self.fields
        count = Signal(ROW_BITS, init=LOST_ROWS)
        last = Signal(ROW_BITS, init=LOST_ROWS)
        before_that = Signal(ROW_BITS, init=LOST_ROWS)
        is_lower = Signal()
        lost = at_least(count, LOST_ROWS)
        m.d.comb += fields.age.eq(count + is_lower)
        with m.If(self.starts):
            m.d.sync += [count.eq(self.row_ends), is_lower.eq(self.lower)]
            m.d.sync += [last.eq(count), before_that.eq(last)]
            # A cut makes one field of any length, which is no new rate.
            with m.If(fits(count - before_that, 3) & ~lost & ~last.all()):
                m.d.sync += [fields.rows.eq((count + last + 1)[1:]), fields.steady.eq(1)]
        with m.Elif(lost):
            m.d.sync += fields.steady.eq(0)
        with m.Elif(self.row_ends):
            m.d.sync += count.eq(count + 1)
        return m
