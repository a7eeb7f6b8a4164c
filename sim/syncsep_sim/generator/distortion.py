"""What amplifiers and cables do to the signal."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .impairment import Impairment, Random, Signal, Stage


def _average(time_constant_s: float, sample_rate_hz: float) -> Callable[[Floats], Floats]:
    """One pole of low-pass, which starts at 0 V and carries on from chunk to chunk."""
    from scipy.signal import lfilter

    decay = np.exp(-1 / (time_constant_s * sample_rate_hz))
    state = np.zeros(1)

    def average(volts: Floats) -> Floats:
        result, state[:] = lfilter([1 - decay], [1, -decay], volts, zi=state)
        return result

    return average


def _with_past(samples: int) -> Callable[[Floats], Floats]:
    """Puts before each chunk the `samples` that led up to it. The first is led up to by itself."""
    past = None

    def extend(volts: Floats) -> Floats:
        nonlocal past
        whole = np.concatenate([np.full(samples, volts[0]) if past is None else past, volts])
        past = whole[len(volts) :]
        return whole

    return extend


@dataclass(frozen=True)
class Gain(Impairment):
    """Scales the signal about blanking, then moves it. A negative `factor` turns it over."""

    factor: float = 1.0
    offset_v: float = 0.0

    def stage(self, video: Signal, random: Random) -> Stage:
        return lambda volts, time_s: volts * self.factor + self.offset_v


@dataclass(frozen=True)
class CrushedSync(Impairment):
    """From `start_s` on, only `remaining` of whatever is below blanking is left."""

    remaining: float = 0.5
    start_s: float = 0.0

    def stage(self, video: Signal, random: Random) -> Stage:
        def crush(volts: Floats, time_s: Floats) -> Floats:
            return np.where((volts < 0) & (time_s >= self.start_s), volts * self.remaining, volts)

        return crush


@dataclass(frozen=True)
class SyncSag(Impairment):
    """An overloaded driver: sync shrinks as the picture brightens, to `remaining` under white.

    With the default time constant it is whole again by the end of each vertical blanking.
    """

    remaining: float = 0.5
    time_constant_s: float = 0.25e-3

    def stage(self, video: Signal, random: Random) -> Stage:
        standard, average = video.standard, _average(self.time_constant_s, video.sample_rate_hz)
        visible = 1 - (standard.picture_start_s + standard.front_porch_s) / standard.line_s

        def sag(volts: Floats, time_s: Floats) -> Floats:
            load = np.minimum(average(np.maximum(volts, 0)) / (standard.white_v * visible), 1)
            return np.where(volts < 0, volts * (1 - load * (1 - self.remaining)), volts)

        return sag


@dataclass(frozen=True)
class Overdrive(Impairment):
    """Whatever is above blanking is scaled, so that white is at `white_v`."""

    white_v: float = 1.1

    def stage(self, video: Signal, random: Random) -> Stage:
        factor = self.white_v / video.standard.white_v
        return lambda volts, time_s: np.where(volts > 0, volts * factor, volts)


@dataclass(frozen=True)
class Bandwidth(Impairment):
    """A Gaussian low-pass, 3 dB down at `corner_hz`. It slows edges without moving them."""

    corner_hz: float = 1e6

    def _sigma(self, sample_rate_hz: float) -> float:
        return math.sqrt(math.log(2)) * sample_rate_hz / (2 * math.pi * self.corner_hz)

    def latency(self, sample_rate_hz: float) -> int:
        return math.ceil(4 * self._sigma(sample_rate_hz))

    def stage(self, video: Signal, random: Random) -> Stage:
        reach = self.latency(video.sample_rate_hz)
        taps = np.exp(
            -0.5 * (np.arange(-reach, reach + 1) / self._sigma(video.sample_rate_hz)) ** 2
        )
        extended = _with_past(2 * reach)
        return lambda volts, time_s: np.convolve(extended(volts), taps / taps.sum(), "valid")


@dataclass(frozen=True)
class Echo(Impairment):
    """A reflection or a ghost: the signal again, times `strength` and `lag_s` later."""

    strength: float = 0.2
    lag_s: float = 1e-6

    def stage(self, video: Signal, random: Random) -> Stage:
        extended = _with_past(round(self.lag_s * video.sample_rate_hz))
        return lambda volts, time_s: volts + self.strength * extended(volts)[: len(volts)]


@dataclass(frozen=True)
class Coupling(Impairment):
    """A series capacitor, which starts uncharged. The default is 100 µF into 75 Ω."""

    time_constant_s: float = 7.5e-3

    def stage(self, video: Signal, random: Random) -> Stage:
        capacitor_v = _average(self.time_constant_s, video.sample_rate_hz)
        return lambda volts, time_s: volts - capacitor_v(volts)
