"""Names what is wrong between a source and the codes that an ADC gave for it.

One fault upsets the tests for those after it, so the first that is found is the only one given.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..captures import Channel
from . import code_range
from .bit_order import Rewiring, smoother_orders
from .code_range import End
from .codes import Codes
from .glitches import Leaps, has_glitches
from .likeness import is_upside_down
from .stuck_bits import stuck_bits

FEWEST_SYNC_CODES = 4.5  # the usual 8-bit module, which spans 10 V, gives 7
SHORTEST_SYNC_S = 0.4e-6  # a shorter pulse is half a cycle of colour
MOST_LEAPS_LEFT = 0.2  # by the right order of bits
GLANCE_S = 2e-3

Kind = Literal[
    "constant",
    "noise",
    "reversed",
    "swapped",
    "sign",
    "disordered",
    "stuck",
    "glitches",
    "clipped",
    "inverted",
    "faint",
]


@dataclass(frozen=True)
class AdcFault:
    kind: Kind
    bits: tuple[int, ...] = ()  # counted in the file's words
    high: tuple[bool, ...] = ()  # for each stuck bit
    ends: tuple[End, ...] = ()  # that are clipped
    code: int = 0  # the only one, or how many are in use
    or_else: "AdcFault | None" = None  # another fault that would give the very same codes


def adc_fault(
    channel: Channel, rate_hz: float, *, invert: bool = False, has_fields: bool = False
) -> AdcFault | None:
    """None if `channel` is sound, is not an ADC's codes, or leaves its fault in doubt.

    `invert` if it is played upside down, and `has_fields` if whole fields were then found.
    """
    if not (codes := Codes.of(channel, rate_hz)):
        return None
    if not codes.changes:
        first = channel.read(0, 1)[0]
        is_constant = all((chunk == first).all() for chunk in channel.chunks())
        return AdcFault("constant", code=int(first)) if is_constant else None
    if fault := _wiring_fault(codes):
        return fault
    if not has_fields and code_range.is_only_noise(codes):
        return AdcFault("noise")
    if _is_logic(codes):
        return None
    return _level_fault(codes, channel.inverted() if invert else channel, invert, has_fields)


def _is_logic(codes: Codes) -> bool:
    """As one pin, or two, saved as numbers."""
    if len(codes.used) == 2 and np.ptp(codes.words) > 1:
        return True
    return len(codes.used) <= 4 and not codes.words.min()


def _wiring_fault(codes: Codes) -> AdcFault | None:
    if (orders := smoother_orders(codes)) and (fault := _order_fault(codes, *orders)):
        return fault
    if stuck := stuck_bits(codes):
        return _stuck(codes, *stuck)
    return AdcFault("glitches") if has_glitches(codes) else None


def _order_fault(codes: Codes, best: Rewiring, *rivals: Rewiring) -> AdcFault | None:
    mended, named = codes.with_words(best.undone(codes.words)), AdcFault(best.kind, best.bits)
    # Moving a stuck bit, or one that glitches, can make its jumps smaller, but they remain.
    if best.kind != "reversed" and (stuck_bits(mended) or _still_glitches(mended, codes)):
        return None
    low, high = best.bits[0], best.bits[-1]
    if best.kind == "sign" and high < codes.width - 1:
        return _stuck(codes, high + 1)
    if best.kind == "sign" and not codes.is_width_known:
        return replace(_stuck(codes, high + 1), or_else=named)
    # A signal that crosses just one of a stuck bit's carries is also mended by closing the gap.
    if best.kind == "swapped" and not codes.changes % (1 << high) >> low:
        return replace(_stuck(codes, low), or_else=named)
    if rivals or smoother_orders(mended):
        return None if stuck_bits(codes) else AdcFault("disordered")
    return named


def _still_glitches(mended: Codes, given: Codes) -> bool:
    """Moved bits hide the carries from that test, so leaps that are left count too."""
    left, before = (len(Leaps.of(each, ratio=1).level) for each in (mended, given))
    return has_glitches(mended) or (left > before * MOST_LEAPS_LEFT and has_glitches(given))


def _stuck(codes: Codes, *bits: int) -> AdcFault:
    return AdcFault("stuck", bits, tuple(map(codes.is_high, bits)))


def _level_fault(codes: Codes, channel: Channel, invert: bool, has_fields: bool) -> AdcFault | None:
    rate_hz, piles = codes.rate_hz, code_range.piled_ends(codes)
    if ends := tuple(end for end in piles if code_range.is_cut_flat(codes, end)):
        return AdcFault("clipped", ends=ends)
    count = min(channel.samples, round(GLANCE_S * rate_hz))
    glance = channel.part((channel.samples - count) // 2, count)
    if not has_fields and is_upside_down(channel, rate_hz):
        # A picture whose sync is cut off can pass for sync itself, but not with porches.
        levels = code_range.sync_levels(glance.inverted(), rate_hz)
        if levels and levels.has_porches and levels.sync_s > SHORTEST_SYNC_S:
            return AdcFault("inverted")
    swing = float(np.ptp(code_range.mean_levels(codes)))
    if not piles and swing > FEWEST_SYNC_CODES * code_range.USUAL_SWING[1]:
        return None
    levels = code_range.sync_levels(glance, rate_hz)
    sync_end = "top" if invert else "bottom"
    if ends := tuple(e for e in piles if code_range.is_out_of_proportion(levels, e == sync_end)):
        return AdcFault("clipped", ends=ends)
    step, sync = 1 << codes.changing.start, swing
    if levels and levels.porch_v > levels.tip_v and levels.noise.sample_v < step:
        sync = (levels.porch_v - levels.tip_v) / step
    return AdcFault("faint", code=len(codes.used)) if sync < FEWEST_SYNC_CODES else None
