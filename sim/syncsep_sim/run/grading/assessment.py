"""Works out the findings: the signal's from its samples, and the core's from its outputs."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from syncsep import AutoSeparator
from syncsep.host.units import si
from syncsep.ports import Separator

from ...arrays import Floats
from ...measure.levels import Levels
from ...measure.pulses import median
from ...measure.scan_timing import ScanTiming
from ...measure.structure import FormatSegment
from ...scaling import ScaledChannel
from ...spool import Spool, spans_of
from ...trace import Wave
from .findings import Fault, Findings, Format, Input, Pins, Segment, Voltages, Width
from .lines import tracking_of
from .pins import pin_timings
from .played import PlayedSection
from .rset import RsetRanges, suitable_rset
from .summary import MergedSegment, Summary

#: An LM1881's composite sync from a part of the capture.
ChipSync = Callable[[ScaledChannel], Wave]


def assess(
    core: Separator, scaled: ScaledChannel, outputs: Spool, sync: Spool, chip: ChipSync
) -> Findings:
    """`sync` is from the host's own slicer. The only hint given is on what was not counted."""
    section_of = lru_cache(1)(partial(PlayedSection, scaled, outputs, sync))
    summary = Summary(outputs.end_s)
    for span in spans_of(outputs, sync):
        summary.add(section_of(*span))

    findings = Findings(input=_input(scaled), hints=tuple(_uncounted(summary)))
    if isinstance(core, AutoSeparator):
        findings = replace(findings, tracking=tracking_of(core, outputs))
    is_counted = summary.segments and summary.poor_s <= summary.measured_s / 2
    if is_counted:
        segments = tuple(map(_segment, summary.segments))
        findings = replace(findings, segments=segments, disagreements=summary.disagreements)
    if not summary.measured:
        return findings

    if is_counted:
        _, span, index = summary.main.example
        section = section_of(*span)
        video = _format(summary.main.timing, summary.main.sync_s, outputs)
        findings = _described(replace(findings, video=video), section, index, chip)
        if not summary.poor_s:
            findings = _counted(findings, summary)
    else:
        timing, span = summary.measured
        section = section_of(*span)
        if not findings.tracking and not timing.standard_like(None):
            timing = ScanTiming(timing.line_s)  # the chip's pulses give no field to rely on here
        sync_s = median(section.trace["csync_n"].pulses()[1])
        findings = replace(findings, video=_format(timing, sync_s, outputs))
    return replace(findings, pins=None if findings.tracking else Pins(**pin_timings(section.trace)))


def _input(scaled: ScaledChannel) -> Input:
    return Input(
        channel=scaled.channel.name,
        logic=scaled.channel.is_logic,
        samples=scaled.channel.samples,
        rate_hz=scaled.rate_hz,
        volts_per_unit=scaled.volts_per_unit,
        scale_assumed=scaled.scale_assumed,
    )


def _uncounted(summary: Summary) -> Iterator[str]:
    if summary.first_poor_s is not None and summary.poor_s < summary.measured_s:
        yield (
            f"{si(summary.poor_s, 's', 2)} in all is too poor to count, the first of it from "
            f"{summary.first_poor_s:.2f} s; for counts, leave that out with --start and --duration"
        )


def _segment(merged: MergedSegment) -> Segment:
    timing = merged.timing
    return Segment(
        start_s=merged.start_s,
        format=timing.name_like(merged.sync_s),
        line_hz=1 / timing.line_s,
        lines=timing.lines,
        interlaced=timing.interlaced,
        lines_in_turn=timing.in_turn,
    )


def _format(timing: ScanTiming, sync_s: float | None, outputs: Spool) -> Format:
    return Format(
        format=timing.name_like(sync_s),
        line_s=timing.line_s,
        line_hz=1 / timing.line_s,
        field_hz=timing.field_hz,
        lines=timing.lines,
        interlaced=timing.interlaced,
        lines_in_turn=timing.in_turn,
        vertical=None,
        verticals_in=None,
        verticals_out=outputs.count("vsync_n", 0),
    )


