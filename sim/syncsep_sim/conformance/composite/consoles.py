"""The simple vertical sync that consoles and hobby designs send with 240p and 288p."""

from ..item import Item
from .causes import following

_EQUALIZERS = "equalizers before", "equalizers after"
_LENGTH, _BROAD, _START = "vertical sync's length", "broad pulses", "vertical sync's start"


def with_one_caution(items: list[Item], counts: dict[str, set[float]]) -> list[Item]:
    """`counts` has the values that each count took. A habit is the same in every field."""
    verdicts = {each.name: each.verdict for each in items}
    habits, explained = [], list[str]()
    if set().union(*(counts[name] for name in _EQUALIZERS)) == {0}:
        habits.append("no equalizers")
        explained += _EQUALIZERS
    if len(counts[_LENGTH]) == len(counts[_BROAD]) == 1:
        (lines,), (broad,) = counts[_LENGTH], counts[_BROAD]
        is_halved = broad == 2 * lines
        # An XOR gate cuts one of the broad pulses in two, if the vertical starts within a line.
        is_regular = is_halved or broad in (1, lines, lines + 1)
        is_whole = lines % 1 == 0 or verdicts[_LENGTH] == "ok"
        if is_regular and is_whole and "fail" in (verdicts[_LENGTH], verdicts[_BROAD]):
            pulses = "one pulse" if broad == 1 else f"{broad:g} broad pulses"
            habits.append(f"{lines:g} line{'s' * (lines != 1)} in {pulses}")
            explained += [_LENGTH, _BROAD] if is_halved else [_LENGTH, _BROAD, "serration width"]
            explained += [_START] * (not is_halved)
    if not habits:
        return items
    faults = [each for each in items if each.name in explained and each.time_s is not None]
    cause = Item(
        name="vertical interval",
        verdict="caution",
        measured=", ".join(habits),
        limits="as broadcast",
        message=f"vertical sync has {', and '.join(habits)}, as many consoles send it; "
        "for broadcast's, send equalizers and broad pulses half a line apart",
        time_s=min((each.time_s or 0.0 for each in faults), default=None),
    )
    return [cause, *(following(each, cause) if each in faults else each for each in items)]
