"""Where a core's outputs differ from the signal, in sentences."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...measure.scan_timing import ScanTiming
from ...measure.structure import SyncStructure
from ...trace import Trace

LATEST_LINES = 4  # after a vertical's end; on short lines the chip's default delay is that long


@dataclass(frozen=True)
class Mismatch:
    """A kind of mismatch: a `sentence`, with ``{}`` for the count of `thing` if it has one."""

    sentence: str
    thing: str | None = None

    def of(self, count: int, first_s: float) -> str:
        at = f"at {first_s * 1e3:.3f} ms"
        if not self.thing:
            return self.sentence + f", first {at}" * (first_s > 0)
        many = f"{count} {self.thing}s, the first {at}"
        return self.sentence.format(f"1 {self.thing}, {at}" if count == 1 else many)


def mismatches(
    structure: SyncStructure, trace: Trace, measured: ScanTiming | None
) -> Iterator[tuple[Mismatch, Floats | None]]:
    """Each kind with its times, or with None if it is of the whole.

    `measured` is the timing that the core's outputs show.
    """
    name = structure.longest.timing.name_like(structure.longest.sync_s)
    if not measured:
        yield Mismatch(f"the core found no video, but the signal has some: {name}"), None
        return
    is_auto = "locked" in trace.waves
    missed_s, false_s = _compare_verticals(structure, trace)
    if is_auto and not trace["locked"].initial:
        early_s = missed_s[missed_s < min(trace["locked"].rises_s, default=0)]
        yield Mismatch("vsync_n misses {}, before the core had locked", "vertical"), early_s
        missed_s = missed_s[len(early_s) :]
    yield Mismatch("vsync_n misses {}", "vertical"), missed_s
    yield Mismatch("vsync_n has {}", "extra pulse"), false_s
    yield Mismatch("odd_even is wrong in {}", "field"), _wrong_fields(structure, trace)

    missed_s, false_s = _compare_lines(structure, trace)
    yield Mismatch("hsync_n misses {}" if is_auto else "csync_n misses {}", "line sync"), missed_s
    if not is_auto:
        yield Mismatch("csync_n has {}", "extra pulse"), false_s

    timings = [each.timing for each in structure.segments]
    # The core measures a field at a time.
    timings += [ScanTiming.of_field(t.line_s, n) for t in timings for n in t.in_turn or ()]
    frames = [(each.lines, each.interlaced) for each in timings]
    known = measured.lines and all(lines for lines, _ in frames)
    if is_auto and known and (measured.lines, measured.interlaced) not in frames:
        theirs = measured.name_like(None)
        yield Mismatch(f"the core measures {theirs}, but the signal is {name}"), None


def _compare_verticals(structure: SyncStructure, trace: Trace) -> tuple[Floats, Floats]:
    """The verticals with no pulse, and the pulses that are not the first after a vertical.

    A vertical that an end of the capture cuts off may have a pulse or not.
    """
    starts_s, stops_s, lines_s = structure.verticals_s.T
    falls_s = trace["vsync_n"].falls_s
    firsts = np.searchsorted(falls_s, starts_s - lines_s)
    due_s = stops_s + LATEST_LINES * lines_s
    answered = np.searchsorted(falls_s, due_s) > firsts
    whole = (starts_s > structure.start_s + lines_s) & (due_s < trace.end_s)
    false_s = np.delete(falls_s, firsts[answered])
    first_s, last_s = (structure.runs[n].line_s for n in (0, -1))
    inside = (false_s > structure.start_s + 1.5 * first_s) & (false_s < trace.end_s - last_s)
    return starts_s[whole & ~answered], false_s[inside]


def _wrong_fields(structure: SyncStructure, trace: Trace) -> Floats:
    """The verticals of interlaced video whose pulse is followed by the other field's level."""
    wrong_s, falls_s = [], np.append(trace["vsync_n"].falls_s, np.inf)
    for segment in structure.segments:
        pulses = segment.pulses
        verticals = segment.verticals if segment.timing.interlaced else []
        for vertical, odd in zip(verticals, pulses.start_field_1(verticals), strict=True):
            start_s, stop_s = pulses.span_s(vertical)
            fall_s = falls_s[np.searchsorted(falls_s, start_s - pulses.line_s)]
            due_s = stop_s + LATEST_LINES * pulses.line_s
            has_lead = start_s > segment.pulses.starts_s[0] + LATEST_LINES * pulses.line_s
            if has_lead and fall_s < due_s < trace.end_s and trace["odd_even"].at(due_s) != odd:
                wrong_s.append(start_s)
    return np.array(wrong_s)


def _compare_lines(structure: SyncStructure, trace: Trace) -> tuple[Floats, Floats]:
    """The signal's undisturbed lines that have no pulse, and any second pulse within one."""
    is_auto = "locked" in trace.waves
    falls_s = trace["hsync_n" if is_auto else "csync_n"].falls_s
    missed, false = [], []
    for run in structure.runs:
        lines_s, line_s = run.starts_s[run.plain], run.line_s
        lines_s = lines_s[lines_s < trace.end_s - line_s]
        if is_auto:
            lines_s = lines_s[trace["locked"].at(lines_s - line_s / 8) == 1]
        firsts, lates, stops = (
            np.searchsorted(falls_s, lines_s + part * line_s) for part in (-1 / 8, 1 / 3, 7 / 8)
        )
        missed.append(lines_s[lates == firsts])
        seconds = firsts + (lates > firsts)
        false += [falls_s[seconds[n] : stops[n]] for n in np.flatnonzero(stops > seconds)]
    return np.concatenate(missed), np.concatenate([np.empty(0), *false])
