"""The composite format that a design was most likely meant to be, and the others it could be."""

import math

from syncsep.standards.formats import WIDE_SYNC_S

from ...formats.limits import USUAL, CompositeFormat


def nearest_format(line_s: float, halves: int | None, sync_s: float) -> CompositeFormat:
    """By the line and the field alone, so that no other mistake can change it."""

    def distance(format: CompositeFormat) -> float:
        raster = format.raster
        apart = abs(math.log(line_s / raster.line_s))
        if halves:
            apart += abs(math.log(halves / raster.halves)) / 4
            apart += 0.002 * (halves % 2 != raster.interlaced)
        if raster.name in ("vga", "480p"):  # these differ only in their sync
            apart += 0.002 * ((sync_s > WIDE_SYNC_S) != (raster.name == "vga"))
        return apart

    return min(USUAL, key=distance)


def lookalikes(format: CompositeFormat) -> list[str]:
    """The formats that one mistake would turn into just this one, each with its mistake."""
    raster, found = format.raster, []
    for other in (each.raster for each in USUAL):
        if other.halves == raster.halves + 1 and other.interlaced and other.line_s == raster.line_s:
            found.append(f"{other.name} without its half line")
        has_counts = (other.halves, other.window) == (raster.halves, raster.window)
        if has_counts and other.line_s != raster.line_s:
            found.append(f"{other.name} at {other.line_s / raster.line_s:.3g} times its clock")
    return found
