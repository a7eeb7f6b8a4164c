"""How a signal sits in an ADC's range: absent, too small, or against an end."""

from typing import Literal

import numpy as np

from ..arrays import Flags, Ints
from ..captures import Channel
from ..scaling import ScaledChannel
from .codes import WIDTHS, Codes
from .levels import Levels
from .slicing import sync_of
from .structure import SyncStructure

End = Literal["bottom", "top"]

MEAN_S = 2e-6  # a mean of so long hides noise and colour, and keeps sync
FLAT_S, FEWEST_FLAT = 1e-6, 8  # noise does not leave a code alone for so long, and so many samples
LEAST_PILE = 0.015  # of the samples; sync's tips are about 7 %
CLIPPED_PEAKS = 0.03  # of the samples, at the top code
USUAL_SWING = (2.9, 5.0)  # from sync's tip to a bright picture's peak, in sync heights
_LINES_READ = 16


def mean_levels(codes: Codes) -> np.ndarray:
    """Each of `MEAN_S`."""
    rows, length = codes.levels.shape
    each = min(max(2, round(MEAN_S * codes.rate_hz)), length // 4)
    return np.asarray(codes.levels[:, : length // each * each].reshape(rows, -1, each).mean(axis=2))


def is_only_noise(codes: Codes) -> bool:
    """Whether its level moves no more than its noise would move it, but for slow hum."""
    means = mean_levels(codes)
    each = codes.levels.shape[1] // means.shape[1]
    noise = np.diff(codes.levels).std() / np.sqrt(each)
    moves = means[:, 2:] - means[:, :-2]
    return bool(moves.std() <= 1.25 * noise and abs(moves).max() <= max(1, 6 * noise))


def sync_levels(channel: Channel, rate_hz: float) -> Levels | None:
    """In the codes of a short channel. None if it has no lines."""
    structure = SyncStructure(sync_of(channel, rate_hz), channel.samples / rate_hz)
    if not structure.lines:
        return None
    run = max(structure.runs, key=lambda each: each.plain.sum())
    return Levels.of(ScaledChannel(channel, rate_hz), run, np.flatnonzero(run.plain), _LINES_READ)


def piled_ends(codes: Codes) -> list[End]:
    """The ends of the ADC's range at which many samples lie."""
    low, high = int(codes.used[0]), int(codes.used[-1])
    bits = codes.width - codes.changing.start
    piles: list[End] = []
    if bits < WIDTHS[0]:
        return piles
    if low == 0 and np.mean(codes.levels == low) > LEAST_PILE:
        piles.append("bottom")
    if high == (1 << bits) - 1 and np.mean(codes.levels == high) > LEAST_PILE:
        piles.append("top")
    return piles


def is_cut_flat(codes: Codes, end: End) -> bool:
    """Whether the noise that is on every other level is missing at that end."""
    levels = codes.levels
    is_flat = _flat(levels, max(FEWEST_FLAT, round(FLAT_S * codes.rate_hz)))
    at_end = levels == codes.used[0 if end == "bottom" else -1]
    inside = (levels != codes.used[0]) & (levels != codes.used[-1])
    if np.sum(is_flat & inside) > 0.02 * inside.sum():
        return False
    if end == "top" and at_end.mean() > CLIPPED_PEAKS and not (is_flat & at_end).any():
        return True  # colour's peaks are too short to be flat
    return bool(np.mean(is_flat & at_end) > LEAST_PILE / 2)


def is_out_of_proportion(levels: Levels | None, is_on_sync: bool) -> bool:
    """Whether a signal that rests on an end has lost some of its sync there, or of its picture.

    With no noise, only this tells clipping from a design that uses every code.
    """
    if not levels or levels.porch_v <= levels.tip_v:
        return True
    swing = (levels.peak_v - levels.tip_v) / (levels.porch_v - levels.tip_v)
    return swing > USUAL_SWING[1] if is_on_sync else swing < USUAL_SWING[0]


def _flat(levels: Ints, length: int) -> Flags:
    """Which samples are in a run of one code that is so long."""
    starts = np.flatnonzero(np.diff(levels, prepend=-1))
    lengths = np.diff(starts, append=levels.size)
    return np.repeat(lengths >= length, lengths).reshape(levels.shape)
