"""Which of the digitizer's options would keep what the video file has lost."""

from collections.abc import Iterator
from dataclasses import replace

from syncsep import AutoSeparator
from syncsep.parts.digitizer.dimensions import BLANKING, CODES, WHITE, WINDOW_RANGES
from syncsep.parts.digitizer.render.levels import white_over_sync
from syncsep.standards.formats import VGA, format_like
from syncsep.standards.rasters import Raster, Window
from syncsep.timing.format_table import FormatTable

from ...measure.scan_timing import ScanTiming
from ...spool import Spool
from ..grading.findings import Findings
from ..playback import Playback
from .picture_area import SMOOTHING, PictureArea

ANALOG_LINES = 3  # that an analog standard's picture has below BT.601's
USUAL_WHITE_V = (0.5, 0.73)  # a peak in this range is taken to be from a 1 V signal


def hints(
    playback: Playback,
    outputs: Spool,
    findings: Findings,
    moved: dict[str, int],
    white_v: float | None,
) -> Iterator[str]:
    """`moved` has those of the window's top, height and left that the user gave."""
    core, scaled, video = playback.core, playback.scaled, findings.video
    if not (isinstance(core, AutoSeparator) and video and video.field_hz):
        return
    halves = ScanTiming(video.line_s, video.lines, video.interlaced).halves or 0
    sync = (findings.widths or {}).get("sync")
    standard = format_like(video.line_s, halves, sync.measured_s if sync else None)
    raster = standard or FormatTable(scaled.rate_hz).rows[-1].raster
    is_broadcast = standard is not None and standard is not VGA
    data_lines = raster.window.top * (is_broadcast and halves == raster.halves)
    area = PictureArea.of(
        core, scaled, outputs, raster, field_s=1 / video.field_hz, data_lines=data_lines
    )
    if area is None:
        return
    window = replace(raster.window, **moved)
    spare_lines = ANALOG_LINES * (is_broadcast and window.bottom == raster.window.bottom)
    yield from _lines(area.lines, window, spare_lines)
    yield from _pixels(area.pixels, window, raster)
    yield from _white(area, raster, white_v, in_volts=not scaled.scale_assumed)


def _lines(lines: range, window: Window, spare: int) -> Iterator[str]:
    above, below = max(0, window.top - lines.start), max(0, lines.stop - window.bottom)
    if (above or below > spare) and lines.start in WINDOW_RANGES["top"]:
        height = max(len(lines), window.height)
        top = lines.start if above else lines.stop - height
        count = min(above + below, len(lines))
        yield (
            f"the picture has {count} line{'s' * (count != 1)} outside the window; "
            f"--top {top} --height {height} would hold it"
        )


def _pixels(pixels: range, window: Window, raster: Raster) -> Iterator[str]:
    blur = window.pixels // SMOOTHING + 1
    before, after = window.left - pixels.start, pixels.stop - window.left - window.width
    after_sync = raster.sync_s / raster.line_s * window.pixels + 4 * blur
    is_unblanked = pixels.start < after_sync and pixels.stop > window.pixels - 3 * blur
    if max(before, after) <= blur or is_unblanked:
        return
    left = (pixels.start + pixels.stop - window.width) // 2
    left = min(max(0, left), WINDOW_RANGES["left"][-1])
    if len(pixels) <= window.width + 2 * blur:
        yield f"the picture runs off the window's side; --left {left} would hold it"
    elif abs(left - window.left) > blur:
        yield f"the picture is wider than the window; --left {left} would hold its middle"


def _white(
    area: PictureArea, raster: Raster, white_v: float | None, *, in_volts: bool
) -> Iterator[str]:
    ratio = white_over_sync(raster)
    if area.peak_v > (white_v or ratio * area.sync_v) * (CODES - 1 - BLANKING) / (WHITE - BLANKING):
        is_usual = in_volts and USUAL_WHITE_V[0] < area.peak_v < USUAL_WHITE_V[1]
        better_v = ratio / (1 + ratio) if is_usual else area.peak_v
        why = "--white is too low" if white_v else "the sync is small for the picture"
        yield f"the brightest greys are clipped, since {why}; try --white {better_v:.3g}"
