"""Judges each field: its length, and the pulses of its vertical interval."""

import math
from dataclasses import replace

from syncsep.host.units import si

from ...formats.limits import CompositeFormat, within
from ...measure.composite.reading import Readings
from ...measure.composite.survey import Survey
from ...measure.composite.verticals import nearest_zero
from ...measure.pulses import ON_TIME
from ..item import Item
from .consoles import with_one_caution
from .gauges import Check, CountGauge, Gauge

_SPARE_LINES = 24  # to see both sides of the first vertical and of the last


class FieldTiming(Check):
    def __init__(self, survey: Survey, format: CompositeFormat) -> None:
        self._line_s, self._format = survey.line_s, format
        raster, vertical = format.raster, format.raster.vertical
        due, frame = raster.halves / 2, f"a frame of {format.name} has {raster.lines} lines"
        if format.console_lines:
            *most, last = format.console_lines
            due = survey.field_lines if survey.field_lines in format.console_lines else due
            frame = f"each of {format.name} has the same: {', '.join(map(str, most))} or {last}"
        self._lines = CountGauge("lines in a field", due, frame, "lines")
        phase = nearest_zero(vertical.first_line, survey.may_interlace)
        # An XOR gate inverts the line sync that the vertical starts with.
        late = raster.sync_s / raster.line_s * (vertical.kind == "xor")
        band = within(phase, ON_TIME, 0.5 - 2 * ON_TIME)
        place = "start it with a line" + ", or in the middle of one" * raster.interlaced
        length = round(2 * vertical.lines) / 2
        super().__init__(
            self._lines,
            CountGauge(
                "interlace",
                0.5 * raster.interlaced,
                "start every other vertical sync in the middle of a line"
                if raster.interlaced
                else "start every vertical sync at the same place in a line",
                "line between fields",
            ),
            Gauge(
                "vertical sync's start",
                replace(band, high=band.high + late),
                "lines",
                "move it" if phase else place,
            ),
            CountGauge("vertical sync's length", length, "move the end of vertical sync", "lines"),
        )
        if vertical.kind in ("half-line", "full-line"):
            self.include(*_pulse_counts(format))
        for name, limits, advice in (
            ("equalizer width", format.equalizer_s, "move the end of each equalizer"),
            ("serration width", format.serration_s, "move the end of each broad pulse"),
            ("broad pulse width", format.broad_s, "move the end of each broad pulse"),
            ("broad pulse start", format.broad_delay_s, "move it from the sync before it"),
        ):
            if limits:
                self.include(Gauge(name, limits, "s", advice))
        self._first_s, self._last_s = math.inf, -math.inf  # of the verticals
        self._overdue: tuple[float, float] | None = None  # from when, and for how many lines

    def add(self, readings: Readings) -> None:
        super().add(readings)
        if readings.name == "vertical sync's start":
            assert isinstance(readings.times_s, float)
            self._first_s, self._last_s = min(self._first_s, readings.times_s), readings.times_s

    def duration(self, first_s: float, last_s: float) -> Item:
        """Sync ran from `first_s` to `last_s`. Call this before `items`."""
        raster, due = self._format.raster, self._lines.due
        # A time with no vertical, at an end of the capture, may be too long already.
        waits_s = (first_s, min(self._first_s, last_s)), (max(first_s, self._last_s), last_s)
        for from_s, to_s in waits_s:
            if (lines := (to_s - from_s) / self._line_s) > due + _SPARE_LINES:
                self._overdue = self._overdue or (from_s, lines)
        fields = 1 + raster.interlaced
        enough_s = ((fields + 1) * due + 2 * _SPARE_LINES) * self._line_s
        # With that much, it is the verticals that are wanting, and not the time.
        is_short = self._lines.seen.total() < fields and last_s - first_s < enough_s
        is_short &= not self._overdue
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

    def items(self) -> list[Item]:
        lines, *rest = super().items()
        if self._overdue and lines.verdict != "fail":
            (from_s, count), due = self._overdue, self._lines.due
            lines = Item(
                name=lines.name,
                verdict="fail",
                measured=f"over {count:.0f} lines",
                limits=lines.limits,
                message=f"{count:.0f} lines have no vertical sync; send one every {due:g}",
                time_s=float(from_s + due * self._line_s),
            )
        if self._format.console_lines:
            counts = {n: set(g.seen) for n, g in self.gauges.items() if isinstance(g, CountGauge)}
            rest = with_one_caution(rest, counts)
        return [lines, *rest]


def _pulse_counts(format: CompositeFormat) -> list[CountGauge]:
    raster, vertical = format.raster, format.raster.vertical
    each_line = 2 if vertical.kind == "half-line" else 1
    spacing = "half a line apart" if each_line == 2 else "one in each line"
    broad = CountGauge("broad pulses", each_line * vertical.lines, f"send them {spacing}")
    if raster.tri_level:
        advice = "send that many from the start of each vertical sync"
        return [
            broad,
            CountGauge("mid-line syncs", (vertical.lines + 1) * raster.interlaced, advice),
        ]
    before, after = (
        CountGauge(
            f"equalizers {side}",
            vertical.equalizers,
            f"send that many narrow pulses, half a line apart, {side} the broad pulses",
        )
        for side in ("before", "after")
    )
    return [before, broad, after]
