"""A sample of an ADC's codes, and the bits in which they are written."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Ints
from ..captures import Channel

WIDTHS = range(6, 17)  # of an ADC. A narrower word is a DAC's, or a few logic pins.
WINDOWS, WINDOW_SAMPLES = 16, 4096


@dataclass(frozen=True)
class Codes:
    """`words` has a row for each stretch of the capture, as its bits are on the wires.

    `width` holds them all, and is the whole word's if `is_width_known`. The file has said that it
    is the ADC's own if `is_width_stated`.
    """

    words: Ints
    rate_hz: float
    width: int
    is_width_known: bool = False
    is_width_stated: bool = False
    is_signed: bool = False

    @classmethod
    def of(cls, channel: Channel, rate_hz: float) -> "Codes | None":
        """None if no ADC could have given `channel`."""
        dtype = channel.read(0, 1).dtype
        if channel.is_logic or dtype.kind not in "iu" or channel.samples < 64:
            return None
        length = min(channel.samples, WINDOW_SAMPLES)
        count = min(WINDOWS, channel.samples // length)
        starts = np.linspace(0, channel.samples - length, count).astype(int)
        values = np.array([channel.read(int(start), length) for start in starts])
        low, high = int(values.min()), int(values.max())
        needed = max(high, ~low).bit_length() + (low < 0)
        width = channel.bits or max(needed, WIDTHS[0])
        if width not in WIDTHS:
            return None
        words = values.astype(np.int32) & (1 << width) - 1
        is_known = bool(channel.bits) or width == 8 * dtype.itemsize
        return cls(words, rate_hz, width, is_known, bool(channel.bits), low < 0)

    @property
    def sign(self) -> int:
        """The bit to turn over, so that words are in the order of their levels."""
        return self.is_signed << self.width - 1

    @cached_property
    def levels(self) -> Ints:
        """Unsigned, and without the low bits that never change."""
        return (self.words ^ self.sign) >> self.changing.start

    @cached_property
    def changes(self) -> int:
        """A mask of the bits that change."""
        return int(np.bitwise_or.reduce(self.words ^ self.words[0, 0], axis=None))

    @property
    def changing(self) -> range:
        """From the lowest bit that changes to the highest."""
        lowest = (self.changes & -self.changes).bit_length() - 1
        return range(max(0, lowest), self.changes.bit_length())

    @cached_property
    def used(self) -> Ints:
        """Each level that occurs, from the lowest."""
        return np.flatnonzero(np.bincount(self.levels.ravel()))

    def is_high(self, bit: int) -> bool:
        """Of a bit that never changes."""
        return bool(self.words[0, 0] >> bit & 1)

    def with_words(self, words: Ints) -> "Codes":
        return replace(self, words=words)
