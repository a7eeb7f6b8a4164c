"""Finds what tone the back porch has, and so which colour system a signal is."""

import math
from dataclasses import dataclass

import numpy as np

from syncsep.standards.rasters import US

from ...arrays import Floats
from ...formats.limits import SECAM_CARRIERS_HZ
from ..excerpt import Excerpt, crossings, filtered, hann
from .edges import time_pulses
from .reading import SIGMAS_OF_MEAN
from .survey import Survey

#: A burst's peak is half of sync's height. Under this part of that height, there is none.
FAINTEST = 0.06
SECAM_PORCH_S = 6.6 * US, 9.4 * US
_SEARCHED_HZ = 1.5e6, 7e6
_CLEAR_S = 0.15 * US  # of the end of sync


@dataclass(frozen=True, kw_only=True)
class Tone:
    """The usual burst. Its `hertz` is from within single bursts, so it is only roughly known."""

    hertz: float
    error_hz: float
    peak_v: float
    start_s: float
    stop_s: float

    @property
    def middle_s(self) -> tuple[float, float]:
        """The start and the length of its level part."""
        length_s = self.stop_s - self.start_s
        return self.start_s + 0.2 * length_s, 0.6 * length_s


def fit(rows: Floats, cycles: float) -> tuple[np.ndarray, Floats]:
    """Each row's phasor at its first column, for so many `cycles` a sample; and the power left."""
    turns = 2 * np.pi * cycles * np.arange(rows.shape[1])
    basis = np.array([np.cos(turns), -np.sin(turns), np.ones_like(turns)])
    weights = rows @ np.linalg.pinv(basis)
    return weights[:, 0] + 1j * weights[:, 1], np.mean((rows - weights @ basis) ** 2, axis=1)


def porch_rows(
    survey: Survey, excerpt: Excerpt, falls_s: Floats, rises_s: Floats, blanking_v: Floats
) -> tuple[Floats, Floats]:
    """Each line to the start of its picture, from blanking and less its sync; and its time."""
    rows, first_s = excerpt.rows(falls_s, survey.windows.picture_s + _CLEAR_S)
    times_s = first_s[:, None] + np.arange(rows.shape[1]) * survey.sample_s
    return (rows - blanking_v[:, None]) * (times_s > rises_s[:, None] + _CLEAR_S), first_s


def envelopes(rows: Floats, cycles: float) -> np.ndarray:
    """The phasor at each column, which turns with none of them."""
    chroma = rows - filtered(rows, hann(3 / cycles))
    mixed = 2 * chroma * np.exp(-2j * np.pi * cycles * np.arange(rows.shape[1]))
    # Mixing leaves a tone of twice the frequency, which a low sample rate folds down.
    taps = hann(2 / min(cycles, 1 - 2 * cycles))
    return filtered(mixed.real, taps) + 1j * filtered(mixed.imag, taps)


def sample_porches(survey: Survey) -> Floats:
    """The `porch_rows` of the survey's sample of lines."""
    parts, lines_s = [], survey.sample_lines_s
    for starts_s in np.split(lines_s, np.flatnonzero(np.diff(lines_s) > 2 * survey.line_s) + 1):
        from_s, to_s = starts_s[0] - 3 * US, starts_s[-1] + 14 * US
        excerpt = Excerpt(survey.scaled, from_s, to_s, survey.smoothing_s)
        widths_s = np.full(len(starts_s), survey.sync_s)
        pulses = time_pulses(survey, excerpt, starts_s, widths_s, are_lines=True)
        falls_s, rises_s = pulses.falls.times_s, pulses.rises.times_s
        falls_s = np.where(np.isnan(falls_s), starts_s, falls_s)
        rises_s = np.where(np.isnan(rises_s), starts_s + widths_s, rises_s)
        parts.append(porch_rows(survey, excerpt, falls_s, rises_s, pulses.blanking_v)[0])
    return np.concatenate(parts)


