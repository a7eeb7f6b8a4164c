"""Paces the search for a signal."""

import math

from amaranth.hdl import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...lib.compare import at_least
from ...lib.named import Named
from ..signatures import Slice
from ..sizes import Sizes

LOOK_S = 112e-6  # until a whole line has passed, stripes in the picture can pass for sync
LONG_TRY_S, SHORT_TRY_S = 800e-6, 240e-6  # with the longest filters, and with the others


class SearchTimer(wiring.Component):
    """Ends each try that finds nothing, and gives the next another `slice`.

    A try's time starts again on `progress`. It stands still while the pulses are `regular`, so that
    a vertical interval does not use it up. `looking` is high for about a line after `restart`.
    """

    def __init__(self, sizes: Sizes) -> None:
        self._sizes = sizes
        super().__init__(
            {
                "band": In(sizes.band),
                "progress": In(1),
                "regular": In(1),
                "restart": In(1),
                "locked": In(1),
                "expired": Out(1),
                "looking": Out(1),
                "slice": Out(Slice),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        beat_bits = self._sizes.period.width - 2

        def beats(name: str, seconds: float) -> Named:
            count = math.ceil(self._sizes.samples(seconds) / 2**beat_bits)
            unit = f"beats of {2**beat_bits} samples"
            return Named(name, count, unit, 2**beat_bits / self._sizes.sample_rate_hz)

        look = beats("LOOK", LOOK_S)
        long_try, short_try = beats("LONG_TRY", LONG_TRY_S), beats("SHORT_TRY", SHORT_TRY_S)
        in_beat = Signal(beat_bits + 1)
        beat = in_beat[-1]
        m.d.sync += in_beat.eq(in_beat[:-1] + 1)

        tried = Signal(range(long_try + 2))
        over = at_least(tried, long_try) | at_least(tried, short_try) & (self.band != 0)
        m.d.sync += [
            tried.eq(tried + (beat & ~self.regular)),
            self.expired.eq(beat & over & ~self.regular),
        ]
        with m.If(self.progress | self.expired):
            m.d.sync += tried.eq(0)

        last_band = (self.band != 0) | (len(self._sizes.filter_lengths) == 1)
        with m.If(self.locked):
            m.d.sync += self.slice.eq(Slice.USUAL)
        with m.Elif(self.expired & last_band):
            following = self.slice.as_value() + 1
            m.d.sync += self.slice.as_value().eq(Mux(self.slice == Slice.LOW, 0, following))

        looked = Signal(range(look + 1))
        m.d.comb += self.looking.eq(looked != look)
        with m.If(self.restart):
            m.d.sync += looked.eq(0)
        with m.Elif(beat & self.looking):
            m.d.sync += looked.eq(looked + 1)
        return m
