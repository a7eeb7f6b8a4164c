"""The CSV that `--events` writes: a row for each edge of any signal."""

import csv
import re
from array import array
from collections import defaultdict
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from .capture import Capture, CaptureError
from .changes import check_edge_count, from_changes
from .lines import blocks

EVENTS_HEADER = "time_s,signal,level"
_HEADINGS = ("time", "signal", "level")


class EventsLayout(NamedTuple):
    """The headings are on `row`. `columns` are those of the time, the signal and the level."""

    row: int
    separator: str
    columns: list[int]
    width: int


def events_layout(start: str) -> EventsLayout | None:
    """From the start of a file, which may have been through a spreadsheet."""
    for row, line in enumerate(start.splitlines(), 1):
        for separator in ",;\t":
            cells = (re.sub(r"[\W_]", "", cell).casefold() for cell in line.split(separator))
            names = ["time" if cell == "times" else cell for cell in cells]
            if set(_HEADINGS) <= set(names) and _names_a_signal(start, row, separator, names):
                columns = [names.index(each) for each in _HEADINGS]
                return EventsLayout(row, separator, columns, len(names))
    return None


def _names_a_signal(start: str, row: int, separator: str, names: list[str]) -> bool:
    """An oscilloscope's channel may be called "signal" too, but it holds numbers."""
    below = (line.split(separator) for line in start.splitlines()[row:])
    at = names.index("signal")
    return not any(re.fullmatch(r'[-+\d.,eE" ]*\d[" ]*', c[at]) for c in below if len(c) > at)


def read_events(path: Path, encoding: str, layout: EventsLayout, rate_hz: float | None) -> Capture:
    """A channel for each signal. The capture ends at the last edge."""
    times_s = defaultdict[str, "array[float]"](lambda: array("d"))
    levels = defaultdict[str, bytearray](bytearray)
    last_s, spellings = -np.inf, dict[str, str]()
    lines = chain.from_iterable(map(str.splitlines, blocks(path, encoding)))
    for row, line in islice(enumerate(lines, 1), layout.row, None):
        if not line.strip(layout.separator + ' "'):
            continue
        check_edge_count(row)
        cells = line.split(layout.separator)
        try:
            if '"' in line:
                (cells,) = csv.reader([line], delimiter=layout.separator, skipinitialspace=True)
            time, name, level = (cells[at].strip() for at in layout.columns)
            time_s, is_high = float(time.replace(",", ".")), (0, 1).index(float(level))
            if not name or any(cells[layout.width :]):
                raise ValueError
        except (ValueError, IndexError):
            raise CaptureError(
                f"row {row} is not a time, a signal and 0 or 1; mend or delete that row"
            ) from None
        if not last_s <= time_s < np.inf:
            raise CaptureError(f"row {row}: its time is out of order; sort the rows by time")
        name = spellings.setdefault(name.casefold(), name)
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
