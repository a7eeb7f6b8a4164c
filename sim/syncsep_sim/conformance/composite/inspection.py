"""Takes every line and field of a capture to the checks, a few at a time."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...arrays import Flags, Floats
from ...formats.limits import COMPOSITE
from ...measure.excerpt import Excerpt
from ...spool import Spool
from ..item import Item, set_aside
from .blanking import BlankingCheck
from .burst import BurstCheck, colour_check, is_secam, pal_variant
from .edges import TimedPulses, time_pulses
from .field_timing import FieldTiming
from .levels import LevelCheck
from .line_timing import LineTiming
from .stretch import Stretch, VerticalInterval, stretches_of
from .survey import Survey

_BATCH_SAMPLES = 1 << 19
_FEWEST_BATCHED = 32  # lines
_NO_BURST = 5, 9  # lines before the start of vertical sync, and after, where PAL may leave it out
_INTERVAL_LINES = 20  # holds any run of equalizers


def inspect(survey: Survey, sync: Spool) -> list[Item]:
    format, is_analog = survey.format, not survey.scaled.channel.is_logic
    lines, fields = LineTiming(survey), FieldTiming(survey)
    levels, blanking, colour = LevelCheck(survey), BlankingCheck(survey), colour_check(survey)
    first_s, last_s = math.inf, 0.0
    for stretch in stretches_of(survey, sync):
        lines.add_faults(stretch)
        last_s = float(np.max(stretch.pulses.starts_s, initial=last_s))
        for interval in stretch.verticals:
            excerpt = _about(survey, stretch, interval)
            fields.add(stretch, interval, excerpt)
            if is_analog:
                blanking.add_field(stretch, interval, excerpt)
                if interval.broad is not None:
                    levels.add_broad(excerpt, stretch.pulses.starts_s[interval.broad])
        for excerpt, pulses, places in _batches(survey, stretch):
            lines.add(excerpt, pulses)
            starts = pulses.rises if format.raster.tri_level else pulses.falls
            first_s = float(np.fmin.reduce(starts.times_s, initial=first_s))
            if is_analog:
                shown = _between(survey, places, format.blank_before + 1, format.blank_after + 2)
                levels.add(excerpt, pulses, starts.times_s, shown | np.isnan(places))
                blanking.add_lines(excerpt, pulses, starts)
            if colour:
                colour.add(excerpt, pulses, _has_colour(survey, places))
        if colour:
            colour.close_run()
    lines.add_end(sync, last_s)

    duration, *vertical = fields.items(
        min(first_s, last_s), min(sync.end_s, last_s + survey.line_s)
    )
    items = [duration, *lines.items(), *vertical]
    if is_analog:
        items += [*blanking.items(), *levels.items(), *(colour.items() if colour else [])]
    if why := survey.obstacle:
        # Verticals may be missed, so the length is wrong for certain only if it is under a frame.
        is_short = sync.end_s < format.raster.lines * survey.line_s
        kept = ["line rate", *[duration.name] * (is_short or duration.verdict == "ok")]
        return [each if each.name in kept else set_aside(each, why) for each in items]
    if is_analog and format.colour and not survey.has_luma:
        why = "at this sample rate, colour can look like sync; use 10 MS/s or more"
        return [
            set_aside(each, why) if (each.name, each.verdict) == ("extra pulses", "fail") else each
            for each in items
        ]
    return items


def with_nearest_colour(survey: Survey, sync: Spool) -> Survey:
    """Another colour system is taken only when all that tells it apart is right."""
    if survey.scaled.channel.is_logic or not survey.format.colour:
        return survey
    if is_secam(survey):
        return replace(survey, format=COMPOSITE["secam"])
    if not (variant := pal_variant(survey)) or not variant.burst:
        return survey
    trial = replace(survey, format=variant)
    check = BurstCheck(trial, variant.burst)
    start_s = float(survey.sample_lines_s[0])
    stretch = Stretch(trial, sync, start_s, start_s + 200 * survey.line_s)
    for excerpt, pulses, places in _batches(trial, stretch):
        check.add(excerpt, pulses, _has_colour(trial, places))
    check.close_run()
    read = [each.item() for each in (check.frequency, check.swing)]
    is_variant = all(each.value is not None and each.verdict != "fail" for each in read)
    return trial if is_variant else survey


def _between(survey: Survey, places: Floats, before: float, after: float) -> Flags:
    """Which lines are at least so far from the start of a vertical."""
    return (places >= after) & (places <= survey.field_lines - before)


def _has_colour(survey: Survey, places: Floats) -> Flags:
    after = _NO_BURST[1] if survey.format.burst else survey.format.blank_after + 2
    return _between(survey, places, _NO_BURST[0], after)


def _about(survey: Survey, stretch: Stretch, interval: VerticalInterval) -> Excerpt:
    end_s = interval.start_s if interval.broad is None else stretch.pulses.span_s(interval.broad)[1]
    after = max(_INTERVAL_LINES, survey.format.blank_after + 4)
    start_s = interval.start_s - _INTERVAL_LINES * survey.line_s
    return Excerpt(survey.scaled, start_s, end_s + after * survey.line_s, survey.smoothing_s)


def _batches(survey: Survey, stretch: Stretch) -> Iterator[tuple[Excerpt, TimedPulses, Floats]]:
    """Some lines' samples, their syncs, and their places in the field."""
    line_s = survey.line_s
    starts_s, widths_s = (
        stretch.pulses.starts_s[stretch.lines],
        stretch.pulses.widths_s[stretch.lines],
    )
    if not len(starts_s):
        return
    batch_s = max(_BATCH_SAMPLES * survey.sample_s, _FEWEST_BATCHED * line_s)
    span_s = starts_s[-1] - starts_s[0] + line_s
    numbers = ((starts_s - starts_s[0]) / span_s * math.ceil(span_s / batch_s)).astype(int)
    for part in np.split(np.arange(len(starts_s)), np.flatnonzero(np.diff(numbers)) + 1):
        from_s, to_s = starts_s[part[0]] - line_s / 2, starts_s[part[-1]] + 1.5 * line_s
        excerpt = Excerpt(survey.scaled, from_s, to_s, survey.smoothing_s)
        pulses = time_pulses(survey, excerpt, starts_s[part], widths_s[part], are_lines=True)
        yield excerpt, pulses, stretch.places[part]
