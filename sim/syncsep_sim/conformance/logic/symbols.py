"""The items of DVI's lanes: symbols that no encoder would send, and their balance."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...captures.pin import Pin
from ...measure.tmds import DISPARITY, IS_DATA, IS_LEGAL, enable_of
from ..item import Item

#: Of ones over zeros since the picture's line began. DVI's encoder never exceeds 8, and one that
#: carries its count over from the last line may start that far out.
MOST_DISPARITY = 16


def symbols_item(lanes: Sequence[Pin], span_s: tuple[float, float]) -> Item:
    faults = []
    blue_s = enable_of(lanes[0]).wave(*span_s).edges_s
    for lane in lanes:
        for starts_s, _ in lane.mapped(~IS_LEGAL, 1).spans(*span_s):
            (symbol,) = lane.values_at(starts_s[:1])
            advice = "check the encoder, and that bit 0 is the first to be sent"
            message = f"{lane.name} has {symbol:010b}, which is no symbol of DVI's; {advice}"
            faults.append((float(starts_s[0]), message))
            break
        if len(apart_s := np.setxor1d(blue_s, enable_of(lane).wave(*span_s).edges_s)):
            message = f"{lane.name} and {lanes[0].name} start or end the picture at different times"
            faults.append((float(apart_s[0]), message))
    return _item("TMDS symbols", "legal", "illegal", faults)


def balance_item(lanes: Sequence[Pin], span_s: tuple[float, float], symbol_s: float) -> Item:
    faults = [fault for lane in lanes for fault in _imbalance(lane, span_s, symbol_s)]
    return _item("TMDS balance", f"within {MOST_DISPARITY} bits", "out of balance", faults)


def _imbalance(
    lane: Pin, span_s: tuple[float, float], symbol_s: float
) -> Iterator[tuple[float, str]]:
    """The first, if there is any."""
    last_s, last, disparity = np.empty(0), np.empty(0, int), 0
    for changes_s, values, _ in lane.parts():
        times_s, symbols = (
            np.append(last_s, changes_s.clip(*span_s)),
            np.append(last, values.astype(int)),
        )
        last_s, last, symbols = times_s[-1:], symbols[-1:], symbols[:-1]
        counts = np.round(np.diff(times_s) / symbol_s)
        sums = disparity + np.cumsum(DISPARITY[symbols] * counts)
        restarts = np.maximum.accumulate(np.where(IS_DATA[symbols], 0, np.arange(1, len(sums) + 1)))
        sums -= np.append(0, sums)[restarts]
        if len(over := np.flatnonzero(abs(sums) > MOST_DISPARITY)):
            more, fewer = ("ones", "zeros") if sums[over[0]] > 0 else ("zeros", "ones")
            yield (
                float(times_s[over[0]]),
                f"{lane.name} has sent {abs(sums[over[0]]):.0f} more {more} than {fewer}; "
                "the encoder must invert its words to keep them in balance",
            )
            return
        disparity = sums[-1] if len(sums) else disparity


def _item(name: str, right: str, wrong: str, faults: list[tuple[float, str]]) -> Item:
    if not faults:
        return Item(name=name, verdict="ok", measured=right, limits=right)
    time_s, message = min(faults)
    return Item(
        name=name, verdict="fail", measured=wrong, limits=right, message=message, time_s=time_s
    )
