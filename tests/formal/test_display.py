"""The display's raster keeps its shape, whatever is requested of it."""

from amaranth.hdl import Array, Mux

from syncsep.parts.display.raster import DisplayRaster
from tests.formal.prover import Proof

FRONT_PORCH, SYNC, BACK_PORCH, PICTURE = range(4)


def test_every_row_and_every_part_of_a_frame_is_whole(tmp_path):
    raster = DisplayRaster()
    proof = Proof(raster)
    scan, past = raster.scan, proof.past
    pixel, row, porch, state = map(proof.inner, ("pixel", "row", "porch", "frame_state"))

    def either(at_60_hz, at_50_hz):
        return Mux(scan.is_50_hz, at_50_hz, at_60_hz)

    # Each row is counted from 0 to its end.
    last_pixel = pixel == either(857, 863)
    proof.always((pixel <= either(857, 863)) & (pixel == past(Mux(last_pixel, 0, pixel + 1))))
    proof.always(scan.hsync == past(pixel < either(62, 64)))
    across = (pixel >= either(122, 132)) & (pixel < either(842, 852))
    proof.always(scan.active == past(across & (state == PICTURE)))
    proof.always(scan.vsync == past(state == SYNC))

    # So is each part of the frame, and they come in turn.
    rows = Array([porch, either(6, 5), either(30, 39), either(480, 576)])[state]
    proof.always(porch >= 1)
    part_ends = last_pixel & (row + 1 == rows)
    proof.always((row < rows) & (row == past(Mux(part_ends, 0, row + last_pixel))))
    proof.always(state == past((state + part_ends)[:2]))

    # Only between two pictures does anything change: the porch by a row, or else the raster.
    same_raster = scan.is_50_hz == past(scan.is_50_hz)
    proof.always(same_raster & (porch == past(porch)), when=~past(part_ends & (state == PICTURE)))
    proof.always(abs(porch - past(porch)) <= 1, when=same_raster)
    proof.always(porch == either(9, 5), when=~same_raster)
    assert proof.run(tmp_path, depth=4, tasks=["prove"]) == ["PASS"]
