"""Where the picture is, against where the format has it."""

from dataclasses import dataclass, replace

from ...formats.mode import Axis, Mode
from ...measure.raster import MeasuredRaster
from ...measure.scan import usual
from .ruler import Ruler

MOST_PIXELS, MOST_LINES = 4, 2  # a picture that is moved by no more is shown by any display


@dataclass(frozen=True)
class Placing:
    """On one axis, in the ruler's units or in lines. Times count from sync's leading edge.

    The format's picture would be from `start` for `size`, and this one is `move` after that. If
    only a part of it is lit, `move` is the least that holds that part.
    """

    start: float
    size: float
    move: float = 0.0
    is_small: bool = True  # the move is
    is_whole: bool = False  # the picture has just the format's size
    is_too_large: bool = False
    porches: tuple[float, float] | None = None  # front and back, as measured

    @classmethod
    def of(
        cls,
        wanted: Axis,
        span: tuple[float, float] | None,
        *,
        total: float,
        sync: float,
        scale: float,
        slack: float,
        most: float,
    ) -> "Placing":
        size = scale * wanted.active
        if not span:
            return cls(scale * wanted.start, size)
        first, stop = span

        def move_from(start: float) -> float:
            early, late = first - start, stop - start - size
            return late if late > slack else early if early < -slack else 0.0

        # If the total or the sync is wrong, that is the finding: either porch may be the right one.
        starts = (
            scale * wanted.start,
            sync + scale * wanted.back,
            total - scale * wanted.front - size,
        )
        start = min(starts, key=lambda each: round(abs(move_from(each)), 1))
        placing = cls(start, size, porches=(total - stop, first - sync))
        if stop - first > size + 2 * slack:
            return replace(placing, start=starts[0], is_too_large=True)
        move, is_whole = move_from(start), stop - first >= size - 2 * slack
        is_small = abs(move) <= most * scale + slack
        return replace(placing, move=move, is_small=is_small, is_whole=is_whole)

    @property
    def shown_start(self) -> float:
        """Where a display that centres the picture would take it from."""
        return self.start + self.move * (self.is_whole or self.is_small)


def placings(raster: MeasuredRaster, mode: Mode, ruler: Ruler) -> tuple[Placing, Placing]:
    """Across, and down."""
    scan, area = raster.scan, raster.area
    across = Placing.of(
        mode.h,
        (area.left_s / ruler.unit_s, area.right_s / ruler.unit_s) if area else None,
        total=ruler.total,
        sync=usual(scan.h.widths_s) / ruler.unit_s,
        scale=ruler.per_pixel,
        slack=ruler.slack,
        most=MOST_PIXELS,
    )
    down = Placing.of(
        mode.v,
        (area.top, area.bottom) if area else None,
        total=int(scan.field_lines or mode.field_lines),
        sync=usual(scan.verticals) if len(scan.verticals) else mode.v.sync,
        scale=1,
        slack=0,
        most=MOST_LINES,
    )
    return across, down
