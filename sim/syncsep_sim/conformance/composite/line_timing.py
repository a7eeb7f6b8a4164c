"""Judges the line syncs: their rate, their width and their edges, and any that are lost."""

from ...formats.limits import CompositeFormat
from ...measure.composite.survey import Survey
from ..item import Item
from .gauges import Check, Gauge, Incidents


def rate_gauge(format: CompositeFormat) -> Gauge:
    advice = "check the clock, and the clocks in a line"
    unsure = "so close a limit takes a longer capture, or more samples"
    return Gauge("line rate", format.line_hz, "Hz", advice, unsure=unsure)


def unclear_sync(why: str) -> Item:
    message = f"sync could not be judged: {why}"
    return Item(
        name="sync pulses", verdict="fail", measured="unclear", limits="clear", message=message
    )


class LineTiming(Check):
    def __init__(self, survey: Survey, format: CompositeFormat) -> None:
        super().__init__(
            rate_gauge(format),
            Incidents(
                "uneven lines", "lines over 1 % longer or shorter than the rest", "make all equal"
            ),
            Incidents(
                "missing pulses", "line syncs missing", "send one at the start of every line"
            ),
            Incidents(
                "extra pulses", "pulses out of place", "keep all but sync above half its depth"
            ),
            Gauge("sync width", format.sync_s, "s", "move the end of the line sync"),
        )
        if format.rise_s and not survey.scaled.channel.is_logic:
            advice = "change the filter after the DAC, or the shape of sync's edges"
            why = (
                "sync's edges take under two samples; on a DAC's bus, the filter after it sets them"
            )
            self.include(Gauge("rise time", format.rise_s, "s", advice, why))
