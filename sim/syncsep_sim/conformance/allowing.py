"""The items that a user may allow."""

import difflib
from collections.abc import Iterable

from syncsep import ParameterError

_LOGIC = """
    format, length of capture, pixel rate, line rate, H polarity, H total, H sync, H front porch,
    H back porch, V polarity, V total, V sync, V phase, V front porch, V back porch, picture place,
    DE polarity, DE width, DE height, picture in the blanking, lit pixels, TMDS symbols,
    TMDS balance, X and Z, picture
"""
_COMPOSITE = """
    polarity, uneven lines, missing pulses, extra pulses, sync width, rise time, lines in a field,
    interlace, vertical sync's start, vertical sync's length, equalizers before, broad pulses,
    equalizers after, mid-line syncs, equalizer width, serration width, broad pulse width,
    broad pulse start, front porch, picture start, sync height, positive sync height,
    positive sync width, vertical sync's height, white level, black level, burst, burst start,
    burst length, burst height, subcarrier, burst swing, colour carriers, sync pulses,
    vertical interval
"""
#: All but ``video``: with no video, nothing has been judged.
ITEM_NAMES = [name.strip() for name in f"{_LOGIC},{_COMPOSITE}".split(",")]


def allowed_items(allow: str | Iterable[str]) -> tuple[str, ...]:
    """Their own names, for those in any letter case. A misspelt one is refused."""
    by_case, names = {name.casefold(): name for name in ITEM_NAMES}, []
    for name in allow if isinstance(allow, Iterable) and not isinstance(allow, str) else [allow]:
        if not isinstance(name, str) or name.casefold() not in by_case:
            nearest = difflib.get_close_matches(str(name).casefold(), by_case, 3, 0.0)
            raise ParameterError(
                f"there is no item {name!r} to allow; "
                f"the nearest are {', '.join(repr(by_case[each]) for each in nearest)}"
            )
        names.append(by_case[name.casefold()])
    return tuple(dict.fromkeys(names))
