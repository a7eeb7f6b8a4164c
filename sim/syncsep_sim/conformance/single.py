"""Video on one channel: analog, a DAC's bus, or composite sync on a pin."""

from dataclasses import replace
from pathlib import Path

from ..formats.limits import CompositeFormat
from ..scaling import ScaledChannel
from ..source.clip import Clip
from .composite import check_composite
from .composite.frame import draw_frame
from .composite.stretch import first_pulse_s
from .item import Item
from .unknowns import unknowns_item

LOGIC_RATE_HZ = 50e6  # a simulation's sync pin is sampled so fast, to resolve every tolerance
_BITS = 12


def check_channel(
    clip: Clip,
    name: str,
    expected: CompositeFormat | None,
    *,
    volts_per_unit: float | None,
    invert: bool,
    picture: Path | None,
) -> tuple[str, list[Item]]:
    """The format and the items."""
    clip = clip.focused([name], LOGIC_RATE_HZ)
    channel, timebase = clip.channel(name), clip.timebase
    channel = channel.inverted() if invert else channel
    scaled = ScaledChannel.of(channel, clip.rate_hz, bits=_BITS, volts_per_unit=volts_per_unit)
    format, items, video = check_composite(scaled, expected)
    items = [
        each if each.time_s is None else replace(each, time_s=each.time_s + timebase.start_s)
        for each in items
    ]
    if not timebase.sample_s:
        begin_s = timebase.start_s + (first_pulse_s(video.survey, video.sync) if video else 0.0)
        items.append(unknowns_item([clip.pin(name)], begin_s, timebase.stop_s))
    if picture and video:
        draw_frame(picture, video)
    return format, items
