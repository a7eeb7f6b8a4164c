"""The colour burst on each line, and SECAM's carriers."""

import math
from collections.abc import Iterator

import numpy as np

from ...arrays import Flags, Floats
from ..excerpt import Excerpt, crossings
from .carrier import Tone, envelopes, fit, porch_rows, secam_carriers
from .edges import TimedPulses
from .heights import level_scale
from .reading import SIGMAS_OF_ONE, Readings
from .subcarrier import burst_runs
from .survey import Survey

_LEAST_ERROR_HZ = 0.02
_FAINT = 0.3  # of the usual burst
_EDGE_CYCLES = 0.12  # how closely the start of a tone can be said


class BurstReader:
    def __init__(self, survey: Survey, tone: Tone) -> None:
        self._survey, self._tone = survey, tone
        self._bursts: list[tuple[Floats, np.ndarray]] = []
        self._phase_noise = 0.0

    def add(self, excerpt: Excerpt, pulses: TimedPulses, due: Flags) -> Iterator[Readings]:
        """The lines that are `due` must have a burst. ``burst`` is those that have none."""
        survey, tone, falls = self._survey, self._tone, pulses.falls
        if not (found := np.isfinite(falls.times_s + pulses.rises.times_s)).any():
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
        yield Readings("burst", falls_s[is_absent & due[found]])
        kept = peaks_v > _FAINT * tone.peak_v + ~due[found] * SIGMAS_OF_ONE * noise_v
        if not kept.any():
            return
        rows, first_s, falls_s = rows[kept], first_s[kept], falls_s[kept]
        phasors, peaks_v = phasors[kept], peaks_v[kept]

        scale, part = level_scale(survey, pulses)
        # Noise adds to a height; what the fit leaves, such as harmonics, leaks into it.
        leak_v = 2 * np.sqrt(np.maximum(0, misfits[kept] - survey.noise_v**2)) / (count + 1) ** 0.5
        bias_v = peaks_v * (part + 0.003) + noise_v**2 / tone.peak_v + leak_v / 2
        yield Readings(
            "burst height", falls_s, 2 * scale * peaks_v, 2 * scale * bias_v, 2 * scale * noise_v
        )

        at_first = phasors * np.exp(-2j * np.pi * cycles * first)
        over = (envelopes(rows, cycles) / at_first[:, None]).real - 0.5
        over[:, -1] = -1  # a burst that runs into the picture is at least so long
        starts = crossings(over, tone.start_s / sample_s)[0]
        stops = crossings(-over, tone.stop_s / sample_s)[0]
        bias_s = sample_s / 2 + _EDGE_CYCLES / tone.hertz
        noise_s = 3 * math.sqrt(cycles) * survey.noise_v / peaks_v / tone.hertz
        starts_s = first_s + starts * sample_s - falls_s
        yield Readings(
            "burst start",
            falls_s,
            starts_s,
            bias_s + falls.bias_s,
            np.hypot(noise_s, falls.noise_s),
        )
        lengths = (stops - starts) * cycles
        yield Readings(
            "burst length", falls_s, lengths, 2 * bias_s * tone.hertz, 1.5 * noise_s * tone.hertz
        )

        # Its phase is surest in the middle, where an error in the rough frequency does not tell.
        middles = phasors * np.exp(1j * np.pi * cycles * count)
        self._bursts.append((first_s + (first + count / 2) * sample_s, middles))
        self._phase_noise = math.hypot(noise_v, float(np.median(leak_v)) / 2) / tone.peak_v

    def phases(self) -> Iterator[Readings]:
        """What the phases that have been gathered show. They are then forgotten."""
        if not self._bursts:
            return
        times_s, phasors = (np.concatenate(each) for each in zip(*self._bursts, strict=True))
        self._bursts.clear()
        for run in burst_runs(times_s, phasors, self._tone, self._survey.line_s):
            # Once for each line, so that a short run counts for less.
            error_hz = _LEAST_ERROR_HZ + SIGMAS_OF_ONE * run.noise_hz
            yield Readings("subcarrier", run.times_s, run.hertz, error_hz)
            noise = math.degrees(self._phase_noise) * math.sqrt(2)
            yield Readings("burst swing", run.times_s[2:], run.swings_degrees, 0.5, noise)
            if not run.is_sure:
                yield Readings("alias", run.times_s[0], run.alias_hz)


def lost_carriers(
    survey: Survey, excerpt: Excerpt, pulses: TimedPulses, due: Flags
) -> Iterator[Readings]:
    """The lines, of those `due`, that do not have the next of SECAM's two carriers."""
    falls_s, rises_s = pulses.falls.times_s, pulses.rises.times_s
    if (due := due & np.isfinite(falls_s + rises_s)).any():
        falls_s = falls_s[due]
        rows = porch_rows(survey, excerpt, falls_s, rises_s[due], pulses.blanking_v[due])[0]
        which = secam_carriers(survey, rows)
        repeats = (np.diff(which) == 0) & (np.diff(falls_s) < 1.5 * survey.line_s)
        yield Readings("colour carriers", falls_s[(which < 0) | np.append(False, repeats)])
