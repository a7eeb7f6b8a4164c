"""The pulses on a pin, such as H or V."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..captures.capture import RINGING_S
from ..captures.pin import Pin
from ..trace import Wave
from .decimation import without_pairs
from .scan_timing import line_period

EXAMINED_S = 0.05  # two verticals or more, from 40 Hz up
SLOW_EXAMINED_S = 0.09  # and from 23 Hz
SHORTEST_FIELD_S = 3e-3
_MOST_EDGES = 200_000  # in that time: many times those of any sync, or of any noisy comparator's


@dataclass(frozen=True, eq=False)
class PulseTrain:
    """From `start_s` to `stop_s`. `wave` is low in each pulse, and the pin is if not `is_high`."""

    wave: Wave
    is_high: bool
    start_s: float
    stop_s: float

    @classmethod
    def of(cls, wave: Wave, start_s: float, stop_s: float) -> "PulseTrain":
        """The pulses are its rarer level."""
        low = cls(wave, False, start_s, stop_s)
        return low if low.duty <= 0.5 else low.inverted()

    @classmethod
    def without_ringing(cls, pin: Pin, start_s: float, stop_s: float) -> "PulseTrain":
        """The same of a pin that may be anything. One that is too busy for sync has no pulses."""
        wave = pin.wave(start_s, stop_s, _MOST_EDGES)
        train = cls.of(wave, start_s, stop_s)
        edges_s = wave.edges_s[: 0 if len(wave.edges_s) > _MOST_EDGES else None]
        edges_s = without_pairs(edges_s, train.wave.initial, RINGING_S / 2)  # the gaps
        return cls(Wave(train.wave.initial, edges_s), train.is_high, start_s, stop_s)

    def inverted(self) -> "PulseTrain":
        """With its other level taken for the pulses."""
        return PulseTrain(self.wave.inverted(), not self.is_high, self.start_s, self.stop_s)

    @property
    def starts_s(self) -> Floats:
        return self.wave.falls_s

    @property
    def stops_s(self) -> Floats:
        """The first may come before the first start."""
        return self.wave.rises_s

    @cached_property
    def pulses_s(self) -> Floats:
        """A row for each whole pulse: its start and its stop."""
        edges_s = self.wave.edges_s[1 - self.wave.initial :]
        return edges_s[: len(edges_s) // 2 * 2].reshape(-1, 2)

    @cached_property
    def widths_s(self) -> Floats:
        return np.diff(self.pulses_s).ravel()

    @property
    def duration_s(self) -> float:
        return self.stop_s - self.start_s

    @cached_property
    def duty(self) -> float:
        spells_s = np.diff(self.wave.edges_s, prepend=self.start_s, append=self.stop_s)
        return float(spells_s[self.wave.initial :: 2].sum()) / (self.duration_s or 1)

    @cached_property
    def line_s(self) -> float | None:
        return line_period(self.starts_s, self.duration_s)

    @cached_property
    def verticals_s(self) -> Floats:
        """As `pulses_s`, with those that are closer than any two verticals taken as one."""
        cuts = np.flatnonzero(np.diff(self.pulses_s[:, 0]) > SHORTEST_FIELD_S) + 1
        groups = (each for each in np.split(self.pulses_s, cuts) if len(each))
        return np.array([(each[0, 0], each[-1, 1]) for each in groups]).reshape(-1, 2)

    @property
    def is_like_h(self) -> bool:
        if self.line_s is None:
            return False
        regular = np.abs(np.diff(self.starts_s) / self.line_s - 1) < 0.05
        return bool(regular.mean() > 0.9 and regular.sum() * self.line_s > 0.7 * self.duration_s)

    @property
    def is_like_v(self) -> bool:
        intervals_s = np.diff(self.starts_s)
        fields_s = intervals_s[intervals_s > SHORTEST_FIELD_S]
        few = 0 < len(self.starts_s) <= 4 * (len(fields_s) + 1)  # a slow edge may chatter
        width_s = self.duty * self.duration_s / (len(fields_s) + 1)
        return few and self.duty < 0.25 and 5e-6 < width_s < SHORTEST_FIELD_S
