"""Gathers a dump's changes as a reader streams them, whatever the kind of file."""

import math
from dataclasses import replace

import numpy as np

from ..arrays import Ints
from .change_store import ChangeStore
from .dump import BIT_MASKS, Dump, Variable, Wanted

SILENCE_S = 0.04  # longer than any field
_RESET_TIMES = 64  # a reset may change things at so many times before a silence


class DumpRecorder:
    """Of `codes` signals, it takes those that `is_kept`, which are all unless some are `wanted`.

    Passing over the others saves time and disk. They are taken to be set.
    """

    def __init__(
        self,
        variables: list[Variable],
        codes: int,
        wanted: Wanted | None,
        *,
        unit_s: float | None,
        sampled_hz: float | None = None,
        subticks: int = 1,
    ) -> None:
        self._dump = dump = Dump(
            store=ChangeStore(),
            declarations=variables,
            unit_s=unit_s and unit_s / subticks,
            start=0,
            stop=0,
            sampled_hz=sampled_hz,
            subticks=subticks,
        )
        kept = [code for each in wanted(dump) for code in each.codes] if wanted else []
        self.is_kept = np.isin(np.arange(codes), kept) if kept else np.ones(codes, bool)
        self._is_set, self._grid = ~self.is_kept, 0
        self.subticks, self._first_ticks = subticks, np.empty(0, np.int64)
        self._masks, self._is_bus = np.zeros(codes, np.uint64), np.zeros(codes, bool)
        for each in variables:
            self._masks[each.code], self._is_bus[each.code] = BIT_MASKS[each.bits[2]], each.is_bus

    def add(self, codes: Ints, changes: np.ndarray, start: int | None) -> None:
        """`start` is the dump's first tick, once that is known."""
        masks, is_bus = self._masks.take(codes), self._is_bus.take(codes)
        unknown = changes["unknown"] & masks
        is_known = (unknown != masks) & (is_bus | (unknown == 0))
        if not self._is_set.all():
            self._is_set[codes.compress(is_known)] = True
        if start is not None:
            ticks = np.maximum(changes["tick"].compress(is_known & ~is_bus) - start, 0)
            if not self._grid or (ticks // self._grid * self._grid != ticks).any():
                self._grid = math.gcd(self._grid, int(np.gcd.reduce(ticks)))
        if len(self._first_ticks) < 2 * _RESET_TIMES:
            self._first_ticks = np.union1d(self._first_ticks, changes["tick"])[: 2 * _RESET_TIMES]
        self._dump.store.add(codes, changes)

    def finish(self, start: int, stop: int) -> Dump:
        dump, is_set = self._dump, self._is_set.tolist()
        dump.store.flush()
        variables = [v if is_set[v.code] else replace(v, is_set=False) for v in dump.declarations]
        silence, grid = self._silence(start), self._grid
        return replace(
            dump, declarations=variables, start=start, stop=stop, grid=grid, silence=silence
        )

    def _silence(self, start: int) -> int:
        """The ticks until the end of an early gap that dwarfs those after it, or 0."""
        ticks = np.append(start, self._first_ticks[self._first_ticks > start])
        ends, laters = ticks[1:-_RESET_TIMES], ticks[1 + _RESET_TIMES :]
        gaps = np.diff(ticks)[: len(ends)]
        is_long = (gaps * (self._dump.unit_s or 0) > SILENCE_S) & (gaps > 10 * (laters - ends))
        return int(ends[is_long].max(initial=start)) - start
