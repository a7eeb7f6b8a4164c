"""The fields at one line rate, and the formats that they show."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from ..arrays import Flags, Floats
from .pulses import EQUALIZER_LINES, LONGEST_VERTICAL, Faults, Pulses
from .scan_timing import ScanTiming

SHORTEST_FIELD = 16
WHOLE = 0.12  # of a line: how far a field may be from a number of half lines
FEWEST_IN_TURN = 6  # fields: so many of two lengths in turn are a format, and not some odd ones
FEWEST_AT_AN_END = 4  # where more may lie beyond; a section's margin holds so many


def true_verticals(pulses: Pulses) -> list[np.ndarray]:
    """Less the dropouts: those that last too long, or that fall inside a field of usual length."""
    spans = np.array([pulses.span_s(each) for each in pulses.verticals]).reshape(-1, 2)
    spans /= pulses.line_s
    kept = np.flatnonzero(spans[:, 1] - spans[:, 0] < LONGEST_VERTICAL).tolist()
    starts, lengths = spans[:, 0], spans[:, 1] - spans[:, 0]
    for index in kept[1:-1]:
        at = kept.index(index)
        before, after = kept[at - 1], kept[at + 1]
        field = starts[after] - starts[before]
        others = np.diff(starts[kept[max(0, at - 4) : at + 5]])
        unlike = abs(lengths[index] - lengths[before]) > 0.3 > abs(lengths[after] - lengths[before])
        standard = ScanTiming.of_field(pulses.line_s, field).standard_like(None)
        if np.any(np.abs(others - field) < 1) or (unlike and standard):
            kept.remove(index)
    return [pulses.verticals[index] for index in kept]


def formats_of(
    pulses: Pulses, faults: Faults, after: Pulses | None, from_s: float
) -> Iterator[tuple[float, ScanTiming]]:
    """When each format at one line rate starts. A field that was cut into belongs to none.

    What is seen of the signal begins at `from_s`.
    """
    line_s = pulses.line_s
    verticals_s = [pulses.span_s(each)[0] for each in pulses.verticals]
    lines_s = pulses.starts_s[pulses.plain] if pulses.plain.any() else pulses.starts_s
    start_s = float(pulses.starts_s[0])
    if (first_s := min([lines_s[0] - line_s, *verticals_s[:1]])) > start_s + 12 * line_s:
        start_s = float(first_s)  # there was a gap
    if verticals_s and verticals_s[0] < pulses.starts_s[0] + line_s / 4 < from_s + 1.25 * line_s:
        verticals_s.pop(0)  # it may have begun before the capture did
    breaks_s = np.sort([*faults.missing_s, *faults.steps_s])
    if after and after.verticals:  # the next rate's first vertical may end this one's last field
        closing_s = after.span_s(after.verticals[0])[0]
        if verticals_s and closing_s < pulses.starts_s[-1] + 2 * EQUALIZER_LINES * line_s:
            timing = ScanTiming.of_field(line_s, (closing_s - verticals_s[-1]) / line_s)
            if len(verticals_s) == 1 and timing.standard_like(None):
                verticals_s.append(closing_s)

    fields = np.diff(pulses.lines_at(verticals_s))
    unbroken = np.diff(np.searchsorted(breaks_s, verticals_s)) == 0
    timings, sure = _timings_of(fields, unbroken, line_s)
    if not sure.any():
        yield start_s, ScanTiming(line_s)
    last = None
    for timing, group in groupby(np.flatnonzero(sure).tolist(), key=lambda index: timings[index]):
        indices = list(group)
        if last is not None:
            start_s = verticals_s[indices[0]]
            between = (breaks_s > verticals_s[last + 1]) & (breaks_s < start_s)
            start_s = float(breaks_s[between][-1]) if between.any() else start_s
        yield start_s, timing
        last = indices[-1]


def _timings_of(fields: Floats, unbroken: Flags, line_s: float) -> tuple[list[ScanTiming], Flags]:
    """The format of each field, and whether it is sure."""
    fields = _without_wobble(fields) if len(fields) < FEWEST_AT_AN_END else fields
    timings = [ScanTiming.of_field(line_s, each) for each in fields]
    evened, strays = fields.copy(), np.zeros(len(fields), bool)
    for run in _alternations(fields):
        one, other = (float(np.median(fields[run][first::2])) for first in (0, 1))
        evened[run] = mean = round(2 * (one + other)) / 4
        # Lengths that are not of half lines come from a vertical that is late every other time.
        is_wobble = any(abs(each - round(2 * each) / 2) > WHOLE for each in (one, other))
        timing = (
            ScanTiming.of_field(line_s, mean)
            if is_wobble
            else ScanTiming.of_fields(line_s, one, other)
        )
        timings[run] = [timing] * len(fields[run])
        strays |= np.minimum(np.abs(fields - one), np.abs(fields - other)) < 2 * WHOLE
    # A break may leave a few such fields at an end, which are not a format of their own.
    return timings, _show_a_format(evened, unbroken, line_s) & (_repeated(evened) | ~strays)


def _alternations(fields: Floats) -> Iterator[slice]:
    """Each run of fields that have two lengths in turn."""
    halves = np.round(2 * fields)
    returns = (np.abs(fields[2:] - fields[:-2]) < 2 * WHOLE) & (halves[1:-1] != halves[:-2])
    bounds = np.flatnonzero(np.diff(returns, prepend=False, append=False)).reshape(-1, 2)
    for first, stop in bounds.tolist():
        fewest = FEWEST_AT_AN_END if first == 0 or stop == len(returns) else FEWEST_IN_TURN
        if stop + 2 - first >= fewest and fields[first : first + 2].min() > SHORTEST_FIELD:
            yield slice(first, stop + 2)


def _without_wobble(fields: Floats) -> Floats:
    """For too few fields to show a pattern: if they differ only a little, they are one format."""
    halves = np.round(2 * fields)
    if len(fields) < 2 or np.ptp(fields) > 4 or np.any(np.diff(halves) == 0):
        return fields
    if np.min(np.abs(fields - np.round(fields))) > WHOLE:
        return np.full(len(fields), np.median(fields[1:] + fields[:-1]) / 2)
    return np.full(len(fields), fields[0]) if len(fields) > 2 else fields


def _repeated(fields: Floats) -> Flags:
    """Which are as long as a neighbour."""
    repeated = np.diff(np.round(2 * fields), prepend=np.nan) == 0
    repeated[:-1] |= repeated[1:]
    return repeated & (fields > SHORTEST_FIELD)


def _show_a_format(fields: Floats, unbroken: Flags, line_s: float) -> Flags:
    """Which of `fields` do. A lone one among others that repeat is only out of step."""
    halves, repeated = np.round(2 * fields), _repeated(fields)
    clean = unbroken & (np.abs(fields - halves / 2) < WHOLE) & (fields > SHORTEST_FIELD)
    known = np.array(
        [bool(ScanTiming.of_field(line_s, n).standard_like(None)) for n in fields], bool
    )
    if not repeated.any():
        return next((each for each in (clean & known, clean) if each.any()), known)
    sure = repeated.copy()
    # The capture may hold only one field of the first format, or of the last.
    for end, beside in ((0, 1), (-1, -2)):
        if clean[beside] and not repeated[beside]:  # or the two may be the last of some in turn
            continue
        apart = abs(halves[end] - halves[repeated][end])
        sure[end] |= clean[end] and known[end] and (apart % 2 == 1 or apart > 20)
    return sure
