"""A frame, drawn from the recovered sync alone."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from ...arrays import Floats
from ...measure.pulses import median
from ...measure.slicing import pulses_between
from ...scaling import ScaledChannel
from ...spool import Spool
from ...trace import Trace
from ..grading.lines import Lines

WIDTH = 960
LEFT_MARGIN = 0.008  # of a line: sync's leading edge shows, and none of the picture before it
COLUMNS = np.arange(WIDTH + 1) / WIDTH - LEFT_MARGIN  # their edges, in lines
MOST_LINES = 2048
LEAD_LINES = 3.2  # are drawn above vertical sync


def write_picture(
    path: Path,
    scaled: ScaledChannel,
    outputs: Spool,
    *,
    line_s: float | None,
    interlaced: bool,
    lines_in: Callable[[Trace], Lines] | None = None,
    from_s: float = 0.0,
) -> None:
    """A row for each line sync, or timestamp, from a vertical on, with the fields woven.

    If there is a genlock, the syncs are its own.
    """
    from matplotlib.image import imsave

    line_s = line_s or 64e-6
    if genlocked := "gen_hsync_n" in outputs.initial:
        vertical, lead_s, after_s = "gen_vsync_n", line_s / 4, from_s
    else:
        vertical, lead_s, after_s = "vsync_n", LEAD_LINES * line_s, max(0, from_s - 4 * line_s)
    tops_s = outputs.times_s(vertical, 0, after_s=after_s + lead_s, most=2 + interlaced) - lead_s
    if len(tops_s) < 2:  # no whole field, so show what there is
        tops_s = np.array([from_s, outputs.end_s])
    stop_s = min(tops_s[-1], tops_s[0] + MOST_LINES * line_s)
    trace = outputs.between(tops_s[0] - 16 * line_s, stop_s + line_s)
    if genlocked:
        falls_s, stop_s = trace["gen_hsync_n"].falls_s, min(stop_s, outputs.end_s - line_s)
    else:
        falls_s = lines_in(trace).time_s if lines_in else trace["csync_n"].falls_s
    starts_s = row_starts(tops_s, falls_s[falls_s < stop_s], line_s)
    if not len(starts_s):  # free-running, as a monitor would be
        starts_s = np.arange(0, min(outputs.end_s, 525 * line_s), line_s)
    elif not genlocked:
        starts_s = starts_s - _lag_s(scaled, starts_s, line_s)

    imsave(path, in_grey(scaled, starts_s, line_s), format=path.suffix[1:].lower() or "png")


def in_grey(scaled: ScaledChannel, starts_s: Floats, line_s: float) -> np.ndarray:
    """The lines at `starts_s`, as RGBA. If they are few, each has several rows."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    rows = np.array([_row(scaled, start_s + COLUMNS * line_s) for start_s in starts_s])
    rows = np.repeat(rows, max(1, min(8, round(560 / len(rows)))), axis=0)
    shades = ScalarMappable(Normalize(*np.percentile(rows, [0.5, 99.8])), "gray")
    return np.asarray(shades.to_rgba(rows, bytes=True))


def _lag_s(scaled: ScaledChannel, starts_s: Floats, line_s: float) -> float:
    """How long after the signal's leading edges the rows start. All are moved by this one time."""
    leading_s, _ = pulses_between(scaled, starts_s.min() - line_s, starts_s.max() + line_s)
    before = np.searchsorted(leading_s, starts_s + line_s / 8) - 1
    lags_s = starts_s[before >= 0] - leading_s[before[before >= 0]]
    return median(lags_s[lags_s < line_s / 3]) or 0.0


def row_starts(verticals_s: Floats, falls_s: Floats, line_s: float) -> Floats:
    """The lines after the first of `verticals_s`, from the top of the picture."""
    lines_s: list[float] = []
    for fall_s in falls_s.tolist():
        if not lines_s or fall_s - lines_s[-1] > 0.75 * line_s:  # not the half-line pulses
            lines_s.append(fall_s)
    starts_s = np.array([each for each in lines_s if each > verticals_s[0]])

    # Sorting by the time since each one's own vertical weaves the fields.
    since_s = starts_s - verticals_s[np.searchsorted(verticals_s, starts_s) - 1]
    return starts_s[np.argsort(since_s)][:MOST_LINES]


def _row(scaled: ScaledChannel, edges_s: Floats) -> Floats:
    """The mean of the signal between each two of `edges_s`."""
    time_s, volts = scaled.volts(edges_s[0], edges_s[-1])
    step_s = 1 / scaled.rate_hz
    area = np.concatenate([[0], np.cumsum(volts - volts[0])]) * step_s
    bounds_s = np.append(time_s, time_s[-1] + step_s) - step_s / 2
    return volts[0] + np.diff(np.interp(edges_s, bounds_s, area)) / np.diff(edges_s)
