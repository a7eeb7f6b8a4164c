"""Brings the raster's field into step without a jump."""

from amaranth.hdl import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from .field_phase import FIELD_PHASE


class FieldLoop(wiring.Component):
    """Slews the field towards the input's, by a `trim` of its blanking once a field.

    Noise can give the core one wrong vertical, so it acts only on an error that has repeated. A
    field is trimmed or has its lines slewed, never both, unless it is so far out that its lines
    are made to `drift` as well.

    Members
    -------
    enable
        The input is being tracked, in the raster's own format, and the raster may slew.
    lines_in_step, field_starts, trim_taken
        From the oscillator and the raster.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "phase": In(FIELD_PHASE),
                "enable": In(1),
                "lines_in_step": In(1),
                "field_starts": In(1),
                "trim_taken": In(1),
                "trim": Out(FIELD_PHASE.members["error"].shape),
                "drift": Out(1),
                "longer": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        phase = self.phase
        pending = Signal()
        unslewed = Signal()  # every line of this field has been in step
        with m.If(self.trim_taken | ~self.enable):
            m.d.sync += pending.eq(0)
        with m.Elif(phase.valid):
            m.d.sync += pending.eq(phase.repeated & (self.lines_in_step | phase.far))
        m.d.sync += [
            unslewed.eq(self.lines_in_step & (unslewed | self.field_starts)),
            self.drift.eq(self.enable & phase.far & phase.repeated),
        ]
        m.d.comb += self.longer.eq(~phase.error[-1])
        with m.If(pending & (unslewed | self.drift)):
            m.d.comb += self.trim.eq(phase.error)
        return m
