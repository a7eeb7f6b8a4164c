"""What is added to the signal, or takes its place."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats
from .frame import is_switched, window
from .impairment import Impairment, Random, Signal, Stage


@dataclass(frozen=True)
class Noise(Impairment):
    """White noise, unfiltered. `snr_db` is 714 mV over its RMS."""

    snr_db: float = 20.0

    def stage(self, video: Signal, random: Random) -> Stage:
        rms_v = 0.714 / 10 ** (self.snr_db / 20)
        return lambda volts, time_s: volts + random.normal(0, rms_v, len(volts))


@dataclass(frozen=True)
class Static(Impairment):
    """Tape search, or a weak radio link: so many `lines` of heavy noise, once in every `every`."""

    lines: float = 8.0
    every: float = 100.0
    rms_v: float = 0.23

    def stage(self, video: Signal, random: Random) -> Stage:
        def add(volts: Floats, time_s: Floats) -> Floats:
            noisy = -time_s / video.standard.line_s % max(self.every, 1) < self.lines
            return volts + noisy * random.normal(0, self.rms_v, len(volts))

        return add


@dataclass(frozen=True)
class Fade(Impairment):
    """A radio link out of range: from `start_s`, the signal sinks for `duration_s` into noise.

    The noise grows evenly in decibels, from 40 dB to 0, and then it is all that is left.
    """

    start_s: float = 0.01
    duration_s: float = 0.02

    def stage(self, video: Signal, random: Random) -> Stage:
        def fade(volts: Floats, time_s: Floats) -> Floats:
            part = np.minimum((time_s - self.start_s) / self.duration_s, 1)
            rms_v = np.where(part > 0, 0.714 * 100 ** (part - 1), 0)
            return volts * (part < 1) + rms_v * random.standard_normal(len(volts))

        return fade


@dataclass(frozen=True)
class Hum(Impairment):
    """A sine: mains hum, or at some kilohertz the ripple of a motor controller."""

    peak_to_peak_v: float = 0.5
    hertz: float = 60.0

    def stage(self, video: Signal, random: Random) -> Stage:
        phase, peak_v = random.uniform(0, 2 * np.pi), self.peak_to_peak_v / 2
        return lambda volts, t: volts + peak_v * np.sin(2 * np.pi * self.hertz * t + phase)


@dataclass(frozen=True)
class SoundCarrier(Impairment):
    """What a tuner leaves in: a carrier at `megahertz`, swung 25 kHz by a tone of 1 kHz."""

    megahertz: float = 4.5
    peak_v: float = 0.1

    def stage(self, video: Signal, random: Random) -> Stage:
        def add(volts: Floats, time_s: Floats) -> Floats:
            swing = 25 * np.sin(2e3 * np.pi * time_s)
            return volts + self.peak_v * np.sin(2e6 * np.pi * self.megahertz * time_s + swing)

        return add


@dataclass(frozen=True)
class Clicks(Impairment):
    """Ignition or a motor: pulses of `peak_v`, up or down, at random times."""

    per_second: float = 500.0
    peak_v: float = 0.5
    width_s: float = 0.5e-6

    def stage(self, video: Signal, random: Random) -> Stage:
        count = random.poisson(self.per_second * video.duration_s)
        starts_s = np.append(-np.inf, np.sort(random.uniform(0, video.duration_s, count)))
        peaks_v = self.peak_v * random.choice([-1, 1], len(starts_s))

        def click(volts: Floats, time_s: Floats) -> Floats:
            last = np.searchsorted(starts_s, time_s) - 1
            return volts + peaks_v[last] * (time_s - starts_s[last] <= self.width_s)

        return click


@dataclass(frozen=True)
class OffsetStep(Impairment):
    """The signal moves by `step_v` at `time_s`.

    With `lines_before` it is a diversity receiver: from `time_s` on, the signal moves there and
    back that many lines before each vertical.
    """

    step_v: float = 0.4
    time_s: float = 0.01
    lines_before: float = 0.0

    def stage(self, video: Signal, random: Random) -> Stage:
        def switched(time_s: Floats) -> Flags:
            return is_switched(video.standard, video.source_time(time_s), self.lines_before)

        def step(volts: Floats, time_s: Floats) -> Floats:
            moved = time_s >= self.time_s
            if self.lines_before:
                moved &= switched(time_s) != switched(np.array([self.time_s]))
            return volts + self.step_v * moved

        return step


@dataclass(frozen=True)
class Dropout(Impairment):
    """The signal is replaced by `level_v`. The default is far below the tip, as on a LaserDisc."""

    start_s: float = 0.01
    duration_s: float = 5e-6
    level_v: float = -0.9

    def stage(self, video: Signal, random: Random) -> Stage:
        def drop(volts: Floats, time_s: Floats) -> Floats:
            stop_s = self.start_s + self.duration_s
            gone = window(time_s, self.start_s, stop_s, video.standard.edge_s)
            return volts + gone * (self.level_v - volts)

        return drop


@dataclass(frozen=True)
class LostLines(Impairment):
    """A weak radio link: for so many `lines` there is only noise of `rms_v` about `level_v`."""

    lines: float = 64.0
    start_s: float = 0.01
    level_v: float = 0.2
    rms_v: float = 0.0

    def stage(self, video: Signal, random: Random) -> Stage:
        stop_s = self.start_s + self.lines * video.standard.line_s

        def lose(volts: Floats, time_s: Floats) -> Floats:
            lost = (time_s >= self.start_s) & (time_s < stop_s)
            volts[lost] = random.normal(self.level_v, self.rms_v, np.count_nonzero(lost))
            return volts

        return lose
