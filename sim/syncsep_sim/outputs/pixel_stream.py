"""Sorts the digitizer's stream into fields."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from syncsep.parts.digitizer.pixel_fifo import pixel_layout

from ..arrays import Ints

#: The digitizer's outputs that change with every pixel, and so do not belong in a trace.
STREAM_PORTS = (
    *(f"m_axis_video_{name}" for name in ("tdata", "tvalid", "tuser", "tlast")),
    "video_odd_even",
)


@dataclass(frozen=True)
class PixelField:
    """`lines` has a row of pixels for each line. A pixel has the bits of the stream's `tdata`."""

    odd: bool
    lines: Ints
    start_s: float = 0.0


class FieldSorter:
    """Takes the stream's payloads in pieces of any size, and holds no more than one field."""

    def __init__(self, bits: int = 8) -> None:
        self._layout = pixel_layout(bits)
        self._held: list[Ints] = []
        self._start_s = 0.0

    def add(self, beats: Ints, start_s: float = 0.0) -> Iterator[PixelField]:
        """The fields that these `beats` end, by starting another, which began at `start_s`."""
        rest, *started = np.split(beats, np.flatnonzero(self._member(beats, "first")))
        self._held += [rest] * bool(len(rest))
        for piece in started:
            yield from self.finish()
            self._held, self._start_s = [piece], start_s

    def finish(self) -> Iterator[PixelField]:
        """The whole lines of the field that is under way."""
        beats, self._held = np.concatenate([np.empty(0, np.uint32), *self._held]), []
        ends = np.flatnonzero(self._member(beats, "last")) + 1
        if len(ends):
            pixels = self._member(beats[: ends[-1]], "data")
            odd = bool(self._member(beats[:1], "odd")[0])
            yield PixelField(odd, pixels.reshape(len(ends), ends[0]), self._start_s)

    def _member(self, beats: Ints, name: str) -> Ints:
        member = self._layout[name]
        return beats >> member.offset & (1 << member.width) - 1
