"""The last few lines of the source."""

from amaranth.hdl import Cat, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...lib.compare import among
from ...lib.ring import ring
from .modes import ROW_BITS, WIDTH, X_BITS
from .raster import SCAN

LINES = 8


class LineStore(wiring.Component):
    """Gives each line on two rows. Field 2's are a row lower, where they belong on the screen.

    Members
    -------
    data, valid, first, last, odd
        The digitizer's stream.
    pixel, present
        The pixel at the scan's place, a clock later; and whether its line is in the store.
    """

    LATENCY = 1

    def __init__(self, bits: int) -> None:
        super().__init__(
            {
                "data": In(bits),
                "valid": In(1),
                "first": In(1),
                "last": In(1),
                "odd": In(1),
                "scan": In(SCAN),
                "pixel": Out(bits),
                "present": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        scan, slot_bits = self.scan, (LINES - 1).bit_length()
        m.submodules.lines = lines = ring(len(self.data), X_BITS + slot_bits)
        write, read = lines.write_port(), lines.read_port()

        column = Signal(X_BITS)
        whole_lines = Signal(ROW_BITS)  # of this field
        lower = Signal()
        line = Mux(self.first, 0, whole_lines)
        m.d.comb += [write.addr.eq(Cat(column, line[:slot_bits])), write.en.eq(self.valid)]
        m.d.comb += write.data.eq(self.data)
        with m.If(self.valid):
            m.d.sync += [column.eq(Mux(self.last, 0, column + 1)), whole_lines.eq(line + self.last)]
            m.d.sync += lower.eq(~self.odd)

        wanted = Mux(scan.y == 0, 0, (scan.y - lower)[1:ROW_BITS])
        m.d.comb += [read.addr.eq(Cat(scan.x, wanted[:slot_bits])), self.pixel.eq(read.data)]
        # It goes by the row's start, at which a line that is half written will stay ahead of it.
        begun = whole_lines + (column >= WIDTH // 2)
        with m.If(scan.x.all()):
            m.d.sync += self.present.eq(among((begun - wanted)[:ROW_BITS], range(1, LINES)))
        return m
