"""H's items: polarity, rate, total and sync."""

from dataclasses import replace

import numpy as np

from syncsep.host.units import si

from ...formats.mode import Mode
from ...measure.scan import IN_STEP, SyncScan
from ..item import Item, Verdict, unmeasured
from .counts import CountRule, plural, too_coarse
from .ruler import RATE_CAUTION, RATE_FAULT, Ruler, keeps_real_time

# By the lines in a frame: SMPTE 170M's, and BT.470's with no colour.
TELEVISION_RATE = {525: 3e-6, 625: 2e-4}
TELEVISION_SYNC_S = {525: 0.1e-6, 625: 0.2e-6}
WIDTH_FAULT, WIDTH_TOLERANCES = 0.1, 3  # a width fails if it is out by more than both


def sync_item(scan: SyncScan, mode: Mode, ruler: Ruler) -> Item:
    if mode.television:
        return _television_sync(scan, mode, ruler)
    rule = CountRule.of_pixels("H sync", mode.h.sync, ruler)
    return rule.add(scan.h.widths_s / ruler.unit_s, scan.h.starts_s).item()


def polarity_item(pin: str, is_positive: bool, wanted: bool | None, time_s: float) -> Item:
    words = {True: "positive", False: "negative", None: "either"}
    item = Item(
        name=f"{pin} polarity", verdict="ok", measured=words[is_positive], limits=words[wanted]
    )
    if wanted in (None, is_positive):
        return item
    message = f"{pin} is {item.measured}, and should be {item.limits}; invert it"
    return replace(item, verdict="fail", message=message, time_s=time_s)


def _system(mode: Mode) -> int:
    return 525 if mode.field_lines < 288 else 625


def rate_item(scan: SyncScan, mode: Mode, ruler: Ruler) -> Item:
    name, rate_hz, wanted_hz = "line rate", 1 / ruler.line_s, 1 / mode.line_s
    if ruler.is_counted and not mode.television:
        name, rate_hz, wanted_hz = "pixel rate", 1 / ruler.unit_s, mode.pixel_hz * ruler.per_pixel
    tolerance = TELEVISION_RATE[_system(mode)] if mode.television else RATE_CAUTION
    digits = 7 if mode.television else 5
    measured, wanted = si(rate_hz, "Hz", digits), si(wanted_hz, "Hz", digits)
    limits = f"{wanted} ± {100 * tolerance:.4f}".rstrip("0") + " %"
    out = rate_hz / wanted_hz - 1
    error = ruler.error / ruler.total / len(scan.periods_s)
    verdict: Verdict = "fail" if abs(out) - error > RATE_FAULT + 1e-9 else "caution"
    message = f"the {name} is {measured}, and should be {wanted}"
    message += f" ({100 * out:+.2g} %)" * (abs(out) < 0.5)
    if not keeps_real_time(scan, mode):
        message += f"; give the bench its true clock, or --allow '{name}' to judge the counts alone"
    elif ruler.other_clock:
        verdict, limits = "caution", si(mode.pixel_hz, "Hz", digits)
        message = (
            f"the edges are on a clock of {si(rate_hz / ruler.other_clock, 'Hz')}, which does not "
            f"divide the format's pixels of {limits}; so each may be up to one clock out"
        )
    elif abs(out) + error <= tolerance + 1e-9:
        verdict, message = "ok", ""
    elif abs(out) - error <= tolerance:
        verdict, message = "not measured", "the capture is too short to tell"
    return Item(
        name=name,
        verdict=verdict,
        measured=measured + ", assumed" * (name == "pixel rate" and not ruler.is_shown),
        limits=limits,
        message=message,
        value=rate_hz,
        unit="Hz",
        time_s=scan.begin_s if verdict in ("caution", "fail") else None,
    )


def total_item(scan: SyncScan, mode: Mode, ruler: Ruler, *, may_stop: bool) -> Item:
    """With `may_stop`, the pulses need not last until the capture ends."""
    rule = CountRule.of_pixels("H total", mode.h.total, ruler)
    rule.slack = ruler.total_slack
    if mode.television:
        rule.slack += TELEVISION_SYNC_S[_system(mode)] * mode.pixel_hz * ruler.per_pixel
    rule.add(scan.periods_s / ruler.unit_s, scan.h.starts_s)
    item, last_s = rule.item(), float(scan.h.starts_s[-1])
    has_stopped = not may_stop and scan.timebase.stop_s - last_s > 2 * ruler.line_s
    if item.verdict != "fail" and has_stopped:
        message = "H stops before the capture ends; if that is meant, give --duration"
        return replace(item, verdict="fail", measured="stops", message=message, time_s=last_s)
    lines = (item.value or 0) / ruler.total
    if item.verdict == "fail" and lines > 1.5 and abs(lines - round(lines)) < IN_STEP:
        missed = plural(round(lines) - 1, "pulses")
        message = f"H misses {missed}; send one on every line, those in the vertical blanking too"
        return replace(item, measured=f"{missed} missing", message=message)
    if mode.television:  # any count will do, if every line has it
        line_s = (item.value or 0) * ruler.unit_s if item.verdict == "fail" else ruler.line_s
        item = replace(item, measured=si(line_s, "s"), limits="steady", value=line_s, unit="s")
        if item.verdict != "fail":
            return replace(item, verdict="ok", message="")
        message = f"a line is {item.measured}, and the others are {si(ruler.line_s, 's')}"
        return replace(item, message=message)
    if item.verdict == "fail" or ruler.is_counted:
        return item
    reason = "the edges do not show the design's pixel; --de or --rgb may"
    reason = too_coarse(ruler.error) if ruler.is_coarse else reason
    return replace(unmeasured("H total", reason, item.limits), measured=si(ruler.line_s, "s"))


def _television_sync(scan: SyncScan, mode: Mode, ruler: Ruler) -> Item:
    assert mode.television
    wanted_s, tolerance_s = mode.television.sync_s, TELEVISION_SYNC_S[_system(mode)]
    scale = 1.0 if keeps_real_time(scan, mode) else mode.line_s / ruler.line_s
    widths_s, error_s = scan.h.widths_s * scale, ruler.error * ruler.unit_s * scale
    outs_s = abs(widths_s - wanted_s) - error_s - 1e-12
    limits = f"{si(wanted_s, 's')} ± {si(tolerance_s, 's')}"
    width_s = float(widths_s.mean())
    verdict: Verdict = "ok"
    message, time_s = "", None
    fault_s = max(WIDTH_TOLERANCES * tolerance_s, WIDTH_FAULT * wanted_s)
    if len(wrong := np.flatnonzero(outs_s > (fault_s if outs_s.max() > fault_s else tolerance_s))):
        verdict = "fail" if outs_s.max() > fault_s else "caution"
        width_s, time_s = float(widths_s[wrong[0]]), float(scan.h.starts_s[wrong[0]])
        message = f"H sync is {si(width_s, 's', 3)}, and should be {si(wanted_s, 's')}"
    elif error_s > tolerance_s or abs(width_s - wanted_s) > tolerance_s + 1e-12:
        verdict, message = "not measured", f"edges are known only to {si(error_s, 's', 2)}"
    return Item(
        name="H sync",
        verdict=verdict,
        measured=si(width_s, "s", 3),
        limits=limits,
        message=message,
        value=width_s,
        unit="s",
        time_s=time_s,
    )
