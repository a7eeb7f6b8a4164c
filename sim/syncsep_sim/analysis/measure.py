"""Works out the findings: the signal's from its samples, and the core's from its trace."""

from dataclasses import replace

import numpy as np

from syncsep import AutoSeparator
from syncsep.ports import Separator

from ..playback import Playback
from ..trace import Trace
from .disagreements import disagreements
from .doubt import Trust, trust_in
from .findings import Fault, Findings, Format, Input, Pins, Segment, Tracking, Voltages, Width
from .levels import Levels
from .lines import Lines
from .pins import median, pin_timings
from .polarity import is_upside_down
from .pulses import Pulses
from .raster import Raster, find_raster
from .rset import RsetRanges, suitable_rset
from .slicing import sync_of
from .stretches import Contents, Stretch

LISTED_TIMES = 1000


def measure(core: Separator, playback: Playback, trace: Trace) -> Findings:
    """All but the hints."""
    channel, is_auto = playback.channel, isinstance(core, AutoSeparator)
    measured = find_raster(trace, playback.rate_hz)
    findings = Findings(
        input=Input(
            channel=channel.name,
            logic=channel.is_logic,
            samples=channel.samples,
            rate_hz=playback.rate_hz,
            volts_per_unit=playback.volts_per_unit,
            scale_assumed=playback.scale_assumed,
        )
    )
    if isinstance(core, AutoSeparator):
        findings = replace(findings, tracking=_tracking(core, trace))
    elif measured:
        findings = replace(findings, pins=Pins(**pin_timings(trace)))

    contents = Contents(sync_of(channel, playback.rate_hz, either_way_up=is_auto), trace.end_s)
    is_upright = contents.is_plainly_video or (is_auto and channel.is_logic)
    inverted = not is_upright and is_upside_down(channel, playback.rate_hz)
    trust = Trust.NOTHING if inverted else trust_in(contents, playback)
    if trust is Trust.NOTHING or not _stands_beside_the_core(contents, trace, measured):
        return _from_the_core(findings, measured, trace) if measured else findings
    findings = replace(
        findings,
        segments=tuple(_segment(each) for each in contents.stretches),
        disagreements=tuple(disagreements(contents, trace, measured)),
    )
    if not measured:
        return findings
    findings = replace(findings, faults=_faults(contents) if trust is Trust.PULSES else None)
    return _from_the_signal(findings, contents, playback, trace)


def _tracking(core: AutoSeparator, trace: Trace) -> Tracking:
    lines, locked = Lines.of(core, trace), trace["locked"]
    return Tracking(
        lock_time_s=float(locked.rises_s[0]) if len(locked.rises_s) else None,
        lines=len(lines.time_s),
        coasted_lines=int(lines.coasted.sum()),
        lock_losses=len(locked.falls_s),
        jitter_s=lines.jitter_s,
        tri_level=bool(trace.records["tri_level"][-1:].any()),
    )


def _stands_beside_the_core(contents: Contents, trace: Trace, measured: Raster | None) -> bool:
    """A core that finds clearly more lines than the host does shows that the host is in doubt."""
    if not measured:  # any tone has lines, so it takes more to say that the core is wrong
        return contents.is_plainly_video
    found = Pulses(trace["csync_n"], measured.line_s).plain.sum()
    return bool(found <= 1.1 * contents.lines + 8)


def _segment(stretch: Stretch) -> Segment:
    raster = stretch.raster
    return Segment(
        start_s=float(stretch.start_s),
        format=raster.name_like(stretch.sync_s),
        line_hz=1 / raster.line_s,
        lines=raster.lines,
        interlaced=raster.interlaced,
    )


def _format(raster: Raster, sync_s: float | None, trace: Trace) -> Format:
    return Format(
        format=raster.name_like(sync_s),
        line_s=raster.line_s,
        line_hz=1 / raster.line_s,
        field_hz=raster.field_hz,
        lines=raster.lines,
        interlaced=raster.interlaced,
        vertical=None,
        verticals_in=None,
        verticals_out=len(trace["vsync_n"].falls_s),
    )


def _from_the_core(findings: Findings, measured: Raster, trace: Trace) -> Findings:
    """For a signal that is too poor to count. The chip's pulses then give no field to rely on."""
    if not findings.tracking and not measured.standard_like(None):
        measured = Raster(measured.line_s)
    sync_s = median(trace["csync_n"].pulses()[1])
    return replace(findings, video=_format(measured, sync_s, trace))


def _from_the_signal(
    findings: Findings, contents: Contents, playback: Playback, trace: Trace
) -> Findings:
    main = contents.main
    pulses, verticals = main.pulses, main.verticals[:64]
    # The first may have been cut off.
    verticals = [each for each in verticals if each[0] > 0] or verticals
    kinds = [pulses.kind(each) for each in verticals]
    kind = max(sorted(set(kinds)), key=kinds.count, default=None)
    typical = verticals[kinds.index(kind) :][:2] if kind else []
    levels = None if playback.channel.is_logic else Levels.of(playback, pulses, main.plain)
    sync_s = levels.sync_s if levels else main.sync_s
    # The host's smoothing changes every width alike; the samples show by how much.
    bias_s = levels.sync_s - main.sync_s if levels and main.sync_s else 0.0
    widths = {"sync": main.sync_s}
    if typical:
        widths["equalizer"] = median(pulses.equalizers(typical[0]))
        widths["broad"] = median(pulses.widths_s[typical[0]])

    nominal = {}
    if standard := main.raster.standard_like(sync_s):
        nominal = {"sync": standard.sync_s}
        if kind == "serrated":
            nominal |= {"equalizer": standard.vertical.equalizer_s}
            nominal |= {"broad": standard.vertical.broad_s}

    video = _format(main.raster, main.sync_s, trace)
    return replace(
        findings,
        video=replace(video, vertical=kind, verticals_in=len(contents.verticals_s)),
        levels=Voltages(levels.tip_v, levels.porch_v, levels.peak_v) if levels else None,
        widths={
            name: Width(measured_s=width_s + bias_s, standard_s=nominal.get(name) or None)
            for name, width_s in widths.items()
            if width_s
        },
        rset_ohms=_rset(main, typical, playback) if typical else None,
    )


def _faults(contents: Contents) -> dict[str, Fault]:
    faults = vars(contents.faults) | {"odd_verticals_s": contents.odd_verticals_s}
    return {
        name.removesuffix("_s"): Fault(count=len(times_s), times_s=tuple(times_s[:LISTED_TIMES]))
        for name, times_s in faults.items()
    }


def _rset(main: Stretch, verticals: list[np.ndarray], playback: Playback) -> RsetRanges:
    pulses = main.pulses
    return suitable_rset(
        [pulses.about(each) for each in verticals],
        pulses.start_field_1(verticals) if main.raster.interlaced else [],
        sample_s=1 / playback.rate_hz,
        filtered=not playback.channel.is_logic,
    )
