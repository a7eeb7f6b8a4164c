"""Reads every line and field of a capture, a few at a time, so that memory stays flat."""

import math
from collections.abc import Iterator

import numpy as np

from syncsep.standards.colour import PAL_HZ

from ...arrays import Flags, Floats
from ..excerpt import Excerpt
from .blanking import porches
from .burst import BurstReader, lost_carriers
from .edges import TimedPulses, time_pulses
from .heights import line_heights
from .lines import LineLengths, lost_at_the_end, rise_times
from .reading import Readings
from .sliced import SlicedVideo
from .stretch import Stretch
from .verticals import vertical_readings

_BATCH_SAMPLES = 1 << 19
_FEWEST_BATCHED = 32  # lines
_NO_BURST = 5, 9  # lines before the start of vertical sync, and after, where PAL may leave it out


class Meter:
    """Takes each `Stretch` in turn, and then `finish`. Sync has run from `first_s` to `last_s`."""

    def __init__(self, video: SlicedVideo) -> None:
        self._survey, self._sync = video.survey, video.sync
        self._lines = LineLengths(video.survey.line_s)
        self._bursts = video.tone and BurstReader(video.survey, video.tone)
        self._vertical_s = math.nan
        self.first_s, self.last_s = math.inf, 0.0

    def read(self, stretch: Stretch) -> Iterator[Readings]:
        yield Readings("missing pulses", stretch.missing_s)
        yield Readings("extra pulses", stretch.extra_s)
        yield Readings("uneven lines", stretch.steps_s)
        self.last_s = float(np.max(stretch.pulses.starts_s, initial=self.last_s))
        for interval in stretch.verticals:
            at_s = interval.start_s
            # The one before may be too long ago for the stretch to hold.
            lines = interval.field_lines or (at_s - self._vertical_s) / self._survey.line_s
            if lines > 0:
                yield Readings("lines in a field", at_s, round(2 * lines) / 2)
                yield Readings("interlace", at_s, round(2 * lines) % 2 / 2)
            self._vertical_s = at_s
            yield from vertical_readings(self._survey, stretch.pulses, interval)
        for excerpt, pulses, places in self._batches(stretch):
            starts_s = pulses.starts(self._survey).times_s
            self.first_s = float(np.fmin.reduce(starts_s, initial=self.first_s))
            yield Readings("sync width", pulses.falls.times_s, *pulses.rises.since(pulses.falls))
            yield from self._lines.add(pulses.falls, stretch.steps_s)
            if not self._survey.scaled.channel.is_logic:
                yield from self._analog(excerpt, pulses, places)
        if self._bursts:
            yield from self._bursts.phases()

    def finish(self) -> Iterator[Readings]:
        yield from self._lines.rate()
        yield from lost_at_the_end(self._survey, self._sync, self.last_s)

    def _analog(self, excerpt: Excerpt, pulses: TimedPulses, places: Floats) -> Iterator[Readings]:
        survey, windows = self._survey, self._survey.windows

        def clear_by(before: float, after: float) -> Flags:
            """Which lines are at least so far from the start of a vertical."""
            return (places >= after) & (places <= survey.field_lines - before)

        shown = clear_by(windows.blank_before + 1, windows.blank_after + 2)
        yield from rise_times(survey, excerpt, pulses)
        yield from line_heights(survey, excerpt, pulses, shown | np.isnan(places))
        if survey.has_luma:
            yield from porches(survey, excerpt, pulses)
        if self._bursts:
            yield from self._bursts.add(excerpt, pulses, clear_by(*_NO_BURST))
        if survey.shows_colour(PAL_HZ):
            due = clear_by(_NO_BURST[0], windows.blank_after + 2)
            yield from lost_carriers(survey, excerpt, pulses, due)

    def _batches(self, stretch: Stretch) -> Iterator[tuple[Excerpt, TimedPulses, Floats]]:
        """Some lines' samples, their syncs, and their places in the field."""
        survey, line_s = self._survey, self._survey.line_s
        starts_s = stretch.pulses.starts_s[stretch.lines]
        widths_s = stretch.pulses.widths_s[stretch.lines]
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
