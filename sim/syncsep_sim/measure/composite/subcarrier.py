"""The subcarrier's exact frequency and PAL's swing, from the phases of a run of bursts."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from syncsep.standards.colour import COLOUR_STANDARDS

from ...arrays import Floats
from .carrier import Tone

_STANDARDS_HZ = np.unique([each.subcarrier_hz for each in COLOUR_STANDARDS.values()])
_FEWEST_LINES = 16
_SLIP_TURNS = 0.4  # from one burst to the next: a whole turn may then be miscounted


@dataclass(frozen=True, kw_only=True)
class BurstRun:
    """The bursts of consecutive lines.

    Seen once a line, a tone looks the same as others `alias_hz` apart. `hertz` is the one nearest
    to a standard's, of those that the tone within a burst allows; `is_sure` if that is only one.
    """

    times_s: Floats
    hertz: float
    noise_hz: float
    alias_hz: float
    is_sure: bool
    swings_degrees: Floats  # from each line to the next


def burst_runs(
    times_s: Floats, phasors: np.ndarray, tone: Tone, line_s: float
) -> Iterator[BurstRun]:
    """`phasors` are the bursts at `times_s`, each as it is at that instant."""
    cuts = np.flatnonzero(np.abs(np.diff(times_s) / line_s - 1) > 0.1) + 1
    for run in np.split(np.arange(len(times_s)), cuts):
        if len(run) >= _FEWEST_LINES:
            yield _run(times_s[run], phasors[run], tone)


def _run(times_s: Floats, phasors: np.ndarray, tone: Tone) -> BurstRun:
    since_s = times_s - times_s[0]
    line_s = float(since_s[-1]) / (len(since_s) - 1)

    def against(hertz: float) -> np.ndarray:
        return phasors * np.exp(-2j * np.pi * hertz * since_s)

    # The phasors' times keep to the samples, so the frequency must be near to compare them.
    nominal_hz = float(_STANDARDS_HZ[np.argmin(np.abs(_STANDARDS_HZ - tone.hertz))])
    is_near = abs(tone.hertz - nominal_hz) < tone.error_hz + 2 / line_s
    turned = against(base_hz := nominal_hz if is_near else tone.hertz)
    # A wandering time base turns every step alike, so the swing is in their differences.
    bends = np.angle(turned[2:] * turned[:-2] * turned[1:-1].conj() ** 2)
    # Every other line has the same swing. With none, each line tells the frequency.
    apart = 2 if np.median(np.abs(bends)) > np.pi / 2 else 1
    alias_hz = 1 / (apart * line_s)

    def drift(hertz: float) -> tuple[float, float]:
        """How far that is from the frequency, and the RMS error."""
        turned, slopes, errors = against(hertz), [], []
        for first in range(apart):
            at_s = since_s[first::apart]
            turns = np.unwrap(np.angle(turned[first::apart])) / (2 * np.pi)
            slope, offset = np.polyfit(at_s, turns, 1)
            error = np.std(turns - slope * at_s - offset) / np.std(at_s) / len(at_s) ** 0.5
            may_slip = np.mean(np.abs(np.diff(turns)) > _SLIP_TURNS) > 0.02
            slopes.append(slope)
            errors.append(alias_hz / 8 if may_slip else error)
        return float(np.mean(slopes)), math.hypot(*errors) / apart

    def steps(hertz: float) -> Floats:
        turned = against(hertz)
        return np.degrees(np.angle(turned[1:] * turned[:-1].conj()))

    hertz = (
        base_hz + alias_hz * float(np.angle(np.vdot(turned[:-apart], turned[apart:]))) / math.tau
    )
    hertz += drift(hertz)[0]

    least, most = ((tone.hertz + n * tone.error_hz - hertz) / alias_hz for n in (-1, 1))
    least, most = math.ceil(least), math.floor(most)
    least, most = sorted([least, most])  # if it allows none, either neighbour may be the one
    aliases_hz = hertz + alias_hz * np.round((_STANDARDS_HZ - hertz) / alias_hz).clip(least, most)
    hertz = float(aliases_hz[np.argmin(np.abs(aliases_hz - _STANDARDS_HZ))])
    more_hz, noise_hz = drift(hertz)
    swings = np.diff(steps(hertz + more_hz)) * (-1) ** np.arange(len(since_s) - 2)
    swings *= math.copysign(1, np.median(swings))
    usual = 180 * (apart - 1)  # of twice the swing, which is known only to a whole turn
    swings = ((swings - usual + 180) % 360 - 180 + usual) / 2
    return BurstRun(
        times_s=times_s,
        hertz=hertz + more_hz,
        noise_hz=noise_hz,
        alias_hz=alias_hz,
        is_sure=least == most,
        swings_degrees=swings,
    )
