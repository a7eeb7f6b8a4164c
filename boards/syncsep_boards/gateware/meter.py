"""Counts lines and looks for verticals, ten times a second."""

from amaranth.hdl import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..protocol import REPORT_S

COUNT_BITS = 14


class LineMeter(wiring.Component):
    """`report` is a strobe. The other outputs tell of the time before it, and are 0 until then."""

    def __init__(self, *, clock_hz: float) -> None:
        self._clocks = round(REPORT_S * clock_hz)
        sync = {"hsync_n": In(1, init=1), "vsync_n": In(1, init=1)}
        found = {"has_sync": Out(1), "has_none": Out(1), "lines": Out(COUNT_BITS)}
        super().__init__({**sync, "report": Out(1), **found})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        timer = Signal(range(self._clocks))
        hsync_was = Signal()
        saw_vertical = Signal()
        count = Signal(COUNT_BITS)
        m.d.sync += [
            timer.eq(timer + 1),
            self.report.eq(timer == self._clocks - 2),
            hsync_was.eq(self.hsync_n),
            count.eq(count + (hsync_was & ~self.hsync_n)),
            saw_vertical.eq(saw_vertical | ~self.vsync_n),
        ]
        with m.If(self.report):
            m.d.sync += [timer.eq(0), count.eq(0), saw_vertical.eq(0)]
            m.d.sync += [self.has_sync.eq(saw_vertical), self.has_none.eq(~saw_vertical)]
            m.d.sync += self.lines.eq(Mux(saw_vertical, count, 0))
        return m
