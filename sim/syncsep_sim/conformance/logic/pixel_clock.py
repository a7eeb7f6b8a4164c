"""Finds a design's pixel from its edges alone, since a dump need not hold its clock.

Every edge lies on a clock edge. A line of 801 clocks has a sync of 95.88 800ths of itself, so 800
does not fit it. Of the counts that do fit, the one that leaves the fewest faults is taken.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Flags, Floats
from ...captures.pin import Pin
from ...formats.mode import Mode
from ...measure.scan import SyncScan, usual

RATE_CAUTION, RATE_FAULT = 0.005, 0.01
ARBITRARY_RATE = 10  # a simulation that is so many times too fast or slow keeps no real time
MOST_CLOCKS = 10  # in a pixel, as a DVI serializer has
GATE_DELAY = 0.2  # of a pixel: an edge may be so late, and count as on time
COARSE = 0.4  # of a pixel: with edges as uncertain, a miscount of one may not show
JITTER = 0.45  # of a pixel: in a simulation, a line that strays further has been miscounted
NO_FIT_FAULTS = 1.5  # so one wrong count explains the edges better than no count, and two do not
_EXACT = 1e-6
_MOST_SPANS = 48


@dataclass(frozen=True, kw_only=True)
class PixelClock:
    """A line is `total` pixels, and a time between edges is uncertain by `error` pixels.

    `is_counted` if that total fits the edges, and its neighbours do not. `faults` is about how many
    of H's items are wrong by this count. `fits_picture` if the picture changes on those pixels.
    """

    total: float
    line_s: float
    error: float
    is_counted: bool
    faults: float
    fits_picture: bool = False

    @property
    def pixel_s(self) -> float:
        return self.line_s / self.total

    @property
    def slack(self) -> float:
        """In pixels, how far an edge may be from its place."""
        return self.error + GATE_DELAY

    @property
    def is_coarse(self) -> bool:
        return self.error >= COARSE


def keeps_real_time(scan: SyncScan, mode: Mode) -> bool:
    ratio = scan.line_s / mode.line_s
    return bool(scan.timebase.sample_s) or 1 / ARBITRARY_RATE < ratio < ARBITRARY_RATE


def fit_clock(scan: SyncScan, mode: Mode, spans_s: Floats) -> PixelClock:
    """`spans_s` are more times that should be whole clocks, from `picture_spans`."""
    error_s = float(_error_s(scan, mode))
    line_s, sync_s = (_mean(each, error_s) for each in (scan.periods_s, scan.h.widths_s))
    error, duty, spans = error_s / line_s, sync_s / line_s, spans_s / line_s  # in lines
    wanted, is_timed = mode.h.total, keeps_real_time(scan, mode)

    def faults_of(totals: Floats) -> Floats:
        rates = abs(totals / line_s / mode.pixel_hz - 1) * is_timed
        is_wrong = abs(duty * totals - mode.h.sync) > error * totals + _EXACT
        # The fractions break ties: for the right total, and then for the nearer rate.
        return 1.01 * (totals != wanted) + is_wrong + (rates > RATE_FAULT) + np.minimum(rates, 0.1)

    def fits(clocks: Floats, lengths: Floats) -> Flags:
        counts = np.outer(clocks, lengths)
        return abs(counts - np.round(counts)).max(axis=1, initial=0) <= error * clocks + _EXACT

    rate = abs(mode.line_s / line_s - 1) * is_timed
    if mode.television:
        faults = (abs(duty * wanted / mode.h.sync - 1) > 0.1) + (rate > RATE_FAULT) + 0.2
        return PixelClock(
            total=wanted, line_s=line_s, error=error * wanted, is_counted=False, faults=faults
        )

    is_wrong = abs(duty * wanted - mode.h.sync) > error * wanted + GATE_DELAY
    least = NO_FIT_FAULTS + bool(len(spans)) + is_wrong + (rate > RATE_FAULT) + min(rate, 0.1)
    total, is_counted, fits_picture = float(wanted), False, False
    for per_pixel in range(1, 2 if error else MOST_CLOCKS + 1):
        clocks = np.arange(per_pixel * wanted // 2, per_pixel * wanted * 2 + 1, dtype=float)
        if not len(clocks := clocks[fits(clocks, np.array([duty]))]):
            continue
        fit_spans = fits(clocks, spans)
        costs = faults_of(clocks / per_pixel) + ~fit_spans + 0.02 * (per_pixel - 1)
        if costs[best := int(np.argmin(costs))] < least:
            least, total = float(costs[best]), float(clocks[best] / per_pixel)
            fits_picture = bool(fit_spans[best]) and per_pixel == 1
            known = np.append(spans if fit_spans[best] else [], duty)
            is_counted = not fits(clocks[best] + np.array([-1.0, 1.0]), known).any()
    return PixelClock(
        total=total,
        line_s=line_s,
        error=error * total,
        is_counted=is_counted,
        faults=least,
        fits_picture=fits_picture,
    )


def picture_spans(scan: SyncScan, pins: Sequence[Pin]) -> Floats:
    """Some times from a pin's first change in a line to its later ones. Delays cancel in them."""
    found = [np.empty(0)]
    for pin in pins:
        for times_s, _, _ in pin.parts():
            times_s = times_s[(times_s > scan.begin_s) & (times_s < scan.line_starts_s[-1])]
            lines = scan.line_starts_s.searchsorted(times_s, "right")
            if (spans_s := times_s - times_s[lines.searchsorted(lines)]).any():
                found.append(spans_s[spans_s > 0])
                break
    spans_s = np.sort(np.concatenate(found))
    return spans_s[:: -max(1, math.ceil(len(spans_s) / _MOST_SPANS))]


def _error_s(scan: SyncScan, mode: Mode) -> float:
    timebase, pixel_s = scan.timebase, scan.line_s / mode.h.total
    if not (sample_s := timebase.sample_s):
        return scan.jitter_s(JITTER * pixel_s)
    if timebase.is_edge_list:
        return max(sample_s, scan.jitter_s(scan.line_s / 100))
    # Samples that a bench has written, on the design's own clock, never slip.
    per_pixel = 1 / mode.pixel_hz / sample_s
    is_multiple = abs(per_pixel - round(per_pixel)) < RATE_FAULT * per_pixel
    return 0.0 if is_multiple and not scan.jitter_s(1.5 * sample_s) else sample_s


def _mean(values_s: Floats, error_s: float) -> float:
    """Of those that differ from the usual only by the error."""
    middle_s = usual(values_s)
    return float(values_s[abs(values_s - middle_s) <= 1.5 * error_s + 1e-9 * middle_s].mean())
