"""Judges the colour burst, or SECAM's carriers."""

import math
from dataclasses import replace

import numpy as np

from syncsep.standards.colour import PAL_HZ

from ...formats.limits import COMPOSITE, BurstLimits, CompositeFormat
from ...measure.composite.carrier import SECAM_PORCH_S
from ...measure.composite.reading import Readings
from ...measure.composite.sliced import SlicedVideo
from ...measure.composite.survey import SAMPLES_A_CYCLE, Survey
from ..item import Item, set_aside, unmeasured
from .gauges import Check, Gauge, Incidents
from .levels import level_limits


def _why_unseen(survey: Survey, hertz: float) -> str:
    if survey.shows_colour(hertz):
        return ""
    if not survey.windows.subcarrier_hz:
        return "colour is looked for only on lines that are about as long as NTSC's and PAL's"
    least = math.ceil(SAMPLES_A_CYCLE * hertz / 1e6)
    return f"the sample rate is too low to show the subcarrier; use {least} MS/s or more"


class BurstCheck(Check):
    def __init__(self, video: SlicedVideo, format: CompositeFormat, limits: BurstLimits) -> None:
        self._video, self._format, survey = video, format, video.survey
        self._why_not = _why_unseen(survey, limits.subcarrier_hz.nominal)
        self._missing = Incidents("burst", "lines with no burst", "send it on every picture line")
        super().__init__(
            self._missing,
            Gauge("burst start", limits.start_s, "s", "move it, from sync's leading edge"),
            Gauge("burst length", limits.cycles, "cycles", "move the end of the burst"),
            Gauge(
                "burst height",
                *level_limits(survey, format, limits.height_v),
                "change the burst's level" + ", or sync's" * survey.scaled.scale_assumed,
            ),
            Gauge(
                "subcarrier",
                limits.subcarrier_hz,
                "Hz",
                "check its clock and its phase step, and let its phase run on from line to line",
            ),
            Gauge(
                "burst swing",
                limits.swing_degrees,
                "°",
                "send the burst at 135° and 225° on alternate lines"
                if limits.swing_degrees.nominal
                else "send the burst at the same phase of the subcarrier on every line",
            ),
        )
        self._alias_hz = 0.0

    def add(self, readings: Readings) -> None:
        super().add(readings)
        if readings.name == "alias":
            self._alias_hz = float(np.max(readings.values))

    def items(self) -> list[Item]:
        _, *shape, frequency, swing = items = super().items()
        if self._why_not:
            return [set_aside(each, self._why_not) for each in items]
        if not self._video.tone:
            return [self._absent(), *(set_aside(each, "there is no burst") for each in items[1:])]
        if self._alias_hz and frequency.verdict == "ok":
            why = f"the capture cannot tell this from a multiple of {self._alias_hz:.0f} Hz away"
            frequency = replace(frequency, verdict="not measured", message=why)
        elif self._alias_hz:
            doubt = f", or a multiple of {self._alias_hz:.0f} Hz away"
            frequency = replace(frequency, measured=frequency.measured + doubt)
        return [_on_every_line(self._missing), *shape, frequency, swing]

    def _absent(self) -> Item:
        mono = f"{self._format.raster.name}-mono"
        otherwise = f", or for black and white give --expect {mono}" * (mono in COMPOSITE)
        return Item(
            name="burst",
            verdict="fail",
            measured="none",
            limits="on every line",
            message=f"there is no colour burst; add one{otherwise}",
            time_s=float(self._video.survey.sample_lines_s[0]),
        )


class SecamCheck(Check):
    """SECAM has no burst: its two carriers, in turn, run on from the porch into the picture."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        advice = "send 4.25 and 4.40625 MHz on the back porch in turn"
        self._wrong = Incidents("colour carriers", "lines without their carrier", advice)
        super().__init__(self._wrong)

    def items(self) -> list[Item]:
        survey = self._survey
        samples = (SECAM_PORCH_S[1] - SECAM_PORCH_S[0]) / survey.sample_s
        is_noisy = survey.noise_v > survey.height_v * math.sqrt(samples) / 100
        noise = is_noisy * "noise hides which of the two carriers a line has"
        if why := _why_unseen(survey, PAL_HZ) or noise:
            return [unmeasured(self._wrong.name, why)]
        return [_on_every_line(self._wrong)]


def _on_every_line(lacking: Incidents) -> Item:
    measured = f"missing on {lacking.count} lines" if lacking.count else "on every line"
    return replace(lacking.item(), measured=measured, limits="on every line")
