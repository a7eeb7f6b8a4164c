"""One cause is one finding: an item that is wrong only because another is, is not counted."""

from collections.abc import Iterator
from dataclasses import replace

from ...formats.limits import NEAR_PART, CompositeFormat
from ..item import Item
from .gauges import Gauge

_SEVERITY = {"caution": 1, "fail": 2}
_FAR_PART = 0.1  # of the line rate: the parts of such a line are not where they are looked for
_OWN_CAUSES = "polarity", "line rate", "lines in a field", "length of capture", "sync pulses"
_HEIGHTS = "vertical sync's height", "positive sync height", "white level", "burst height"


def following(item: Item, cause: Item) -> Item:
    message = f"this follows from {cause.name!r}"
    return replace(item, verdict="not measured", message=message, time_s=None)


def with_one_finding_each(
    items: list[Item], gauges: dict[str, Gauge], format: CompositeFormat
) -> list[Item]:
    """A cause stands only for what is no worse than itself, so the whole verdict is the same."""
    named = {each.name: each for each in items}
    wrong = {name: each for name, each in named.items() if each.verdict in _SEVERITY}
    for cause, effect in _consequences(wrong, gauges, format):
        first, second = (_SEVERITY.get(named[name].verdict, 0) for name in (cause, effect))
        if cause != effect and first >= second > 0:
            named[effect] = following(named[effect], named[cause])
    return list(named.values())


def _consequences(
    wrong: dict[str, Item], gauges: dict[str, Gauge], format: CompositeFormat
) -> Iterator[tuple[str, str]]:
    """Each cause and its effect, by name. Both are `wrong`."""
    values = {name: each.value for name, each in wrong.items() if each.value is not None}
    lines = values.get("lines in a field", due := format.raster.halves / 2)
    if "line rate" in values:
        speed = values["line rate"] / format.line_hz.nominal
        far = NEAR_PART if abs(lines / due - 1) > NEAR_PART else _FAR_PART
        for name, item in wrong.items():
            factor = {"s": speed, "Hz": 1 / speed}.get(item.unit)
            is_stranger = abs(speed - 1) > far and name not in _OWN_CAUSES
            if is_stranger or (factor and name in gauges and gauges[name].is_right_times(factor)):
                yield "line rate", name
    # With no unit, sync that is too high or too low shows only in all the other levels.
    for cause in ("sync height", "white level"):
        if values.get(cause, 0) > 0 and (cause == "sync height" or wrong[cause].unit != "V"):
            factor = gauges[cause].band.nominal / values[cause]
            for name in _HEIGHTS:
                if name in wrong and gauges[name].is_right_times(factor):
                    yield cause, name

    pairs = [("broad pulses", "vertical sync's length")]
    if abs(lines - due) <= 0.5:
        pairs.append(("interlace", "lines in a field"))
    pairs += [("lines in a field", "interlace"), ("interlace", "vertical sync's start")]
    if values.get("equalizers before") == values.get("equalizers after"):
        pairs.append(("equalizers before", "equalizers after"))
    for one, other in (
        ("front porch", "picture in the blanking"),
        ("picture start", "picture in the blanking"),
        ("extra pulses", "black level"),
    ):
        times_s = [wrong[name].time_s for name in (one, other) if name in wrong]
        known_s = [each for each in times_s if each is not None]
        if len(known_s) == 2 and abs(known_s[0] - known_s[1]) < format.raster.line_s:
            pairs += [(one, other), (other, one)]
    yield from (pair for pair in pairs if wrong.keys() >= set(pair))
