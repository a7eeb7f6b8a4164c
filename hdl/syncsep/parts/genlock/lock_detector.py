"""Says when the raster is in step with the input."""

from amaranth.hdl import Cat, Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...ports import LINE_BITS
from .field_phase import FIELD_PHASE
from .oscillator import LINE_PHASE
from .raster.fields import STALL_AT

OVERDUE_AT = STALL_AT + 30  # half lines: well past where any trim could have put the measurement
PIPELINE_LINES = 3  # a line is on the pins two lines after the oscillator has worked it out


class RasterLockDetector(wiring.Component):
    """Gives `locked` if the field was last measured to be in step, and the lines have stayed so.

    Members
    -------
    count
        The raster's half line.
    arrived
        A jump has just put the raster in step.
    swaps_field
        An odd trim is turning this field into the other.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "line": In(LINE_PHASE),
                "field": In(FIELD_PHASE),
                "count": In(LINE_BITS),
                "tracking": In(1),
                "arrived": In(1),
                "swaps_field": In(1),
                "locked": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        line, field = self.line, self.field
        lines_in_step = Signal(PIPELINE_LINES)
        with m.If(line.valid):
            m.d.sync += lines_in_step.eq(
                Cat(1, lines_in_step) & line.in_step.replicate(PIPELINE_LINES)
            )
        slipped = line.valid & lines_in_step[0] & ~line.in_step

        field_in_step = Signal()
        measured = Signal()
        swapped = Signal()  # since its vertical, so that `gen_odd_even` is wrong
        with m.If(self.count == 0):
            m.d.sync += [measured.eq(0), swapped.eq(0)]
        with m.Elif(self.swaps_field):
            m.d.sync += swapped.eq(1)
        with m.If(self.arrived | field.valid):
            agrees = line.close & (field.error == 0) & ~swapped
            m.d.sync += [field_in_step.eq(self.arrived | agrees), measured.eq(1)]
        with m.Elif(~self.tracking | slipped | (self.count == OVERDUE_AT) & ~measured):
            m.d.sync += field_in_step.eq(0)
        m.d.sync += self.locked.eq(field_in_step & lines_in_step.all())
        return m
