"""Times the slicer's pulses exactly: its smoothing moves their edges, so the samples are read."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ..excerpt import Excerpt, crossings
from .survey import Survey

#: A porch that is this part of sync's height above the other, or above its place, has picture.
LIFTED = 0.1


@dataclass(frozen=True)
class TimedEdges:
    """`bias_s` bounds what lies unseen between two samples, and `noise_s` is RMS."""

    times_s: Floats
    bias_s: float
    noise_s: float

    def since(self, other: "TimedEdges") -> tuple[Floats, float, float]:
        """The time from each of `other`, with its bias and its noise."""
        noise_s = float(np.hypot(self.noise_s, other.noise_s))
        return self.times_s - other.times_s, self.bias_s + other.bias_s, noise_s

    def __getitem__(self, index: slice | np.ndarray) -> "TimedEdges":
        return TimedEdges(self.times_s[index], self.bias_s, self.noise_s)


@dataclass(frozen=True)
class TimedPulses:
    """A tri-level sync rises when it crosses blanking. An edge that was not found is at NaN."""

    falls: TimedEdges
    rises: TimedEdges
    tips_v: Floats
    blanking_v: Floats

    def starts(self, survey: Survey) -> TimedEdges:
        """Of their lines."""
        return self.rises if survey.windows.tri_level else self.falls


def time_edges(
    survey: Survey, excerpt: Excerpt, near_s: Floats, levels_v: Floats, sign: int
) -> TimedEdges:
    """Where the signal rises through `levels_v`, or falls if `sign` is -1."""
    sample_s, height_v = survey.sample_s, survey.height_v
    if survey.scaled.channel.is_logic:
        return TimedEdges(near_s, sample_s / 2, 0.0)
    reach_s = survey.porch_s / 2 + 2 * sample_s
    rows, first_s = excerpt.rows(near_s - reach_s, 2 * reach_s)
    rows, near = sign * (rows - levels_v[:, None]), (near_s - first_s) / sample_s
    if survey.noise_v > height_v / 12:  # noise crosses too, so find where a step fits best
        near = np.argmin(np.cumsum(rows.clip(-height_v / 2, height_v / 2), axis=1), axis=1) + 0.5
    columns, steps_v = crossings(rows, near)
    if not len(steps_v := steps_v[np.isfinite(steps_v)]):
        return TimedEdges(columns, sample_s, 0.0)
    # A step could be anywhere between its two samples. A slope is placed much more closely.
    steepness = min(1.0, float(np.percentile(steps_v, 90)) / height_v)
    slope_v = max(float(np.median(steps_v)) - 1.5 * survey.noise_v, height_v * sample_s / reach_s)
    noise_s = sample_s * survey.noise_v / slope_v
    bias_s = sample_s * (steepness**2 / 2 + survey.step_v / slope_v / 2) + noise_s / 4
    return TimedEdges(first_s + columns * sample_s, bias_s, noise_s)


def time_pulses(
    survey: Survey, excerpt: Excerpt, starts_s: Floats, widths_s: Floats, *, are_lines: bool
) -> TimedPulses:
    if are_lines:
        starts_s, widths_s = starts_s + survey.widening_s / 2, widths_s - survey.widening_s
    tips_v = excerpt.mean(starts_s + widths_s / 4, starts_s + 3 * widths_s / 4)
    blanking_v = tips_v + survey.height_v
    stops_s = starts_s + widths_s
    if are_lines and not survey.scaled.channel.is_logic:
        blanking_v = _blanking(survey, excerpt, starts_s, stops_s, tips_v)
    halves_v = rising_v = (tips_v + blanking_v) / 2
    if are_lines and survey.windows.tri_level:
        tops_v = excerpt.mean(stops_s + 0.5 * widths_s, stops_s + 0.9 * widths_s)
        rising_v = np.where(tops_v - blanking_v > survey.height_v / 4, blanking_v, halves_v)
    return TimedPulses(
        time_edges(survey, excerpt, starts_s, halves_v, -1),
        time_edges(survey, excerpt, stops_s, rising_v, 1),
        tips_v,
        blanking_v,
    )


def _blanking(
    survey: Survey, excerpt: Excerpt, starts_s: Floats, stops_s: Floats, tips_v: Floats
) -> Floats:
    """From the back porch, which is the longer, unless that has picture in it."""
    windows, height_v = survey.windows, survey.height_v
    front_v = excerpt.mean(starts_s - 0.65 * survey.porch_s, starts_s - 0.3 * survey.porch_s)
    level_v = front_v
    slack_v = LIFTED * height_v + 4 * survey.noise_v
    if survey.has_luma:
        length_s = windows.back_s
        from_s, part = stops_s + 0.2 * length_s, 0.5
        if windows.tri_level:  # the slicer ends its low half early
            from_s, part = stops_s + windows.sync_s + 0.45 * length_s, 0.35
        back_v = excerpt.rows(from_s, part * length_s, luma=True)[0].mean(axis=1)
        is_lifted = (back_v > front_v + slack_v) & (back_v > tips_v + height_v + slack_v / 2)
        level_v = np.where(is_lifted, front_v, back_v)
    # With both porches lifted and the tip in its place, it is not sync that has grown.
    are_lifted = (level_v - tips_v > height_v + 2 * slack_v) & (tips_v > survey.tip_v - slack_v)
    return np.where(are_lifted, tips_v + height_v, level_v)
