"""Tells tri-level sync from bi-level."""

from amaranth.hdl import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out


class TriLevel(wiring.Component):
    """Sync is tri-level if it is `narrow`, and the signal is `tall` between it and the porch.

    It takes two `good` lines that agree to change the answer.
    """

    def __init__(self) -> None:
        super().__init__(
            {
                "narrow": In(1),
                "tall": In(1),
                "before_porch": In(1),
                "good": In(1),
                "line_closes": In(1),
                "tri_level": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        this_line = Signal()
        last_line = Signal()
        with m.If(self.before_porch & self.narrow & self.tall):
            m.d.sync += this_line.eq(1)
        with m.If(self.line_closes):
            m.d.sync += this_line.eq(0)
            with m.If(self.good):
                m.d.sync += last_line.eq(this_line)
                with m.If(this_line == last_line):
                    m.d.sync += self.tri_level.eq(this_line)
        return m
