"""The ways in which an impairment can change a signal."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from ..arrays import Floats
from ..formats.standards import Standard
from .frame import Frame

Random = np.random.Generator

#: Takes a chunk's volts and their times in seconds, and returns new volts.
Stage = Callable[[Floats, Floats], Floats]


class Signal(Protocol):
    """What a stage may ask of the `Video` or `Programme` that it acts on."""

    standard: Standard
    sample_rate_hz: float
    duration_s: float

    def source_time(self, time_s: Floats) -> Floats:
        """What the source's clock reads at `time_s`."""


class Impairment:
    """Changes nothing. Subclasses override what they need."""

    def edit(self, frame: Frame) -> None:
        """Add or remove pulses."""

    def wobble(self) -> float:
        """How late every other vertical starts, in lines."""
        return 0.0

    def vertical_lead_s(self) -> float:
        """How early every vertical starts and ends."""
        return 0.0

    def delay(self, time_s: Floats, standard: Standard) -> Floats | float:
        """How late the source runs at `time_s`, which counts from an ideal line 1."""
        return 0.0

    def stage(self, video: Signal, random: Random) -> Stage:
        """A function that is given each chunk in turn, and may keep state between them."""
        return lambda volts, time_s: volts

    def latency(self, sample_rate_hz: float) -> int:
        """The samples by which `stage` lags. It is fed that much early, so the truth holds."""
        return 0
