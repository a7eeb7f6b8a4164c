"""DVI's 10-bit symbols, as the syncs and the colours that they carry. Bit 0 is sent first."""

from collections.abc import Iterator

import numpy as np

from ..captures.pin import Changes, Pin

BITS = 10
#: What is sent outside the picture. On the blue lane, H is bit 0 of the index, and V is bit 1.
CONTROLS = (0b1101010100, 0b0010101011, 0b0101010100, 0b1010101011)

_SYMBOLS = np.arange(2**BITS)
IS_DATA = ~np.isin(_SYMBOLS, CONTROLS)
#: Its ones, less its zeros.
DISPARITY = 2 * np.bitwise_count(_SYMBOLS).astype(int) - BITS

_word = (_SYMBOLS ^ 0xFF * (_SYMBOLS >> 9)) & 0xFF  # bit 9 says that the byte is inverted
_is_xnor = _SYMBOLS >> 8 & 1 == 0
_BYTES = (_word ^ _word << 1 ^ 0xFE * _is_xnor) & 0xFF
# An encoder has no choice of XOR or XNOR, nor of whether to invert a word that is balanced.
_ones = np.bitwise_count(_BYTES)
_needs_xnor = (_ones > 4) | ((_ones == 4) & (_BYTES % 2 == 0))
_may_invert = (np.bitwise_count(_word) != 4) | (_is_xnor == _SYMBOLS >> 9)
IS_LEGAL = ~IS_DATA | ((_is_xnor == _needs_xnor) & _may_invert)


def enable_of(lane: Pin) -> Pin:
    return lane.mapped(IS_DATA, 1)


def colour_of(lane: Pin) -> Pin:
    """Zero outside the picture."""
    return lane.mapped(_BYTES * IS_DATA, 8)


def control_of(lane: Pin, bit: int) -> Pin:
    """One of its two control bits, which keeps its level through the picture."""
    levels = np.isin(_SYMBOLS, [each for n, each in enumerate(CONTROLS) if n >> bit & 1])

    def parts() -> Iterator[Changes]:
        for times_s, symbols, unknown in lane.parts():
            if (kept := ~IS_DATA[symbols]).any():
                yield times_s[kept], levels[symbols[kept]].astype(np.uint64), unknown[kept]

    return Pin(lane.name, 1, parts)
