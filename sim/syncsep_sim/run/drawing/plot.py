"""The datasheet's Figure 1, drawn from a simulation."""

from pathlib import Path

import numpy as np

from syncsep import AutoSeparator

from ...arrays import Floats
from ...measure.decimation import running_median
from ...measure.slicing import pulses_between
from ...scaling import ScaledChannel
from ...spool import Spool
from ...trace import Trace

NEARBY_LINES = 32  # from which the slice level is taken too
_PINS = ["csync_n", "hsync_n", "vsync_n", "odd_even", "burst_n", "locked"]
_PINS += [f"gen_{name}" for name in ("csync_n", "hsync_n", "vsync_n", "odd_even", "de")]
_PINS += ["gen_locked", "gen_holding"]


def write_plot(
    path: Path,
    scaled: ScaledChannel,
    outputs: Spool,
    *,
    line_s: float | None,
    title: str,
    threshold_v: float = 0.070,
    from_s: float = 0.0,
) -> None:
    """The video, the slice level and the pins about a vertical, or about the middle if none."""
    from matplotlib.figure import Figure

    line_s = line_s or 64e-6
    start_s, stop_s = _window(outputs, line_s, from_s)
    trace = outputs.between(start_s - NEARBY_LINES * line_s, stop_s + NEARBY_LINES * line_s)
    pins = [name for name in _PINS if name in trace.waves]
    figure = Figure(figsize=(11, 3 + 0.5 * len(pins)), layout="constrained")
    video, *rows = figure.subplots(1 + len(pins), sharex=True, height_ratios=[5] + [1] * len(pins))

    time_s, volts = scaled.volts(start_s, stop_s)
    video.plot(time_s * 1e3, volts, color="#1f4e79", linewidth=0.6, label="video")
    if len(slice_v := _slice_level(scaled, trace, time_s, line_s, threshold_v)):
        video.plot(time_s * 1e3, slice_v, "--", color="#d1495b", linewidth=1, label="slice level")
    low_v, high_v = np.percentile(volts, [0.5, 99.9])
    if np.ptp(volts) > 1.6 * (high_v - low_v) > 0:  # a spike would flatten the rest
        video.set_ylim(low_v - 0.3 * (high_v - low_v), high_v + 0.1 * (high_v - low_v))
    video.set_ylabel(
        "level" if scaled.channel.is_logic else "volts" + ", assumed" * scaled.scale_assumed
    )
    video.set_title(title, loc="left", parse_math=False)
    video.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False, borderpad=0)

    for axes, name in zip(rows, pins, strict=True):
        edges_s = trace[name].edges_s
        times_s = np.array([start_s, *edges_s[(edges_s > start_s) & (edges_s < stop_s)], stop_s])
        axes.step(times_s * 1e3, trace[name].at(times_s), where="post", color="#2e7d32", lw=1)
        axes.set(ylim=(-0.25, 1.25), yticks=[])
        axes.set_ylabel(name, rotation=0, ha="right", va="center", family="monospace")
    for axes in (video, *rows):
        axes.spines[["top", "right"]].set_visible(False)
    rows[-1].set(xlabel="time (ms)", xlim=(start_s * 1e3, stop_s * 1e3))
    rows[-1].ticklabel_format(axis="x", useOffset=False)
    figure.savefig(path, dpi=110, format=path.suffix[1:].lower() or "png")


def _window(outputs: Spool, line_s: float, from_s: float) -> tuple[float, float]:
    later_s, end_s = outputs.times_s("vsync_n", 0, after_s=from_s + 7 * line_s), outputs.end_s
    whole_s = later_s[later_s < end_s - 9 * line_s]
    centre_s = float(next(iter([*whole_s, *outputs.times_s("vsync_n", 0)]), end_s / 2))
    return max(0.0, centre_s - 7 * line_s), min(end_s, centre_s + 9 * line_s)


def _slice_level(
    scaled: ScaledChannel, trace: Trace, time_s: Floats, line_s: float, threshold_v: float
) -> Floats:
    """The auto core's own, or else the threshold above the video's level in each pulse."""
    if scaled.channel.is_logic or not len(time_s):
        return np.empty(0)
    if trace.records:
        if not len(strobes_s := trace.records["time_s"]):
            return np.empty(0)
        levels = trace.records["porch_level"] - trace.records["sync_height"] / 2
        codes = levels / 2**AutoSeparator.LEVEL_FRACTION_BITS
        return np.interp(time_s, strobes_s, scaled.adc.bottom_v + codes * scaled.adc.code_v)
    reach_s = NEARBY_LINES * line_s
    starts_s, widths_s = pulses_between(scaled, time_s[0] - reach_s, time_s[-1] + reach_s)
    if not len(starts_s):
        return np.empty(0)
    tips_v = []
    for start_s, width_s in zip(starts_s, np.minimum(widths_s, line_s), strict=True):
        times_s, volts = scaled.volts(start_s, start_s + width_s)
        off_s = np.abs(times_s - start_s - width_s / 2)
        tips_v.append(np.median(volts[off_s <= max(width_s / 4, off_s.min())]))
    steady_v = running_median(np.array(tips_v), 3)  # the clamp is too slow to follow a dropout
    return np.interp(time_s, starts_s + widths_s / 2, steady_v) + threshold_v
