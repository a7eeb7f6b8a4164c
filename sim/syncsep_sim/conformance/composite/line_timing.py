"""Judges the line syncs: their rate, their width and their edges, and any that are lost."""

import math
from dataclasses import replace

import numpy as np

from syncsep.host.units import si

from ...arrays import Floats
from ...formats.limits import FAIL_RATE_PART, CompositeFormat
from ...measure.excerpt import Excerpt, crossings
from ...measure.pulses import ON_TIME
from ...spool import Spool
from ..item import Item
from .edges import TimedEdges, TimedPulses
from .gauges import SIGMAS_OF_MEAN, SIGMAS_OF_ONE, Gauge, Incidents
from .stretch import Stretch
from .survey import Survey

_LONGEST_SKIP = 16  # lines between two syncs that are counted across, as at a vertical
_STEP = 0.85  # of sync's height in one sample: such an edge has no rise to see
_FEWEST_SAMPLES = 2  # in a rise: a quicker one may be only that of the capture's own filter
_FEWEST_EDGES = 8


def rate_gauge(format: CompositeFormat) -> Gauge:
    return Gauge("line rate", format.line_hz, "Hz", "check the clock, and the clocks in a line")


class LineTiming:
    def __init__(self, survey: Survey) -> None:
        self._survey, format = survey, survey.format
        self._rate = rate_gauge(format)
        self._uneven = Incidents(
            "uneven lines", "lines over 1 % longer or shorter than the rest", "make all equal"
        )
        self._missing = Incidents(
            "missing pulses", "line syncs missing", "send one at the start of every line"
        )
        self._extra = Incidents(
            "extra pulses", "pulses out of place", "keep all but sync above half its depth"
        )
        self._width = Gauge("sync width", format.sync_s, "s", "move the end of the line sync")
        self._rise = format.rise_s and Gauge(
            "rise time",
            format.rise_s,
            "s",
            "change the filter after the DAC, or the shape of sync's edges",
            "sync's edges take under two samples; on a DAC's bus, the filter after it sets them",
        )
        self._last_s = math.nan
        self._steps_s: Floats = np.empty(0)
        # Over each unbroken run of lines, only the errors of its two ends count.
        self._lines, self._total_s, self._runs, self._error_s = 0, 0.0, 0, 0.0
        self._first_s, self._was_counted = math.nan, False

    def add_faults(self, stretch: Stretch) -> None:
        self._missing.add(stretch.missing_s)
        self._extra.add(stretch.extra_s)
        self._steps_s = stretch.steps_s
        self._uneven.add(stretch.steps_s)

    def add_end(self, sync: Spool, last_s: float) -> None:
        """Sync may stop before the capture does. `last_s` is when its last pulse began."""
        line_s = self._survey.line_s
        held = self._survey.format.raster.vertical.lines + 1  # a vertical may have no edges
        is_low = sync.between(sync.end_s - line_s / 2)["sync"].at(sync.end_s - line_s / 2) == 0
        if (lost := int((sync.end_s - last_s) / line_s - 0.2)) > held * is_low:
            self._missing.add(last_s + line_s)
            self._missing.count += lost - 1

    def add(self, excerpt: Excerpt, pulses: TimedPulses) -> None:
        self._width.add(pulses.falls.times_s, *pulses.rises.since(pulses.falls))
        self._add_lengths(pulses.falls)
        if self._rise and not self._survey.scaled.channel.is_logic:
            self._add_rise(self._rise, excerpt, pulses)

    def _add_lengths(self, falls: TimedEdges) -> None:
        line_s = self._survey.line_s
        times_s = np.append(self._last_s, falls.times_s[np.isfinite(falls.times_s)])
        if len(times_s) < 2:
            return
        lengths_s, self._last_s = np.diff(times_s), times_s[-1]
        self._first_s = float(np.fmin(self._first_s, times_s[1]))
        lines = np.round(lengths_s / line_s)
        off_s = np.abs(lengths_s - lines * line_s)
        counted = (lines >= 1) & (lines <= _LONGEST_SKIP) & (off_s < 2 * ON_TIME * line_s)
        self._lines += int(lines[counted].sum())
        self._total_s += float(lengths_s[counted].sum())
        self._runs += int(np.sum(counted & ~np.append(self._was_counted, counted[:-1])))
        self._was_counted = bool(counted[-1])
        self._error_s = max(self._error_s, falls.bias_s + SIGMAS_OF_MEAN * falls.noise_s)

        slack_s = FAIL_RATE_PART * line_s + 2 * (falls.bias_s + SIGMAS_OF_ONE * falls.noise_s)
        odd_s = times_s[1:][(lines == 1) & (off_s > slack_s)]
        known = np.abs(np.subtract.outer(odd_s, self._steps_s)) < line_s / 4
        self._uneven.add(odd_s[~known.any(axis=1)])

    def _add_rise(self, gauge: Gauge, excerpt: Excerpt, pulses: TimedPulses) -> None:
        """From the mean of many edges. Each of the two is judged."""
        survey, sample_s = self._survey, self._survey.sample_s
        reach_s = 0.45 * survey.porch_s + sample_s
        # The trailing edge of a tri-level sync is twice as high, and has the same limits.
        sides = [(pulses.falls, -1), (pulses.rises, 1)][: 2 - survey.format.raster.tri_level]
        for edges, sign in sides:
            found = np.isfinite(edges.times_s) & (pulses.blanking_v > pulses.tips_v)
            if found.sum() < _FEWEST_EDGES:
                continue
            times_s, tips_v = edges.times_s[found], pulses.tips_v[found, None]
            rows, first_s = excerpt.rows(times_s - reach_s - sample_s, 2 * (reach_s + sample_s))
            rows = sign * ((rows - tips_v) / (pulses.blanking_v[found, None] - tips_v) - 0.5)
            if np.median(np.diff(rows).max(axis=1)) > _STEP:
                continue
            offsets_s = np.linspace(-reach_s, reach_s, 401)
            shape = _resampled(rows, ((times_s - first_s)[:, None] + offsets_s) / sample_s)
            low, high = np.nan_to_num(
                crossings(shape - np.array([[-0.4], [0.4]]), 200)[0], nan=-1
            ).tolist()
            seen_s = ((400 if high < 0 else high) - max(low, 0)) * reach_s / 200
            if seen_s < _FEWEST_SAMPLES * sample_s:
                continue
            # Straight lines between samples, and noise in lining them up, both make it look slower.
            blur_s = math.hypot(1.3 * sample_s, 3 * edges.noise_s)
            least_s = math.sqrt(max(0, seen_s**2 - blur_s**2))
            level = (4 * survey.noise_v / math.sqrt(len(rows)) + survey.step_v) / survey.height_v
            error_s = (seen_s - least_s) / 2 + seen_s * (0.02 + 2 * level)
            gauge.add(times_s[0], (seen_s + least_s) / 2, error_s)

    def items(self) -> list[Item]:
        if self._lines:
            hertz = self._lines / self._total_s
            error_hz = hertz * 2 * self._runs * self._error_s / self._total_s
            self._rate.add(self._first_s, hertz, error_hz)
        rate = self._rate.item()
        if rate.verdict == "not measured" and self._lines:
            needed_s = 4 * self._error_s / self._survey.format.rate_tolerance
            if needed_s > self._total_s:
                why = f"so close a limit takes about {si(needed_s, 's', 2)} of such samples"
                rate = replace(rate, message=why)
        items = [each.item() for each in (self._uneven, self._missing, self._extra, self._width)]
        has_edges = self._rise and not self._survey.scaled.channel.is_logic
        return [rate, *items, *([self._rise.item()] if self._rise and has_edges else [])]


def _resampled(rows: Floats, columns: Floats) -> Floats:
    """The mean of `rows`, each read at its own `columns`."""
    whole = np.floor(columns).astype(int).clip(0, rows.shape[1] - 2)
    before, after = (np.take_along_axis(rows, whole + n, axis=1) for n in (0, 1))
    return np.asarray(np.mean(before + (after - before) * (columns - whole), axis=0))
