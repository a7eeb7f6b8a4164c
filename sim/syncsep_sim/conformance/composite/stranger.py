"""The one finding for video that is near no format: what it is, as a modeline to expect."""

import math

import numpy as np

from ...formats.limits import NEAR_PART
from ...formats.mode import MOST_PIXELS
from ...measure.composite.blanking import half_lines
from ...measure.composite.sliced import SlicedVideo
from ...measure.composite.stretch import stretches_of
from ..item import Item


def no_format(line_s: float, halves: int | None, modeline: str = "") -> Item:
    measured = f"{1e-3 / line_s:.3f} kHz" + (f", {halves / 2:g} lines a field" if halves else "")
    remedy = "check the clock, and the counts of clocks and lines"
    if modeline:
        remedy += f"; if it is meant, give --expect '{modeline}', whose pixels are assumed"
    return Item(
        name="format",
        verdict="fail",
        measured=measured,
        limits=f"within {100 * NEAR_PART:g} % of a format",
        message=f"no format is near to {measured}; {remedy}",
    )


def modeline_of(video: SlicedVideo, items: list[Item]) -> str:
    """From the values of `items`, with about a pixel a sample. Empty if none can describe it."""
    survey, values = video.survey, {each.name: each.value for each in items}
    hertz, sync_s, vertical = map(values.get, ("line rate", "sync width", "vertical sync's length"))
    if not (hertz and sync_s and vertical and survey.halves) or survey.windows.tri_level:
        return ""
    total = min(round(survey.scaled.rate_hz / hertz), MOST_PIXELS)
    # Where there is no picture to show a porch, the least is taken.
    front_s = values.get("front porch") or survey.windows.front_s
    start_s = values.get("picture start") or sync_s + survey.windows.back_s
    front, sync, start = (round(each * hertz * total) for each in (front_s, sync_s, start_s))
    active = total - front - max(start, sync)

    fields = 1 + survey.halves % 2
    lines, length = survey.halves * fields // 2, round(fields * vertical)
    before, after = _blank_lines(video, survey.halves)
    height = fields * (survey.halves // 2 - before - max(after, math.ceil(vertical)))
    if min(active, height, sync, length) < 1:
        return ""
    h = active, active + front, active + front + sync, total
    v = height, height + fields * before, height + fields * before + length, lines
    counts = " ".join(map(str, (*h, *v)))
    return f"{total * hertz / 1e6:.6g} {counts} -hsync -vsync" + " interlace" * (fields - 1)


def _blank_lines(video: SlicedVideo, halves: int) -> tuple[int, int]:
    """Before the start of vertical sync and after it, in every field of the first stretch."""
    survey, lit = video.survey, np.zeros(halves, bool)
    if not survey.scaled.channel.is_logic:
        stretch = next(each for each in stretches_of(survey, video.sync) if each.verticals)
        for each in stretch.verticals:
            lit |= half_lines(survey, stretch.pulses, each.start_s, np.arange(halves))[2]
    return int(np.argmax(lit[::-1])) // 2, int(np.argmax(lit)) // 2
