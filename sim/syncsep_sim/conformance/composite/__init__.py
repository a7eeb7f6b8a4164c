"""Judges video that has its sync on one wire: analog, a DAC's bus, or a logic pin."""

from dataclasses import replace
from typing import NamedTuple

from ...formats.limits import COMPOSITE, CompositeFormat
from ...measure.composite.sliced import FRAME_S, SlicedVideo, slice_video
from ...scaling import ScaledChannel
from ..item import Item, ambiguity, no_video, set_aside
from .confirmed import with_confirmed_failures
from .faint import check_faint
from .inspection import inspect
from .line_timing import unclear_sync
from .nearest import lookalikes, nearest_format, with_nearest_colour
from .stranger import modeline_of, no_format

__all__ = ["check_composite"]

UNKNOWN_FORMAT = "unknown"


class JudgedVideo(NamedTuple):
    """With no video, `format` is empty and one item fails. `video` is None unless it has sync."""

    format: str
    items: list[Item]
    video: SlicedVideo | None = None


def check_composite(scaled: ScaledChannel, expected: CompositeFormat | None) -> JudgedVideo:
    """Against the nearest format if none is `expected`."""
    if not (video := slice_video(scaled)):
        return JudgedVideo(*(check_faint(scaled, expected) or ("", [_no_lines(scaled)])))
    survey, format, items = video.survey, expected, [_polarity(video)]
    if not format:
        halves = None if survey.obstacle else survey.halves
        if not (format := nearest_format(survey.line_s, halves, survey.sync_s)):
            return _stranger(video)
        format = with_nearest_colour(video, format)
        if others := lookalikes(format):
            items.insert(0, ambiguity(format.name, others))
    return JudgedVideo(format.name, items + inspect(video, with_confirmed_failures(format)), video)


def _stranger(video: SlicedVideo) -> JudgedVideo:
    survey = video.survey
    if survey.obstacle:
        return JudgedVideo(UNKNOWN_FORMAT, [unclear_sync(survey.obstacle)], video)
    modeline = modeline_of(video, inspect(video, COMPOSITE["vga"]))  # any gives the same values
    return JudgedVideo(UNKNOWN_FORMAT, [no_format(survey.line_s, survey.halves, modeline)], video)


def _no_lines(scaled: ScaledChannel) -> Item:
    message = (
        f"there are no line syncs on {scaled.channel.name!r}; check the channel, that the "
        "design is out of reset, and that sync is several samples wide and clear of noise"
    )
    if scaled.channel.samples < FRAME_S * scaled.rate_hz:
        message += f"; simulate or record for {FRAME_S * 1e3:.0f} ms or more"
    return no_video(message)


def _polarity(video: SlicedVideo) -> Item:
    item = Item(name="polarity", verdict="ok", measured="sync low", limits="sync low")
    if not video.shows_polarity:
        return set_aside(item, video.survey.obstacle)
    if not video.is_inverted:
        return item
    return replace(
        item,
        verdict="fail",
        measured="sync high",
        message="sync goes high, and should go low; invert the signal",
        time_s=float(video.survey.sample_lines_s[0]),
    )