def find_tone(survey: Survey, porches: Floats) -> Tone | None:
    rate_hz = survey.scaled.rate_hz
    # The picture may have chroma too, so the search stops short of it.
    stop = round((survey.windows.picture_s - 0.9 * US) * rate_hz)
    first = min(round(survey.sync_s * rate_hz), stop - round(2 * US * rate_hz))
    part = (porches - filtered(porches, hann(rate_hz / 1e6)))[:, first:stop]
    size = 1 << (16 * part.shape[1]).bit_length()
    power = np.mean(np.abs(np.fft.rfft(part * np.hanning(part.shape[1]) ** 0.5, size)) ** 2, axis=0)
    grid_hz = np.fft.rfftfreq(size, 1 / rate_hz)
    searched = (grid_hz > _SEARCHED_HZ[0]) & (grid_hz < min(_SEARCHED_HZ[1], rate_hz / 2.2))
    hertz = float(grid_hz[searched][np.argmax(power[searched])])

    powers = np.abs(envelopes(porches, hertz / rate_hz)) ** 2
    noise = 4 * survey.noise_v**2 * 0.75 * min(1, hertz / rate_hz)
    shape = np.sqrt(np.maximum(0, np.percentile(powers, 60, axis=0) - noise))
    # A step in the porch, or the picture's edge, is brief. A burst lasts.
    top = first + int(np.argmax(filtered(shape, hann(2 * US * rate_hz))[first:stop]))
    peak_v, columns = float(shape[top]), np.arange(len(shape))
    if peak_v < FAINTEST * survey.height_v + math.sqrt(noise) / 2:
        return None
    over = np.where(columns == len(shape) - 1, -1, shape - peak_v / 2)
    start = crossings(np.where(columns <= top, over, 1)[None], top)[0][0]
    end = crossings(np.where(columns >= top, -over, -1)[None], top)[0][0]
    if not (end - start) * hertz / rate_hz > 2.5:
        return None
    length = end - start

    def frequencies(first: float, last: float) -> Floats:
        rows = porches[:, round(start + first * length) : round(start + last * length) + 1]
        strong = np.abs(fit(rows, hertz / rate_hz)[0]) > peak_v / 2
        return best_frequencies(rows[strong] if strong.any() else rows, hertz, rate_hz)

    wide, *parts = (frequencies(*each) for each in ((0.2, 0.8), (0.2, 0.6), (0.4, 0.8)))
    found_hz = float(np.mean(wide))
    # If the tone is not steady, as with an echo, its parts disagree.
    error_hz = SIGMAS_OF_MEAN * float(np.std(wide)) / math.sqrt(len(wide))
    error_hz += sum(abs(found_hz - float(np.mean(each))) for each in parts)
    # Near two samples a cycle, its image is close enough to pull it.
    error_hz += 1e3 + 3e3 / (rate_hz / hertz - 2) ** 2
    return Tone(
        hertz=found_hz,
        error_hz=error_hz,
        peak_v=peak_v,
        start_s=float(start) / rate_hz,
        stop_s=float(end) / rate_hz,
    )


def best_frequencies(rows: Floats, near_hz: float, rate_hz: float) -> Floats:
    """The one that fits each row best."""
    step_hz = 10e3
    grid_hz = near_hz + step_hz * np.arange(-20, 21)
    misfits = np.array([fit(rows, each / rate_hz)[1] for each in grid_hz])
    best, each = np.argmin(misfits, axis=0).clip(1, len(grid_hz) - 2), np.arange(len(rows))
    below, at, above = (misfits[best + n, each] for n in (-1, 0, 1))
    bend = np.maximum(below - 2 * at + above, 1e-30)
    return np.asarray(grid_hz[best] + step_hz * ((below - above) / bend / 2).clip(-1, 1))


def secam_carriers(survey: Survey, porches: Floats) -> np.ndarray:
    """For each line, which of SECAM's two it has on its back porch, or -1."""
    rate_hz = survey.scaled.rate_hz
    rows = porches[:, slice(*(round(each * rate_hz) for each in SECAM_PORCH_S))]
    phasors, misfits = zip(*(fit(rows, each / rate_hz) for each in SECAM_CARRIERS_HZ), strict=True)
    which = np.argmin(misfits, axis=0)
    peaks_v = np.abs(np.choose(which, phasors))
    # A burst that stops, or a tone between the two, leaves much that is not explained.
    slack = 0.04 * peaks_v**2 + 4 * survey.noise_v**2
    is_steady = (peaks_v > FAINTEST * survey.height_v) & (np.min(misfits, axis=0) < slack)
    return np.where(is_steady, which, -1)


def is_secam(survey: Survey, porches: Floats) -> bool:
    """Whether most lines have one of its carriers, and many have each."""
    which = secam_carriers(survey, porches)
    # Noise can pass a burst for either carrier, but a burst has stopped before the porch does.
    rows = porches[:, slice(*(round(each / survey.sample_s) for each in SECAM_PORCH_S))]
    early, late = (each.var(axis=1).mean() for each in np.array_split(rows, 2, axis=1))
    runs_on = late - survey.noise_v**2 > 0.5 * (early - survey.noise_v**2)
    return bool(runs_on and min(np.mean(which == 0), np.mean(which == 1)) > 0.3)
