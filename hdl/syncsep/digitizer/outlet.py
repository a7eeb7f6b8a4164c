"""Where pixels wait for the sink."""

from amaranth.hdl import Module, Signal
from amaranth.lib import data, stream, wiring
from amaranth.lib.fifo import SyncFIFOBuffered
from amaranth.lib.wiring import In, Out

from ..compare import at_least


def pixel_layout(bits: int) -> data.StructLayout:
    """`first` is of a field and `last` of a line. `odd` is high throughout field 1."""
    return data.StructLayout({"data": bits, "first": 1, "last": 1, "odd": 1})


class Outlet(wiring.Component):
    """A queue of two lines or more. It has `room` if the `widest` line is sure to fit.

    The first pixel after `field_starts` is marked, whichever line that turns out to be on.
    """

    def __init__(self, *, bits: int, widest: int) -> None:
        self._half = 1 << (widest - 1).bit_length()
        super().__init__(
            {
                "data": In(bits),
                "valid": In(1),
                "last": In(1),
                "odd": In(1),
                "field_starts": In(1),
                "room": Out(1),
                "pixels": Out(stream.Signature(pixel_layout(bits))),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        pixel = Signal(self.pixels.payload.shape())
        first = Signal()
        m.submodules.queue = queue = SyncFIFOBuffered(
            width=len(pixel.as_value()), depth=2 * self._half + 1
        )
        with m.If(self.field_starts | self.valid):
            m.d.sync += first.eq(self.field_starts)
        m.d.comb += [
            pixel.data.eq(self.data),
            pixel.first.eq(first),
            pixel.last.eq(self.last),
            pixel.odd.eq(self.odd),
            queue.w_data.eq(pixel),
            queue.w_en.eq(self.valid),
            self.room.eq(~at_least(queue.level, self._half + 1)),
            self.pixels.payload.eq(queue.r_data),
            self.pixels.valid.eq(queue.r_rdy),
            queue.r_en.eq(self.pixels.ready),
        ]
        return m
