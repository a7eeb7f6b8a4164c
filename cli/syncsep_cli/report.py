"""The report of `syncsep run`, in words."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING

from .data import data_rows
from .digitizer import colour_rows
from .printing import ohms_range
from .units import si

if TYPE_CHECKING:
    from syncsep_sim import Report
    from syncsep_sim.run.grading.findings import Format, Width

Row = tuple[str, str]

LISTED_SEGMENTS = 20

_FAULTS = {
    "missing": "missing line sync",
    "extra": "extra pulse",
    "steps": "step in line phase",
    "odd_verticals": "vertical out of step",
}


def report_rows(report: "Report") -> Iterator[Row]:
    source, video = report.input, report.video
    duration_s = source.samples / source.rate_hz
    kind = "logic channel" if source.logic else "channel"
    for sentence in report.disagreements:
        yield "mismatch", sentence
    yield (
        "input",
        f"{kind} {source.channel}, {si(duration_s, 's')} at {si(source.rate_hz, 'S/s')}",
    )
    if "resampled" in report.read_as or "segments" in report.read_as:
        yield "read as", report.read_as
    if source.scale_assumed:
        yield "scale", "no unit known, so assumed a 1 V signal; --volts-per-unit sets it"
    if video:
        yield from _video_rows(report, video)
    else:
        yield "format", "no video sync found"
    if genlock := report.genlock:
        holdovers = f"{genlock.holdovers} holdover{'s' * (genlock.holdovers != 1)}"
        counts = f"{_losses(genlock.lock_losses)} of step, {holdovers}"
        locked = f"in step after {si(genlock.lock_time_s, 's', 3)}; {counts}"
        never = "never in step" + ": that takes a whole field and 14 lines" * bool(video)
        yield "genlock", locked if genlock.lock_time_s else never
    yield from colour_rows(report.colour)
    yield from data_rows(report.data)
    for hint in report.hints:
        yield "hint", hint


def _video_rows(report: "Report", video: "Format") -> Iterator[Row]:
    tracking = report.tracking
    name, segments = video.format, report.segments
    if len(segments) > 1:
        rows = "line, field, levels" + (" and widths" if tracking else ", widths and RSET")
        yield "format", f"changes; the {rows} are those of {name}"
        for each in segments[:LISTED_SEGMENTS]:
            yield "segment", f"from {each.start_s * 1e3:.3f} ms: {each.format}"
        if more_segments := len(segments[LISTED_SEGMENTS:]):
            yield "segment", f"and {more_segments} more, which --json lists"
    else:
        yield "format", name + ", tri-level sync" * bool(tracking and tracking.tri_level)
    if not segments:
        yield "signal", "too poor to count its syncs; the line and field are as the core saw them"
    yield "line", f"{si(video.line_s, 's', 5)}, {si(video.line_hz, 'Hz', 5)}"
    if video.field_hz:
        scan = "interlaced" if video.interlaced else "progressive"
        lines = f"{video.lines} lines a frame"
        if video.lines_in_turn:
            lines = "{:g} and {:g} lines in turn".format(*video.lines_in_turn)
        yield "field", f"{si(video.field_hz, 'Hz')}, {lines}, {scan}"
    else:
        yield "field", "unknown: no whole field was found"
    if levels := report.levels:
        tip_v, porch_v, peak_v = levels.tip_v, levels.porch_v, levels.peak_v
        sizes = f"sync {si(porch_v - tip_v, 'V', 3)}, whole {si(peak_v - tip_v, 'V', 3)} p-p"
        yield "levels", f"{sizes}, blanking at {porch_v:z.3f} V"
    if report.widths:
        yield "widths", ", ".join(_width(name, each) for name, each in report.widths.items())
    if video.verticals_in or video.verticals_out:
        counted = "not counted" if video.verticals_in is None else video.verticals_in
        counts = f"{counted} in the signal, {video.verticals_out} on vsync_n"
        yield "vertical", f"{video.vertical}; {counts}" if video.vertical else counts
    if report.pins:
        pins = asdict(report.pins)
        named = {name[:-2].replace("_", " "): seconds for name, seconds in pins.items() if seconds}
        yield "pins", ", ".join(f"{name} {si(seconds, 's')}" for name, seconds in named.items())
    if tracking:
        losses = f"{_losses(tracking.lock_losses)} of lock"
        yield "lock time", f"{si(tracking.lock_time_s, 's', 3)}; {losses}"
        yield "coasted", f"{tracking.coasted_lines} of {tracking.lines} lines"
        yield "jitter", f"{_jitter(tracking.jitter_s)} RMS, line to line"
    if not tracking and (ranges := report.rset_ohms):
        field = f"; {ohms_range(ranges.odd_even)} for odd/even too" * bool(ranges.odd_even)
        yield "RSET", f"{ohms_range(ranges.vertical)} for one vertical a field{field}"

    faults = {name: fault for name, fault in (report.faults or {}).items() if fault.count}
    for name, fault in faults.items():
        times = ", ".join(f"{time_s * 1e3:.3f}" for time_s in fault.times_s[:4])
        more = " and later" * (fault.count > 4)
        yield "fault", f"{_FAULTS[name]}: {fault.count}, at {times} ms{more}"
    if not report.faults:
        yield "faults", "not counted: noise makes and hides pulses here"
    elif not faults and "sync" in (report.widths or {}):  # or no line was clean enough to tell
        yield "faults", "no missing or extra pulses in the signal"


def _losses(count: int) -> str:
    return f"{count} loss{'es' * (count != 1)}"


def _jitter(seconds: float | None) -> str:
    return "under 1 ps" if seconds is not None and seconds < 1e-12 else si(seconds, "s", 2)


def _width(name: str, width: "Width") -> str:
    standard = f" (standard {si(width.standard_s, 's', 3)})" if width.standard_s else ""
    return f"{name} {si(width.measured_s, 's', 3)}{standard}"
