"""The strobe and the error counts."""

from amaranth.hdl import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...lib.delay import delayed


class Status(wiring.Component):
    """`strobe` follows a locked line's `report` by `latency`, when all else has settled."""

    def __init__(self, *, latency: int, line_bits: int = 16, loss_bits: int = 8) -> None:
        self._latency = latency
        super().__init__(
            {
                "report": In(1),
                "locked": In(1),
                "coasted": In(1),
                "lost": In(1),
                "strobe": Out(1),
                "coasted_lines": Out(line_bits),
                "lock_losses": Out(loss_bits),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        reported = delayed(m, self.report & self.locked, name="reported")
        m.d.comb += self.strobe.eq(delayed(m, reported, self._latency - 1, name="settling"))
        for count, event in (
            (self.coasted_lines, reported & self.coasted),
            (self.lock_losses, self.lost),
        ):
            more = count + 1
            with m.If(event & ~more[-1]):
                m.d.sync += count.eq(more)
        return m
