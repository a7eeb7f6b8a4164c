"""How much a channel resembles video, and which way up: to choose channels, and to give hints."""

from functools import cached_property

import numpy as np

from ..captures import Channel
from ..scaling import ScaledChannel
from .levels import Levels
from .slicing import sync_of
from .structure import SyncStructure

GLANCE_S = 45e-3
COMPOSITE_SCORE = 2  # only what has both lines and a vertical scores more
_LINES_READ = 32


class _Glance:
    def __init__(self, channel: Channel, rate_hz: float) -> None:
        self._scaled = ScaledChannel(channel, rate_hz)
        self.structure = SyncStructure(sync_of(channel, rate_hz), channel.samples / rate_hz)

    @cached_property
    def score(self) -> float:
        """The part of the time in narrow line syncs, plus one each for verticals and porches."""
        structure = self.structure
        if not structure.lines:
            return 0.0
        run = max(structure.runs, key=lambda each: each.plain.sum())
        levels = Levels.of(self._scaled, run, np.flatnonzero(run.plain), _LINES_READ)
        if not (levels and run.line_s / 120 < np.median(run.widths_s[run.plain]) < run.line_s / 6):
            return 0.0
        has_vertical = structure.filled > 0.8 and len(structure.verticals_s) > 0
        return structure.filled + has_vertical + levels.has_porches


def video_score(channel: Channel, rate_hz: float) -> float:
    """Of a short channel, whichever way up is the better: 0 with no line rate, and up to 3."""
    return max(_Glance(each, rate_hz).score for each in (channel, channel.inverted()))


def is_upside_down(channel: Channel, rate_hz: float) -> bool:
    """By which way up its middle has verticals; or else lines; or else porches."""
    count = min(channel.samples, round(GLANCE_S * rate_hz))
    part = channel.part((channel.samples - count) // 2, count)
    upright, inverted = (_Glance(each, rate_hz) for each in (part, part.inverted()))
    if upright.structure.is_plainly_video != inverted.structure.is_plainly_video:
        return inverted.structure.is_plainly_video
    fewer, more = sorted([upright.structure.filled, inverted.structure.filled])
    if fewer < 0.5 and more > 0.9:
        return inverted.structure.filled == more
    return inverted.score > max(1, upright.score + 0.05)
