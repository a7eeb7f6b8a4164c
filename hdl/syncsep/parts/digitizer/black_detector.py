"""Finds black in the picture, for a source whose porches are not at blanking."""

from amaranth.hdl import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...auto.levels.porch import Porch
from ...lib.delay import delayed
from ...lib.fixed import Fixed, Q
from .dimensions import Dimensions

SMOOTHED_PIXELS = 4  # takes out chroma, and leaves a stroke of text
DARK_LINES = 4  # in a field; a dropout or a step of offset darkens fewer
FRACTION_BITS = 1
CLEAN = 32  # the porch is over so many times the noise above the tip, or dips may be only noise


class BlackDetector(wiring.Component):
    """Gives `black` and the sync's `height`: the core's own, unless the picture shows them wrong.

    A ZX81 has white from one sync to the next, so the core takes white for blanking. The sign of
    that is picture far below the porch, though clear of the tip, and none far above it. The darkest
    level of such a field is black for the next.

    Members
    -------
    blanking, sync_height, tip, porch, noise, coasted
        The core's. They are taken with `line_ended`.
    pixel, valid, last
        The samples at the pixels of each line in the window.
    """

    def __init__(self, dimensions: Dimensions) -> None:
        self._level = level = dimensions.level
        super().__init__(
            {
                **dict.fromkeys(("blanking", "sync_height", "tip", "porch", "noise"), In(level)),
                "coasted": In(1),
                "line_ended": In(1),
                "field_starts": In(1),
                "valid": In(1),
                "last": In(1),
                "pixel": In(dimensions.bits),
                "black": Out(level),
                "height": Out(level),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        level = Q(self._level.whole_bits, FRACTION_BITS)
        tip = Signal(level)
        porch = Signal(level)  # from here on, levels are above the tip
        trusted = Signal(2)  # the syncs at this line's two ends
        with m.If(self.line_ended):
            clean = ~self.coasted & (porch / CLEAN).exceeds(self.noise)
            m.d.sync += trusted.eq(trusted << 1 | clean)
            with m.If(~self.coasted):
                m.d.sync += [tip.eq(self.tip), porch.eq(self.porch - self.tip)]

        m.submodules.smoothing = smoothing = Porch(level, samples=SMOOTHED_PIXELS)
        m.d.comb += [smoothing.sample.eq(Fixed.of(self.pixel)), smoothing.gate.eq(self.valid)]
        above = Signal(level.difference)
        m.d.sync += above.eq(smoothing.level - tip)
        luma = level(above.raw[:-1])
        valid, last = (delayed(m, getattr(self, n), 2, name=f"was_{n}") for n in ("valid", "last"))

        # White is 3.5 times as high as black. So if black is under half of the porch, white is
        # under twice it; in ordinary video it is not.
        too_bright = Signal()
        with m.If(valid & ~above.negative & (luma / 2).exceeds(porch)):
            m.d.sync += too_bright.eq(1)

        # A line that reaches the tip has a stray sync in it.
        lowest = Signal(level)
        has_sync = Signal()
        ended = delayed(m, valid & last, name="ended")
        with m.If(valid & lowest.exceeds(luma)):
            m.d.sync += lowest.eq(luma)
        with m.If(valid & (above.negative | (porch / 8).exceeds(luma))):
            m.d.sync += has_sync.eq(1)

        darkest = Signal(level)
        dark_lines = Signal(range(DARK_LINES + 1))
        with m.If(ended):
            m.d.sync += [lowest.raw.eq(-1), has_sync.eq(0)]
            with m.If(trusted.all() & ~has_sync & (porch / 2).exceeds(lowest)):
                m.d.sync += dark_lines.eq(dark_lines + (dark_lines != DARK_LINES))
                with m.If((dark_lines == 0) | darkest.exceeds(lowest)):
                    m.d.sync += darkest.eq(lowest)

        found = Signal()
        height = Signal(level, name="found_height")
        with m.If(self.field_starts):
            m.d.sync += [found.eq((dark_lines == DARK_LINES) & ~too_bright), height.eq(darkest)]
            m.d.sync += [dark_lines.eq(0), too_bright.eq(0)]
        # A core whose height stays lower has seen true blanking. One that drops in the picture has
        # only met the black, and overshoots.
        overrules = Signal()
        too_high = found & self.sync_height.exceeds(height)
        m.d.sync += overrules.eq(~self.field_starts & (overrules | too_high))
        black = Signal(level, name="found_black")
        m.d.sync += black.eq(tip + height)
        m.d.comb += [
            self.black.eq(Fixed.choose(overrules, black, self.blanking)),
            self.height.eq(Fixed.choose(overrules, height, self.sync_height)),
        ]
        return m
