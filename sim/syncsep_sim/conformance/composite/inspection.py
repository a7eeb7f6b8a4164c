"""Takes each reading of a capture to the gauge that judges it."""

from collections.abc import Iterable
from dataclasses import replace

from ...formats.limits import CompositeFormat
from ...measure.composite.meter import Meter
from ...measure.composite.reading import Readings
from ...measure.composite.sliced import SlicedVideo
from ...measure.composite.stretch import stretches_of
from ...measure.composite.survey import Survey
from ..item import Item, set_aside
from .blanking import BlankingCheck
from .burst import BurstCheck, SecamCheck
from .causes import with_one_finding_each
from .field_timing import FieldTiming
from .gauges import Check, Gauge
from .levels import LevelCheck
from .line_timing import LineTiming, unclear_sync

#: What cannot be judged does not pass: each of these must have a reading.
_VITAL = {
    "sync width": "no line sync has two clear edges",
    "line rate": "no two line syncs in a row have clear edges",
    "lines in a field": "there are no two vertical syncs to count between",
}


def inspect(video: SlicedVideo, format: CompositeFormat) -> list[Item]:
    survey, meter, is_analog = video.survey, Meter(video), not video.survey.scaled.channel.is_logic
    fields, blanking = FieldTiming(survey, format), BlankingCheck(survey, format)
    checks: list[Check] = [LineTiming(survey, format), fields]
    if is_analog:
        checks += [blanking, LevelCheck(survey, format)]
        if format.colour:
            burst = format.burst
            checks.append(BurstCheck(video, format, burst) if burst else SecamCheck(survey))

    def take(some: Iterable[Readings]) -> None:
        for readings in some:
            for check in checks:
                check.add(readings)

    for stretch in stretches_of(survey, video.sync):
        take(meter.read(stretch))
        for interval in stretch.verticals if is_analog else []:
            blanking.add_field(stretch.pulses, interval)
    take(meter.finish())

    last_s = min(video.sync.end_s, meter.last_s + survey.line_s)
    duration = fields.duration(min(meter.first_s, meter.last_s), last_s)
    items = [duration, *(item for check in checks for item in check.items())]
    if why := survey.obstacle:
        # Verticals may be missed, so the length is wrong for certain only if it is under a frame.
        is_short = video.sync.end_s < format.raster.lines * survey.line_s
        kept = ["line rate", *[duration.name] * (is_short or duration.verdict == "ok")]
        items = [each if each.name in kept else set_aside(each, why) for each in items]
        return [unclear_sync(why), *items]
    if duration.verdict != "fail":
        items = [_vital(each) for each in items]
    if is_analog and format.colour:
        items = [_unless_colour(survey, each) for each in items]
    gauges = {n: g for check in checks for n, g in check.gauges.items() if isinstance(g, Gauge)}
    return with_one_finding_each(items, gauges, format)


def _vital(item: Item) -> Item:
    if item.name not in _VITAL or item.measured:
        return item
    message = f"{item.name} could not be measured: {_VITAL[item.name]}; check the signal's sync"
    return replace(item, verdict="fail", measured="none", message=message)


def _unless_colour(survey: Survey, item: Item) -> Item:
    if survey.has_luma or (item.name, item.verdict) != ("extra pulses", "fail"):
        return item
    return set_aside(item, "at this sample rate, colour can look like sync; use 10 MS/s or more")
