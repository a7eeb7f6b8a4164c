"""A pin or a bus as the times at which it changes, whatever kind of capture it is from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..trace import Wave

Changes = tuple[Floats, Ints, Flags]  # times, the values from then on, and which are X or Z


@dataclass(frozen=True, kw_only=True)
class Timebase:
    """A time in a capture, by the file's own clock.

    `sample_s` is 0 for a simulation, whose times may have been rounded to `tick_s`. An edge list
    may have been sampled more slowly than it says.
    """

    start_s: float
    stop_s: float
    sample_s: float
    tick_s: float = 0.0
    is_edge_list: bool = False

    @property
    def span_s(self) -> tuple[float, float]:
        return self.start_s, self.stop_s

    @property
    def duration_s(self) -> float:
        return self.stop_s - self.start_s


@dataclass(frozen=True)
class Pin:
    """`parts` gives its changes a few at a time. The first has the value that it starts with."""

    name: str
    width: int
    parts: Callable[[], Iterator[Changes]]
    is_real: bool = False  # its values are the bits of a float

    def spans(self, start_s: float, stop_s: float) -> Iterator[tuple[Floats, Floats]]:
        """The starts and the stops of the spells in which it is not zero."""
        open_s = np.empty(0)
        for times_s, values, _ in self.parts():
            toggles = np.diff(values != 0, prepend=bool(len(open_s)))
            edges_s = np.concatenate([open_s, times_s[toggles]])
            whole = len(edges_s) // 2 * 2
            open_s, edges_s = edges_s[whole:], edges_s[:whole].clip(start_s, stop_s)
            if (kept := edges_s[1::2] > edges_s[0::2]).any():
                yield edges_s[0::2][kept], edges_s[1::2][kept]
            if times_s[-1] >= stop_s:
                break
        if len(open_s) and max(open_s[0], start_s) < stop_s:
            yield np.maximum(open_s, start_s), np.array([stop_s])

    def wave(self, start_s: float, stop_s: float, most_edges: float = np.inf) -> Wave:
        """High while it is not zero. It is cut short soon after `most_edges`."""
        parts, count = list[Floats]([np.empty(0)]), 0
        for spans_s in self.spans(start_s, stop_s):
            parts.append(np.column_stack(spans_s).ravel())
            if (count := count + len(parts[-1])) > most_edges:
                break
        edges_s = np.concatenate(parts)
        return Wave(int(start_s in edges_s[:1]), edges_s[(edges_s > start_s) & (edges_s < stop_s)])

    def values_at(self, times_s: Floats) -> Ints:
        """`times_s` are in order."""
        return PinReader(self).values_at(times_s)

    def mapped(self, table: np.ndarray, width: int) -> "Pin":
        """With each value replaced by that entry of `table`."""
        table = table.astype(np.uint64)
        return Pin(self.name, width, lambda: ((t, table[v], x) for t, v, x in self.parts()))

    def inverted(self) -> "Pin":
        ones = np.uint64(2**self.width - 1)
        return replace(self, parts=lambda: ((t, v ^ ones, x) for t, v, x in self.parts()))

    def where_known(self) -> "Pin":
        """The same pin, but zero while any of it is X or Z."""
        return replace(self, parts=lambda: ((t, v * ~x, x) for t, v, x in self.parts()))

    def first_unknown_s(self, start_s: float, stop_s: float) -> float | None:
        """When it is first X or Z."""
        flags = Pin(self.name, 1, lambda: ((t, x.view(np.uint8), x) for t, _, x in self.parts()))
        return next((float(starts_s[0]) for starts_s, _ in flags.spans(start_s, stop_s)), None)


class PinReader:
    """Reads a pin at times that never go back, in one pass over its changes."""

    def __init__(self, pin: Pin) -> None:
        self._parts, self._before = pin.parts(), 0
        self._part = next(self._parts, None)

    def values_at(self, times_s: Floats) -> Ints:
        found, done = np.empty(len(times_s), np.uint64), 0
        while self._part:
            changes_s, values, _ = self._part
            first, stop = times_s.searchsorted(changes_s[[0, -1]])
            found[done:first] = self._before
            found[first:stop] = values[changes_s.searchsorted(times_s[first:stop], "right") - 1]
            if (done := stop) == len(times_s):
                break
            self._before, self._part = values[-1], next(self._parts, None)
        found[done:] = self._before
        return found
