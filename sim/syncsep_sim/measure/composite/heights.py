"""The heights of sync, white and black: in volts, or with no unit in hundredths of sync's."""

import math
from collections.abc import Iterator

import numpy as np

from ...arrays import Flags, Floats
from ..excerpt import Excerpt
from .edges import TimedPulses, time_edges
from .reading import SIGMAS_OF_ONE, Readings
from .survey import Survey

_PATCHES = 24  # across the picture. The mean of each hides chroma, overshoot and noise.
_LEAK = 0.01  # of sync's height: what is left of chroma or a burst in such a mean


def level_scale(survey: Survey, pulses: TimedPulses) -> tuple[float, float]:
    """What turns volts into that unit, and the part by which it may be out."""
    if not survey.scaled.scale_assumed:
        return 1.0, 0.0
    heights_v = pulses.blanking_v - pulses.tips_v
    height_v = max(float(np.median(heights_v)), survey.height_v / 4)
    error_v = (
        5 * float(np.std(heights_v.clip(0.8 * height_v, 1.2 * height_v))) / len(heights_v) ** 0.5
    )
    return 100 / height_v, (error_v + survey.step_v) / height_v


def line_heights(
    survey: Survey, excerpt: Excerpt, pulses: TimedPulses, shown: Flags
) -> Iterator[Readings]:
    """The lines that are `shown` may have picture."""
    windows, starts_s = survey.windows, pulses.starts(survey).times_s
    samples = max(1, survey.sync_s / 2 / survey.sample_s)
    porch_v = survey.noise_v / math.sqrt(max(1, samples / (1 if survey.has_luma else 5)))
    noise_v = math.hypot(porch_v, survey.noise_v / math.sqrt(samples))
    bias_v = survey.step_v + _LEAK * survey.height_v * (1 if windows.subcarrier_hz else 0.4)
    if not survey.has_luma:  # the front porch may be a sample or two, and not yet settled
        bias_v += survey.height_v * min(0.5, (survey.sample_s / survey.porch_s) ** 2)
    if not survey.scaled.scale_assumed and (survey.has_luma or not windows.tri_level):
        yield Readings("sync height", starts_s, pulses.blanking_v - pulses.tips_v, bias_v, noise_v)
    if not survey.has_luma:
        return
    scale, part = level_scale(survey, pulses)

    def above_blanking(name: str, lines: Flags, volts: Floats, noise_v: float) -> Readings:
        above_v = volts - pulses.blanking_v[lines]
        error_v = bias_v + part * np.abs(above_v)
        return Readings(name, starts_s[lines], scale * above_v, scale * error_v, scale * noise_v)

    if not windows.subcarrier_hz:
        rises_s = pulses.rises.times_s
        tops_v = excerpt.mean(rises_s + 0.4 * survey.sync_s, rises_s + 0.75 * survey.sync_s)
        yield above_blanking("positive sync height", np.ones_like(shown), tops_v, 1.3 * noise_v)
        high = tops_v - pulses.blanking_v > survey.height_v / 4
        halves_v = (tops_v + pulses.blanking_v)[high] / 2
        ends = time_edges(survey, excerpt, rises_s[high] + survey.sync_s, halves_v, -1)
        yield Readings("positive sync width", starts_s[high], *ends.since(pulses.rises[high]))
    if shown.any():
        left_s = windows.picture_s + survey.porch_s
        width_s = survey.line_s - left_s - windows.front_s - 2 * survey.porch_s
        rows = excerpt.rows(starts_s[shown] + left_s, max(width_s, survey.line_s / 4), luma=True)[0]
        size = max(1, rows.shape[1] // _PATCHES)
        patches = rows[:, : rows.shape[1] // size * size].reshape(len(rows), -1, size).mean(2)
        noise_v = math.hypot(porch_v, survey.noise_v / math.sqrt(size))
        yield above_blanking("white level", shown, patches.max(axis=1), noise_v)
        yield above_blanking("black level", shown, patches.min(axis=1), noise_v)


def broad_heights(survey: Survey, excerpt: Excerpt, starts_s: Floats) -> Readings:
    """From the two sides of each one's leading edge, which hum and tilt move alike."""
    porch_s = survey.porch_s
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
    return Readings(
        "vertical sync's height", starts_s, scale * heights_v, scale * bias_v, scale * noise_v
    )
