"""A sequence of formats, played as one signal."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, astuple, dataclass, replace
from itertools import pairwise

import numpy as np

from syncsep import ParameterError
from syncsep.errors import require_positive

from ..arrays import Floats, Ints
from ..formats import standard_named
from ..formats.standards import Standard
from .impairment import Impairment
from .scan import Scan
from .source import ROUNDING_S, Source, Truth
from .video import lead_lines


@dataclass(frozen=True)
class Field:
    """One vertical and what follows it, with no break in line phase from the `Field` before.

    `lines` is the distance to the next vertical: the standard's own by default. A half moves that
    one to the middle of a line, or back, and a field is odd unless it has been moved so.
    """

    standard: Standard | str
    lines: float | None = None


@dataclass(frozen=True)
class Shot:
    """A cut, at any phase, to `lines` lines of a source that is then at its `start_line`."""

    standard: Standard | str
    _: KW_ONLY
    start_line: float
    lines: float
    picture: str | None = None  # the programme's, by default
    gain: float = 1.0
    offset_v: float = 0.0


@dataclass(frozen=True)
class _Take:
    """A stretch of a scan, from `start_s` by that scan's clock."""

    standard: Standard  # as it was asked for; a field's scan has another length
    scan: Scan
    start_s: float
    length_s: float
    gain: float = 1.0
    offset_v: float = 0.0
    mid_line: bool | None = None  # for a field: whether a half line has moved its vertical


class Programme(Source):
    """Plays `parts` in turn. It has the members of a `Video`, and `cuts_s`: where the parts meet.

    A `Field` lasts from the start of the line that holds its vertical. One that opens the programme
    is led in as a `Video` is. The `impairments` act on the whole, and those that count lines or
    fields as time goes by, such as `HeadSwitch`, count the first standard's.
    """

    def __init__(
        self,
        parts: Sequence[Field | Shot],
        *,
        sample_rate_hz: float = 27e6,
        picture: str = "bars",
        impairments: Sequence[Impairment] = (),
        seed: int = 0,
    ) -> None:
        if not parts:
            raise ParameterError("a programme needs at least one field or shot")
        self._takes = takes = list(_takes(parts, picture, impairments))
        ends_s = takes[0].start_s + np.cumsum([take.length_s for take in takes])
        super().__init__(
            [take.standard for take in takes],
            sample_rate_hz=sample_rate_hz,
            start_s=takes[0].start_s,
            duration_s=ends_s[-1] - takes[0].start_s,
            impairments=impairments,
            seed=seed,
        )
        cuts_s = ends_s[:-1]
        self.cuts_s = self._arrival(cuts_s)
        # What to add to the programme's clock for each scan's, and when each scan is switched in.
        self._shifts_s = [0.0, *(np.array([take.start_s for take in takes[1:]]) - cuts_s)]
        early_s = [_switch_early_s(*pair) for pair in pairwise(takes)]
        self._switches_s = np.array([-np.inf, *(cuts_s - early_s), np.inf])

    def _draw(self, source_s: Floats, time_s: Floats, sync_only: bool) -> Floats:
        volts = np.empty(len(source_s))
        playing = np.searchsorted(self._switches_s, source_s) - 1
        for index in range(playing.min(), playing.max() + 1):
            take, during = self._takes[index], playing == index
            scan_s = source_s[during] + self._shifts_s[index]
            if sync_only:  # at one height throughout, for one slice
                volts[during] = take.scan.sync(scan_s) * self.standard.sync_v / take.standard.sync_v
            else:
                volts[during] = take.scan.volts(scan_s, time_s[during]) * take.gain + take.offset_v
        return volts

    def _timing(self, first_s: float, last_s: float) -> Truth:
        bounds_s = np.clip(self._switches_s, first_s, last_s)
        parts = [self._timing_of(n, *span_s) for n, span_s in enumerate(pairwise(bounds_s))]
        return Truth(*map(np.concatenate, zip(*map(astuple, parts), strict=True)))

    def _timing_of(self, index: int, first_s: float, last_s: float) -> Truth:
        take, shift_s = self._takes[index], self._shifts_s[index]
        own = take.scan.timing(first_s + shift_s - ROUNDING_S, last_s + shift_s - ROUNDING_S)
        numbers, odd, pulses_s = own.line_numbers, own.odd, own.pulses_s - shift_s
        if take.mid_line is not None:
            odd = np.full(len(odd), not take.mid_line)
            numbers = _renumber(numbers, take)
        if index:
            # A cut can make a leading edge, where only the new source is at its tip, or hide one.
            pulses_s = pulses_s[pulses_s > first_s + 2 * ROUNDING_S]
            before, after = first_s - 2 * ROUNDING_S, first_s + 2 * ROUNDING_S
            if self._at_tip(index, after) and not self._at_tip(index - 1, before):
                pulses_s = np.append(first_s, pulses_s)
        return Truth(own.lines_s - shift_s, numbers, pulses_s, own.verticals_s - shift_s, odd)

    def _at_tip(self, index: int, source_s: float) -> bool:
        take = self._takes[index]
        volts = take.scan.sync(np.array([source_s + self._shifts_s[index]]))
        return bool(volts[0] < -take.standard.sync_v / 2)


