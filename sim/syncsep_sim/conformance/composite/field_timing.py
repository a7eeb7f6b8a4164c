"""Judges each field: its length, and the pulses of its vertical interval."""

import math

import numpy as np

from syncsep.host.units import si

from ...arrays import Ints
from ...formats.limits import Band
from ...measure.excerpt import Excerpt
from ...measure.pulses import ON_TIME
from ..item import Item
from .edges import TimedPulses, time_pulses
from .gauges import CountGauge, Gauge
from .stretch import Stretch, VerticalInterval
from .survey import Survey

_SPARE_LINES = 24  # to see both sides of the first vertical and of the last


class FieldTiming:
    def __init__(self, survey: Survey) -> None:
        self._survey, format = survey, survey.format
        raster, vertical = format.raster, format.raster.vertical
        frame = f"a frame of {format.name} has {raster.lines} lines"
        self._lines = CountGauge("lines in a field", raster.halves / 2, frame, "lines")
        self._interlace = CountGauge(
            "interlace",
            0.5 * raster.interlaced,
            "start every other vertical sync in the middle of a line"
            if raster.interlaced
            else "start every vertical sync at the same place in a line",
            "line between fields",
        )
        self._phase = Gauge(
            "vertical sync's start",
            Band(0, -ON_TIME, ON_TIME, 2 * ON_TIME - 0.5, 0.5 - 2 * ON_TIME),
            "lines",
            "start it with a line" + ", or in the middle of one" * raster.interlaced,
        )
        self._length = CountGauge(
            "vertical sync's length", vertical.lines, "move the end of vertical sync", "lines"
        )
        each_line = 2 if vertical.kind == "half-line" else 1
        spacing = "half a line apart" if each_line == 2 else "one in each line"
        self._broad = CountGauge("broad pulses", each_line * vertical.lines, f"send them {spacing}")
        self._before, self._after = (
            CountGauge(
                f"equalizers {side}",
                vertical.equalizers,
                f"send that many narrow pulses, half a line apart, {side} the broad pulses",
            )
            for side in ("before", "after")
        )
        self._mid_line = CountGauge(
            "mid-line syncs",
            (vertical.lines + 1) * raster.interlaced,
            "send that many from the start of each vertical sync",
        )
        self._equalizer, self._serration, self._broad_width, self._broad_delay = (
            Gauge(name, band, "s", advice) if band else None
            for name, band, advice in (
                ("equalizer width", format.equalizer_s, "move the end of each equalizer"),
                ("serration width", format.serration_s, "move the end of each broad pulse"),
                ("broad pulse width", format.broad_s, "move the end of each broad pulse"),
                ("broad pulse start", format.broad_delay_s, "move it from the sync before it"),
            )
        )
        self._fields, self._first_s, self._last_s = 0, math.inf, math.nan
        self._overdue: tuple[float, float] | None = None  # from when, and for how many lines

    def add(self, stretch: Stretch, interval: VerticalInterval, excerpt: Excerpt) -> None:
        survey, at_s = self._survey, interval.start_s
        lines = interval.field_lines
        if lines is None and at_s > self._last_s:  # too long ago for the stretch to hold
            lines = (at_s - self._last_s) / survey.line_s
        if lines is not None:
            self._lines.add(at_s, round(2 * lines) / 2)
            self._interlace.add(at_s, round(2 * lines) % 2 / 2)
            self._fields += 1
        self._first_s, self._last_s = min(self._first_s, at_s), at_s
        grid = 0.5 if survey.format.raster.interlaced else 1
        phase = (interval.phase + grid / 2) % grid - grid / 2
        self._phase.add(at_s, phase, survey.sample_s / survey.line_s)

        def timed(indices: Ints, are_lines: bool = False) -> TimedPulses:
            starts_s, widths_s = stretch.pulses.starts_s[indices], stretch.pulses.widths_s[indices]
            return time_pulses(survey, excerpt, starts_s, widths_s, are_lines=are_lines)

        for gauge, indices in ((self._before, interval.before), (self._after, interval.after)):
            if indices is not None:
                gauge.add(at_s, len(indices))
                if self._equalizer and len(indices):
                    pulses = timed(indices)
                    self._equalizer.add(pulses.falls.times_s, *pulses.rises.since(pulses.falls))
        if interval.mid_line is not None:
            self._mid_line.add(at_s, len(interval.mid_line))
        if interval.broad is not None:
            self._broad.add(at_s, len(interval.broad))
            self._add_length(at_s, stretch.pulses.span_s(interval.broad)[1])
            self._add_broad(broad := timed(interval.broad))
            if self._broad_delay:
                syncs = timed(interval.broad - 1, are_lines=True)
                self._broad_delay.add(broad.falls.times_s, *broad.falls.since(syncs.rises))

    def _add_length(self, start_s: float, end_s: float) -> None:
        """To the half line, with the serration that ends it."""
        format, line_s = self._survey.format, self._survey.line_s
        lines = (end_s - start_s) / line_s
        if format.raster.tri_level:
            step = 0.5 if format.raster.interlaced else 1
            self._length.add(start_s, math.ceil(lines / step) * step)
        else:
            self._length.add(start_s, round(2 * lines + 0.1 * bool(format.serration_s)) / 2)

    def _add_broad(self, pulses: TimedPulses) -> None:
        widths_s, bias_s, noise_s = pulses.rises.since(pulses.falls)
        times_s = pulses.rises.times_s
        if self._broad_width:
            self._broad_width.add(pulses.falls.times_s, widths_s, bias_s, noise_s)
        if self._serration and len(widths_s) > 1:
            # No broad pulse follows the last, so its serration ends where one would have begun.
            half_s = self._survey.line_s / 2
            periods_s = np.diff(pulses.falls.times_s)
            periods_s = np.append(periods_s, half_s * np.round(periods_s[-1] / half_s))
            self._serration.add(times_s, periods_s - widths_s, bias_s, noise_s)

    def _add_wait(self, from_s: float, to_s: float) -> None:
        """A time with no vertical, at an end of the capture, may be too long already."""
        raster, line_s = self._survey.format.raster, self._survey.line_s
        if (lines := (to_s - from_s) / line_s) > raster.halves / 2 + _SPARE_LINES:
            self._overdue = self._overdue or (from_s, lines)

    def items(self, first_s: float, last_s: float) -> list[Item]:
        """Sync ran from `first_s` to `last_s`."""
        format = self._survey.format
        raster = format.raster
        self._add_wait(first_s, min(self._first_s, last_s))
        self._add_wait(float(np.fmax(first_s, self._last_s)), last_s)
        lines = self._lines.item()
        if (overdue := self._overdue) and lines.verdict != "fail":
            due = raster.halves / 2
            lines = Item(
                name=lines.name,
                verdict="fail",
                measured=f"over {overdue[1]:.0f} lines",
                limits=lines.limits,
                message=f"{overdue[1]:.0f} lines have no vertical sync; send one every {due:g}",
                time_s=float(overdue[0] + due * self._survey.line_s),
            )
        counts = [self._length]
        if raster.tri_level:
            counts += [self._broad, self._mid_line]
        elif raster.vertical.kind != "unserrated":
            counts += [self._before, self._broad, self._after]
        widths = self._equalizer, self._serration, self._broad_width, self._broad_delay
        rest: list[CountGauge | Gauge] = [
            self._interlace,
            self._phase,
            *counts,
            *filter(None, widths),
        ]
        return [self._duration(first_s, last_s), lines, *(each.item() for each in rest)]

    def _duration(self, first_s: float, last_s: float) -> Item:
        raster = self._survey.format.raster
        fields = 2 if raster.interlaced else 1
        enough_s = ((fields + 1) * raster.halves / 2 + 2 * _SPARE_LINES) * self._survey.line_s
        # With that much, it is the verticals that are wanting, and not the time.
        is_short = self._fields < fields and not self._overdue and last_s - first_s < enough_s
        return Item(
            name="length of capture",
            verdict="fail" if is_short else "ok",
            measured=si(last_s - first_s, "s"),
            limits="a whole frame",
            message=is_short
            * (
                "there is no whole frame, from one vertical sync to its next; simulate or record "
                f"for {math.ceil((first_s + enough_s) * 1e3)} ms or more"
            ),
            value=last_s - first_s,
            unit="s",
        )
