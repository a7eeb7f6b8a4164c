"""Where in the raster the picture lies, and how bright it gets: what a digitizer must hold."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from syncsep import AutoSeparator
from syncsep.standards.rasters import Raster

from ...arrays import Flags, Floats
from ...measure.noise import scatter
from ...scaling import ScaledChannel
from ...spool import Spool
from ..grading.lines import Lines

MOST_FIELDS = 6
SMOOTHING = 192  # parts of a line: about a cycle of either subcarrier
DIMMEST = 0.25  # of the sync's height; NTSC's set-up is 0.19
LEAST_LIT = 64  # parts of a line, of which one must be lit for it to have picture
MARGIN_LINES, MARGIN_PIXELS = 8, 24  # of a window, which blanking may reach into
LEAST_LINES = 3  # that must be lit at a pixel for it to have picture


@dataclass(frozen=True)
class PictureArea:
    """`lines` count from vertical sync, and `pixels` from the line's start, as in a `Window`."""

    lines: range
    pixels: range
    sync_v: float
    peak_v: float  # of luma, above blanking
    darkest_v: float  # well inside the window

    @classmethod
    def of(
        cls,
        core: AutoSeparator,
        scaled: ScaledChannel,
        outputs: Spool,
        raster: Raster,
        *,
        field_s: float,
        data_lines: int,
    ) -> "PictureArea | None":
        """From a few whole fields, spread over the capture. None if they are all black.

        The first `data_lines` of each may hold data, and are not taken for picture.
        """
        falls_s = outputs.times_s("vsync_n", 0, most=outputs.count("vsync_n", 0))
        whole = np.flatnonzero(np.abs(np.diff(falls_s) / field_s - 1) < 0.05)
        chosen = whole[:: -(-len(whole) // MOST_FIELDS) or 1]
        fields = [
            each
            for index in chosen
            for each in _luma(core, scaled, outputs, raster, *falls_s[index : index + 2])
        ]
        if not fields:
            return None
        count = min(len(luma) for luma, _ in fields)
        luma = np.array([luma[:count] for luma, _ in fields])
        sync_v, window = float(np.median([height for _, height in fields])), raster.window
        tip = round(raster.sync_s / raster.line_s * window.pixels / 2)
        noise_v = scatter(np.diff(luma[:, :, tip]))
        lit = luma > max(DIMMEST * sync_v, 6 * noise_v)

        # What ends before the window is in the back porch: a raised burst, or tri-level sync.
        columns = lit[:, window.top :].sum(1).max(0) >= LEAST_LINES
        columns[: max(np.flatnonzero(~columns[: window.left]), default=0)] = False
        columns[-2 * (window.pixels // SMOOTHING) :] = False  # blurred with the next sync
        rows = (lit[:, :, columns].sum(2) >= window.pixels // LEAST_LIT).any(0)
        rows[:data_lines] = False
        if not rows.any():
            return None
        peak_v = float(np.percentile(luma[:, window.top :][:, :, columns], 99.5)) - 3 * noise_v
        inside = luma[:, window.top : window.bottom, window.left : window.left + window.width]
        inside = inside[:, MARGIN_LINES:-MARGIN_LINES, MARGIN_PIXELS:-MARGIN_PIXELS]
        darkest_v = float(np.percentile(inside, 1)) + 1.5 * noise_v if inside.size else 0.0
        return cls(_span(rows), _span(columns), sync_v, peak_v, darkest_v)


def _luma(
    core: AutoSeparator,
    scaled: ScaledChannel,
    outputs: Spool,
    raster: Raster,
    from_s: float,
    to_s: float,
) -> Iterator[tuple[Floats, float]]:
    """The field between two falls of `vsync_n`, as volts above blanking; and its sync's height."""
    trace = outputs.between(from_s, to_s)
    lines, records, pixels = Lines.of(core, trace), trace.records, raster.window.pixels
    if len(lines.time_s) < 2 * LEAST_LINES:
        return
    line_s = float(np.median(np.diff(lines.time_s)))
    # `vsync_n` falls in the line after the one in which vertical sync began.
    rows = np.ceil((lines.time_s - from_s) / line_s).astype(int) + lines.odd[LEAST_LINES]
    times_s = lines.time_s[:, None] + np.arange(pixels) * line_s / pixels
    volts = np.interp(times_s, *scaled.volts(times_s[0, 0], times_s[-1, -1]))
    for _ in range(2):
        volts = uniform_filter1d(volts, pixels // SMOOTHING, mode="nearest")
    unit_v = scaled.adc.code_v / 2**core.LEVEL_FRACTION_BITS
    blanking_v = scaled.adc.bottom_v + records["porch_level"] * unit_v
    luma = np.zeros((rows[-1] + 1, pixels), np.float32)
    luma[rows[~lines.coasted]] = (volts - blanking_v[:, None])[~lines.coasted]
    yield luma, float(np.median(records["sync_height"])) * unit_v


def _span(flags: Flags) -> range:
    where = np.flatnonzero(flags)
    return range(where[0], where[-1] + 1)
