"""X and Z on the pins of a simulation."""

from collections.abc import Sequence

from ..captures.pin import Pin
from .item import Item


def unknowns_item(pins: Sequence[Pin], begin_s: float, stop_s: float) -> Item:
    """Sync begins at `begin_s`. Before that, a design is allowed its reset."""
    firsts = ((pin.first_unknown_s(begin_s, stop_s), pin.name) for pin in pins)
    if not (found := [(time_s, name) for time_s, name in firsts if time_s is not None]):
        return Item(name="X and Z", verdict="ok", measured="none", limits="none")
    time_s, name = min(found)
    return Item(
        name="X and Z",
        verdict="fail",
        measured=f"on {', '.join(dict.fromkeys(name for _, name in found))}",
        limits="none",
        message=f"{name} is X or Z after sync has begun; reset or drive whatever feeds it",
        time_s=time_s,
    )
