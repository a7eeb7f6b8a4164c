"""Grades a signal by how much of its sync the host can count."""

from enum import Enum, auto

import numpy as np

from ..scaling import ScaledChannel
from .levels import Levels
from .structure import SyncStructure

_RUNS_MEASURED = 8  # the longest
_LINES_READ = 64


class Quality(Enum):
    POOR = auto()  # nothing can be counted
    NOISY = auto()  # formats and verticals can, but not each line's sync
    CLEAN = auto()


def quality_of(structure: SyncStructure, scaled: ScaledChannel) -> Quality:
    """Heavy noise makes it poor, unless every vertical comes when it is due."""
    if not structure.segments or structure.is_broken_up:
        return Quality.POOR
    if scaled.channel.is_logic:
        return Quality.CLEAN
    longest = sorted(structure.runs, key=lambda run: -run.plain.sum())[:_RUNS_MEASURED]
    levels = (Levels.of(scaled, run, np.flatnonzero(run.plain), _LINES_READ) for run in longest)
    if not any(each and each.is_noisy for each in levels):
        return Quality.CLEAN
    return Quality.NOISY if _is_regular(structure) else Quality.POOR


def _is_regular(structure: SyncStructure) -> bool:
    """Whether each line rate has one known format, with a vertical wherever one is due."""
    segments = structure.segments
    if len(segments) != len(structure.runs) or structure.odd_verticals_s:
        return False
    return segments[0].start_s == structure.start_s and all(
        each.timing.field_hz
        and each.timing.standard_like(None)
        and len(each.verticals) > (each.stop_s - each.start_s) * each.timing.field_hz - 1
        for each in segments
    )
