"""A dump's changes, kept in a temporary file so that memory does not grow with the dump."""

import os
import tempfile
import threading
import weakref
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, pairwise

import numpy as np

from syncsep.host.temporary import append_to

from ..arrays import Flags, Ints
from .merge import Steps, summed

#: `value` has a signal's bits, or those of a float; `unknown` has a 1 for each X or Z.
CHANGE = np.dtype([("tick", "i8"), ("value", "u8"), ("unknown", "u8")])
PART_CHANGES = 1 << 15
#: A block waits for so many changes of each signal, so that a signal is read in few pieces.
_BLOCK_CHANGES_EACH, _MOST_BLOCK_CHANGES = 64, 1 << 19

#: A signal's code, or the codes of single wires that make a bus, from its lowest bit up.
Source = int | tuple[int, ...]


class ChangeStore:
    """Takes changes in order of time. Each signal has a code, counted from 0."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._lock = threading.Lock()
        self._blocks: list[tuple[int, Ints, Ints]] = []  # first row, codes, and their bounds
        self.changes = 0
        self._waiting: list[tuple[Ints, np.ndarray]] = []
        self._codes = self._written = 0
        self._histories: dict[tuple[Source, int, int], History] = {}

    def add(self, codes: Ints, changes: np.ndarray) -> None:
        self._histories.clear()  # they are out of date
        self.changes += len(codes)
        self._waiting.append((codes, changes))
        self._codes = max(self._codes, int(codes.max(initial=0)) + 1)
        enough = min(_BLOCK_CHANGES_EACH * self._codes, _MOST_BLOCK_CHANGES)
        if self.changes - self._written >= enough:
            self.flush()

    def flush(self) -> None:
        """Write the changes that are waiting as one block, in order of their codes."""
        if not self._waiting:
            return
        every_code, parts = zip(*self._waiting, strict=True)
        self._waiting, self._written = [], self.changes
        codes, changes = np.concatenate(every_code), _joined(parts)
        counts = np.bincount(codes)
        present = np.flatnonzero(counts)
        # As the narrowest type, since numpy then sorts by radix.
        order = np.argsort(codes.astype(np.min_scalar_type(len(counts))), kind="stable")
        bounds = np.concatenate([[0], np.cumsum(counts[present])])
        self._blocks.append((self._append(changes.take(order)), present, bounds))

    def count(self, code: int) -> int:
        """How many changes a signal was given."""
        return sum(stop - start for start, stop in self._spans(code))

    def parts(self) -> Iterator[tuple[Ints, np.ndarray]]:
        """Codes, and their changes. In a part, each signal's are together."""
        self.flush()
        for first, codes, bounds in self._blocks:
            owners = codes.repeat(np.diff(bounds))
            for at in range(0, len(owners), PART_CHANGES):
                part = owners[at : at + PART_CHANGES]
                yield part, self.rows(first + at, len(part))

    def rows(self, first: int, count: int) -> np.ndarray:
        with self._lock:
            self._file.seek(first * CHANGE.itemsize)
            return np.frombuffer(self._file.read(count * CHANGE.itemsize), CHANGE)

    def history(self, source: Source, low: int, width: int) -> "History":
        """Of `width` bits of a signal, from bit `low` up."""
        if (key := (source, low, width)) not in self._histories:
            self.flush()
            known = (values[unknown == 0] for _, values, unknown in self._bits(*key))
            value = next((each[0] for each in known if len(each)), np.uint64(0))
            first, count, was_unknown = self._append(np.empty(0, CHANGE)), 0, False
            for ticks, values, unknown in self._bits(*key):
                if (is_unknown := unknown != 0).any():  # the value is held through each X or Z
                    known_at = np.where(is_unknown, 0, np.arange(1, len(values) + 1))
                    values = np.append(value, values)[np.maximum.accumulate(known_at)]
                differs = _differs(values, value) | _differs(is_unknown, was_unknown)
                differs[0] |= not count
                rows = np.empty(len(kept := np.flatnonzero(differs)), CHANGE)
                for name, column in (("tick", ticks), ("value", values), ("unknown", unknown)):
                    rows[name] = column.take(kept)
                self._append(rows)
                value, was_unknown, count = values[-1], is_unknown[-1], count + len(rows)
            self._histories[key] = History(self, first, count)
        return self._histories[key]

    def _append(self, changes: np.ndarray) -> int:
        with self._lock:
            first = self._file.seek(0, os.SEEK_END) // CHANGE.itemsize
            append_to(self._file, changes.view(np.uint8).data)
        return first

    def _bits(self, source: Source, low: int, width: int) -> Iterator[Steps]:
        """Ticks, values and unknown bits. Of the changes at one time, only the last counts."""
        if isinstance(source, tuple):
            if firsts := [rows["tick"][0] for c in source for rows in islice(self._changes(c), 1)]:
                wires = enumerate(source[low : low + width])
                yield from summed(self._as_bit(code, bit, min(firsts)) for bit, code in wires)
            return
        shift, mask = np.uint64(low), np.uint64((1 << width) - 1)
        for rows, after in pairwise(chain(self._changes(source), [None])):
            assert rows is not None
            ticks = rows["tick"]
            is_last = ticks != np.append(ticks[1:], -1 if after is None else after["tick"][0])
            if len(rows := rows if is_last.all() else rows.compress(is_last)):
                yield rows["tick"], rows["value"] >> shift & mask, rows["unknown"] >> shift & mask

    def _as_bit(self, code: int, bit: int, start: int) -> Iterator[Steps]:
        """A wire as that bit of a bus. It is unknown from `start` until it is first given."""
        parts = self._bits(code, 0, 1)
        first = list(islice(parts, 1))
        if not first or first[0][0][0] > start:
            first.insert(0, (np.array([start]), np.zeros(1, np.uint64), np.ones(1, np.uint64)))
        for ticks, values, unknown in chain(first, parts):
            yield ticks, values << np.uint64(bit), unknown << np.uint64(bit)

    def _changes(self, code: int) -> Iterator[np.ndarray]:
        """In parts of about `PART_CHANGES`, since a block may have only a few."""
        parts, count = list[np.ndarray](), 0
        for start, stop in self._spans(code):
            for row in range(start, stop, PART_CHANGES):
                parts.append(self.rows(row, min(PART_CHANGES, stop - row)))
                if (count := count + len(parts[-1])) >= PART_CHANGES // 2:
                    yield _joined(parts)
                    parts, count = [], 0
        if parts:
            yield _joined(parts)

    def _spans(self, code: int) -> Iterator[tuple[int, int]]:
        """The rows that a signal has in each block."""
        self.flush()
        for first, codes, bounds in self._blocks:
            if (at := codes.searchsorted(code)) < len(codes) and codes[at] == code:
                yield first + int(bounds[at]), first + int(bounds[at + 1])


