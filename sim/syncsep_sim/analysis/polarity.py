"""Whether a signal is upside down."""

from ..captures import Channel
from .likeness import likeness
from .slicing import sync_of
from .stretches import Contents

_LOOK_S = 45e-3


def is_upside_down(channel: Channel, rate_hz: float) -> bool:
    """Lines with a vertical settle it. Porches are the next best sign, given samples enough."""
    count = min(channel.samples, round(_LOOK_S * rate_hz))
    part = channel.part((channel.samples - count) // 2, count)
    upright, inverted = (
        Contents(sync_of(each, rate_hz), count / rate_hz).is_plainly_video
        for each in (part, part.inverted())
    )
    if upright != inverted:
        return inverted
    upright_score, inverted_score = likeness(channel, rate_hz)
    return inverted_score > max(1, upright_score + 0.05)
