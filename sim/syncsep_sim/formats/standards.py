"""The video timings and levels that the generator draws."""

from dataclasses import dataclass, fields, replace
from typing import Any, Literal

from syncsep.standards.colour import COLOUR_STANDARDS, NTSC_HZ, PAL_HZ
from syncsep.standards.rasters import RASTERS, US, Raster, Vertical


@dataclass(frozen=True, kw_only=True)
class Colour:
    """A subcarrier and its burst. SECAM's is frequency modulated and runs on into the picture.

    `gain` scales the burst and the picture's chroma alike, as a poor cable does. A `steady`
    subcarrier keeps time when the lines do not, as a video recorder's does.
    """

    system: Literal["ntsc", "pal", "secam"]
    subcarrier_hz: float
    burst_start_s: float
    burst_s: float
    burst_peak_v: float
    gain: float = 1.0
    steady: bool = False


@dataclass(frozen=True, kw_only=True)
class Standard:
    """A video format. Blanking is at 0 V, and times within a line count from its start.

    A tri-level line starts at the rising crossing between two halves, each `sync_s` long.
    """

    name: str
    line_s: float
    lines: int  # in a frame
    interlaced: bool = False
    sync_s: float
    sync_v: float = 0.3
    tri_level: bool = False
    edge_s: float  # 10 to 90 %
    picture_start_s: float
    front_porch_s: float
    blank_lines: int  # from the start of vertical sync to the picture
    front_lines: int = 3  # whole blank lines from the picture to the next vertical sync
    vertical: Vertical
    colour: Colour | None = None
    setup: float = 0.0  # of white: how far black is above blanking

    @property
    def white_v(self) -> float:
        return 1.0 - self.sync_v

    @property
    def field_lines(self) -> float:
        return self.lines / 2 if self.interlaced else self.lines

    @property
    def field_s(self) -> float:
        return self.field_lines * self.line_s

    @property
    def frame_s(self) -> float:
        return self.lines * self.line_s

    def at_line_rate(self, line_hz: float) -> "Standard":
        """The same shape, in monochrome, with every time scaled."""
        factor = 1 / (line_hz * self.line_s)

        def times(item: Any) -> dict[str, Any]:
            names = (field.name for field in fields(item) if field.name.endswith("_s"))
            return {name: getattr(item, name) * factor for name in names}

        vertical = replace(self.vertical, **times(self.vertical))
        name = f"{self.name}@{line_hz / 1e3:g}kHz"
        return replace(self, name=name, vertical=vertical, colour=None, **times(self))


def on_raster(raster: Raster, **analog: Any) -> Standard:
    """The picture fills the raster's window, unless `analog` says otherwise."""
    window, pixel_s = raster.window, raster.line_s / raster.window.pixels
    timing = {key: value for key, value in vars(raster).items() if key != "window"}
    picture: dict[str, Any] = {
        "picture_start_s": window.left * pixel_s,
        "front_porch_s": (window.pixels - window.left - window.width) * pixel_s,
        "blank_lines": window.top,
        "front_lines": raster.halves // 2 - window.top - window.height,
    }
    return Standard(**timing, **(picture | analog))


