"""A video mode in pixels and lines, and the X11 modeline that spells one."""

import re
from dataclasses import dataclass

from syncsep import ParameterError
from syncsep.standards.rasters import Raster

MOST_PIXELS = 16384  # in a line, and lines in a frame

_MODELINE = re.compile(
    r"""\s*(?:modeline\s+)?(?:"[^"]*"\s+|(?!\d+\.?\d*\s)\S+\s+)?
    (\d{1,5}(?:\.\d*)?)((?:\s+\d{1,9}){8})((?:\s+\D\S*)*)\s*""",
    re.IGNORECASE | re.VERBOSE,
)
_FLAGS = {"+hsync", "-hsync", "+vsync", "-vsync", "interlace", "doublescan"}
EXAMPLE = "25.175 640 656 752 800 480 490 492 525 -hsync -vsync"


@dataclass(frozen=True)
class Axis:
    """The pixels of a line, or the whole lines of a field. Sync of no polarity may have either."""

    active: int
    front: int
    sync: int
    back: int
    is_positive: bool | None

    @property
    def total(self) -> int:
        return self.active + self.front + self.sync + self.back

    @property
    def start(self) -> int:
        """From the leading edge of sync to the picture."""
        return self.sync + self.back


@dataclass(frozen=True)
class Mode:
    """A mode with a `television` raster is set in microseconds, so its pixels are not counted."""

    name: str
    pixel_hz: float
    h: Axis
    v: Axis
    interlaced: bool = False
    television: Raster | None = None
    has_disputed_rows: bool = False  # sources differ on V's porches

    @property
    def line_s(self) -> float:
        return self.h.total / self.pixel_hz

    @property
    def field_lines(self) -> float:
        return self.v.total + self.interlaced / 2

    @property
    def fields(self) -> int:
        """In a frame."""
        return 1 + self.interlaced


def from_modeline(text: str) -> Mode:
    if not (found := _MODELINE.fullmatch(text)):
        raise ParameterError(f"a modeline has a clock in MHz and eight counts, as in '{EXAMPLE}'")
    flags, counts = set(found[3].lower().split()), [int(each) for each in found[2].split()]
    if unknown := sorted(flags - _FLAGS):
        raise ParameterError(
            f"a modeline has no flag {unknown[0]!r}; choose from {', '.join(sorted(_FLAGS))}"
        )
    if not (pixel_hz := float(found[1]) * 1e6):
        raise ParameterError("a modeline's clock must be above zero")
    h = _axis(counts[:4], "hsync", flags)
    v = _axis([each * (1 + ("doublescan" in flags)) for each in counts[4:]], "vsync", flags)
    if interlaced := "interlace" in flags:  # the counts are of a frame
        if v.total % 2 == 0 or v.active % 2 or v.sync % 2:
            raise ParameterError(
                "an interlaced modeline needs an odd total of lines, and an even picture and sync"
            )
        active, front, sync = v.active // 2, v.front // 2, v.sync // 2
        v = Axis(active, front, sync, v.total // 2 - active - front - sync, v.is_positive)
    name = " ".join([found[1], *map(str, counts), *found[3].lower().split()])
    return Mode(name, pixel_hz, h, v, interlaced)


def _axis(counts: list[int], pin: str, flags: set[str]) -> Axis:
    active, start, stop, total = counts
    if not 0 < active <= start < stop <= total <= MOST_PIXELS:
        raise ParameterError(
            f"a modeline's picture, sync start, sync end and total must rise, up to {MOST_PIXELS}, "
            f"and {active} {start} {stop} {total} do not"
        )
    signs = [sign == "+" for sign in "+-" if sign + pin in flags]
    if len(signs) > 1:
        raise ParameterError(f"a modeline takes +{pin} or -{pin}, not both")
    return Axis(active, start - active, stop - start, total - stop, signs[0] if signs else None)
