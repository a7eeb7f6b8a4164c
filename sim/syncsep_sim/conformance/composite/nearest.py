"""The composite format that a design was most likely meant to be, and the others it could be."""

import math

from syncsep.standards.formats import WIDE_SYNC_S

from ...formats.limits import COMPOSITE, NEAR_PART, USUAL, VARIANTS, CompositeFormat
from ...formats.names import other_formats
from ...measure.composite.meter import Meter
from ...measure.composite.sliced import SlicedVideo
from ...measure.composite.stretch import Stretch
from .burst import BurstCheck

_TRIAL_LINES = 200


def nearest_format(line_s: float, halves: int | None, sync_s: float) -> CompositeFormat | None:
    """By the line and the field, so that no other mistake can change it. None if none is near."""

    def errors(format: CompositeFormat) -> tuple[float, float]:
        raster = format.raster
        return abs(raster.line_s / line_s - 1), abs(halves / raster.halves - 1) if halves else 0

    def distance(format: CompositeFormat) -> float:
        (rate, lines), raster = errors(format), format.raster
        apart = rate + lines / 4 + 0.002 * bool(halves and halves % 2 != raster.interlaced)
        if raster.name in ("vga", "480p"):  # these differ only in their sync
            apart += 0.002 * ((sync_s > WIDE_SYNC_S) != (raster.name == "vga"))
        elif format not in USUAL:  # as do some of these, which are less likely
            apart += 0.004 + 0.002 * abs(math.log(sync_s / raster.sync_s))
        return apart

    # A line rate alone is near to one mode or another, whatever it is.
    formats = (*USUAL, *other_formats()) if halves else USUAL
    near = (each for each in formats if max(errors(each)) <= NEAR_PART)
    return min(near, key=distance, default=None)


def with_nearest_colour(video: SlicedVideo, format: CompositeFormat) -> CompositeFormat:
    """Another colour system is taken only when all that tells it apart is right."""
    if video.is_secam and format.raster == COMPOSITE["secam"].raster:
        return COMPOSITE["secam"]
    variant = next((each for each in VARIANTS if each.burst and each.raster == format.raster), None)
    if not (video.tone and variant and variant.burst):
        return format
    survey, check = video.survey, BurstCheck(video, variant, variant.burst)
    start_s = float(survey.sample_lines_s[0])
    stretch = Stretch(survey, video.sync, start_s, start_s + _TRIAL_LINES * survey.line_s)
    for readings in Meter(video).read(stretch):
        check.add(readings)
    read = [each for each in check.items() if each.name in ("subcarrier", "burst swing")]
    is_variant = all(each.value is not None and each.verdict != "fail" for each in read)
    return variant if is_variant else format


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
