"""The CSV that `--events` writes: a row for each edge of any signal."""

from array import array
from collections import defaultdict
from itertools import chain
from pathlib import Path

import numpy as np

from ..arrays import Floats
from .capture import Capture, CaptureError
from .changes import check_edge_count, from_changes
from .lines import blocks

EVENTS_HEADER = "time_s,signal,level"


def read_events(path: Path, encoding: str, rate_hz: float | None) -> Capture:
    """A channel for each signal. The capture ends at the last edge."""
    times_s = defaultdict[str, "array[float]"](lambda: array("d"))
    levels = defaultdict[str, bytearray](bytearray)
    last_s = -np.inf
    lines = chain.from_iterable(map(str.splitlines, blocks(path, encoding)))
    for row, line in enumerate(lines, 1):
        if row == 1 or not line.strip():
            continue
        check_edge_count(row)
        try:
            time, name, level = line.split(",")
            time_s, is_high = float(time), ("0", "1").index(level.strip())
        except ValueError:
            raise CaptureError(
                f"row {row} is not a time, a signal and 0 or 1; mend or delete that row"
            ) from None
        if not last_s <= time_s < np.inf:
            raise CaptureError(f"row {row}: its time is out of order; sort the rows by time")
        times_s[name].append(last_s := time_s)
        levels[name].append(is_high)
    start_s = min((each[0] for each in times_s.values()), default=last_s)
    if start_s == last_s:
        raise CaptureError("no signal in it has an edge; save the events of a capture with sync")
    changes: dict[str, tuple[Floats, np.ndarray]] = {
        name: (np.frombuffer(each), np.frombuffer(levels[name], bool))
        for name, each in times_s.items()
    }
    return from_changes("edge list", changes, start_s, last_s, rate_hz)
