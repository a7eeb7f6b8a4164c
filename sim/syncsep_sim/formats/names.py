"""What a format's name means. It means the same in every command."""

import difflib
import re
from dataclasses import dataclass, fields, replace
from functools import cache

from syncsep import ParameterError
from syncsep.errors import require_text
from syncsep.standards.rasters import RASTER_NAMES, Raster, Vertical, Window, display_name

from .catalogue import MODES, television_mode
from .limits import COMPOSITE, CompositeFormat, component_limits, computer_limits
from .mode import Mode, from_modeline
from .standards import STANDARDS, Standard, on_raster

_MODE_ALIASES = {"svga": "800x600@60", "xga": "1024x768@60", "480i": "720x480i@60"}
_MODE_ALIASES |= {"576i": "720x576i@50"} | {f"720p{hz}": f"1280x720@{hz}" for hz in (24, 25, 30)}
_NAMES = list(dict.fromkeys([*STANDARDS, *COMPOSITE, *RASTER_NAMES, *_MODE_ALIASES, *MODES]))
_NOMINAL_PIXELS = 864  # in the line of a computer that has no count of its own here


@dataclass(frozen=True)
class VideoFormat:
    """As the generator draws it; as it is judged on one wire; and as it is on separate pins.

    It `is_composite` if it is usually on one wire.
    """

    standard: Standard
    limits: CompositeFormat
    mode: Mode
    is_composite: bool


def format_named(text: str) -> VideoFormat:
    """By any of its names, in any letter case, or by its X11 modeline."""
    require_text(format=text)
    if len(text.split()) > 3:
        return _of_mode(from_modeline(text))
    name = re.sub(r"(?<=\d)hz$", "", "".join(text.lower().replace("×", "x").split()))
    if rate := re.fullmatch(r"(.*[@pi])(\d{1,3}\.\d{1,6})", name):
        name = f"{rate[1]}{round(float(rate[2]))}"
    name = f"{name}rb" if name not in _NAMES and f"{name}rb" in MODES else name
    if name not in _NAMES:
        nearest = [each for each in _NAMES if each.startswith(f"{name}@")]
        nearest = nearest or difflib.get_close_matches(name, _NAMES, 4, 0.0)
        raise ParameterError(
            f"there is no format {text!r}; the nearest are {', '.join(nearest)}; or give a "
            f"modeline or a mode such as 800x600@60, or choose from {', '.join(STANDARDS)}"
        )
    format = _listed(name)
    return _at_rate(format, float(rate[2])) if rate else format


@cache
def other_formats() -> list[CompositeFormat]:
    """The modes as sync on green, and the standards that are no television's."""
    names = [*MODES, *(name for name, each in STANDARDS.items() if not each.colour)]
    return [_listed(name).limits for name in names if name not in RASTER_NAMES]


def _listed(name: str) -> VideoFormat:
    mode = MODES.get(_MODE_ALIASES.get(name, name))
    if not (raster := RASTER_NAMES.get(name)):
        return _of_mode(mode) if mode else _of_standard(STANDARDS[name])
    standard = STANDARDS.get(name, STANDARDS[raster.name])
    if name.endswith("-mono"):
        standard = replace(standard, name=name, colour=None)
    limits = COMPOSITE.get(name, COMPOSITE[raster.name])
    return VideoFormat(
        standard, limits, mode or MODES.get(raster.name) or MODES[display_name(raster)], True
    )


def _at_rate(format: VideoFormat, field_hz: float) -> VideoFormat:
    """As in 720p59.94. Its limits already allow for that."""
    standard = format.standard
    if abs(standard.field_s * field_hz * 1.001 - 1) > 1e-4:
        return format
    slowed = standard.at_line_rate(1 / (1.001 * standard.line_s))
    return replace(format, standard=replace(slowed, name=f"{standard.name} / 1.001"))


def _of_mode(mode: Mode) -> VideoFormat:
    """On one wire, it is sync on green."""
    h, v = mode.h, mode.v
    raster = Raster(
        name=mode.name,
        line_s=mode.line_s,
        lines=round(mode.fields * mode.field_lines),
        interlaced=mode.interlaced,
        sync_s=h.sync / mode.pixel_hz,
        vertical=Vertical(kind="unserrated", first_line=1, lines=v.sync),
        window=Window(pixels=h.total, left=h.start, width=h.active, top=v.start, height=v.active),
    )
    standard = on_raster(raster, edge_s=0.5 / mode.pixel_hz)
    return VideoFormat(standard, component_limits(raster), mode, False)


def _of_standard(standard: Standard) -> VideoFormat:
    """A computer's or a console's own timing, with a monitor's tolerances."""
    left, right = (
        round(_NOMINAL_PIXELS * each / standard.line_s)
        for each in (standard.picture_start_s, standard.line_s - standard.front_porch_s)
    )
    top, bottom = standard.blank_lines, int(standard.field_lines) - standard.front_lines
    window = Window(
        pixels=_NOMINAL_PIXELS, left=left, width=right - left, top=top, height=bottom - top
    )
    timing = {f.name: getattr(standard, f.name) for f in fields(Raster) if f.name != "window"}
    raster = Raster(**timing, window=window)
    return VideoFormat(standard, computer_limits(raster, standard), television_mode(raster), True)
