"""Decimates a part of a signal, to find its line syncs and slice them."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Floats
from ..captures import Channel
from ..captures.capture import CHUNK_SAMPLES
from .pulses import ON_TIME, WIDEST_SYNC
from .scan_timing import line_period

SMOOTHED = 3  # points
_LEVEL_POINTS = 32  # the slice level is held for so many
_TIP_WINDOW_S = 130e-6  # holds a sync tip at any line rate from 8 kHz
_TRIAL_LEVELS = (0.05, 0.09, 0.16, 0.28, 0.5)  # of the whole signal, above the tips


@dataclass(frozen=True)
class LineSyncs:
    """The line syncs in a signal: when they start, and the level half way up each."""

    line_s: float
    width_s: float
    starts_s: Floats
    levels: Floats
    filled: float  # the part of the time that they account for


class Decimated:
    """The samples from `first` to `stop`, averaged down to a point each `point_s` and smoothed."""

    def __init__(self, channel: Channel, rate_hz: float, first: int, stop: int, point_s: float):
        step = max(1, round(point_s * rate_hz))
        self.point_s = step / rate_hz
        self.taps = max(1, round(SMOOTHED * point_s / self.point_s))
        first, stop = max(0, first - 2 * self.taps * step), stop + 2 * self.taps * step
        self.origin_s = (first + (self.taps * step - 1) / 2) / rate_hz
        size, weights = max(1, CHUNK_SAMPLES // 4 // step) * step, np.full(step, 1 / step, "f4")
        parts = []
        for start in range(first, stop, size):
            values = channel.read(start, min(size, stop - start))
            rows = values[: len(values) // step * step].reshape(-1, step)
            parts.append(rows.astype(np.promote_types(rows.dtype, "f4"), copy=False) @ weights)
        points = np.concatenate(parts) / self.taps
        count = max(0, len(points) - self.taps + 1)
        self.points: Floats = np.sum([points[n : n + count] for n in range(self.taps)], axis=0)

    def find_syncs(self) -> LineSyncs | None:
        """By the lowest slice above the tips that shows them well."""
        if len(self.points) < 16:
            return None
        window = round(_TIP_WINDOW_S / self.point_s)
        starts = np.arange(0, max(1, len(self.points) - window + 1), window)
        tips = running_median(np.minimum.reduceat(self.points, starts), 5)
        raised = self.points - np.repeat(tips, np.diff(starts, append=len(self.points)))
        peaks = np.sort(np.maximum.reduceat(raised, starts))
        # The usual peak ignores spikes. If most of the time has no signal, it is not the signal's.
        usual, rare = peaks[len(peaks) * 3 // 4], peaks[-2:][0]
        syncs = self._best_syncs(raised, usual)
        return syncs or (self._best_syncs(raised, rare) if rare > 2 * usual else None)

    def _best_syncs(self, raised: Floats, peak: float) -> LineSyncs | None:
        best = None
        for level in _TRIAL_LEVELS:
            syncs = self._syncs_in(raised < level * peak)
            if syncs and (not best or self._is_better(syncs, best)):
                best = syncs
            if best and best.filled > 0.85 and not self.may_skip_lines(best):
                break
        return best

    def may_skip_lines(self, syncs: LineSyncs) -> bool:
        """A pulse so narrow may show only where it falls well on the points: on every nth line."""
        return syncs.width_s < 2 * self.taps * self.point_s

    def _is_better(self, syncs: LineSyncs, best: LineSyncs) -> bool:
        is_narrow = self.may_skip_lines(syncs) and self.may_skip_lines(best)
        shows_more_lines = is_narrow and syncs.line_s < 0.6 * best.line_s
        return syncs.filled > (0.8 if shows_more_lines else 1.1) * best.filled

    def _syncs_in(self, low: np.ndarray) -> LineSyncs | None:
        edges = np.flatnonzero(low[1:] != low[:-1])[int(low[0]) :] + 1
        edges = self._deglitched(edges[: len(edges) // 2 * 2])
        starts, stops = edges[0::2], edges[1::2]
        if not (line_s := line_period(starts * self.point_s, len(low) * self.point_s)):
            return None
        line = line_s / self.point_s
        spaced = np.abs(np.diff(starts) - line) < ON_TIME * line + 1
        plain = np.flatnonzero(spaced & ((stops - starts)[:-1] < WIDEST_SYNC * line))
        if not len(plain):
            return None
        starts, stops, reach = starts[plain], stops[plain], (self.taps + 1) // 2
        tips = self.points[(starts + stops) // 2]
        # The picture can lift the front porch, and a burst or tri-level sync the back one.
        front, back = (
            running_median(self.points.take(places, mode="clip") - tips, 9)
            for places in (starts - 1 - reach, stops + reach)
        )
        levels = running_median(tips, 5) + np.minimum(front, back) / 2
        starts_s = self.origin_s + starts * self.point_s
        width_s = float(np.median(stops - starts)) * self.point_s
        return LineSyncs(line_s, width_s, starts_s, levels, len(plain) * line / len(low))

    def edges_s(self, syncs: LineSyncs) -> Floats:
        """A leading one first. A pulse that an end cuts off has its edge at infinity."""
        if len(self.points) < 2:
            return np.empty(0)
        marks_s = self.origin_s + np.arange(0, len(self.points), _LEVEL_POINTS) * self.point_s
        levels = np.interp(marks_s, syncs.starts_s, syncs.levels).astype(self.points.dtype)
        above = self.points - np.repeat(levels, _LEVEL_POINTS)[: len(self.points)]
        low = above < 0
        before = np.flatnonzero(low[1:] != low[:-1])
        edges = before + np.nan_to_num(above[before] / (above[before] - above[before + 1]))
        edges = np.concatenate([[-np.inf] * int(low[0]), edges, [np.inf] * int(low[-1])])
        # 1080p's sync is little longer than the smoothing, and noise can make it shorter.
        return self.origin_s + self._deglitched(edges, syncs.width_s / 2) * self.point_s

    def _deglitched(self, edges: np.ndarray, kept_s: float = np.inf) -> np.ndarray:
        """A pulse of `kept_s` or more is never taken for a glitch."""
        glitch = 0.7 * self.taps
        return without_pairs(without_pairs(edges, 1, glitch), 0, min(glitch, kept_s / self.point_s))


def without_pairs(edges: np.ndarray, first: int, least: float) -> np.ndarray:
    """Less the pulses (`first` is 0) or the gaps (1) that are shorter than `least`."""
    short = first + 2 * np.flatnonzero(np.diff(edges)[first::2] < least)
    return np.delete(edges, np.concatenate([short, short + 1])) if len(short) else edges


def running_median(values: Floats, length: int) -> Floats:
    if len(values) < length:
        return np.full_like(values, np.median(values))
    middles = np.sort(sliding_window_view(values, length))[:, length // 2]
    return middles.take(np.arange(len(values)) - length // 2, mode="clip")
