"""Adds up signals that each change at their own times."""

from collections.abc import Iterable, Iterator

import numpy as np

#: Times in order, the values from then on, and what is X or Z in them: bits, or one flag.
Steps = tuple[np.ndarray, np.ndarray, np.ndarray]


def summed(signals: Iterable[Iterator[Steps]]) -> Iterator[Steps]:
    """Each gives its steps a few at a time, and has its first value until its first time."""
    sources = list(signals)
    parts = [next(each) for each in sources]
    done = -np.inf
    while True:
        for at, source in enumerate(sources):
            if parts[at][0][-1] <= done and (more := next(source, None)):
                times, values, unknown = (
                    np.append(old[-1:], new) for old, new in zip(parts[at], more, strict=True)
                )
                parts[at] = times, values, unknown
        if not (ends := [times[-1] for times, _, _ in parts if times[-1] > done]):
            return
        until = min(ends)  # a later time may be changed by a part that is still to come
        every = np.unique(np.concatenate([t[(t > done) & (t <= until)] for t, _, _ in parts]))
        total, any_unknown = (np.zeros(len(every), each.dtype) for each in parts[0][1:])
        for times, values, unknown in parts:
            rows = np.maximum(times.searchsorted(every, "right") - 1, 0)
            total += values[rows]
            any_unknown |= unknown[rows]
        yield every, total, any_unknown
        done = until
