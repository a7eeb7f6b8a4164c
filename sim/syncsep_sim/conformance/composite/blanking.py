"""Judges where the picture is: the porches, and the lines about each vertical."""

import math

import numpy as np

from ...arrays import Flags, Floats
from ...measure.excerpt import Excerpt, crossings
from ..item import Item, set_aside
from .edges import TimedEdges, TimedPulses
from .gauges import SIGMAS_OF_ONE, Incidents, PeakGauge
from .stretch import Stretch, VerticalInterval
from .survey import Survey

#: Parts of sync's height above blanking. NTSC's black is 0.19: an edge, but nothing to be seen.
_EDGE, _LIT = 0.15, 0.25
_PATCHES = np.linspace(0.36, 0.88, 7)  # of each half line, clear of any sync and burst
_FEWEST_LIKE_PICTURE = 2  # lines: a test signal on one may be the same as the picture


class BlankingCheck:
    def __init__(self, survey: Survey) -> None:
        self._survey, format = survey, survey.format
        short = "the picture's edge is black, or the porch is too long; fill the line to tell"
        self._front = PeakGauge(
            "front porch", format.front_porch_s, "s", "end the picture sooner", short, sign=-1
        )
        self._back = PeakGauge(
            "picture start",
            format.picture_start_s,
            "s",
            "start the picture later, and centre any burst on blanking",
            short,
            sign=-1,
        )
        self._lit = Incidents(
            "picture in the blanking",
            "lines with picture in their blanking",
            "hold the blanking level in both porches, "
            f"and from {format.blank_before:g} lines before each vertical sync starts until "
            f"{format.blank_after:g} after",
        )
        self._unknown = self._verticals = 0  # lines that may have data or picture; those seen

    def add_lines(self, excerpt: Excerpt, pulses: TimedPulses, starts: TimedEdges) -> None:
        survey, format = self._survey, self._survey.format
        if not survey.has_luma:
            return
        guard_s = 0.4 * survey.porch_s  # sync's edges may overshoot
        end_s = pulses.rises.times_s + format.raster.tri_level * (survey.sync_s + guard_s)
        lit = np.zeros(len(end_s), bool)
        for gauge, origin, from_s, sign in (
            (self._front, pulses.falls, pulses.falls.times_s - guard_s / 2, -1),
            (self._back, starts, end_s + guard_s, 1),
        ):
            found = np.isfinite(from_s + origin.times_s)
            due_s = gauge.band.nominal - (sign > 0) * format.sync_s.nominal
            edges_s, errors_s, noises_s = self._picture_edges(
                excerpt,
                from_s[found],
                sign * (due_s + 2 * survey.porch_s),
                pulses.blanking_v[found],
            )
            origins_s = origin.times_s[found]
            porches_s = sign * (edges_s - origins_s)
            noises_s = np.hypot(noises_s, origin.noise_s)
            gauge.add(origins_s, porches_s, errors_s + origin.bias_s, noises_s)
            # A little early is a short porch. Over half way is where a set looks for black.
            most_s = porches_s + errors_s + origin.bias_s + SIGMAS_OF_ONE * noises_s
            lit[found] |= most_s < gauge.band.nominal - due_s / 2
        self._lit.add(starts.times_s[lit & np.isfinite(starts.times_s)])

    def _picture_edges(
        self, excerpt: Excerpt, from_s: Floats, length_s: float, blanking_v: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """The middle of the first edge on from `from_s`, or back; its bias; and its noise."""
        survey, sample_s = self._survey, self._survey.sample_s
        rows, first_s = excerpt.rows(from_s + min(0, length_s), abs(length_s), luma=True)
        raw = np.abs(
            excerpt.rows(from_s + min(0, length_s), abs(length_s))[0] - blanking_v[:, None]
        )
        rows, step_s = rows - blanking_v[:, None], math.copysign(sample_s, length_s)
        if length_s < 0:
            rows, raw, first_s = (
                rows[:, ::-1],
                raw[:, ::-1],
                first_s + (rows.shape[1] - 1) * sample_s,
            )
        noise_v = 1.2 * survey.noise_v * float(np.linalg.norm(excerpt.taps))
        over = rows > _EDGE * survey.height_v + SIGMAS_OF_ONE * noise_v + survey.step_v
        first = np.argmax(over, axis=1)
        edge_s = survey.smoothing_s + sample_s
        ahead = first[:, None] + np.arange(math.ceil(edge_s / sample_s) + 1)
        tops_v = np.take_along_axis(rows, ahead.clip(0, rows.shape[1] - 1), axis=1).max(axis=1)
        tops_v = np.where(over.any(axis=1), tops_v, np.nan)
        columns = crossings(rows - tops_v[:, None] / 2, first.astype(float))[0]
        columns = np.where(np.isnan(columns) & (tops_v > 0), 0, columns)  # lit from the first
        # Smoothing widens a thin line at the picture's edge. The samples show where it begins.
        ahead = np.arange(raw.shape[1]) > columns[:, None] - 1
        reached = np.argmax(ahead & (raw > tops_v[:, None] / 2), axis=1)
        columns = np.maximum(columns, reached - 1)
        # Chroma that starts with the picture leaks through the smoothing, and moves its edge.
        leak_s = survey.smoothing_s / 40
        bias_s = sample_s / 2 + leak_s + edge_s * survey.step_v / tops_v
        return first_s + columns * step_s, bias_s, edge_s * noise_v / tops_v / 2

    def add_field(self, stretch: Stretch, interval: VerticalInterval, excerpt: Excerpt) -> None:
        survey, format, line_s = self._survey, self._survey.format, self._survey.line_s
        if interval.broad is None:
            return
        # Half lines, from the start of the vertical to the picture's second whole line.
        halves = np.arange(-round(2 * format.blank_before), round(2 * format.blank_after) + 6)
        times_s = interval.start_s + (halves[:, None] + _PATCHES) * line_s / 2
        starts_s, widths_s = stretch.pulses.starts_s, stretch.pulses.widths_s
        near = (starts_s > times_s[0, 0] - line_s) & (starts_s < times_s[-1, -1])
        near[interval.broad] = False  # their depth may be wrong
        if not near.any():
            return
        middles_s, reach_s = (starts_s + widths_s / 2)[near], widths_s[near] / 4
        # Blanking follows the tips through hum. A lone tip may be a dropout, so two must agree.
        tips_v = excerpt.mean(middles_s - reach_s, middles_s + reach_s)
        tips_v = np.maximum(tips_v, np.minimum(np.roll(tips_v, 1), np.roll(tips_v, -1)))
        levels = excerpt.mean(times_s[:, :-1], times_s[:, 1:])
        levels -= np.interp(times_s[:, 1:], middles_s, tips_v)
        levels = levels / survey.height_v - 1
        samples = max(1, (times_s[0, 1] - times_s[0, 0]) / survey.sample_s)
        floor = _LIT + SIGMAS_OF_ONE * survey.noise_v / survey.height_v / math.sqrt(samples)
        end_s = survey.scaled.channel.samples * survey.sample_s
        inside = (times_s[:, 0] > starts_s[0]) & (times_s[:, -1] < end_s)
        lit = (levels.max(axis=1) > floor) & inside & (halves < 2 * format.blank_after)

        vertical = format.raster.vertical
        may_have_data = halves >= 2 * vertical.lines + vertical.equalizers
        wrong = lit & ~may_have_data
        if inside[-1]:
            wrong |= self._like_picture(levels, lit, halves)
        self._lit.add(times_s[_line_firsts(wrong), 0])
        self._unknown += int(_line_firsts(lit & ~wrong).sum())
        self._verticals += 1

    def _like_picture(self, levels: Floats, lit: Flags, halves: np.ndarray) -> Flags:
        """The lit half lines that run on into the picture, and are the same as it."""
        picture = levels[len(levels) - 2 + (halves - halves[-2]) % 2]
        alike = np.abs(levels - picture).mean(axis=1) < 0.1 * np.abs(picture).mean(axis=1) + 0.05
        run = np.logical_and.accumulate(alike[::-1])[::-1] & lit
        return run if _line_firsts(run).sum() >= _FEWEST_LIKE_PICTURE else np.zeros_like(lit)

    def items(self) -> list[Item]:
        why = too_slow = "the sample rate is too low to show the porches"
        has_luma, lit = self._survey.has_luma, self._lit.item()
        if self._unknown:
            why = f"{self._unknown} lines after vertical sync have data, a test signal or picture"
        elif not self._verticals:
            why = "the capture has no whole vertical interval"
        if lit.verdict == "ok" and (self._unknown or not self._verticals or not has_luma):
            lit = set_aside(lit, why)
        porches = (self._front, self._back)
        return [*(each.item() if has_luma else each.unmeasured(too_slow) for each in porches), lit]


def _line_firsts(halves: Flags) -> Flags:
    """One of those half lines for each line."""
    firsts = halves.copy()
    firsts[1::2] &= ~halves[:-1:2]
    return firsts
