"""The picture's items: DE, its place, the porches, and colours outside it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from syncsep.host.units import si

from ...arrays import Floats
from ...captures.pin import Pin
from ...formats.mode import Mode
from ...measure.area import DataEnable
from ...measure.raster import MeasuredRaster
from ...measure.scan import usual
from ..item import Item, unmeasured
from .counts import CountRule, plural, too_coarse
from .horizontal import polarity_item
from .place import Placing
from .ruler import Ruler
from .vertical import why_no_field

PLACE, BLANKING = "picture place", "picture in the blanking"
NO_FRAME = "there is no whole frame"
SAME_DELAY = "give the syncs and the picture the same delay"


@dataclass(frozen=True)
class AreaJudge:
    raster: MeasuredRaster
    mode: Mode
    ruler: Ruler
    across: Placing
    down: Placing
    colours: Sequence[Pin]
    has_frame: bool

    def de_items(self, de: DataEnable) -> Iterator[Item]:
        scan, mode = self.raster.scan, self.mode
        reason = why_no_field(scan, mode)
        yield polarity_item("DE", de.is_high, True, scan.begin_s)
        height = CountRule(name="DE height", wanted=mode.v.active, unit="lines")
        if mode.television:  # its picture may be any size that fits its window
            height.wanted, height.or_more = 1, True
        else:
            width = CountRule.of_pixels("DE width", mode.h.active, self.ruler)
            width.add(de.widths_s / self.ruler.unit_s, de.starts_s)
            yield width.item("DE has no pulse" if len(scan.v.starts_s) else reason)
        yield height.add(de.heights, de.fields_s).item(reason)

    def place_item(self) -> Item:
        area, de, axes = self.raster.area, self.raster.de, (self.across, self.down)
        limits = "as the format has it"
        if not (area and self.has_frame):
            return unmeasured(PLACE, self._why_no_area(), limits)
        item = Item(name=PLACE, verdict="fail", limits=limits, time_s=area.time_s)
        if de and (time_s := self._first_stray_s(de)) is not None:
            message = "DE does not start at the same place in every line and field"
            return replace(item, measured="unsteady", message=message, time_s=time_s)
        if de and self.mode.television and any(each.is_too_large for each in axes):
            message = "DE is larger than the window that BT.601 gives the picture"
            return replace(item, measured="too large", message=message)
        if any(each.is_too_large for each in axes) or (not de and self._has_stray_colour):
            return unmeasured(PLACE, "the picture is not the format's size", limits)
        if not (moves := self._moves()):
            if de or all(each.is_whole for each in axes):
                return Item(name=PLACE, verdict="ok", measured="in place", limits=limits)
            return unmeasured(PLACE, self._why_no_area(), limits)

        is_exact = de or all(each.is_whole for each in axes if each.move)
        measured = "at least " * (not is_exact) + moves
        message = f"the picture is {measured}; {self._remedy()}"
        is_small = all(each.is_small for each in axes)
        if not is_small and self.across.is_small and self.mode.has_disputed_rows:
            is_small, message = True, f"{message}; but sources differ on this mode's first line"
        value, unit = (
            (self.across.move, "pixels") if self.across.move else (self.down.move, "lines")
        )
        return replace(
            item,
            verdict="caution" if is_small else "fail",
            measured=measured,
            message=message,
            value=round(value, 1),
            unit=unit,
        )

    def porch_items(self, axis: str, findings: Sequence[str]) -> Iterator[Item]:
        """The other counts and the place decide them, so one that is out follows from a finding."""
        placing, wanted = (self.across, self.mode.h) if axis == "H" else (self.down, self.mode.v)
        causes = [
            f"{axis} total",
            f"{axis} sync",
            "DE width" if axis == "H" else "DE height",
            PLACE,
        ]
        cause = next((each for each in causes if each in findings), None)
        is_known = self.raster.de or placing.is_whole
        counts = placing.porches if placing.porches and is_known and self.has_frame else ()
        for index, (side, due) in enumerate({"front": wanted.front, "back": wanted.back}.items()):
            rule = CountRule(name=f"{axis} {side} porch", wanted=due, unit="lines")
            rule = CountRule.of_pixels(rule.name, due, self.ruler) if axis == "H" else rule
            rule.or_more = bool(self.mode.television)
            item = rule.add(np.array(counts[index : index + 1]), np.zeros(1)).item(
                self._why_no_area()
            )
            if item.verdict == "fail":  # with no cause, the field has another of its legal lengths
                message = f"it follows from {cause}" if cause else ""
                item = replace(
                    item, verdict="not measured" if cause else "ok", message=message, time_s=None
                )
            yield item

    def colour_items(self) -> Iterator[Item]:
        if not self.colours:
            yield unmeasured(BLANKING, "give --rgb", "black")
            return
        item, de = (
            Item(name=BLANKING, verdict="ok", measured="black", limits="black"),
            self.raster.de,
        )
        if (de or self._has_stray_colour) and (fault := self._first_outside()):
            advice = "a DVI encoder or a panel ignores that, but a VGA monitor does not"
            message = f"{fault[1]}; {advice if de else 'make the colours zero outside the picture'}"
            item = replace(item, measured="lit", message=message, time_s=fault[0])
            item = replace(item, verdict="caution" if de else "fail")
        elif not self.has_frame:
            item = unmeasured(BLANKING, NO_FRAME, item.limits)
        elif self.ruler.is_coarse and not self.mode.television:
            item = unmeasured(BLANKING, too_coarse(self.ruler.error), item.limits)
        yield item
        if self.has_frame and not self.raster.lit:
            yield Item(
                name="lit pixels",
                verdict="caution",
                measured="none",
                limits="some",
                message="no pixel is ever lit; check that --rgb names the colours",
            )

    @property
    def _has_stray_colour(self) -> bool:
        """Whether what is lit is more than a moved picture explains."""
        is_disputed = self.mode.has_disputed_rows
        return any(
            each.is_too_large or not (each.is_whole or each.is_small or is_free)
            for each, is_free in ((self.across, False), (self.down, is_disputed))
        )

    def _moves(self) -> str:
        """Such as ``1 pixel to the left and 2 lines too high``."""
        x, y, parts = self.across.move, self.down.move, []
        if x:
            amount = plural(round(abs(x), 1), "pixels")
            if self.mode.television and not self.ruler.is_shown:
                amount = si(abs(x) * self.ruler.unit_s, "s", 3)
            parts.append(f"{amount} to the {'right' if x > 0 else 'left'}")
        if y:
            parts.append(f"{plural(abs(y), 'lines')} too {'low' if y > 0 else 'high'}")
        return " and ".join(parts)

    def _remedy(self) -> str:
        """A pipeline moves a picture only across. A wrong porch moves it either way."""
        moves = {"H": self.across.move, "V": self.down.move}
        steps = [f"{pin} {'later' if by > 0 else 'earlier'}" for pin, by in moves.items() if by]
        return f"{SAME_DELAY}, or " * bool(moves["H"]) + f"start {' and '.join(steps)} by as much"

    def _first_stray_s(self, de: DataEnable) -> float | None:
        """Where a line or a field has the wrong length, that is the finding."""
        scan, slack_s = self.raster.scan, 2 * self.ruler.slack * self.ruler.unit_s
        strays_s = [np.empty(0)]
        if np.ptp(scan.periods_s) <= slack_s:
            strays_s.append(de.starts_s[abs(de.lefts_s - usual(de.lefts_s)) > slack_s])
        if len(np.unique(scan.fields[1])) == 1:
            strays_s.append(de.fields_s[de.heights > 0][de.tops != usual(de.tops)])
        return min(np.concatenate(strays_s).tolist(), default=None)

    def _first_outside(self) -> tuple[float, str] | None:
        """When a colour is first lit outside DE, or else outside the picture; and in words."""
        screen, de, unit_s = self.raster.screen, self.raster.de, self.ruler.unit_s
        slack_s, faults = self.ruler.slack * unit_s, []
        starts_s, stops_s = (de.pulses_s if de else self._rows_s()).T
        for pin in self.colours:
            for firsts_s, lasts_s in pin.where_known().spans(*screen.span_s):
                ends_s = np.append(-np.inf, stops_s)[starts_s.searchsorted(firsts_s + slack_s)]
                if len(out := np.flatnonzero(lasts_s > ends_s + slack_s)):
                    faults.append((float(max(firsts_s[out[0]], ends_s[out[0]])), pin.name))
                    break
        if not faults:
            return None
        time_s, name = min(faults)
        _, (line,), (since_s,) = screen.locate(np.array([time_s]))
        x = round((since_s / unit_s - self.across.shown_start) / self.ruler.per_pixel)
        place = f"at x {x}, y {line - self.down.shown_start:g}"
        return (
            time_s,
            f"{name} is lit {place}, {'while DE is off' if de else 'outside the picture'}",
        )

    def _rows_s(self) -> Floats:
        """The start and the stop of each row of the picture."""
        screen, starts_s = self.raster.screen, self.raster.scan.line_starts_s
        rows = round(self.down.shown_start) + np.arange(self.mode.v.active)
        lines = np.unique(np.add.outer(screen.field_starts, rows))
        ends = self.across.shown_start + np.array([0, self.across.size])
        return np.add.outer(
            starts_s[lines[(lines >= 0) & (lines < len(starts_s))]], ends * self.ruler.unit_s
        )

    def _why_no_area(self) -> str:
        if not (self.raster.de or self.colours):
            return "give --de or --rgb"
        if not self.has_frame:
            return NO_FRAME
        if self.raster.de:
            return "DE has no whole pulse or frame"
        return "what is lit is not the size of the picture; give --de"
