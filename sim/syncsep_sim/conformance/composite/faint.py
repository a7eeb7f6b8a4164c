"""Video whose lines show through the noise, though its pulses cannot be told from it."""

import numpy as np

from ...formats.limits import CompositeFormat
from ...measure.composite.reading import Readings
from ...measure.composite.survey import TOO_NOISY
from ...measure.noise import TipNoise
from ...measure.pulses import ON_TIME
from ...measure.slicing import line_syncs
from ...scaling import ScaledChannel
from ..item import Item
from .line_timing import rate_gauge, unclear_sync
from .nearest import nearest_format

_SAMPLED_LINES = 64
_LEAST_NOISE = 0.1  # of the whole signal's RMS: with less, it is not noise that hides the sync


def check_faint(
    scaled: ScaledChannel, expected: CompositeFormat | None
) -> tuple[str, list[Item]] | None:
    """The format's name, and the little that can be said. None if it is not such video."""
    channel = scaled.channel
    syncs = None if channel.is_logic else line_syncs(channel, scaled.rate_hz)
    if not syncs or len(syncs.starts_s) < _SAMPLED_LINES:
        return None
    starts_s = syncs.starts_s[:_SAMPLED_LINES]
    volts = scaled.volts(starts_s[0], starts_s[-1])[1]
    if TipNoise.of(scaled, starts_s, syncs.width_s, syncs.line_s).sample_v < _LEAST_NOISE * np.std(
        volts
    ):
        return None
    if not (format := expected or nearest_format(syncs.line_s, None, syncs.width_s)):
        return "", [unclear_sync(TOO_NOISY)]
    rate = rate_gauge(format)
    rate.add(Readings(rate.name, starts_s[0], 1 / syncs.line_s, ON_TIME / syncs.line_s))
    return format.name, [unclear_sync(TOO_NOISY), rate.item()]
