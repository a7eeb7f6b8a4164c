"""Draws the sync pulses."""

from collections.abc import Callable

from amaranth.hdl import Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...compare import at_least, exceeds
from ..formats import LEAD, Formats, Row
from .fields import FIELD
from .halves import half_signature


class Shaper(wiring.Component):
    """Each output is a clock after the counts. Of tri-level sync it draws the lower half."""

    LATENCY = 1

    def __init__(self, formats: Formats) -> None:
        self._formats = formats
        super().__init__(
            {
                "half": In(half_signature(formats)),
                "field": In(FIELD),
                "csync_n": Out(1, init=1),
                "hsync_n": Out(1, init=1),
                "vsync_n": Out(1, init=1),
                "odd_even": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        half, at = self.half, self.field.at

        def of(of_row: Callable[[Row], int]) -> Value:
            return self._formats.column(half.row, of_row)

        def under(count: Value, limit: Value) -> Value:
            return ~count[len(limit) :].any() & exceeds(limit, count[: len(limit)])

        vertical = Signal()
        doubled = Signal()
        m.d.comb += [
            vertical.eq(at_least(at, LEAD) & under(at, of(lambda row: row.vertical.stop))),
            doubled.eq(
                ~under(at, of(lambda row: row.doubled.start))
                & under(at, of(lambda row: row.doubled.stop))
            ),
        ]
        opens, closes = ~half.second | doubled, half.second | doubled
        sync = of(lambda row: row.sync)
        in_sync = under(half.since, sync)
        in_equalizer = under(half.since, of(lambda row: row.equalizer))
        bi_level = opens & Mux(doubled, in_equalizer, in_sync)
        tri_level = closes & under(half.left, sync)
        pulse = Mux(of(lambda row: row.raster.tri_level), tri_level, bi_level)

        before_broad = opens & under(half.since, of(lambda row: row.broad_delay))
        serration = closes & under(half.left, of(lambda row: row.serration))
        m.d.sync += [
            self.csync_n.eq(~(pulse | vertical & ~before_broad & ~serration)),
            self.hsync_n.eq(~(~half.second & in_sync)),
        ]
        with m.If((at == LEAD) & ~before_broad):
            m.d.sync += [self.vsync_n.eq(0), self.odd_even.eq(~half.second)]
        with m.Elif(~vertical):
            m.d.sync += self.vsync_n.eq(1)
        return m
