"""Judges the colour burst, or SECAM's carriers, and says which colour system is nearest."""

import math
from dataclasses import replace

import numpy as np

from ...arrays import Flags, Floats
from ...formats.limits import (
    COMPOSITE,
    SECAM_CARRIERS_HZ,
    VARIANTS,
    BurstLimits,
    CompositeFormat,
)
from ...measure.excerpt import Excerpt, crossings
from ..item import Item, unmeasured
from . import carrier
from .carrier import FEWEST_SAMPLES, Tone, envelopes, fit, porch_rows, secam_carriers
from .edges import TimedPulses
from .gauges import SIGMAS_OF_ONE, Gauge, Incidents
from .levels import level_limits, level_scale
from .subcarrier import burst_runs
from .survey import Survey

_LEAST_ERROR_HZ = 0.02
_FAINT = 0.3  # of the usual burst
_EDGE_CYCLES = 0.12  # how closely the start of a tone can be said


def _too_slow(survey: Survey, hertz: float) -> str:
    if survey.scaled.rate_hz >= FEWEST_SAMPLES * hertz:
        return ""
    least = math.ceil(FEWEST_SAMPLES * hertz / 1e6)
    return f"the sample rate is too low to show the subcarrier; use {least} MS/s or more"


class BurstCheck:
    def __init__(self, survey: Survey, limits: BurstLimits) -> None:
        self._survey, self._limits = survey, limits
        self._why_not = _too_slow(survey, limits.subcarrier_hz.nominal)
        self._tone: Tone | None = None
        if not self._why_not:
            self._tone = carrier.find_tone(survey, carrier.sample_porches(survey))
        self._missing = Incidents("burst", "lines with no burst", "send it on every picture line")
        self._start = Gauge("burst start", limits.start_s, "s", "move it, from sync's leading edge")
        self._cycles = Gauge("burst length", limits.cycles, "cycles", "move the end of the burst")
        self._height = Gauge(
            "burst height",
            *level_limits(survey, limits.height_v),
            "change the burst's level" + ", or sync's" * survey.scaled.scale_assumed,
        )
        self.frequency = Gauge(
            "subcarrier",
            limits.subcarrier_hz,
            "Hz",
            "check its clock and its phase step, and let its phase run on from line to line",
        )
        self.swing = Gauge(
            "burst swing",
            limits.swing_degrees,
            "°",
            "send the burst at 135° and 225° on alternate lines"
            if limits.swing_degrees.nominal
            else "send the burst at the same phase of the subcarrier on every line",
        )
        self._bursts: list[tuple[Floats, np.ndarray]] = []
        self._alias_hz = self._phase_noise = 0.0
        self._first_s = math.inf

    def add(self, excerpt: Excerpt, pulses: TimedPulses, due: Flags) -> None:
        """The lines that are `due` must have a burst."""
        survey, tone, falls = self._survey, self._tone, pulses.falls
        found = np.isfinite(falls.times_s + pulses.rises.times_s)
        self._first_s = float(np.min(falls.times_s[found & due], initial=self._first_s))
        if not tone or not found.any():
            return
        sample_s, falls_s = survey.sample_s, falls.times_s[found]
        rows, first_s = porch_rows(
            survey, excerpt, falls_s, pulses.rises.times_s[found], pulses.blanking_v[found]
        )
        cycles = tone.hertz * sample_s
        first, count = (round(each / sample_s) for each in tone.middle_s)
        phasors, misfits = fit(rows[:, first : first + count + 1], cycles)
        noise_v = survey.noise_v * math.sqrt(2 / (count + 1))
        peaks_v = np.abs(phasors)
        is_absent = peaks_v + SIGMAS_OF_ONE / 2 * noise_v < _FAINT * tone.peak_v
        self._missing.add(falls_s[is_absent & due[found]])
        kept = peaks_v > _FAINT * tone.peak_v + ~due[found] * SIGMAS_OF_ONE * noise_v
        if not kept.any():
            return
        rows, first_s, falls_s = rows[kept], first_s[kept], falls_s[kept]
        phasors, peaks_v = phasors[kept], peaks_v[kept]

        scale, part = level_scale(survey, pulses)
        # Noise adds to a height; what the fit leaves, such as harmonics, leaks into it.
        leak_v = 2 * np.sqrt(np.maximum(0, misfits[kept] - survey.noise_v**2)) / (count + 1) ** 0.5
        bias_v = peaks_v * (part + 0.003) + noise_v**2 / tone.peak_v + leak_v / 2
        self._height.add(falls_s, 2 * scale * peaks_v, 2 * scale * bias_v, 2 * scale * noise_v)

        at_first = phasors * np.exp(-2j * np.pi * cycles * first)
        over = (envelopes(rows, cycles) / at_first[:, None]).real - 0.5
        over[:, -1] = -1  # a burst that runs into the picture is at least so long
        starts = crossings(over, tone.start_s / sample_s)[0]
        stops = crossings(-over, tone.stop_s / sample_s)[0]
        bias_s = sample_s / 2 + _EDGE_CYCLES / tone.hertz
        noise_s = 3 * math.sqrt(cycles) * survey.noise_v / peaks_v / tone.hertz
        starts_s = first_s + starts * sample_s - falls_s
        self._start.add(falls_s, starts_s, bias_s + falls.bias_s, np.hypot(noise_s, falls.noise_s))
        lengths = (stops - starts) * cycles
        self._cycles.add(falls_s, lengths, 2 * bias_s * tone.hertz, 1.5 * noise_s * tone.hertz)

        # Its phase is surest in the middle, where an error in the rough frequency does not tell.
        middles = phasors * np.exp(1j * np.pi * cycles * count)
        self._bursts.append((first_s + (first + count / 2) * sample_s, middles))
        self._phase_noise = math.hypot(noise_v, float(np.median(leak_v)) / 2) / tone.peak_v

    def close_run(self) -> None:
        """Judges the phases that have been gathered, and forgets them."""
        if not (self._tone and self._bursts):
            return
        times_s, phasors = (np.concatenate(each) for each in zip(*self._bursts, strict=True))
        self._bursts.clear()
        nominal_hz = self._limits.subcarrier_hz.nominal
        for run in burst_runs(times_s, phasors, self._tone, self._survey.line_s, nominal_hz):
            # Once for each line, so that a short run counts for less.
            self.frequency.add(
                run.times_s, run.hertz, _LEAST_ERROR_HZ + SIGMAS_OF_ONE * run.noise_hz
            )
            noise = math.degrees(self._phase_noise) * math.sqrt(2)
            self.swing.add(run.times_s[2:], run.swings_degrees, 0.5, noise)
            self._alias_hz = self._alias_hz if run.is_sure else run.alias_hz

    def items(self) -> list[Item]:
        gauges = self._start, self._cycles, self._height, self.frequency, self.swing
        if self._why_not:
            burst = unmeasured("burst", self._why_not)
            return [burst, *(each.unmeasured(self._why_not) for each in gauges)]
        if not self._tone:
            absent = _no_colour(self._survey.format, "burst", self._first_s)
            return [absent, *(each.unmeasured("there is no burst") for each in gauges)]
        *shape, frequency, swing = (each.item() for each in gauges)
        if self._alias_hz and frequency.verdict == "ok":
            why = f"the capture cannot tell this from a multiple of {self._alias_hz:.0f} Hz away"
            frequency = replace(frequency, verdict="not measured", message=why)
        elif self._alias_hz:
            doubt = f", or a multiple of {self._alias_hz:.0f} Hz away"
            frequency = replace(frequency, measured=frequency.measured + doubt)
        return [_on_every_line(self._missing), *shape, frequency, swing]