def _joined(parts: Sequence[np.ndarray]) -> np.ndarray:
    """As bytes, since numpy joins records a field at a time."""
    if len(parts) == 1:
        return parts[0]
    return np.frombuffer(b"".join(each.tobytes() for each in parts), CHANGE)


def _differs(values: np.ndarray, before: object) -> Flags:
    """Whether each is unlike the one before it."""
    differs = np.empty(len(values), bool)
    differs[0], differs[1:] = values[0] != before, values[1:] != values[:-1]
    return differs


@dataclass(frozen=True)
class History:
    """One signal's changes. An X or a Z has the value before it, or at the start the one after."""

    store: ChangeStore
    first: int
    count: int

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, index: int) -> int:
        return int(self.store.rows(self.first + index, 1)["tick"][0])

    def parts(self) -> Iterator[np.ndarray]:
        for at in range(0, self.count, PART_CHANGES):
            yield self.store.rows(self.first + at, min(PART_CHANGES, self.count - at))

    def between(self, start: float, stop: float) -> np.ndarray:
        """The change that holds at tick `start`, and those up to `stop`. There is always one."""
        if not self.count:
            return np.zeros(1, CHANGE)
        first = max(0, bisect_right(self, start) - 1)
        return self.store.rows(self.first + first, max(1, bisect_right(self, stop) - first))
