"""Tells a dark picture from vertical sync."""

from amaranth.hdl import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..signatures import KEYS, SLICED, SYNC, levels_signature
from ..sizes import Sizes
from .integrator import CANDIDATE


class PictureDetector(wiring.Component):
    """Finds the lines that kept their sync and porches, and so are no part of a vertical.

    Members
    -------
    ordinary_line
        Now this is such a line.
    dark_picture
        The last one's picture was taken for a pulse, so the slice is too high. That comes of a
        border that is not blanked, which passes for the porches.
    """

    def __init__(self, sizes: Sizes) -> None:
        super().__init__(
            {
                "sync": In(SYNC),
                "keys": In(KEYS),
                "sliced": In(SLICED),
                "levels": In(levels_signature(sizes)),
                "candidate": In(CANDIDATE),
                "low": In(1),
                "line_closes": In(1),
                "tri_level": In(1),
                "in_vertical": In(1),
                "ordinary_line": Out(1),
                "dark_picture": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        sync, keys, levels, candidate = self.sync, self.keys, self.levels, self.candidate
        was_ordinary = Signal()
        was_broad = Signal()
        with m.If(self.line_closes):
            m.d.sync += was_ordinary.eq(sync.ordinary & ~levels.tip_stepped & ~self.tri_level)
            m.d.sync += was_broad.eq(sync.in_place & ~sync.ordinary)
        # When two resistors sum H and V, whole lines step down. In HD, they keep their sync.
        keeps_its_sync = levels.tip_stepped & ~candidate.shape.serrated | self.tri_level
        # The line after a one-pulse vertical is ordinary, and must not undo it.
        follows_a_vertical = was_broad & ~levels.height_fell
        m.d.comb += self.ordinary_line.eq(
            levels.porches_read & ~keeps_its_sync & ~follows_a_vertical
        )

        # Every pulse is shallow at its edges, so leave out the whole of a sync or a steep click.
        in_blanking = keys.around_sync | keys.before_porch | keys.back_porch
        in_picture = Signal()
        m.d.sync += in_picture.eq(~in_blanking & ~self.sliced.steep_edge & (in_picture | ~self.low))
        # A picture that only just reaches the slice gives short pulses, and no broad one.
        sliced = candidate.broadens | candidate.barely_low & in_picture
        was_sliced = Signal()
        with m.If(sliced | sync.done):
            m.d.sync += was_sliced.eq(~sync.done)
        with m.If(sync.done):
            m.d.sync += self.dark_picture.eq(was_sliced & was_ordinary & ~self.in_vertical)
        return m
