"""Where pixels wait for the sink."""

from types import SimpleNamespace
from typing import Any

from amaranth.hdl import Module, Signal
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from ...lib.ring import ring


def pixel_layout(bits: int) -> data.StructLayout:
    """`first` is of a field and `last` of a line. `odd` is high throughout field 1."""
    return data.StructLayout({"data": bits, "first": 1, "last": 1, "odd": 1})


class OptionalStream(wiring.Signature):
    """A stream that flows with no sink on it, since the sink may be on the AXI ports.

    It has a stream's members, so it connects to any. But its own `ready` starts high.
    """

    def __init__(self, payload: Any) -> None:
        super().__init__(stream.Signature(payload).members)
        self._own = wiring.Signature({**self.members, "ready": In(1, init=1)})

    def create(self, *, path: Any = None, src_loc_at: int = 0) -> Any:
        interface = self._own.create(path=path, src_loc_at=1 + src_loc_at)
        interface.signature = self
        return interface

    def is_compliant(self, obj: Any, **how: Any) -> bool:
        as_own = SimpleNamespace(**vars(obj) | {"signature": self._own})
        return self._own.is_compliant(as_own, **how)


class PixelFifo(wiring.Component):
    """Holds two lines of pixels or more, until the sink takes them.

    Begin a line only with `room`, which is for the `widest`.
    The first pixel after `field_starts` is marked, whichever line that turns out to be on.
    """

    def __init__(self, *, bits: int, widest: int) -> None:
        self._address_bits = (widest - 1).bit_length() + 1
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
        with m.If(self.field_starts | self.valid):
            m.d.sync += first.eq(self.field_starts)
        m.d.comb += [pixel.data.eq(self.data), pixel.first.eq(first)]
        m.d.comb += [pixel.last.eq(self.last), pixel.odd.eq(self.odd)]

        # It can never fill, so it needs half of the logic of Amaranth's own FIFO.
        m.submodules.queue = queue = ring(pixel.shape(), self._address_bits)
        write, read = queue.write_port(), queue.read_port()
        head = Signal(self._address_bits)
        tail = Signal(self._address_bits)
        level = (tail - head)[: self._address_bits]
        free = ~self.pixels.valid | self.pixels.ready
        m.d.comb += [write.addr.eq(tail), write.data.eq(pixel), write.en.eq(self.valid)]
        m.d.comb += [read.addr.eq(head), read.en.eq(free & (head != tail))]
        m.d.comb += [self.pixels.payload.eq(read.data), self.room.eq(~level[-1])]
        m.d.sync += [tail.eq(tail + write.en), head.eq(head + read.en)]
        with m.If(free):
            m.d.sync += self.pixels.valid.eq(read.en)
        return m
