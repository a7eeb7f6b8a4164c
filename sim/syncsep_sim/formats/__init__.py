"""The formats that have names, and the one place where a name is looked up."""

from syncsep.standards.rasters import Vertical

from .names import VideoFormat, format_named
from .standards import NTSC, PAL, STANDARDS, Colour, Standard

__all__ = ["NTSC", "PAL", "STANDARDS", "Colour", "Standard", "Vertical", "VideoFormat"]
__all__ += ["format_named", "standard_named"]


def standard_named(name: str) -> Standard:
    return format_named(name).standard
