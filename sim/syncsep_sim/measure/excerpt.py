"""A short run of samples, and what can be read from it at many times at once."""

import math
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..scaling import ScaledChannel

_LONGEST_DIRECT = 128  # taps; a longer filter is quicker by FFT


def hann(length: float) -> Floats:
    """A low-pass with no delay. It stops any tone with two or more whole cycles in `length`."""
    reach = max(0, math.ceil(length / 2) - 1)
    taps = np.cos(np.pi * np.arange(-reach, reach + 1) / max(length, 1)) ** 2
    return np.asarray(taps / taps.sum())


def filtered(values: Floats, taps: Floats) -> Floats:
    """Along each row, whose ends are held."""
    reach = len(taps) // 2
    padded = np.pad(values, [(0, 0)] * (values.ndim - 1) + [(reach, reach)], mode="edge")
    flat = padded.ravel()
    whole: Floats
    if len(taps) <= _LONGEST_DIRECT:
        whole = np.convolve(flat, taps)
    else:
        size = 1 << (len(flat) + len(taps)).bit_length()
        whole = np.fft.irfft(np.fft.rfft(flat, size) * np.fft.rfft(taps, size))
    return whole[: len(flat)].reshape(padded.shape)[..., 2 * reach :]


def crossings(rows: Floats, near: Floats | float) -> tuple[Floats, Floats]:
    """The column, of those nearest to `near`, where each row rises through 0, and its step there.

    Both are NaN for a row that never does.
    """
    rises = (rows[:, :-1] < 0) & (rows[:, 1:] >= 0)
    away = np.abs(np.arange(rows.shape[1] - 1) + 0.5 - np.reshape(near, (-1, 1)))
    each, column = np.arange(len(rows)), np.argmin(np.where(rises, away, np.inf), axis=1)
    before, after = rows[each, column], rows[each, column + 1]
    step = np.where(rises[each, column], after - before, np.nan)
    return column - before / step, step


class Excerpt:
    """`scaled` from `start_s` to `stop_s`. Its `luma` is smoothed over `smoothing_s`.

    Times count from the start of the capture.
    """

    def __init__(
        self, scaled: ScaledChannel, start_s: float, stop_s: float, smoothing_s: float = 0.0
    ) -> None:
        self.rate_hz = scaled.rate_hz
        self._first = max(0, math.floor(start_s * self.rate_hz))
        count = math.ceil(stop_s * self.rate_hz) + 1 - self._first
        self.volts = scaled.channel.read(self._first, count).astype(float) * scaled.volts_per_unit
        self.taps = hann(smoothing_s * self.rate_hz)

    @cached_property
    def luma(self) -> Floats:
        return filtered(self.volts, self.taps)

    def _index(self, times_s: Floats) -> Ints:
        return np.rint(np.nan_to_num(times_s) * self.rate_hz).astype(np.int64) - self._first

    def rows(self, from_s: Floats, length_s: float, *, luma: bool = False) -> tuple[Floats, Floats]:
        """A row of samples from each of `from_s`, and the true time of each row's first."""
        first = self._index(from_s)
        columns = np.arange(max(2, round(length_s * self.rate_hz) + 1))
        values = (self.luma if luma else self.volts).take(first[:, None] + columns, mode="clip")
        return values, (first + self._first) / self.rate_hz

    @cached_property
    def _sums(self) -> Floats:
        return np.append(0, np.cumsum(self.volts))

    def mean(self, from_s: Floats, to_s: Floats) -> Floats:
        first = self._index(from_s).clip(0, len(self.volts) - 1)
        stop = np.maximum(first + 1, self._index(to_s).clip(0, len(self.volts)))
        return np.asarray((self._sums[stop] - self._sums[first]) / (stop - first))
