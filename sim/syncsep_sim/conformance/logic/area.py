"""Where the picture lies: the porches, by DE or by what is lit, and picture in the blanking."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Floats, Ints
from ...captures.pin import Pin
from ...formats.mode import Mode
from ...measure.scan import usual
from ..item import Item, unmeasured
from .counts import CountRule, plural, too_coarse
from .horizontal import pixel_rule, polarity_item
from .screen import Screen
from .vertical import why_no_field

BLANK_IT = "make the colours zero outside the picture"
MOVE_IT = (
    "all that is lit would fit if it were moved, so mend any wrong count, "
    "and give the colours and the syncs the same delay"
)


class Porches:
    """The four porches. A television's picture may be any size that fits its window."""

    def __init__(self, screen: Screen) -> None:
        self._screen, mode = screen, screen.mode
        free = bool(mode.television)
        self._h = [
            pixel_rule(f"H {name} porch", wanted, screen.clock, or_more=free)
            for name, wanted in (("front", mode.h.front), ("back", mode.h.back))
        ]
        self._v = [
            CountRule(name=f"V {name} porch", wanted=wanted, unit="lines", or_more=free)
            for name, wanted in (("front", mode.v.front), ("back", mode.v.back))
        ]
        self.first_row: int | None = None
        self.has_height = False  # the picture has as many rows as the mode

    def add_lines(self, lines: Ints, lefts: Floats, rights: Floats, times_s: Floats) -> None:
        scan, mode, clock = self._screen.scan, self._screen.mode, self._screen.clock
        starts_s, (pulses_s, _) = scan.line_starts_s, scan.h.pulses_s.T
        pulses = (pulses_s.searchsorted(starts_s[lines], "right") - 1).clip(0)
        syncs = mode.h.sync if mode.television else scan.h.widths_s[pulses] / clock.pixel_s
        self._h[0].add((starts_s[lines + 1] - starts_s[lines]) / clock.pixel_s - rights, times_s)
        self._h[1].add(lefts - syncs, times_s)

    def add_fields(self, fields: Ints, tops: Ints, bottoms: Ints, times_s: Floats) -> None:
        """`bottoms` are the rows after the last."""
        scan, mode = self._screen.scan, self._screen.mode
        sync = mode.v.sync if mode.television or not len(scan.verticals) else usual(scan.verticals)
        self._v[0].add(self._screen.field_lengths[fields] - mode.v.start - bottoms, times_s)
        self._v[1].add(tops + mode.v.start - float(sync), times_s)
        if len(tops):
            self.first_row = int(tops[0])
            self.has_height = bool(np.median(bottoms - tops) == mode.v.active)

    def items(self, reason: str) -> tuple[list[Item], list[Item]]:
        """H's and V's. `reason` is why one may have had nothing to count."""
        v_items = [_if_confirmed(each.item(reason), self._screen.mode) for each in self._v]
        return [each.item(reason) for each in self._h], v_items


def _if_confirmed(item: Item, mode: Mode) -> Item:
    """`item` is about which lines the picture is on."""
    if item.verdict != "fail" or not mode.has_disputed_rows:
        return item
    message = f"{item.message}; but sources differ on where this mode's picture starts"
    return replace(item, verdict="caution", message=message)


def de_items(screen: Screen, de: Pin, porches: Porches) -> list[Item]:
    scan, mode, clock = screen.scan, screen.mode, screen.clock
    starts_s, stops_s = scan.h.pulses_s.T
    is_positive = bool(de.values_at((starts_s + stops_s) / 2).mean() < 0.5)
    width = pixel_rule("DE width", mode.h.active, clock)
    count = len(screen.field_starts)
    pulses, times_s = np.zeros(count), np.full(count, np.inf)
    tops, bottoms = np.full(count, np.iinfo(int).max), np.full(count, np.iinfo(int).min)
    first_s, last_s = screen.span_s
    for rises_s, falls_s in (de if is_positive else de.inverted()).spans(first_s, last_s):
        lines, lefts = screen.locate(rises_s)
        fields, rows = screen.rows(lines)
        np.add.at(pulses, fields, 1)
        np.minimum.at(times_s, fields, rises_s)
        np.minimum.at(tops, fields, rows)
        np.maximum.at(bottoms, fields, rows + 1)
        whole = (rises_s > first_s) & (falls_s < last_s)
        pixels = (falls_s - rises_s)[whole] / clock.pixel_s
        width.add(pixels, rises_s[whole])
        porches.add_lines(lines[whole], lefts[whole], lefts[whole] + pixels, rises_s[whole])

    # The last field counts only if it runs on into its front porch.
    ends = screen.field_starts + np.minimum(screen.field_lengths, mode.v.start + mode.v.active + 2)
    ends[:-1] = screen.field_starts[1:]
    is_whole = (screen.field_starts >= 0) & (ends <= scan.lines_at(np.array([last_s]))[0] + 0.5)
    is_whole[-1:] &= bottoms[-1:] + mode.v.start + screen.field_starts[-1:] < ends[-1:]
    fields = np.flatnonzero(is_whole)
    times_s[pulses == 0] = scan.line_starts_s.take(screen.field_starts[pulses == 0], mode="clip")
    height = CountRule(name="DE height", wanted=mode.v.active, unit="lines")
    if mode.television:
        height.wanted, height.or_more = 1, True
    height.add(pulses[fields], times_s[fields])
    fields = fields[pulses[fields] > 0]
    porches.add_fields(fields, tops[fields], bottoms[fields], times_s[fields])
    reason = why_no_field(scan, mode)
    widths = [] if mode.television else [width.item("DE has no pulse" if count else reason)]
    return [polarity_item("DE", is_positive, True, scan.begin_s), *widths, height.item(reason)]