NTSC = on_raster(
    RASTERS["ntsc"],
    sync_v=0.286,
    edge_s=0.14 * US,
    picture_start_s=9.4 * US,
    front_porch_s=1.5 * US,
    front_lines=3,
    colour=Colour(
        system="ntsc",
        subcarrier_hz=NTSC_HZ,
        burst_start_s=5.3 * US,
        burst_s=2.5 * US,
        burst_peak_v=0.143,
    ),
)
PAL = on_raster(
    RASTERS["pal"],
    edge_s=0.2 * US,
    picture_start_s=10.4 * US,
    front_porch_s=1.6 * US,
    front_lines=3,
    colour=Colour(
        system="pal",
        subcarrier_hz=PAL_HZ,
        burst_start_s=5.6 * US,
        burst_s=2.25 * US,
        burst_peak_v=0.15,
    ),
)
_SECAM_COLOUR = Colour(
    system="secam", subcarrier_hz=4.25e6, burst_start_s=5.6 * US, burst_s=0, burst_peak_v=0.107
)
# Its vertical is one pulse, shorter than half a line.
_819 = Standard(
    name="819",
    line_s=1 / (819 * 25),
    lines=819,
    interlaced=True,
    sync_s=2.5 * US,
    edge_s=0.1 * US,
    picture_start_s=7.5 * US,
    front_porch_s=0.5 * US,
    blank_lines=37,
    vertical=Vertical(kind="unserrated", first_line=1, lines=20 * US * 819 * 25),
)
# The computer's picture starts during its sync. On one wire it has to wait for a back porch.
_MAC = Standard(
    name="mac",
    line_s=704 / 15.6672e6,
    lines=370,
    sync_s=288 / 15.6672e6,
    edge_s=0.05 * US,
    picture_start_s=358 / 15.6672e6,
    front_porch_s=14 / 15.6672e6,
    blank_lines=25,
    vertical=Vertical(kind="unserrated", first_line=1, lines=4),
)
# Its burst dips well below half of the sync height.
_NES = replace(
    NTSC,
    name="nes",
    lines=262,
    interlaced=False,
    vertical=Vertical(kind="full-line", first_line=4, lines=3, broad_s=59.2 * US),
    colour=Colour(
        system="ntsc",
        subcarrier_hz=NTSC_HZ,
        burst_start_s=5.4 * US,
        burst_s=2.8 * US,
        burst_peak_v=0.2,
    ),
)


def _colour_variant(name: str) -> Standard:
    """NTSC's or PAL's lines and levels, with another subcarrier or the other's system."""
    standard = COLOUR_STANDARDS[name]
    base = NTSC if standard.raster.lines == NTSC.lines else PAL
    assert base.colour
    system: Any = "pal" if standard.swings else "ntsc"
    colour = replace(base.colour, system=system, subcarrier_hz=standard.subcarrier_hz)
    return replace(base, name=name, colour=colour)


def _computer(base: Standard, name: str, lines: int, kind: Any, first: float, n: float) -> Standard:
    return replace(
        base,
        name=name,
        lines=lines,
        interlaced=lines > 400,
        blank_lines=max(base.blank_lines, round(n) + 6),
        vertical=Vertical(kind=kind, first_line=first, lines=n),
    )


#: Every format that the generator knows, by name.
STANDARDS = {
    standard.name: standard
    for standard in (
        NTSC,
        PAL,
        replace(PAL, name="secam", colour=_SECAM_COLOUR),
        replace(NTSC, name="240p", lines=262, interlaced=False),
        replace(PAL, name="288p", lines=312, interlaced=False),
        *(on_raster(RASTERS[name], edge_s=2 / 27e6) for name in ("480p", "576p")),
        on_raster(RASTERS["vga"], edge_s=0.02 * US),
        *(
            on_raster(RASTERS[name], edge_s=4 * raster.line_s / raster.window.pixels)
            for name, raster in RASTERS.items()
            if raster.tri_level
        ),
        replace(NTSC.at_line_rate(150e3), name="150khz"),
        _NES,
        _computer(NTSC, "unserrated", 262, "unserrated", 4, 3),
        _computer(PAL, "zx80", 310, "unserrated", 1, 50),
        _computer(PAL, "neogeo", 264, "xor", 4, 8),
        _computer(NTSC, "xor-interlaced", 525, "xor", 4, 3),
        _computer(PAL, "bbc", 625, "unserrated", 1 + 1 / 3, 2),
        _computer(PAL, "electron", 312, "unserrated", 1 + 2 / 3, 2.5),
        _819,
        _MAC,
        *map(_colour_variant, ("pal-m", "pal-n", "pal-60", "ntsc-443")),
    )
}
