"""The auto core's report on each line, in seconds."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from syncsep import AutoSeparator

from ...arrays import Flags, Floats, Ints
from ...spool import Spool
from ...trace import Trace
from .findings import Tracking


@dataclass(frozen=True)
class Lines:
    """A row for each line while locked. `time_s` is when its reference point was on the input."""

    time_s: Floats
    number: Ints
    odd: Flags
    coasted: Flags

    @classmethod
    def of(cls, core: AutoSeparator, trace: Trace) -> "Lines":
        records, unit = trace.records, 2**core.TIME_FRACTION_BITS
        # The timestamp wraps, but it is less than a line older than its strobe.
        strobes = np.round(records["time_s"] * core.sample_rate_hz).astype(np.int64) * unit
        age = (strobes - records["timestamp"]) % 2 ** len(core.timestamp)
        samples = (strobes - age) / unit - core.timestamp_latency
        odd, coasted = (records[name] == 1 for name in ("odd_even", "coasted"))
        return cls(samples / core.sample_rate_hz, records["line"], odd, coasted)

    @property
    def bends_s(self) -> Floats:
        """The second differences of the times, less those at coasted lines and at steps."""
        intervals = np.diff(self.time_s)
        if len(intervals) < 2:
            return np.empty(0)
        usual = np.abs(intervals / np.median(intervals) - 1) < 0.02
        usual &= ~self.coasted[1:] & ~self.coasted[:-1]
        return np.diff(intervals)[usual[1:] & usual[:-1]]


def tracking_of(core: AutoSeparator, outputs: Spool) -> Tracking:
    """Jitter is the RMS of the bends over √6: exact for independent errors, and blind to wander."""
    count = coasted = bends = 0
    squares, tri_level = 0.0, False
    for part in outputs.parts():
        lines = Lines.of(core, part)
        count, coasted = count + len(lines.time_s), coasted + int(lines.coasted.sum())
        bends, squares = bends + len(bends_s := lines.bends_s), squares + float(bends_s @ bends_s)
        tri_level = bool(part.records["tri_level"][-1]) if len(lines.time_s) else tri_level
    return Tracking(
        lock_time_s=next(iter(outputs.times_s("locked", 1).tolist()), None),
        lines=count,
        coasted_lines=coasted,
        lock_losses=outputs.count("locked", 0),
        jitter_s=float(np.sqrt(squares / bends / 6)) if bends else None,
        tri_level=tri_level,
    )


def write_lines(path: Path, parts: Iterable[Lines]) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write("time_s,line,odd,coasted\n")
        for lines in parts:
            columns = (lines.time_s, lines.number, lines.odd, lines.coasted)
            for time_s, number, odd, coasted in zip(*(c.tolist() for c in columns), strict=True):
                file.write(f"{time_s:.12f},{number},{odd:d},{coasted:d}\n")
