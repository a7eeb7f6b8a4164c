"""Which resistors suit a signal, found by trying them on the analog model."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import groupby

import numpy as np

from ...arrays import Floats
from ...formats.standards import Standard
from ...generator.frame import lay_out
from ...model import AnalogLM1881

# The datasheet advises against more than 2 MΩ.
_TRIED_OHMS = np.geomspace(22e3, 2e6, 64).tolist()
_NARROWING_S = 0.4e-6  # by the filter, with the slice a quarter of the way up
_SCATTER = 0.025  # of a sync's width: how far the slicer's edges differ from field to field

Cases = list[tuple[int, Floats]]  # which vertical, and its edges


@dataclass(frozen=True)
class RsetRanges:
    """The least and most ohms for one vertical a field, and for the right odd/even as well."""

    vertical: tuple[float, float] | None
    odd_even: tuple[float, float] | None

    @classmethod
    def deferred(cls, find: Callable[[], "RsetRanges"]) -> "RsetRanges":
        """What `find` gives, which is called only if a range is read, since it is slow."""
        ranges = object.__new__(cls)
        vars(ranges)["_find"] = find
        return ranges

    def __getattr__(self, name: str) -> tuple[float, float] | None:
        """Reached only for a range that is still to be found."""
        if name not in ("vertical", "odd_even"):
            raise AttributeError(f"'RsetRanges' object has no attribute {name!r}")
        vars(self).update(vars(vars(self)["_find"]()))
        return getattr(self, name)

    def __reduce__(self) -> tuple[type, tuple]:
        return RsetRanges, (self.vertical, self.odd_even)


def suitable_rset(
    verticals: list[Floats],
    odd: list[bool],
    *,
    sample_s: float = 1 / 27e6,
    filtered: bool = True,
    sliced: Iterable[Floats] = (),
) -> RsetRanges:
    """`verticals` has the composite sync edges about each of one or two consecutive verticals.

    `odd` says which of them start field 1, if the signal is interlaced. The ranges allow for the
    filter and for a core that counts in samples, so that it works at their very ends. `sliced` is
    the same verticals as the LM1881's own front end gives them; odd/even must suit those too.
    """
    cases = []
    for index, edges_s in enumerate(verticals):
        narrowest_s = float(np.median(np.diff(edges_s)[::2])) / 4
        for late_s in (-sample_s, min(_NARROWING_S * filtered + sample_s, narrowest_s)):
            cases.append((index, _narrowed(edges_s, late_s)))

    both, field_cases = len(set(odd)) == 2, cases.copy()
    for index, edges_s in enumerate(sliced if both else ()):
        slack_s = sample_s + _SCATTER * np.diff(verticals[index][:2])[0]
        field_cases += [(index, _narrowed(edges_s, late_s)) for late_s in (-slack_s, slack_s)]

    return RsetRanges(
        _span(partial(_one_vertical, cases), sample_s),
        _span(partial(_right_fields, field_cases, odd), sample_s) if both else None,
    )


def rset_for_standard(standard: Standard) -> RsetRanges:
    frame = lay_out(standard)
    times, levels = frame.steps()
    low = levels < -standard.sync_v / 2
    pulses = times[low != np.roll(low, 1)].reshape(-1, 2)
    lines = pulses[:, 0] / standard.line_s
    reach = standard.vertical.lines + 8
    nearby = [(lines > start - 8) & (lines < start + reach) for start in frame.vertical_starts]
    verticals = [pulses[near].ravel() - times[0] for near in nearby]
    return suitable_rset(verticals, [True, False] if standard.interlaced else [])


def _one_vertical(cases: Cases, ohms: float) -> bool:
    chip = AnalogLM1881(rset_ohms=ohms)
    return all(len(chip.respond(edges_s)["vsync_n"]) == 2 for _, edges_s in cases)


def _right_fields(cases: Cases, odd: list[bool], ohms: float) -> bool:
    chip = AnalogLM1881(rset_ohms=ohms)
    # If no gap counts as a whole line, the answer depends on where the count began.
    return _one_vertical(cases, ohms) and all(
        len(chip.respond(edges_s[first:])["odd_even"]) == odd[index]
        for index, edges_s in cases
        for first in (0, 2)
    )


def _narrowed(edges_s: Floats, late_s: float) -> Floats:
    return edges_s + np.resize([late_s, 0], len(edges_s))


def _span(works: Callable[[float], bool], sample_s: float) -> tuple[float, float] | None:
    """The widest unbroken range that `works`, drawn in to three digits."""
    runs = [list(run) for good, run in groupby(_TRIED_OHMS, works) if good]
    if not runs:
        return None
    widest, ratio = max(runs, key=len), _TRIED_OHMS[1] / _TRIED_OHMS[0]
    ends = []
    for ohms, outwards, inwards in ((widest[0], -1, math.ceil), (widest[-1], 1, math.floor)):
        if ohms not in (_TRIED_OHMS[0], _TRIED_OHMS[-1]):
            for halving in range(1, 7):
                if works(further := ohms * ratio ** (outwards / 2**halving)):
                    ohms = further
            oscillator_s = 230e-6 / 8 * ohms / 680e3  # which a core rounds to whole samples
            ohms /= (1.003 + sample_s / 2 / oscillator_s) ** outwards
        unit = 10 ** (math.floor(math.log10(ohms)) - 2)
        ends.append(float(inwards(round(ohms / unit, 6)) * unit))
    return (ends[0], ends[1]) if ends[0] < ends[1] else None
