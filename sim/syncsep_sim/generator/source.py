"""What every test signal has: samples, impairments, and its true timing."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from syncsep.errors import require_positive

from ..arrays import Flags, Floats, Ints
from ..formats.standards import Standard
from .impairment import Impairment

CHUNK_SAMPLES = 1 << 17

#: An edge on a cut or on either end belongs to what follows, however its time was rounded.
ROUNDING_S = 1e-10


@dataclass(frozen=True)
class Truth:
    """When things happen, in seconds from the first sample, at the middle of each edge."""

    lines_s: Floats
    line_numbers: Ints
    pulses_s: Floats  # every leading edge of composite sync
    verticals_s: Floats  # the start of each field's vertical sync
    odd: Flags  # for each vertical: whether it starts field 1


class Source(ABC):
    """`volts` are the samples, with blanking at 0 V, and `truth` is their timing.

    The `standards` play in turn, and `standard` is the first. `cuts_s` is when each of the others
    takes over.
    """

    def __init__(
        self,
        standards: Sequence[Standard],
        *,
        sample_rate_hz: float,
        start_s: float,
        duration_s: float,
        impairments: Sequence[Impairment],
        seed: int,
    ) -> None:
        require_positive(sample_rate_hz=sample_rate_hz, duration_s=duration_s)
        self.standards, self.standard = tuple(standards), standards[0]
        self.sample_rate_hz, self.duration_s = sample_rate_hz, duration_s
        self.impairments = tuple(impairments)
        self.cuts_s: Floats = np.empty(0)
        self._start_s, self._seed = start_s, seed

    def __len__(self) -> int:
        return round(self.duration_s * self.sample_rate_hz)

    @cached_property
    def volts(self) -> Floats:
        return np.concatenate([np.empty(0), *self.chunks()])

    @cached_property
    def sync_n(self) -> Ints:
        """For a logic input: the signal without picture or colour, sliced at half sync height."""
        sliced = (volts > -self.standard.sync_v / 2 for volts in self.chunks(sync_only=True))
        return np.concatenate([np.empty(0, np.uint16), *sliced])

    @cached_property
    def truth(self) -> Truth:
        # A delay can step, so look further than the ends and then trim.
        first_s, last_s = self.source_time(np.array([0, self.duration_s]))
        sent = self._timing(first_s - self.standard.field_s, last_s + self.standard.field_s)
        lines_s, pulses_s, verticals_s = (
            self._arrival(each) for each in (sent.lines_s, sent.pulses_s, sent.verticals_s)
        )
        lines, pulses, verticals = (
            (each >= -ROUNDING_S) & (each < self.duration_s - ROUNDING_S)
            for each in (lines_s, pulses_s, verticals_s)
        )
        return Truth(
            lines_s[lines],
            sent.line_numbers[lines],
            pulses_s[pulses],
            verticals_s[verticals],
            sent.odd[verticals],
        )

    def chunks(self, *, sync_only: bool = False) -> Iterator[Floats]:
        """`volts`, a part at a time, for signals too long to hold."""
        rate_hz = self.sample_rate_hz
        stages = [
            (each.stage(self, np.random.default_rng([self._seed, index])), each.latency(rate_hz))
            for index, each in enumerate(self.impairments)
        ]
        for first in range(0, len(self), CHUNK_SAMPLES):
            samples = np.arange(first, min(first + CHUNK_SAMPLES, len(self)))
            samples += sum(latency for _, latency in stages)
            time_s = samples / rate_hz
            volts = self._draw(self.source_time(time_s), time_s, sync_only)
            for stage, latency in stages:
                volts = stage(volts, time_s)
                if latency:
                    samples -= latency
                    time_s = samples / rate_hz
            yield volts

    def playing_at(self, time_s: Floats) -> Ints:
        """Which of `standards` is playing at each of `time_s`."""
        return np.searchsorted(self.cuts_s - ROUNDING_S, time_s)

    def source_time(self, time_s: Floats) -> Floats:
        """What the source's clock reads at `time_s`. It reads zero as line 1 starts."""
        ideal_s = time_s + self._start_s
        return ideal_s - sum(each.delay(ideal_s, self.standard) for each in self.impairments)

    def _arrival(self, source_s: Floats) -> Floats:
        """The inverse of `source_time`."""
        time_s = source_s - self._start_s
        for _ in range(6):  # delays change slowly, so this converges at once
            time_s = time_s + source_s - self.source_time(time_s)
        return time_s

    @abstractmethod
    def _draw(self, source_s: Floats, time_s: Floats, sync_only: bool) -> Floats:
        """The volts before any impairment's stage."""

    @abstractmethod
    def _timing(self, first_s: float, last_s: float) -> Truth:
        """What happens between two readings of the source's clock, by that clock."""
