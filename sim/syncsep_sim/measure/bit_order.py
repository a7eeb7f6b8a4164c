"""Finds bits that are out of place, by putting them back and seeing the signal grow smoother.

Rewiring loses no information, so of all orders the true one is the quickest to write down as
errors of prediction. Each different run of four samples is one witness: a simulation repeats the
same edge on every line, and one coincidence must not count a hundred times.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Flags, Floats, Ints
from .codes import Codes

TONES_HZ = (0, 3.58e6, 4.43e6)  # a slope, and the two subcarriers
MOST_RUNS = 8000
SHORTLIST_RUNS, SHORTLIST = 800, 6  # every order is tried on so few runs, and so many on them all
SURE = 6.0  # standard deviations by which an order must beat the one that was given
CLEAR = 3.0  # and any other, to be named
QUIET_BITS = 2.0  # of error above the median, which noise may have
EDGE_LEVELS = 32  # edges are alike if their ends are in the same of so many parts of the range
LEAST_ODDS = 3.0  # the roughness that it takes away, over that which it adds


@dataclass(frozen=True)
class Rewiring:
    """`bits` are the two that are swapped, the ends of those reversed, or a misread sign."""

    kind: Literal["reversed", "swapped", "sign"]
    bits: tuple[int, ...]
    flipped: int = 0  # a sign that was turned over after the wires, to make the codes signed

    def undone(self, words: Ints) -> Ints:
        if self.kind == "sign":
            return words ^ 1 << self.bits[0]
        low, high = self.bits
        words = words ^ self.flipped
        for step in range((high - low + 1) // 2 if self.kind == "reversed" else 1):
            differ = (words >> low + step ^ words >> high - step) & 1
            words = words ^ differ * (1 << low + step | 1 << high - step)
        return words ^ self.flipped


def smoother_orders(codes: Codes) -> list[Rewiring]:
    """The order that is surely smoother than the one given, if any; then those it cannot beat."""
    runs = _distinct_runs(codes.words)
    few = np.ascontiguousarray(runs[:, :: 1 + runs.shape[1] // SHORTLIST_RUNS])
    listed = sorted(_rewirings(codes), key=lambda each: _roughness(each.undone(few), codes).sum())
    costs = {each: _roughness(each.undone(runs), codes) for each in listed[:SHORTLIST]}
    best = min(costs, key=lambda each: costs[each].sum())
    gains = _roughness(runs, codes) - costs[best]
    if gains.clip(0).sum() < LEAST_ODDS * (-gains).clip(0).sum():
        return []
    if best.kind == "sign" and _is_gathered(best.undone(runs), runs, codes):
        return [best]
    # A jump that only shrinks may be a true edge; one that is lost in the noise was not.
    counts = (gains < 0) | (costs[best] < np.median(costs[best]) + QUIET_BITS)
    if _sigmas(gains[counts & _are_independent(runs, best, codes)]) < SURE:
        return []
    rivals = [
        each
        for each, cost in costs.items()
        if (each.kind, each.bits) != (best.kind, best.bits) and _sigmas(cost - costs[best]) < CLEAR
    ]
    return [best, *rivals]


def _rewirings(codes: Codes) -> Iterator[Rewiring]:
    bits = codes.changing
    yield Rewiring("sign", (bits[-1],))
    pairs = list(combinations(bits, 2))
    # The lowest bit may have changed places with a high one that the signal never reaches.
    if bits.start and _toggles(codes, bits[-1]) >= _toggles(codes, bits[0]):
        pairs.append((bits.start - 1, bits[-1]))
    for flipped in {0, codes.sign}:
        if len(bits) > 3:  # or it is a swap
            yield Rewiring("reversed", (bits[0], bits[-1]), flipped)
        for pair in pairs:
            if not flipped or pair[1] == codes.width - 1:
                yield Rewiring("swapped", pair, flipped)


def _toggles(codes: Codes, bit: int) -> int:
    return int(np.count_nonzero(np.diff(codes.words >> bit & 1)))


def _is_gathered(mended: Ints, runs: Ints, codes: Codes) -> bool:
    """Whether a small signal had been split between the two ends of the range."""
    is_small = np.ptp(mended ^ codes.sign) < np.ptp(runs ^ codes.sign) / 4
    return bool(is_small and len(codes.used) > 8)


def _are_independent(runs: Ints, order: Rewiring, codes: Codes) -> Flags:
    """Noise makes one edge into many runs, so only one counts for each pair of levels."""
    moves = order.undone(runs) - runs
    is_edge = np.count_nonzero(np.diff(moves, axis=0), axis=0) == 1
    at = np.flatnonzero(is_edge)
    ends = (runs[[0, -1]][:, at] - runs.min()) * EDGE_LEVELS // (np.ptp(runs) + 1)
    directions = np.sign(moves[-1, at] - moves[0, at])
    firsts = np.unique((ends[0] * EDGE_LEVELS + ends[1]) * 3 + directions, return_index=True)[1]
    is_edge[at[firsts]] = False
    return np.asarray(~is_edge)


def _distinct_runs(words: Ints) -> Ints:
    """A column for each, in no order."""
    runs = sliding_window_view(words.astype(np.uint16), 4, axis=1).reshape(-1, 4)
    keys = np.sort(np.ascontiguousarray(runs).view(np.uint64).ravel())
    keys = keys[np.append(True, keys[1:] != keys[:-1])]
    keys = keys[:: 1 + len(keys) // MOST_RUNS].copy()
    return keys.view(np.uint16).reshape(-1, 4).T.astype(np.int32, order="C")


def _roughness(runs: Ints, codes: Codes) -> Floats:
    """The bits that it takes to write each run's error, as flat grey, a slope or a colour."""
    first, second, third, fourth = (runs ^ codes.sign).astype(np.float32)
    outer, inner = fourth - first, third - second
    error = (abs(second - first) + abs(inner) + abs(fourth - third)) / 3
    step = 1 << codes.changing.start
    for tone_hz in TONES_HZ:
        weight = np.float32(1 + 2 * np.cos(2 * np.pi * tone_hz / codes.rate_hz))
        # One number can be near zero by chance, so a share of the grey's error stays.
        error = np.minimum(error, abs(outer - weight * inner) + error / 8)
    return np.asarray(np.log2(step + error))


def _sigmas(gains: Floats) -> float:
    """How far their sum is above what even chances of a gain or a loss would give."""
    return float(gains.sum() / (np.sqrt(np.square(gains).sum()) or 1))
