"""One row of a check, and the rows that logic and composite video share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Verdict = Literal["ok", "caution", "fail", "not measured"]


@dataclass(frozen=True, kw_only=True)
class Item:
    """One thing that was judged. The names are the JSON's keys.

    `measured` and `limits` are in words, with their units, and `value` is the number in `unit`.
    Unless it is ok, `message` says what to change, or why it could not be measured. `time_s` is
    when it was first wrong.
    """

    name: str
    verdict: Verdict
    measured: str = ""
    limits: str = ""
    message: str = ""
    value: float | None = None
    unit: str = ""
    time_s: float | None = None

    @property
    def is_finding(self) -> bool:
        return self.verdict in ("caution", "fail")


def unmeasured(name: str, reason: str, limits: str = "") -> Item:
    return Item(name=name, verdict="not measured", limits=limits, message=reason)


def set_aside(item: Item, reason: str) -> Item:
    """The same row, with a reading that cannot be trusted left out."""
    return unmeasured(item.name, reason, item.limits)


def no_video(message: str) -> Item:
    return Item(name="video", verdict="fail", measured="none", limits="sync", message=message)


def no_format(modeline: str, *, is_assumed: bool, hint: str = "") -> Item:
    """For video that is near none of the formats that have names."""
    doubt = "; the capture does not show all of that, so its pixels or porches are assumed"
    return Item(
        name="format",
        verdict="fail",
        measured=modeline,
        limits="a listed format",
        message=f"no format is near{f', though {hint}' * bool(hint)}; "
        f"if this raster is meant, give --expect '{modeline}'{doubt * is_assumed}",
    )


def other_format(found: str, expected: str) -> Item:
    """For video that fails as `expected`, and would pass as `found`."""
    return Item(
        name="format",
        verdict="caution",
        measured=found,
        limits=expected,
        message=f"this is timed as {found}, not {expected}; if that is meant, change --expect",
    )


def ambiguity(taken: str, others: Sequence[str]) -> Item:
    """For a format that was chosen. Each of `others` names a format and its mistake."""
    return Item(
        name="format",
        verdict="caution",
        measured=taken,
        message=f"this is taken for {taken}, but could be {', or '.join(others)}; "
        "give --expect to be sure",
    )