class SecamCheck:
    """SECAM has no burst: its two carriers, in turn, run on from the porch into the picture."""

    def __init__(self, survey: Survey) -> None:
        self._survey, self._why_not = survey, _too_slow(survey, max(SECAM_CARRIERS_HZ))
        self._wrong = Incidents(
            "colour carriers",
            "lines without their carrier",
            "send 4.25 and 4.40625 MHz on the back porch in turn",
        )

    def add(self, excerpt: Excerpt, pulses: TimedPulses, due: Flags) -> None:
        falls_s, rises_s = pulses.falls.times_s, pulses.rises.times_s
        if self._why_not or not (due := due & np.isfinite(falls_s + rises_s)).any():
            return
        survey, falls_s = self._survey, falls_s[due]
        rows = porch_rows(survey, excerpt, falls_s, rises_s[due], pulses.blanking_v[due])[0]
        which = secam_carriers(survey, rows)
        repeats = (np.diff(which) == 0) & (np.diff(falls_s) < 1.5 * survey.line_s)
        self._wrong.add(falls_s[(which < 0) | np.append(False, repeats)])

    def close_run(self) -> None:
        """Nothing is gathered."""

    def items(self) -> list[Item]:
        survey = self._survey
        samples = (carrier.SECAM_PORCH_S[1] - carrier.SECAM_PORCH_S[0]) / survey.sample_s
        is_noisy = survey.noise_v > survey.height_v * math.sqrt(samples) / 100
        if why := self._why_not or is_noisy * "noise hides which of the two carriers a line has":
            return [unmeasured(self._wrong.name, why)]
        return [_on_every_line(self._wrong)]


def _on_every_line(lacking: Incidents) -> Item:
    measured = f"missing on {lacking.count} lines" if lacking.count else "on every line"
    return replace(lacking.item(), measured=measured, limits="on every line")


def _no_colour(format: CompositeFormat, name: str, time_s: float) -> Item:
    mono = f"{format.raster.name}-mono"
    return Item(
        name=name,
        verdict="fail",
        measured="none",
        limits="on every line",
        message=f"there is no colour burst; add one, or for black and white give --expect {mono}",
        time_s=time_s if math.isfinite(time_s) else None,
    )


def colour_check(survey: Survey) -> BurstCheck | SecamCheck | None:
    if survey.scaled.channel.is_logic or not survey.format.colour:
        return None
    return BurstCheck(survey, survey.format.burst) if survey.format.burst else SecamCheck(survey)


def is_secam(survey: Survey) -> bool:
    """Whether most lines have one of its carriers, and many have each."""
    if survey.format.raster != COMPOSITE["secam"].raster or _too_slow(survey, SECAM_CARRIERS_HZ[1]):
        return False
    which = secam_carriers(survey, porches := carrier.sample_porches(survey))
    # Noise can pass a burst for either carrier, but a burst has stopped before the porch does.
    rows = porches[:, slice(*(round(each / survey.sample_s) for each in carrier.SECAM_PORCH_S))]
    early, late = (each.var(axis=1).mean() for each in np.array_split(rows, 2, axis=1))
    runs_on = late - survey.noise_v**2 > 0.5 * (early - survey.noise_v**2)
    return bool(runs_on and min(np.mean(which == 0), np.mean(which == 1)) > 0.3)


def pal_variant(survey: Survey) -> CompositeFormat | None:
    """PAL-M or PAL-N, if this raster has one."""
    return next((v for v in VARIANTS if v.burst and v.raster == survey.format.raster), None)
