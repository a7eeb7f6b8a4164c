"""V's items: a whole frame, polarity, total, sync and phase."""

from dataclasses import replace

import numpy as np

from syncsep.host.units import si

from ...formats.mode import Mode
from ...measure.scan import SyncScan, nearest_line
from ..item import Item, unmeasured
from .counts import CountRule, plural, too_coarse
from .horizontal import polarity_item
from .ruler import Ruler

TOO_SHORT = "the capture is too short"
SPARE_LINES = 2
HOBBY_PHASE = "most hobby designs do this, but some HDMI devices do not accept it"


def length_item(scan: SyncScan, mode: Mode, has_frame: bool) -> Item:
    """`has_frame` if every row of a picture is there."""
    timebase, field_s = scan.timebase, (scan.field_lines or mode.field_lines) * scan.line_s
    frames = (timebase.stop_s - scan.begin_s) / field_s / mode.fields
    item = Item(
        name="length of capture",
        verdict="ok",
        measured=f"{frames:.2f} frames",
        limits="a whole frame",
        value=frames,
        unit="frames",
    )
    # No longer capture would show every row of a field that has too few lines.
    lacks_rows = (scan.field_lines or np.inf) < mode.v.start + mode.v.active
    if (has_frame or lacks_rows) and len(scan.fields[1]) >= mode.fields:
        return item
    if _is_missing(scan, mode):
        return unmeasured("length of capture", "V does not mark out a frame", item.limits)
    first_s = scan.v.starts_s[0] if len(scan.v.starts_s) else scan.begin_s + field_s
    needed_s = first_s + mode.fields * field_s + (mode.v.sync + SPARE_LINES) * scan.line_s
    message = f"there is no whole frame from V to V; {run_for(needed_s, timebase.sample_s)}"
    return replace(item, verdict="fail", message=message)


def run_for(needed_s: float, sample_s: float) -> str:
    """Advice, with the time rounded up."""
    return f"{'capture' if sample_s else 'simulate'} for {si(needed_s * 1.006, 's', 3)} or more"


def vertical_items(scan: SyncScan, mode: Mode, ruler: Ruler, rows_down: float) -> dict[str, Item]:
    """By their names. The picture is known to be `rows_down` from its place."""
    edges = len(scan.v.starts_s) + len(scan.v.stops_s)
    lines = (scan.timebase.stop_s - scan.begin_s) / scan.line_s
    reason = why_no_field(scan, mode)
    polarity, verticals = unmeasured("V polarity", reason), scan.verticals[:0]
    # Sync is the rarer level, which shows only once there is more picture than sync.
    if edges and lines > (scan.field_lines or mode.field_lines) / 2:
        time_s = float(np.min(scan.v.starts_s, initial=scan.timebase.stop_s))
        polarity = polarity_item("V", scan.v.is_high, mode.v.is_positive, time_s)
        verticals = scan.verticals
    rule = CountRule(name="V sync", wanted=mode.v.sync, unit="lines")
    if mode.television and len(verticals) and verticals[0] == mode.television.vertical.lines:
        rule.wanted = mode.television.vertical.lines
    items = [polarity, _total(scan, mode), rule.add(verticals, scan.v.starts_s).item(reason)]
    if not (mode.interlaced or scan.is_interlaced):
        has_phase = len(verticals) and len(scan.v.starts_s)
        items += [
            _phase(scan, mode, ruler, rows_down) if has_phase else unmeasured("V phase", reason)
        ]
    return {each.name: each for each in items}


def why_no_field(scan: SyncScan, mode: Mode) -> str:
    return "V has no pulse" if _is_missing(scan, mode) else TOO_SHORT


def _is_missing(scan: SyncScan, mode: Mode) -> bool:
    """Whether V has had time to pulse again, and has not."""
    edges_s = np.concatenate([[scan.begin_s], scan.v.starts_s, scan.v.stops_s])
    quiet = (scan.timebase.stop_s - edges_s.max()) / scan.line_s
    # With no field to go by, V may only be late.
    return quiet > (scan.field_lines or 1.25 * mode.field_lines) + SPARE_LINES


def _total(scan: SyncScan, mode: Mode) -> Item:
    starts_s, lines = scan.fields
    rule = CountRule(name="V total", wanted=mode.field_lines_like(scan.field_lines), unit="lines")
    rule.legal = (mode.field_lines, *mode.other_lines) if mode.other_lines else ()
    item = rule.add(lines, starts_s).item(TOO_SHORT)
    if item.verdict == "fail" or not _is_missing(scan, mode):
        return item
    last_s = float(np.max(scan.v.starts_s, initial=scan.begin_s))
    measured = "stops" if len(scan.v.starts_s) else "has no pulse"
    message = f"V {measured}, and should pulse every {mode.field_lines:g} lines"
    return replace(item, verdict="fail", measured=measured, message=message, time_s=last_s)


def _phase(scan: SyncScan, mode: Mode, ruler: Ruler, rows_down: float) -> Item:
    edges_s = scan.v.starts_s
    if scan.verticals[0] % 1 == 0:
        edges_s = np.sort(np.concatenate([edges_s, scan.v.stops_s]))
    lines = scan.lines_at(edges_s)
    offsets = lines - nearest_line(lines)
    # The pins show only the nearest H. The picture shows if V belongs to the one beyond it.
    blanking = max(mode.h.start, mode.h.front, mode.h.total / 4) / mode.h.total
    if abs(rows_down) == 1 and rows_down * offsets[0] > blanking + 1 / mode.h.total:
        offsets = offsets - rows_down
    pixels = offsets * ruler.total
    is_far = abs(pixels) >= ruler.total / 2 - ruler.slack
    if not len(apart := np.flatnonzero(is_far if is_far.any() else abs(pixels) > ruler.slack)):
        if ruler.is_coarse and not mode.television:
            return unmeasured("V phase", too_coarse(ruler.error), "with H")
        return Item(
            name="V phase", verdict="ok", measured="with H", limits="with H", value=0, unit="pixels"
        )
    value = round(float(pixels[apart[0]]), 0 if ruler.error else 1)
    amount = plural(abs(value), "pixels")
    if mode.television:
        amount = si(abs(value) * ruler.unit_s, "s", 3)
    measured = f"{amount} {'after' if value > 0 else 'before'} H"
    message = f"V changes {measured}, and should change with H's leading edge"
    return Item(
        name="V phase",
        verdict="fail" if is_far.any() else "caution",
        measured=measured,
        limits="with H",
        message=message if is_far.any() else f"{message}; {HOBBY_PHASE}",
        value=value,
        unit="pixels",
        time_s=float(edges_s[apart[0]]),
    )
