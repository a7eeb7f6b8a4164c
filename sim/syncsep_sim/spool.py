"""A trace that is kept in temporary files, so that memory does not grow with a capture."""

import math
import tempfile
import weakref
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator

import numpy as np

from syncsep.host.temporary import append_to

from .arrays import Floats
from .trace import Trace, Wave

IN_MEMORY_BYTES = 1 << 19  # for each column, so a short capture never touches the disk
LONGEST_SPAN_S = 1.0
MOST_EDGES = 200_000  # in a span


class _Column:
    """A row of numbers that is read only once it is whole."""

    def __init__(self, dtype: np.dtype) -> None:
        self._dtype, self._length = dtype, 0
        self._file = tempfile.SpooledTemporaryFile(IN_MEMORY_BYTES)  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def append(self, values: np.ndarray) -> None:
        append_to(self._file, values.astype(self._dtype, copy=False).tobytes())
        self._length += len(values)

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, index: int) -> float:
        return float(self.read(index, index + 1)[0])

    def read(self, first: int, stop: int) -> np.ndarray:
        values = np.empty(max(0, min(stop, self._length) - first), self._dtype)
        self._file.seek(first * values.itemsize)
        self._file.readinto(values.data)
        return values


class Spool:
    """Takes the consecutive `parts` of a trace, of which there is at least one."""

    def __init__(self, parts: Iterable[Trace]) -> None:
        self.initial: dict[str, int] = {}
        self._edges: dict[str, _Column] = {}
        self._records: dict[str, _Column] = {}
        for part in parts:
            for name, wave in part.waves.items():
                self.initial.setdefault(name, wave.initial)
                _append(self._edges, name, wave.edges_s)
            for name, values in part.records.items():
                _append(self._records, name, values)
            self.end_s = part.end_s

    def between(self, start_s: float = 0.0, stop_s: float = math.inf) -> Trace:
        """What happened from `start_s` until just before `stop_s`, at its own times."""
        waves, records = {}, {}
        for name, column in self._edges.items():
            first, stop = self._indices(column, start_s, stop_s)
            waves[name] = Wave((self.initial[name] + first) % 2, column.read(first, stop))
        if self._records:
            rows = self._indices(self._records["time_s"], start_s, stop_s)
            records = {name: column.read(*rows) for name, column in self._records.items()}
        return Trace(waves, min(stop_s, self.end_s), records)

    def parts(self) -> Iterator[Trace]:
        """The whole trace, in pieces of a bounded size."""
        return (self.between(*span) for span in spans_of(self))

    def count_between(self, start_s: float, stop_s: float) -> int:
        """Of edges and records."""
        columns = [*self._edges.values(), *filter(None, [self._records.get("time_s")])]
        spans = (self._indices(column, start_s, stop_s) for column in columns)
        return sum(stop - first for first, stop in spans)

    def count(self, name: str, level: int) -> int:
        """How many times `name` goes to `level`."""
        return (len(self._edges[name]) + (self.initial[name] != level)) // 2

    def times_s(self, name: str, level: int, *, after_s: float = -1.0, most: int = 1) -> Floats:
        """The first times after `after_s` at which `name` goes to `level`."""
        first = bisect_right(self._edges[name], after_s)
        first += (self.initial[name] + first) % 2 == level
        return self._edges[name].read(first, first + 2 * most)[::2]

    def _indices(self, column: _Column, start_s: float, stop_s: float) -> tuple[int, int]:
        first = bisect_left(column, start_s) if start_s > 0 else 0
        return first, bisect_left(column, stop_s) if stop_s < self.end_s else len(column)


def spans_of(*spools: Spool) -> Iterator[tuple[float, float]]:
    """Cuts the time of `spools` into spans that are shorter where there are more edges."""
    start_s, end_s = 0.0, spools[0].end_s
    while start_s < end_s:
        stop_s = start_s + LONGEST_SPAN_S if start_s + 1.5 * LONGEST_SPAN_S < end_s else end_s
        while sum(each.count_between(start_s, stop_s) for each in spools) > MOST_EDGES:
            stop_s = (start_s + stop_s) / 2
        yield start_s, stop_s
        start_s = stop_s


def _append(columns: dict[str, _Column], name: str, values: np.ndarray) -> None:
    if name not in columns:
        columns[name] = _Column(values.dtype)
    columns[name].append(values)
