"""Draws the frames that the pins show, at the format's own size."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from syncsep import ParameterError

from ...arrays import Ints
from ...captures.pin import Pin, PinReader
from ...formats.mode import Mode
from ...measure.area import Screen
from ..pictures import Frames
from .place import Placing
from .ruler import Ruler

LARGEST = 4096, 2160
_CENTRE = 0.501  # of a pixel: past the middle, where a clock of twice the rate has an edge


class Painter:
    def __init__(
        self, screen: Screen, mode: Mode, ruler: Ruler, across: Placing, down: Placing
    ) -> None:
        self._screen, self._mode = screen, mode
        self._rows = round(down.shown_start) + np.arange(mode.v.active)
        columns = across.shown_start + (np.arange(mode.h.active) + _CENTRE) * ruler.per_pixel
        self._columns_s = columns * ruler.unit_s
        #: The first field of each whole frame.
        self.firsts: list[int] = []
        fields = range(len(screen.field_starts) - mode.fields + 1)
        # The field before the first V is only inferred, so frames are paired from that V.
        self._inferred = len(screen.field_starts) - len(screen.scan.v.starts_s)
        for start in (self._inferred % mode.fields, (self._inferred + 1) % mode.fields):
            self.firsts = self.firsts or [*filter(self._is_whole, fields[start :: mode.fields])]

    def frames(self, colours: Sequence[Sequence[Pin]]) -> Frames:
        size = self._mode.h.active, self._mode.fields * self._mode.v.active
        if np.prod(size) > np.prod(LARGEST):
            raise ParameterError(
                "a picture of {} x {} is too large; up to {} x {} is drawn or matched".format(
                    *size, *LARGEST
                )
            )
        readers = [[(PinReader(pin), pin.width) for pin in colour] for colour in colours]
        return Frames(
            [partial(self._draw, first, readers) for first in self.firsts],
            frame_s=self._mode.fields * self._mode.field_lines * self._mode.line_s,
            main=int(len(self.firsts) > 1 and self.firsts[0] < self._inferred),
        )

    def _lines(self, first: int) -> Ints:
        """The line of each row, with the fields woven."""
        screen, fields = self._screen, slice(first, first + self._mode.fields)
        order = np.argsort(screen.field_starts[fields] - screen.verticals[fields])
        return np.add.outer(self._rows, screen.field_starts[fields][order]).ravel()

    def _is_whole(self, first: int) -> bool:
        scan, lines = self._screen.scan, self._lines(first)
        if lines.min() < 0 or lines.max() >= len(scan.line_starts_s) - 1:
            return False
        return bool(scan.line_starts_s[lines.max()] + self._columns_s[-1] <= scan.timebase.stop_s)

    def _draw(self, first: int, colours: list[list[tuple[PinReader, int]]]) -> np.ndarray:
        """Rows of red, green and blue bytes. Each colour's largest code is 255."""
        lines = self._lines(first)
        times_s = np.add.outer(self._screen.scan.line_starts_s[lines], self._columns_s).ravel()
        order = np.argsort(times_s, kind="stable")  # woven fields are not in order of time
        times_s, picture = times_s[order], np.empty((len(order), len(colours)), np.uint8)
        for index, parts in enumerate(colours):
            codes = np.zeros(len(times_s))
            for reader, width in parts:
                codes = codes * 2.0**width + reader.values_at(times_s)
            picture[order, index] = np.round(codes * 255 / (2.0 ** sum(w for _, w in parts) - 1))
        return picture.reshape(len(lines), -1, len(colours))