def _takes(
    parts: Sequence[Field | Shot], picture: str, impairments: Sequence[Impairment]
) -> Iterator[_Take]:
    wobble = sum(each.wobble() for each in impairments)
    half = 0.0
    for index, part in enumerate(parts):
        named = part.standard
        standard = standard_named(named) if isinstance(named, str) else named
        line_s = standard.line_s
        if isinstance(part, Shot):
            require_positive(lines=part.lines)
            scan = Scan(standard, part.picture or picture, impairments, (0, wobble))
            start_s = (part.start_line - 1) * line_s
            yield _Take(standard, scan, start_s, part.lines * line_s, part.gain, part.offset_v)
            half = 0.0
            continue
        lines = standard.field_lines if part.lines is None else part.lines
        late = wobble * (index % 2)
        scan = Scan(_with_fields_of(standard, lines, half), picture, impairments, (late, late))
        first = math.floor(standard.vertical.first_line - 1)
        start, stop = first if index else -lead_lines(lines), first + math.floor(half + lines)
        yield _Take(standard, scan, start * line_s, (stop - start) * line_s, mid_line=half > 0)
        half = (half + lines) % 1


def _with_fields_of(standard: Standard, lines: float, half: float) -> Standard:
    """A frame of two such fields is always a whole number of lines."""
    vertical = standard.vertical
    least = math.ceil(vertical.first_line + vertical.lines + vertical.equalizers + 1)
    if not (lines >= least and lines % 0.5 == 0):
        raise ParameterError(
            f"a field of {standard.name} must be at least {least} lines, in whole or half lines, "
            f"not {lines:g}"
        )
    if half and vertical.kind == "full-line":
        raise ParameterError(
            f"the vertical of {standard.name} cannot start in mid-line; "
            "give a field before it half a line more"
        )
    moved = replace(vertical, first_line=vertical.first_line + half)
    return replace(standard, lines=round(2 * lines), interlaced=True, vertical=moved)


def _renumber(numbers: Ints, take: _Take) -> Ints:
    """From the numbers of a field's scan to those of its standard, which wrap with its frame."""
    standard = take.standard
    first = math.floor(take.start_s / standard.line_s + 1e-6)
    from_line_1 = (numbers - 1 - first) % take.scan.standard.lines + first
    field_2 = standard.lines // 2 if take.mid_line and standard.interlaced else 0
    return (from_line_1 + field_2) % standard.lines + 1


def _switch_early_s(old: _Take, new: _Take) -> float:
    """A field is switched in during the front porch, so that its first sync is whole."""
    if new.mid_line is None:
        return 0.0
    return 0.75 * max(old.standard.front_porch_s, new.standard.front_porch_s)
