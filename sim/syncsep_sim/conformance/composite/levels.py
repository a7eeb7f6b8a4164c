"""Judges the heights of sync, white and black."""

import math

import numpy as np

from ...arrays import Flags, Floats
from ...formats.limits import FAIL_TOLERANCES, Band
from ...measure.excerpt import Excerpt
from ..item import Item
from .edges import TimedPulses, time_edges
from .gauges import SIGMAS_OF_ONE, Gauge, PeakGauge
from .survey import Survey

NO_UNIT = "the capture has no unit, so only ratios are judged; give --volts-per-unit"
OF_SYNC = "% of sync"
_PATCHES = 24  # across the picture. The mean of each hides chroma, overshoot and noise.
_LEAK = 0.01  # of sync's height: what is left of chroma or a burst in such a mean


def level_limits(survey: Survey, band: Band) -> tuple[Band, str]:
    """And their unit. A ratio to sync has sync's tolerance as well as its own."""
    if not survey.scaled.scale_assumed:
        return band, "V"
    sync = survey.format.sync_v
    more = band.nominal * (sync.high / sync.nominal - 1)
    low, high = band.low - more, band.high + more
    fail_low = min(band.fail_low, band.nominal - FAIL_TOLERANCES * (band.nominal - low))
    fail_high = max(band.fail_high, band.nominal + FAIL_TOLERANCES * (high - band.nominal))
    if band is survey.format.black_v:
        fail_low = band.fail_low
    return Band(band.nominal, low, high, fail_low, fail_high).times(100 / sync.nominal), OF_SYNC


def level_scale(survey: Survey, pulses: TimedPulses) -> tuple[float, float]:
    """What turns volts into the unit of `level_limits`, and the part by which it may be out."""
    if not survey.scaled.scale_assumed:
        return 1.0, 0.0
    heights_v = pulses.blanking_v - pulses.tips_v
    height_v = max(float(np.median(heights_v)), survey.height_v / 4)
    error_v = (
        5 * float(np.std(heights_v.clip(0.8 * height_v, 1.2 * height_v))) / len(heights_v) ** 0.5
    )
    return 100 / height_v, (error_v + survey.step_v) / height_v


