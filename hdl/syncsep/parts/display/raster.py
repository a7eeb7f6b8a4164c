"""The output's timing, which nothing can interrupt."""

from amaranth.hdl import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...standards.rasters import Raster
from .modes import MODES, PORCH_BITS, ROW_BITS, SYNC_CLOCKS, WIDTH, X_BITS, of_mode, usual_porch

SHORTEST_PORCH = 1

#: Where the output is. A row starts as its sync does.
SCAN = wiring.Signature(
    {
        "is_50_hz": Out(1),
        "hsync": Out(1),
        "vsync": Out(1),
        "active": Out(1),
        "x": Out(X_BITS),  # while active, from the picture's left
        "y": Out(ROW_BITS),  # and from its top
        "row_ends": Out(1),  # now
        "last_row": Out(1),  # now the picture's last begins
    }
)

#: What is wanted of the next frame. It is taken as the picture ends.
REQUEST = wiring.Signature(
    {"is_50_hz": Out(1), "porch": Out(PORCH_BITS, init=usual_porch(MODES[0]))}
)


class DisplayRaster(wiring.Component):
    """Counts CEA-861's 720 by 480 or 720 by 576, whatever is requested of it.

    Only the vertical front porch varies, and that by one row a frame towards the `request`. A
    change between 50 and 60 Hz comes between two pictures, and starts at the standard's porch.
    """

    def __init__(self) -> None:
        super().__init__({"request": In(REQUEST), "scan": Out(SCAN)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        scan, request, is_50_hz = self.scan, self.request, self.scan.is_50_hz
        pixel = Signal(X_BITS)
        m.d.comb += scan.row_ends.eq(pixel == of_mode(is_50_hz, lambda e: e.window.pixels - 1))
        m.d.sync += pixel.eq(Mux(scan.row_ends, 0, pixel + 1))
        across = (pixel - of_mode(is_50_hz, lambda each: each.window.left))[:X_BITS]

        porch = Signal(PORCH_BITS, init=usual_porch(MODES[0]))
        row = Signal(ROW_BITS)  # of this part of the frame

        def lasts(rows: object, then: str) -> None:
            with m.If(scan.row_ends):
                m.d.sync += row.eq(row + 1)
                with m.If(row + 1 == rows):
                    m.d.sync += row.eq(0)
                    m.next = then

        height = of_mode(is_50_hz, lambda each: each.window.height)
        with m.FSM(name="frame") as fsm:
            with m.State("FRONT_PORCH"):
                lasts(porch, then="SYNC")
            with m.State("SYNC"):
                lasts(of_mode(is_50_hz, _sync_rows), then="BACK_PORCH")
            with m.State("BACK_PORCH"):
                lasts(of_mode(is_50_hz, lambda e: e.window.top - _sync_rows(e)), then="PICTURE")
            with m.State("PICTURE"):
                lasts(height, then="FRONT_PORCH")
        in_last_row = fsm.ongoing("PICTURE") & (row + 1 == height)

        with m.If(in_last_row & scan.row_ends):
            m.d.sync += is_50_hz.eq(request.is_50_hz)
            with m.If(request.is_50_hz != is_50_hz):
                m.d.sync += porch.eq(of_mode(request.is_50_hz, usual_porch))
            with m.Elif(request.porch > porch):
                m.d.sync += porch.eq(porch + 1)
            with m.Elif((request.porch < porch) & (porch != SHORTEST_PORCH)):
                m.d.sync += porch.eq(porch - 1)

        m.d.sync += [
            scan.hsync.eq(pixel < Mux(is_50_hz, SYNC_CLOCKS[1], SYNC_CLOCKS[0])),
            scan.vsync.eq(fsm.ongoing("SYNC")),
            scan.active.eq(fsm.ongoing("PICTURE") & (across < WIDTH)),
            scan.x.eq(across),
            scan.y.eq(row),
            scan.last_row.eq(in_last_row & (pixel == 0)),
        ]
        return m


def _sync_rows(mode: Raster) -> int:
    return int(mode.vertical.lines)
