"""Chooses the filters' lengths."""

from amaranth.hdl import Module, Mux
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...lib.compare import at_least, roughly_among
from ..sizes import Sizes

# A line suits a level filter if it is so many times as long. That is a little over an octave, so
# that a line at the boundary does not hunt between two. The longest filter, never used for HD sync,
# takes shorter lines. It alone takes the burst out, so the next must leave SD to it.
LEAST_TIMES, MOST_TIMES = 52, 108
LEAST_TIMES_LONGEST, MOST_TIMES_NEXT = 48, 98
HD_BAND = 2

# 1080 lines at 24 or 25 frames a second have a sync of 0.59 µs, under a 60th of their line. A
# filter about as long as that would never reach its tip.
HD_FILTER_S, SLOW_HD_LINES_S = 0.55e-6, (34.5e-6, 38.5e-6)


class BandSelector(wiring.Component):
    """Fits the filters to the line rate.

    On `select` it takes the lowest `band` that `suits` lines of `interval` samples. On
    `try_another` it goes in turn to short filters, for HD, and to the longest, for noise.
    """

    def __init__(self, sizes: Sizes) -> None:
        self._sizes = sizes
        super().__init__(
            {
                "interval": In(sizes.period),
                "select": In(1),
                "try_another": In(1),
                "band": Out(sizes.band),
                "suits": Out(1),
                "changed": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        sizes, lengths = self._sizes, self._sizes.filter_lengths
        least = {length: length * LEAST_TIMES for length in lengths}
        least |= {lengths[0]: lengths[0] * LEAST_TIMES_LONGEST, lengths[-1]: 0}
        most = {length: length * MOST_TIMES for length in lengths}
        most |= {length: length * MOST_TIMES_NEXT for length in lengths[1:2]}
        most |= {lengths[0]: 2 ** len(self.interval)}
        least = {n: sizes.named(f"LEAST_LINE_FOR_{n}", line) for n, line in least.items()}
        most = {n: sizes.named(f"MOST_LINE_FOR_{n}", line) for n, line in most.items()}

        long_enough = {length: at_least(self.interval, least[length]) for length in lengths}
        suits = {n: long_enough[n] & ~at_least(self.interval, most[n]) for n in lengths}
        if len(lengths) > 2 and lengths[1] > HD_FILTER_S * sizes.sample_rate_hz:
            slow_hd = roughly_among(self.interval, *map(sizes.samples, SLOW_HD_LINES_S))
            long_enough[lengths[1]] &= ~slow_hd
            suits[lengths[1]] &= ~slow_hd
            suits[lengths[2]] |= slow_hd
        m.d.sync += self.suits.eq(sizes.by_band(self.band, suits.__getitem__))

        m.d.sync += self.changed.eq(self.select | self.try_another)
        with m.If(self.select):
            for band, length in reversed(list(enumerate(lengths))):
                with m.If(long_enough[length]):
                    m.d.sync += self.band.eq(band)
        with m.Elif(self.try_another):
            m.d.sync += self.band.eq(Mux(self.band == 0, min(HD_BAND, len(lengths) - 1), 0))
        return m
