"""What all of a dump's signals do in a time, from one pass over its changes."""

import numpy as np

from ..arrays import Floats, Ints
from .change_store import ChangeStore


def tally(store: ChangeStore, codes: int, start: float, stop: float) -> tuple[Ints, Floats]:
    """For each code: how often it changes between those ticks, and the part that it is not zero."""
    changes, high = np.zeros(codes, np.int64), np.zeros(codes)
    last, is_seen = np.zeros(codes, np.uint64), np.zeros(codes, bool)
    for owners, rows in store.parts():
        is_used = (rows["unknown"] == 0) & (rows["tick"] < stop)
        owners, ticks, values = owners[is_used], rows["tick"][is_used], rows["value"][is_used]
        is_first = np.diff(owners, prepend=-1) != 0
        before = np.where(is_first, last[owners], np.roll(values, 1))
        # A signal has its first known value from the start.
        ticks = np.where(is_first & ~is_seen[owners], start, np.maximum(ticks, start))
        changes += np.bincount(owners[(values != before) & (ticks > start)], minlength=codes)
        rises = (values != 0).astype(int) - (before != 0)
        high += np.bincount(owners, rises * (stop - ticks), codes)
        is_last = np.roll(is_first, -1)
        last[owners[is_last]], is_seen[owners] = values[is_last], True
    return changes, high / (stop - start or 1)
