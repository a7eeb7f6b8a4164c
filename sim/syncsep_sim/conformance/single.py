"""Video on one channel: analog, a DAC's bus, or composite sync on a pin."""

from dataclasses import replace

from ..formats.limits import CompositeFormat
from ..measure.composite.stretch import first_pulse_s
from ..scaling import ScaledChannel
from ..source.clip import Clip
from .composite import UNKNOWN_FORMAT, check_composite
from .composite.frame import frames_of
from .logic.judge import Judgement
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
    draw: bool,
) -> Judgement:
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
    is_listed = format not in ("", UNKNOWN_FORMAT)
    frames = frames_of(video) if draw and video else None
    return Judgement(format, items, frames, is_nearest=expected is None and is_listed)
