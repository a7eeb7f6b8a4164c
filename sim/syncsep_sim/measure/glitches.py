"""Finds data that was taken as it changed.

Such a sample has some bits of the old word and some of the new. Between 0111 and 1000 it may be
anything from 0000 to 1111, so lone samples leap where the signal passes a carry. True peaks know
nothing of carries, so they look the same with any offset added to the codes.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Flags, Ints
from .codes import Codes

LEAST_LEAP = 4  # in codes
OVER_NOISE = 3  # a leap's least height, in ranges of the noise
GRID = 64  # leaps are alike if they are in the same of so many parts of the range

#: A leap's least ratio to the steps around it; the share of them that carries must explain; and by
#: how many standard deviations that must beat chance. Many among colour, or a few that are plain.
PROOFS = ((1, 0.35, 7.0), (3, 0.85, 4.0))
_OFFSETS = [n * 40503 % 65536 for n in range(1, 17)]  # spread evenly over every power of two


@dataclass(frozen=True)
class Leaps:
    """Lone samples, each with the range in which the signal was at the time."""

    level: Ints
    low: Ints
    high: Ints

    @classmethod
    def of(cls, codes: Codes, ratio: int) -> "Leaps":
        """Each is given once, however often it is repeated."""
        runs = sliding_window_view(codes.levels, 5, axis=1)
        earlier, before, level, after, later = np.moveaxis(runs, 2, 0)
        noise = int(np.percentile(np.ptp(runs[:, ::16][..., [0, 1, 3, 4]], axis=2), 25))
        low, high = np.minimum(before, after), np.maximum(before, after)
        steps = np.maximum(high - low, np.maximum(abs(before - earlier), abs(later - after)))
        least = np.maximum(ratio * steps, max(LEAST_LEAP, OVER_NOISE * noise))
        is_lone = np.maximum(level - high, low - level) >= least
        margin = (noise + 1) // 2  # the sample that crossed the carry may be the one that is lost
        rows = np.array([level[is_lone], low[is_lone] - margin, high[is_lone] + margin])
        rows = rows.clip(codes.used[0], codes.used[-1])
        cells = (rows - codes.used[0]) * GRID // (np.ptp(codes.used) + 1)
        firsts = np.unique([GRID**2, GRID, 1] @ cells, return_index=True)[1]
        return cls(*rows[:, firsts])

    def are_mixes(self, offset: int = 0) -> Flags:
        """Whether each keeps the bits above the carry, with `offset` added to every code."""
        level, low, high = self.level + offset, self.low + offset, self.high + offset
        carried = np.frexp(low ^ high)[1]
        return np.asarray(level >> carried == low >> carried)

    @property
    def heights(self) -> int:
        """How many there are, to a power of two."""
        heights = abs(self.level - (self.low + self.high) // 2)[self.are_mixes()]
        return len(np.unique(np.rint(np.log2(heights))))

    def are_at_carries(self, share: float, sigmas: float) -> bool:
        mixes = self.are_mixes()
        if not len(mixes) or mixes.mean() < share:
            return False
        chances = np.mean([self.are_mixes(offset) for offset in _OFFSETS], axis=0).clip(0.1, 0.9)
        return bool(np.sum(mixes - chances) > sigmas * np.sqrt(np.sum(chances * (1 - chances))))


def has_glitches(codes: Codes, fewest_heights: int = 2) -> bool:
    """A miswired bit leaps at carries too, and so may a click, but always by one height."""
    for ratio, share, sigmas in PROOFS:
        leaps = Leaps.of(codes, ratio)
        if leaps.are_at_carries(share, sigmas) and leaps.heights >= fewest_heights:
            return True
    return False