class LevelCheck:
    def __init__(self, survey: Survey) -> None:
        self._survey, format = survey, survey.format
        or_sync = ", or sync's" * survey.scaled.scale_assumed
        self._sync = Gauge(
            "sync height",
            format.sync_v,
            "V",
            "change the level of sync; if it is twice too high, end the cable in 75 Ω",
        )
        self._white = PeakGauge(
            "white level",
            *level_limits(survey, format.white_v),
            f"change the level of white{or_sync}",
            "nothing in the picture is as bright as white; show some white to have it judged",
        )
        self._black = PeakGauge(
            "black level",
            *level_limits(survey, format.black_v),
            "keep the picture from going below blanking",
            "nothing in the picture is as dark as black; show some black to have it judged",
            sign=-1,
        )
        self._top = Gauge(
            "positive sync height",
            *level_limits(survey, format.sync_v),
            "follow the low half of each sync with a high half of the same height",
        )
        self._broad = Gauge(
            "vertical sync's height",
            *level_limits(survey, format.sync_v),
            "take it to the same level as the line syncs",
        )
        self._top_width = Gauge(
            "positive sync width", format.sync_s, "s", "move the end of sync's high half"
        )

    def add(self, excerpt: Excerpt, pulses: TimedPulses, starts_s: Floats, shown: Flags) -> None:
        """`starts_s` are the starts of the lines, of which those `shown` may have picture."""
        survey, format = self._survey, self._survey.format
        samples = max(1, survey.sync_s / 2 / survey.sample_s)
        porch_v = survey.noise_v / math.sqrt(max(1, samples / (1 if survey.has_luma else 5)))
        noise_v = math.hypot(porch_v, survey.noise_v / math.sqrt(samples))
        bias_v = survey.step_v + _LEAK * survey.height_v * (1 if format.equalizer_s else 0.4)
        if not survey.has_luma:  # the front porch may be a sample or two, and not yet settled
            bias_v += survey.height_v * min(0.5, (survey.sample_s / survey.porch_s) ** 2)
        self._sync.add(starts_s, pulses.blanking_v - pulses.tips_v, bias_v, noise_v)

        scale, part = level_scale(survey, pulses)

        def add(gauge: Gauge, lines: Flags, volts: Floats, noise_v: float) -> None:
            above_v = volts - pulses.blanking_v[lines]
            error_v = bias_v + part * np.abs(above_v)
            gauge.add(starts_s[lines], scale * above_v, scale * error_v, scale * noise_v)

        if format.raster.tri_level:
            tops_v = excerpt.mean(starts_s + 0.4 * survey.sync_s, starts_s + 0.75 * survey.sync_s)
            add(self._top, np.ones_like(shown), tops_v, 1.3 * noise_v)
            high = tops_v - pulses.blanking_v > survey.height_v / 4
            halves_v = (tops_v + pulses.blanking_v)[high] / 2
            ends = time_edges(survey, excerpt, starts_s[high] + survey.sync_s, halves_v, -1)
            self._top_width.add(starts_s[high], *ends.since(pulses.rises[high]))
        if shown.any() and survey.has_luma:
            left_s = format.picture_start_s.nominal + survey.porch_s
            width_s = survey.line_s - left_s - format.front_porch_s.nominal - 2 * survey.porch_s
            width_s = max(width_s, survey.line_s / 4)
            rows = excerpt.rows(starts_s[shown] + left_s, width_s, luma=True)[0]
            size = max(1, rows.shape[1] // _PATCHES)
            patches = rows[:, : rows.shape[1] // size * size].reshape(len(rows), -1, size).mean(2)
            noise_v = math.hypot(porch_v, survey.noise_v / math.sqrt(size))
            add(self._white, shown, patches.max(axis=1), noise_v)
            add(self._black, shown, patches.min(axis=1), noise_v)

    def add_broad(self, excerpt: Excerpt, starts_s: Floats) -> None:
        """From the two sides of each one's leading edge, which hum and tilt move alike."""
        survey, porch_s = self._survey, self._survey.porch_s
        highs = excerpt.rows(starts_s - 0.8 * porch_s, 0.3 * porch_s)[0]
        tips = excerpt.rows(starts_s + porch_s, 4 * porch_s)[0]
        # A burst may carry on through vertical sync, and is no level to read.
        is_flat = np.ptp(highs, axis=1) < survey.height_v / 4 + 2 * SIGMAS_OF_ONE * survey.noise_v
        heights_v = (highs.mean(axis=1) - np.median(tips, axis=1))[is_flat]
        starts_s = starts_s[is_flat]
        noise_v = 1.2 * survey.noise_v / math.sqrt(max(1, 0.3 * porch_s / survey.sample_s))
        bias_v, scale = survey.step_v + _LEAK * survey.height_v + survey.noise_v / 2, 1.0
        if survey.scaled.scale_assumed:
            bias_v, scale = bias_v + survey.noise_v, 100 / survey.height_v
        self._broad.add(starts_s, scale * heights_v, scale * bias_v, scale * noise_v)

    def items(self) -> list[Item]:
        survey, is_tri_level = self._survey, self._survey.format.raster.tri_level
        gauges = [self._sync, *[self._top, self._top_width] * is_tri_level, self._broad]
        items = [each.item() for each in (*gauges, self._white, self._black)]
        if not survey.has_luma:  # a two-level sync is still wide enough to read
            why = "the sample rate is too low to show each level apart from colour and edges"
            unread = (*gauges, self._white, self._black)[0 if is_tri_level else 1 :]
            items[-len(unread) :] = [each.unmeasured(why) for each in unread]
        if survey.scaled.scale_assumed:
            items[0] = self._sync.unmeasured(NO_UNIT)
        return items