def blanking_item(screen: Screen, pins: Sequence[Pin], porches: Porches | None) -> Item:
    """If the picture is lit out to its edges, it also gives `porches` their counts."""
    mode, clock = screen.mode, screen.clock
    left, right = mode.h.start, mode.h.start + mode.h.active
    first_s, last_s = screen.span_s
    fault: tuple[float, str] | None = None
    lit = _Extent()
    for pin in pins:
        for starts_s, stops_s in pin.where_known().spans(first_s, last_s):
            lines, lefts = screen.locate(starts_s)
            rights = lefts + (stops_s - starts_s) / clock.pixel_s
            fields, rows = screen.rows(lines)
            lit.add(starts_s, lines, fields, rows, lefts, rights)
            starts_out = (rows < 0) | (rows >= mode.v.active) | (lefts < left - clock.slack)
            starts_out |= lefts > right + clock.slack
            if len(out := np.flatnonzero(starts_out | (rights > right + clock.slack))):
                at = out[0]
                x = lefts[at] if starts_out[at] else right
                time_s = float(starts_s[at] + (x - lefts[at]) * clock.pixel_s)
                if fault is None or time_s < fault[0]:
                    place = _place(screen, int(rows[at]), float(x), float(rights[at]))
                    fault = time_s, f"{pin.name} is lit {place}"
    if porches and screen.frame_lines is not None:
        lit.give(porches, screen)
    item = Item(name="picture in the blanking", verdict="ok", measured="black", limits="black")
    if fault:
        message = f"{fault[1]}; {MOVE_IT if lit.is_small_enough(screen) else BLANK_IT}"
        item = replace(item, verdict="fail", measured="lit", message=message, time_s=fault[0])
        return _if_confirmed(item, mode) if lit.is_only_too_high_or_low(screen) else item
    if screen.frame_lines is None:
        return unmeasured(item.name, "there is no whole frame", item.limits)
    if clock.is_coarse and not mode.television:
        return unmeasured(item.name, too_coarse(clock.error), item.limits)
    return item


def _place(screen: Screen, row: int, start: float, stop: float) -> str:
    h, v = screen.mode.h, screen.mode.v
    if row < 0:
        return f"{plural(-row, 'lines')} above the picture"
    if row >= v.active:
        return f"{plural(row - v.active + 1, 'lines')} below the picture"
    if start < h.start:
        return f"{plural(round(h.start - start, 1), 'pixels')} before row {row} starts"
    over = min(stop, screen.clock.total) - h.start - h.active
    return f"{plural(round(over, 1), 'pixels')} after row {row} ends"


class _Extent:
    """The outermost lit pixels. Each is a place, a time, and its line or field."""

    def __init__(self) -> None:
        self._left = self._top = (np.inf, 0.0, 0)
        self._right = self._bottom = (np.inf, 0.0, 0)  # negated, so that the least is kept

    def add(
        self, times_s: Floats, lines: Ints, fields: Ints, rows: Ints, lefts: Floats, rights: Floats
    ) -> None:
        def least(places: np.ndarray, owners: Ints) -> tuple[float, float, int]:
            at = np.argmin(places := np.round(places, 3))
            return float(places[at]), float(times_s[at]), int(owners[at])

        self._left = min(self._left, least(lefts, lines))
        self._right = min(self._right, least(-rights, lines))
        self._top = min(self._top, least(rows, fields))
        self._bottom = min(self._bottom, least(-rows - 1, fields))

    def is_small_enough(self, screen: Screen) -> bool:
        """Whether it would be within the picture, if it were moved."""
        mode, width = screen.mode, -self._right[0] - self._left[0]
        height = -self._bottom[0] - self._top[0]
        return width <= mode.h.active + 2 * screen.clock.slack and height <= mode.v.active

    def is_only_too_high_or_low(self, screen: Screen) -> bool:
        h, slack = screen.mode.h, screen.clock.slack
        fits_line = (
            h.start - slack <= self._left[0] and -self._right[0] <= h.start + h.active + slack
        )
        return fits_line and self.is_small_enough(screen)

    def give(self, porches: Porches, screen: Screen) -> None:
        (left, left_s, line), right = self._left, -self._right[0]
        (top, top_s, field), bottom = self._top, -self._bottom[0]
        if abs(right - left - screen.mode.h.active) <= screen.clock.slack + screen.clock.error:
            porches.add_lines(*(np.array([each]) for each in (line, left, right, left_s)))
        if bottom - top == screen.mode.v.active:
            porches.add_fields(*(np.array([each]) for each in (field, top, bottom, top_s)))
