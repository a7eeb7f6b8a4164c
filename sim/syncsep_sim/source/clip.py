"""Opens a capture, and reads the time in it that was asked for."""

import math
import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from pathlib import Path

import numpy as np

from syncsep import ParameterError
from syncsep.errors import require_positive
from syncsep.host.units import missing_mega, si

from ..captures import Capture, CaptureError, Channel, files_of, open_untimed
from ..captures.binary import from_array
from ..captures.changes import IDLE_S
from ..captures.dump import Wanted
from ..captures.pin import Pin, Timebase
from .expression import Expression

SLOWEST_HZ, FASTEST_HZ = 0.9e6, 100e9

#: What `analyse` and `check` take: a file, or samples that are in memory.
Given = Path | str | Capture | np.ndarray


def files_in(given: Given) -> list[Path]:
    """Those that reading it would open."""
    if isinstance(given, Capture | np.ndarray):
        return []
    if not isinstance(given, str | os.PathLike):
        raise ParameterError(
            f"capture must be a path, a Capture or a NumPy array, not a {type(given).__name__}"
        )
    return files_of(Path(given))


@dataclass(frozen=True)
class Clip:
    """`capture`, from `start_s` after its beginning. `given_hz` is the rate that the user gave."""

    capture: Capture
    start_s: float = 0.0
    duration_s: float | None = None
    given_hz: float | None = None

    @classmethod
    def open(
        cls,
        given: Given,
        *,
        format: str | None = None,
        rate_hz: float | None = None,
        signed: bool = False,
        start_s: float = 0.0,
        duration_s: float | None = None,
        wanted: Wanted | None = None,
    ) -> "Clip":
        require_positive(rate_hz=rate_hz, duration_s=duration_s)
        if not (isinstance(start_s, Real) and 0 <= start_s < math.inf):
            raise ParameterError(f"start_s must be a number, from zero up, not {start_s!r}")
        if not isinstance(given, Capture | np.ndarray):
            capture = open_untimed(Path(given), format, rate_hz, signed, wanted)
        elif format or signed:
            name = "format" if format else "signed"
            raise ParameterError(f"these samples have been read already; leave out {name}")
        elif isinstance(given, Capture):
            capture = given.at_rate(rate_hz) if rate_hz else given
        elif rate_hz:
            capture = from_array(given).at_rate(rate_hz)
        else:
            raise ParameterError("an array does not say its sample rate; give rate_hz")
        if not start_s and capture.silent_s > IDLE_S:
            start_s = capture.silent_s
            warnings.warn(
                f"its signals start after {start_s:.9g} s, so it is read from there", stacklevel=2
            )
        clip = cls(capture, start_s, duration_s, rate_hz)
        if not capture.is_exact:  # a simulation's edges can be counted without real time
            clip.check_rate()
        if start_s and clip.timebase.duration_s <= 0:
            length = si(capture.timebase.duration_s, "s")
            raise CaptureError(f"it is only {length} long; give an earlier --start")
        return clip

    def check_rate(self) -> float:
        """The capture's rate, if it can hold sync."""
        self.capture.check_time()
        if not (rate_hz := self.capture.rate_hz):
            raise CaptureError("it does not say its sample rate; give --rate")
        if not SLOWEST_HZ <= rate_hz <= FASTEST_HZ:
            fault = "too low to hold sync" if rate_hz < SLOWEST_HZ else "beyond any instrument"
            raise CaptureError(
                f"{si(rate_hz, 'S/s')} is {fault}; capture at 2 MS/s or more, "
                "or give the true --rate if the file has kHz for MHz"
                + (missing_mega("--rate", self.given_hz) if self.given_hz else "")
            )
        return rate_hz

    rate_hz = cached_property(check_rate)

    @cached_property
    def timebase(self) -> Timebase:
        whole = self.capture.timebase
        start_s = whole.start_s + self.start_s
        stop_s = min(whole.stop_s, start_s + (self.duration_s or math.inf))
        return replace(whole, start_s=start_s, stop_s=stop_s)

    def channel(self, name: str) -> Channel:
        """`name` may be an `Expression`, here and below."""
        self.check_rate()
        return Expression.parse(name, self.capture).channel(self.capture, self.timebase)

    def pin(self, name: str) -> Pin:
        return Expression.parse(name, self.capture).pin(self.capture, self.timebase)

    def focused(self, names: Sequence[str], least_hz: float = 0.0) -> "Clip":
        """As `Capture.focused`."""
        parsed = [Expression.parse(name, self.capture) for name in names]
        plain, as_bus = [n for each in parsed for n in each.names], any(e.is_sum for e in parsed)
        return replace(self, capture=self.capture.focused(plain, least_hz, as_bus=as_bus))

    def after_silence(self) -> "Clip":
        """Without the time before a dump's signals start, unless that is all of it."""
        silent_s = self.capture.silent_s - self.start_s
        if not 0 < silent_s < self.timebase.duration_s:
            return self
        return self.part(self.timebase.duration_s - silent_s, 1)

    def part(self, duration_s: float, place: float = 0.0) -> "Clip":
        """So much of it at most: its start if `place` is 0, and its end if 1."""
        spare_s = max(0.0, self.timebase.duration_s - duration_s)
        start_s, duration_s = self.start_s + place * spare_s, self.timebase.duration_s - spare_s
        return replace(self, start_s=start_s, duration_s=duration_s)
