"""Sources that do not keep time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..formats.standards import Standard
from .frame import is_switched
from .impairment import Impairment


@dataclass(frozen=True)
class ClockError(Impairment):
    """The source's clock runs slow by `ppm`."""

    ppm: float = 100.0

    def delay(self, time_s: Floats, standard: Standard) -> Floats:
        return time_s * self.ppm * 1e-6


@dataclass(frozen=True)
class Wander(Impairment):
    """A tape's or a disc's time-base error: `peak` is in lines, once round in each frame."""

    peak: float = 0.15

    def delay(self, time_s: Floats, standard: Standard) -> Floats:
        return self.peak * standard.line_s * np.sin(2 * np.pi * time_s / (525 * standard.line_s))


@dataclass(frozen=True)
class LineJitter(Impairment):
    """Tape: each line is too long or too short by `rms_s`, evenly along it, and the errors add up.

    They come from `seed`, and repeat after 65,536 lines.
    """

    rms_s: float = 150e-9
    seed: int = 0

    @cached_property
    def _walk(self) -> Floats:
        steps = np.random.default_rng(self.seed).normal(0, self.rms_s, 1 << 16)
        return np.append(0, np.cumsum(steps - steps.mean()))

    def delay(self, time_s: Floats, standard: Standard) -> Floats:
        # The errors belong to the tape's own lines, which are as late as this makes them.
        walk, count = self._walk, len(self._walk) - 1
        starts_s = np.arange(count + 1) * standard.line_s + walk
        return np.interp(time_s % starts_s[-1], starts_s, walk)


@dataclass(frozen=True)
class HeadSwitch(Impairment):
    """VHS: the phase steps by `step` lines, there and back, `lines_before` each vertical."""

    step: float = 0.08
    lines_before: float = 6.25

    def delay(self, time_s: Floats, standard: Standard) -> Floats:
        return self.step * standard.line_s * is_switched(standard, time_s, self.lines_before)


@dataclass(frozen=True)
class ShortLine(Impairment):
    """NES and SNES: in every other frame, one line is short by `by_s`."""

    by_s: float = 186e-9

    def delay(self, time_s: Floats, standard: Standard) -> Floats:
        lines = time_s / standard.line_s - standard.blank_lines - 0.5
        return -self.by_s * np.floor(lines / (2 * standard.lines))


@dataclass(frozen=True)
class VerticalWobble(Impairment):
    """Every other vertical starts `late` by this part of a line. It must be unserrated or XORed."""

    late: float = 0.06

    def wobble(self) -> float:
        return self.late


@dataclass(frozen=True)
class EarlyVertical(Impairment):
    """VGA cores: V changes `lead_s` before H. It must be unserrated or XORed.

    The default is four pixels of 640 by 480.
    """

    lead_s: float = 160e-9

    def vertical_lead_s(self) -> float:
        return self.lead_s
