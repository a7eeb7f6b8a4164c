"""A long signal is measured a section at a time, so that memory does not grow with it."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Flags, Floats
from ..spool import Spool
from .structure import SyncStructure

MARGIN_S = 0.1  # five fields or more


class Section:
    """The host's `sync` from `start_s` to `stop_s`, and a margin beyond: all that is `seen_s`.

    What it shows in the margins belongs to the neighbours, who see it with both its sides.
    """

    def __init__(self, sync: Spool, start_s: float, stop_s: float) -> None:
        self.start_s, self.stop_s = start_s, stop_s
        margin_s = min(MARGIN_S, (stop_s - start_s) / 2)
        self.seen_s = max(0.0, start_s - margin_s), min(sync.end_s, stop_s + margin_s)
        self.sync = sync.between(*self.seen_s)["sync"]

    @cached_property
    def structure(self) -> SyncStructure:
        return SyncStructure(self.sync, self.seen_s[1], self.seen_s[0])

    def owns(self, times_s: ArrayLike) -> Flags:
        """Which are not in a margin."""
        return np.greater_equal(times_s, self.start_s) & np.less(times_s, self.stop_s)

    def own(self, times_s: ArrayLike) -> Floats:
        return np.asarray(times_s, float)[self.owns(times_s)]
