"""Finds a bit that never changes, although the bits below it carry into it."""

import numpy as np

from .codes import Codes
from .glitches import has_glitches

FEWEST_LEVELS = 12  # fewer may all share a bit by chance
MANY_CARRIES = 16  # into the bits above one, which cannot all miss it by chance
PARTS = 8  # of the range of the bits below one; a signal that passes it is seen in nearly all
FEWEST_WRAPS = 4
MOST_AT_END = 0.1  # of the samples; more are clipped there, not wrapped round


def stuck_bits(codes: Codes) -> list[int]:
    """Those that never change, although the signal goes through the codes where they would."""
    bits, stuck = codes.changing, []
    if len(codes.used) < FEWEST_LEVELS:
        return []
    if bits.start and not _is_padding(codes, bits.start - 1):
        stuck.append(bits.start - 1)
    for bit in range(bits.start + 1, min(bits.stop + 1, codes.width + (not codes.is_width_known))):
        if codes.changes >> bit & 1:
            continue
        # Once one is stuck, so is any other among bits that change: its own test needs them all.
        if not (_is_passed(codes, bit - bits.start) or (stuck and bit < bits.stop)):
            continue
        if bit < bits.stop or _wraps_round(codes):
            stuck.append(bit)
    return stuck


def _is_padding(codes: Codes, bit: int) -> bool:
    """Of the highest of the low bits that never change. A left-justified word ends in zeros."""
    if codes.is_high(bit):
        return bit > 0 and codes.is_high(bit - 1)
    return bit > 0 or not codes.is_width_stated


def _wraps_round(codes: Codes) -> bool:
    """Clipping and glitches also reach both ends of the bits that change."""
    at_ends = (np.mean(codes.levels == end) for end in codes.used[[0, -1]])
    return max(at_ends) < MOST_AT_END and not has_glitches(codes, fewest_heights=3)


def _is_passed(codes: Codes, place: int) -> bool:
    """Whether the bits below that place in the levels carry into it."""
    if len(np.unique(codes.used >> place + 1)) >= MANY_CARRIES:
        return True
    size = 1 << place
    parts = min(PARTS, size)
    if len(np.unique(codes.used % size * parts // size)) < min(parts, PARTS - 1):
        return False
    # With the carry lost, a small step through it is a jump across the range of those bits.
    before, after = codes.levels[:, :-1], codes.levels[:, 1:]
    low_step = after % size - before % size
    wraps = (abs(low_step) >= size - max(1, size // PARTS)) & (abs(after - before) < 2 * size)
    pairs = before[wraps].astype(np.int64) << 16 | after[wraps]
    return len(np.unique(pairs)) >= FEWEST_WRAPS
