"""The standard rasters, as the gateware and the signal generator both know them."""

from dataclasses import dataclass, replace
from typing import Literal

from ..errors import ParameterError, require_text

US = 1e-6
PIXEL_BITS = 12
PIXELS = range(16, 2**PIXEL_BITS)  # that a user may ask for, in a line or across a picture


@dataclass(frozen=True, kw_only=True)
class Vertical:
    """Vertical sync. The kinds are:

    - ``half-line``: two broad pulses a line, between runs of equalizers, as in broadcast video
    - ``full-line``: one broad pulse a line
    - ``unserrated``: low throughout
    - ``xor``: the line pulses carry on, inverted
    """

    kind: Literal["half-line", "full-line", "unserrated", "xor"]
    first_line: float  # where field 1's starts: 4.0 is the start of line 4
    lines: float
    broad_s: float = 0.0
    broad_delay_s: float = 0.0  # after the start of its line; tri-level only
    equalizers: int = 0  # before the broad pulses, and again after them
    equalizer_s: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Window:
    """Where the picture is, as BT.601 and CEA-861 place it."""

    pixels: int  # in a whole line
    left: int  # from the line's start
    width: int
    top: int  # lines from the start of field 1's vertical sync
    height: int  # of a field

    @property
    def bottom(self) -> int:
        """The first line after the picture."""
        return self.top + self.height

    def with_pixels(self, pixels: int) -> "Window":
        """The same part of a line of so many `pixels`."""
        left, width = (round(each * pixels / self.pixels) for each in (self.left, self.width))
        return replace(self, pixels=pixels, left=left, width=min(width, pixels - left - 1))


@dataclass(frozen=True, kw_only=True)
class Raster:
    """A format's timing. A tri-level line starts between two halves, each `sync_s` long."""

    name: str
    line_s: float
    lines: int  # in a frame
    interlaced: bool = False
    sync_s: float
    tri_level: bool = False
    vertical: Vertical
    window: Window

    @property
    def halves(self) -> int:
        """The half lines in a field."""
        return self.lines if self.interlaced else 2 * self.lines


_NTSC = Raster(
    name="ntsc",
    line_s=1001 / 15.75e6,
    lines=525,
    interlaced=True,
    sync_s=4.7 * US,
    vertical=Vertical(
        kind="half-line",
        first_line=4,
        lines=3,
        broad_s=27.1 * US,
        equalizers=6,
        equalizer_s=2.3 * US,
    ),
    window=Window(pixels=858, left=122, width=720, top=18, height=240),
)
_PAL = Raster(
    name="pal",
    line_s=64 * US,
    lines=625,
    interlaced=True,
    sync_s=4.7 * US,
    vertical=Vertical(
        kind="half-line",
        first_line=1,
        lines=2.5,
        broad_s=27.3 * US,
        equalizers=5,
        equalizer_s=2.35 * US,
    ),
    window=Window(pixels=864, left=132, width=720, top=22, height=288),
)
_VGA = Raster(
    name="vga",
    line_s=800 / 25.175e6,
    lines=525,
    sync_s=96 / 25.175e6,
    vertical=Vertical(kind="unserrated", first_line=1, lines=2),
    window=Window(pixels=800, left=144, width=640, top=35, height=480),
)


def _enhanced(name: str, base: Raster, *, first_line: int, broad_lines: int) -> Raster:
    """The interlaced `base`, with every line in every field."""
    window, t = base.window, 1 / 27e6
    return Raster(
        name=name,
        line_s=window.pixels * t,
        lines=base.lines,
        sync_s=63 * t,
        vertical=Vertical(
            kind="full-line",
            first_line=first_line,
            lines=broad_lines,
            broad_s=(window.pixels - 63) * t,
        ),
        window=replace(window, top=2 * window.top, height=2 * window.height),
    )


def _high_definition(name: str, clock_hz: float, pixels: int) -> Raster:
    t, interlaced = 1 / clock_hz, "i" in name
    if "720" in name:
        lines, sync, broad_from, broad_to = 750, 40, 260, 1540
        window = Window(pixels=pixels, left=260, width=1280, top=25, height=720)
    else:
        lines, sync, broad_from, broad_to = 1125, 44, 132, 1012 if interlaced else 2112
        top, height = (20, 540) if interlaced else (41, 1080)
        window = Window(pixels=pixels, left=192, width=1920, top=top, height=height)
    return Raster(
        name=name,
        line_s=pixels * t,
        lines=lines,
        interlaced=interlaced,
        sync_s=sync * t,
        tri_level=True,
        vertical=Vertical(
            kind="half-line" if interlaced else "full-line",
            first_line=1,
            lines=5,
            broad_s=(broad_to - broad_from) * t,
            broad_delay_s=broad_from * t,
        ),
        window=window,
    )


RASTERS = {
    raster.name: raster
    for raster in (
        _NTSC,
        _PAL,
        replace(_NTSC, name="240p", lines=262, interlaced=False),
        replace(_PAL, name="288p", lines=312, interlaced=False),
        _enhanced("480p", _NTSC, first_line=7, broad_lines=6),
        _enhanced("576p", _PAL, first_line=1, broad_lines=5),
        _VGA,
        _high_definition("720p60", 74.25e6, 1650),
        _high_definition("720p50", 74.25e6, 1980),
        _high_definition("1080i60", 74.25e6, 2200),
        _high_definition("1080i50", 74.25e6, 2640),
        _high_definition("1080p60", 148.5e6, 2200),
        _high_definition("1080p50", 148.5e6, 2640),
        _high_definition("1080p30", 74.25e6, 2200),
        _high_definition("1080p25", 74.25e6, 2640),
        _high_definition("1080p24", 74.25e6, 2750),
    )
}


def check_pixels(pixels: int | None) -> None:
    if pixels is not None and not (isinstance(pixels, int) and pixels in PIXELS):
        raise ParameterError(
            f"pixels must be a whole number from {PIXELS[0]} to {PIXELS[-1]}, not {pixels}"
        )


def display_name(raster: Raster) -> str:
    """Such as ``720x480i@60``."""
    window, fields = raster.window, 1 + raster.interlaced
    hertz = round(fields / (raster.lines * raster.line_s))
    return f"{window.width}x{fields * window.height}{'i' * raster.interlaced}@{hertz}"


#: Every name of each raster. A colour system, or the lack of one, does not change it.
RASTER_NAMES = {
    **RASTERS,
    **dict.fromkeys(["480i", "525i", "pal-m", "pal-60", "ntsc-443"], _NTSC),
    **dict.fromkeys(["576i", "625i", "pal-n", "secam"], _PAL),
    **{f"{name}-mono": each for name, each in RASTERS.items() if each.vertical.equalizers},
    **{display_name(each): each for each in RASTERS.values()},
}


def raster_named(name: str) -> Raster:
    require_text(raster=name)
    try:
        return RASTER_NAMES[name.lower()]
    except KeyError:
        raise ParameterError(
            f"there is no raster {name!r}; choose from {', '.join(RASTERS)}"
        ) from None
