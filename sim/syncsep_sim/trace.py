"""What came out of a separator."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats, Ints


@dataclass(frozen=True)
class Wave:
    """A one-bit signal: its `initial` level, and the times at which it changes."""

    initial: int
    edges_s: Floats

    @property
    def falls_s(self) -> Floats:
        return self.edges_s[1 - self.initial :: 2]

    @property
    def rises_s(self) -> Floats:
        return self.edges_s[self.initial :: 2]

    def at(self, time_s: ArrayLike) -> Ints:
        return (self.initial + np.searchsorted(self.edges_s, time_s, side="right")) % 2

    def inverted(self) -> "Wave":
        return Wave(1 - self.initial, self.edges_s)

    def pulses(self, level: int = 0) -> tuple[Floats, Floats]:
        """The start and the width of each whole pulse at `level`."""
        edges_s = self.edges_s[int(self.initial == level) :]
        stops_s = edges_s[1::2]
        starts_s = edges_s[0::2][: len(stops_s)]
        return starts_s, stops_s - starts_s


@dataclass(frozen=True)
class Trace:
    """``trace["vsync_n"]`` is that output's `Wave`. Time 0 is the first sample.

    A component with a strobe also has `records`: for each strobe its ``time_s``, and the value of
    every output then.
    """

    waves: dict[str, Wave]
    end_s: float
    records: dict[str, np.ndarray] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Wave:
        return self.waves[name]

    @classmethod
    def join(cls, parts: Sequence["Trace"]) -> "Trace":
        """One trace from the consecutive `parts` of a simulation."""
        waves = {
            name: Wave(wave.initial, np.concatenate([part[name].edges_s for part in parts]))
            for name, wave in parts[0].waves.items()
        }
        records = {
            name: np.concatenate([part.records[name] for part in parts])
            for name in parts[0].records
        }
        return cls(waves, parts[-1].end_s, records)
