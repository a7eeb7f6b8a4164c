"""The first frame of an NTSC signal, with and without the digitizer, in the digitizer's codes."""

import numpy as np

from syncsep_sim import Video
from syncsep_sim.arrays import Floats, Ints
from syncsep_sim.formats.standards import NTSC
from tests.support.digitizer import digitize

BLACK, WHITE = 16, 235


def as_it_comes(video: Video) -> Floats:
    """Cut into lines at their nominal rate."""
    lines = np.arange(240)[:, None] + [0, 263]
    places = lines.reshape(-1, 1) + (122 + np.arange(720)) / 858
    times_s = video.truth.lines_s[video.truth.line_numbers == 22][0] + places * NTSC.line_s
    volts = video.volts[np.round(times_s * video.sample_rate_hz).astype(int)]
    return BLACK + (WHITE - BLACK) / NTSC.white_v * volts


def digitized(video: Video) -> Ints:
    fields, _ = digitize(video)
    return np.stack([field.lines for field in fields[:2]], axis=1).reshape(480, 720)
