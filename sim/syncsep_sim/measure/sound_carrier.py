"""The television sound that a tuner or an SDR can leave in its video."""

import numpy as np

from ..arrays import Floats
from ..scaling import ScaledChannel

CARRIERS_HZ = np.array([4.5e6, 5.5e6, 6.0e6, 6.5e6])
SEARCHED_HZ, DEVIATION_HZ = (4.2e6, 7.5e6), 80e3
TIP_S = 0.6e-6, 3.2e-6  # of a line: inside any console's sync, where nothing else has a tone
FAINTEST = 0.04  # of the sync's height, which leaves a pattern of 2 codes
OVER_NOISE = 6  # in power


def sound_carrier_hz(scaled: ScaledChannel, starts_s: Floats, sync_v: float) -> float | None:
    """The tone on the syncs of the lines at `starts_s`, if there is one."""
    count = round((TIP_S[1] - TIP_S[0]) * scaled.rate_hz)
    tips = np.array([scaled.volts(*(each + TIP_S[0], each + 4e-6))[1][:count] for each in starts_s])
    window, hertz = np.hanning(count), np.fft.rfftfreq(points := 64 * count, 1 / scaled.rate_hz)
    spectra = np.fft.rfft((tips - tips.mean(axis=1, keepdims=True)) * window, points)
    power = np.median(abs(spectra * 2 / window.sum()) ** 2, axis=0)
    searched = np.flatnonzero((hertz > SEARCHED_HZ[0]) & (hertz < SEARCHED_HZ[1]))
    if len(searched) < 3:
        return None
    peak = searched[np.argmax(power[searched])]
    floor = max((FAINTEST * sync_v) ** 2, OVER_NOISE * np.median(power))
    if power[peak] < floor or peak in (searched[0], searched[-1]):
        return None
    nearest = CARRIERS_HZ[np.argmin(abs(CARRIERS_HZ - hertz[peak]))]
    return float(nearest if abs(nearest - hertz[peak]) < DEVIATION_HZ else round(hertz[peak], -4))