def _counted(findings: Findings, summary: Summary) -> Findings:
    faults = {
        name: Fault(count=tally.count, times_s=tuple(tally.times_s))
        for name, tally in summary.faults.items()
    }
    return replace(
        findings,
        video=findings.video and replace(findings.video, verticals_in=summary.verticals),
        faults=None if summary.is_noisy else faults,
    )


def _described(findings: Findings, section: PlayedSection, index: int, chip: ChipSync) -> Findings:
    """With the shape of the sync in one of `section`'s segments."""
    main, scaled = section.structure.segments[index], section.scaled
    pulses, verticals = main.pulses, main.verticals[:64]
    # The first may have been cut off.
    verticals = [each for each in verticals if each[0] > 0] or verticals
    kinds = [pulses.kind(each) for each in verticals]
    kind = max(sorted(set(kinds)), key=kinds.count, default=None)
    typical = verticals[kinds.index(kind) :][:2] if kind else []
    levels = None if scaled.channel.is_logic else Levels.of(scaled, pulses, main.plain)
    sync_s = levels.sync_s if levels else main.sync_s
    # The host's smoothing changes every width alike; the samples show by how much.
    bias_s = levels.sync_s - main.sync_s if levels and main.sync_s else 0.0
    widths = {"sync": main.sync_s}
    if typical:
        widths["equalizer"] = median(pulses.equalizers(typical[0]))
        widths["broad"] = median(pulses.widths_s[typical[0]])

    nominal = {}
    if standard := main.timing.standard_like(sync_s):
        nominal = {"sync": standard.sync_s}
        if kind == "serrated":
            nominal |= {"equalizer": standard.vertical.equalizer_s}
            nominal |= {"broad": standard.vertical.broad_s}

    return replace(
        findings,
        video=findings.video and replace(findings.video, vertical=kind),
        levels=Voltages(levels.tip_v, levels.porch_v, levels.peak_v) if levels else None,
        widths={
            name: Width(measured_s=width_s + bias_s, standard_s=nominal.get(name) or None)
            for name, width_s in widths.items()
            if width_s
        },
        rset_ohms=_rset(main, typical, section, chip) if typical else None,
    )


def _rset(
    main: FormatSegment, verticals: list[np.ndarray], section: PlayedSection, chip: ChipSync
) -> RsetRanges:
    pulses, scaled = main.pulses, section.scaled
    nearby = [pulses.about(each) for each in verticals]
    spans_s = [(each[0] - pulses.line_s / 4, each[-1]) for each in nearby]
    slicers = [] if scaled.channel.is_logic else [_slicer(section, chip, *s) for s in spans_s]
    odd = pulses.start_field_1(verticals) if main.timing.interlaced else []
    find = partial(
        suitable_rset,
        nearby,
        odd,
        sample_s=1 / scaled.rate_hz,
        filtered=not scaled.channel.is_logic,
    )
    return RsetRanges.deferred(lambda: find(sliced=(each() for each in slicers)))


def _slicer(
    section: PlayedSection, chip: ChipSync, start_s: float, stop_s: float
) -> Callable[[], Floats]:
    """Gives the edges of an LM1881's whole pulses between those times. RSET does not move them."""

    def edges_of(sync: Wave, origin_s: float) -> Floats:
        starts_s, widths_s = sync.pulses()
        edges_s = origin_s + np.column_stack([starts_s, starts_s + widths_s])
        return edges_s[(edges_s[:, 0] > start_s) & (edges_s[:, 1] < stop_s)].ravel()

    if "locked" not in section.trace.waves:  # the run was an LM1881's
        return partial(edges_of, section.trace["csync_n"], 0.0)
    rate_hz, channel = section.scaled.rate_hz, section.scaled.channel
    first, stop = (max(0, round(each * rate_hz)) for each in (start_s, stop_s))
    kept = channel.read(first, stop - first).copy()  # the file may be gone when they are wanted
    channel = replace(channel, samples=len(kept), fetch=lambda at, count: kept[at : at + count])
    scaled = replace(section.scaled, channel=channel)
    return lambda: edges_of(chip(scaled), first / rate_hz)
