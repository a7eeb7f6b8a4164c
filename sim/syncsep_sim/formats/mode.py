"""A video mode in pixels and lines, and the X11 modeline that spells one."""

import re
from dataclasses import dataclass

import numpy as np

from syncsep import ParameterError
from syncsep.standards.rasters import Raster

MOST_PIXELS = 16384  # in a line, and lines in a frame
EXAMPLE = "25.175 640 656 752 800 480 490 492 525 -hsync -vsync"

_MODELINE = re.compile(
    r"""\s*(?:modeline\s+)?(?:"[^"]*"\s+|(?!\d+\.?\d*\s)\S+\s+)?
    (\d{1,9}(?:\.\d*)?)((?:\s+\d{1,9}){8})((?:\s+\D\S*)*)\s*""",
    re.IGNORECASE | re.VERBOSE,
)
_FLAGS = {sign + pin for sign in "+-" for pin in ("hsync", "vsync", "csync")}
_FLAGS |= {"interlace", "doublescan", "csync", "composite"}


@dataclass(frozen=True)
class Axis:
    """The pixels of a line, or the lines of a field. Sync of no polarity may have either.

    An interlaced V's `sync` may end with a half line; `back` then has the other half.
    """

    active: int
    front: int
    sync: float
    back: float
    is_positive: bool | None

    @property
    def total(self) -> int:
        return self.start + self.active + self.front

    @property
    def start(self) -> int:
        """From the leading edge of sync to the picture."""
        return round(self.sync + self.back)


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
    csync_is_positive: bool | None = None
    other_lines: tuple[int, ...] = ()  # that a field may have instead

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

    def field_lines_like(self, lines: float | None) -> float:
        """Of the lengths that its field may have, the nearest to that."""
        return min([self.field_lines, *self.other_lines], key=lambda n: abs(n - (lines or 0)))

    @property
    def modeline(self) -> str:
        h, v, fields = self.h, self.v, self.fields
        clock = np.format_float_positional(self.pixel_hz / 1e6, 5, fractional=False, trim="-")
        counts = [*np.cumsum([h.active, h.front, h.sync, h.back])]
        counts += [*fields * np.cumsum([v.active, v.front, v.sync]), fields * self.field_lines]
        signs = {"hsync": h.is_positive, "vsync": v.is_positive, "csync": self.csync_is_positive}
        flags = ["-+"[sign] + pin for pin, sign in signs.items() if sign is not None]
        words = [clock, *(f"{each:.0f}" for each in counts), *flags]
        return " ".join(words + ["interlace"] * self.interlaced)


def from_modeline(text: str) -> Mode:
    """As X11 reads one, and `cvt` prints one: with a comment, a name or neither."""
    if not (found := _MODELINE.fullmatch(re.sub(r"#.*", "", text))):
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
    if interlaced := "interlace" in flags:  # the counts are of a frame, which X11 makes odd
        active, front, sync = -(-v.active // 2), v.front // 2, v.sync / 2
        v = Axis(active, front, sync, v.total // 2 - active - front - sync, v.is_positive)
    name = " ".join([found[1], *map(str, counts), *found[3].lower().split()])
    return Mode(name, pixel_hz, h, v, interlaced, csync_is_positive=_sign("csync", flags))


def _axis(counts: list[int], pin: str, flags: set[str]) -> Axis:
    active, start, stop, total = counts
    if not 0 < active <= start < stop <= total <= MOST_PIXELS:
        raise ParameterError(
            f"a modeline's picture, sync start, sync end and total must rise, up to {MOST_PIXELS}, "
            f"and {active} {start} {stop} {total} do not"
        )
    return Axis(active, start - active, stop - start, total - stop, _sign(pin, flags))


def _sign(pin: str, flags: set[str]) -> bool | None:
    signs = [sign == "+" for sign in "+-" if sign + pin in flags]
    if len(signs) > 1:
        raise ParameterError(f"a modeline takes +{pin} or -{pin}, not both")
    return signs[0] if signs else None
