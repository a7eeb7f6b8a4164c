"""Recovers a design's clock from the ticks at which its signals change."""

import math
from itertools import chain

import numpy as np

from ..arrays import Ints

#: The ticks by which the time between two changes may be out: from rounding alone, and then with a
#: tick of jitter either way as well.
SLACKS = (1, 3)
FEWEST_CHANGES = 32  # fewer would fit some clock by chance
_MOST_PERIODS = 1 << 14  # in the shortest time between changes: a line, at any video clock
_IN_STEP = 0.5  # the length of the mean of the changes' phasors; 0 if they are at random
_NEARLY_HALF = 0.45


def rounded_period(ticks: Ints, shortest: float) -> tuple[float, float] | None:
    """The longest period that `ticks` are rounded multiples of, and the part that it may be out.

    `ticks` are distinct and in order. Periods and `shortest` are in ticks.
    """
    if len(ticks) < FEWEST_CHANGES:
        return None
    # Each span narrows the period enough to count the clocks in the next.
    gaps, from_first = np.unique(np.diff(ticks)), (ticks - ticks[0]).tolist()
    for slack in SLACKS:
        if not (spans := gaps[gaps > slack].tolist()):
            continue
        most = min(_MOST_PERIODS, int((spans[0] + slack) / max(shortest, 3 * slack)))
        for periods in range(1, most + 1):
            low, high = (spans[0] - slack) / periods, (spans[0] + slack) / periods
            for span in chain(spans, from_first):
                fewest, count = math.ceil((span - slack) / high), math.floor((span + slack) / low)
                if count < fewest:
                    break
                if count == fewest > 0:
                    low, high = max(low, (span - slack) / count), min(high, (span + slack) / count)
            else:
                if (high - low) * from_first[-1] <= 2.001 * slack * high:  # every clock is counted
                    return _fitted(ticks - ticks[0], (low + high) / 2), slack / from_first[-1] / 2
    return None


def _fitted(ticks: Ints, period: float) -> float:
    return float(np.polyfit(np.round(ticks / period), ticks, 1)[0])


def phase_of(places: np.ndarray) -> float:
    """How far after a sample the changes at these `places` come, in samples; 0 if anywhere.

    A clock's edges are often half way between two samples. They go to the later one.
    """
    mean = np.exp(2j * np.pi * (places % 1)).sum() / max(1, len(places))
    turns = float(np.angle(mean)) / (2 * np.pi)
    return (turns - _NEARLY_HALF) % 1 + _NEARLY_HALF - 1 if abs(mean) > _IN_STEP else 0.0
