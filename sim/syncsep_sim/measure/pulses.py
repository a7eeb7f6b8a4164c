"""Sorts composite sync into lines, vertical intervals, and pulses that should not be there."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats
from ..trace import Wave

ON_TIME = 0.02  # of a line
EQUALIZER_LINES = 3.6
WIDEST_SYNC = 15 / 32
LONGEST_VERTICAL = 64  # lines; a ZX80's is 50


@dataclass
class Faults:
    missing_s: list[float] = field(default_factory=list)
    extra_s: list[float] = field(default_factory=list)
    steps_s: list[float] = field(default_factory=list)


def median(values: Floats) -> float | None:
    return float(np.median(values)) if len(values) else None


def _evenly_spaced(times_s: Floats, line_s: float) -> bool:
    """Whether they could be verticals, and not dropouts."""
    lines = np.diff(times_s) / line_s
    return bool(len(lines) and lines.min() > 16 and np.ptp(lines) < 2)


class Pulses:
    """The pulses of `csync_n`, whose lines are `line_s` long."""

    def __init__(self, csync_n: Wave, line_s: float) -> None:
        self.line_s = line_s
        self.starts_s, self.widths_s = starts_s, widths_s = csync_n.pulses()
        spaced = np.abs(np.diff(starts_s) / line_s - 1) < ON_TIME
        usual_s = float(np.median(widths_s)) if len(widths_s) else 0.0
        broad_s = np.clip(usual_s + line_s / 8, line_s / 4, WIDEST_SYNC * line_s)
        #: Line syncs with nothing else between them and their neighbours.
        self.plain = np.zeros(len(starts_s), bool)
        self.plain[1:-1] = spaced[1:] & spaced[:-1] & (widths_s[1:-1] < broad_s)

        broad = np.flatnonzero(widths_s > broad_s)
        gaps_s = starts_s[broad[1:]] - (starts_s + widths_s)[broad[:-1]]
        runs = np.split(broad, np.flatnonzero(gaps_s > line_s) + 1)
        #: The indices of the broad pulses in each vertical sync.
        self.verticals = [run for run in runs if np.sum(widths_s[run]) > 0.9 * line_s]
        if not self.verticals and _evenly_spaced(starts_s[broad], line_s):
            self.verticals = runs  # each is one short pulse, as with 819 lines

    def span_s(self, vertical: np.ndarray) -> tuple[float, float]:
        return self.starts_s[vertical[0]], self.starts_s[vertical[-1]] + self.widths_s[vertical[-1]]

    def lines_at(self, times_s: list[float]) -> Floats:
        """How many lines have gone by, counted so that a wandering line rate does not matter."""
        marks_s = self.starts_s[self.plain] if self.plain.any() else self.starts_s[:1]
        steps = np.diff(marks_s) / self.line_s
        gained = np.append(0, np.cumsum(np.round(steps))) - marks_s / self.line_s
        before = np.maximum(0, np.searchsorted(marks_s, times_s) - 1)
        return np.asarray(np.array(times_s) / self.line_s + gained[before])

    def kind(self, vertical: np.ndarray) -> str:
        """``serrated``, ``unserrated`` or ``XORed``."""
        if np.max(self.widths_s[vertical]) > 1.1 * self.line_s or len(vertical) == 1:
            return "unserrated"
        # Inverted line pulses put the serrations just after each line starts, not just before.
        plain = np.flatnonzero(self.plain)
        if len(plain):
            origin_s = self.starts_s[plain[np.argmin(np.abs(plain - vertical[0]))]]
            stops_s = (self.starts_s + self.widths_s)[vertical[:-1]]
            lines = (stops_s - origin_s) / self.line_s
            if np.median(np.abs(lines - np.round(lines))) < 0.012:
                return "XORed"
        return "serrated"

    def start_field_1(self, verticals: list[np.ndarray]) -> list[bool]:
        """For each, whether it begins early in a line and not about the middle."""
        lines = self.lines_at([self.starts_s[each[0]] for each in verticals])
        return [bool((each + 0.1) % 1 < 0.5) for each in lines]

    def equalizers(self, vertical: np.ndarray) -> Floats:
        """The widths of the pulses half a line apart that lead up to `vertical`."""
        before = np.arange(max(0, vertical[0] - 4), vertical[0])
        halves = np.abs(np.diff(self.starts_s)[before] / self.line_s - 0.5) < ON_TIME
        return self.widths_s[before] if halves.all() else np.empty(0)

    def about(self, vertical: np.ndarray) -> Floats:
        """Every edge from 8 lines before `vertical` to 8 after."""
        start_s, stop_s = self.span_s(vertical)
        reach_s = 8 * self.line_s
        near = slice(*np.searchsorted(self.starts_s, [start_s - reach_s, stop_s + reach_s]))
        starts_s = self.starts_s[near]
        return np.column_stack([starts_s, starts_s + self.widths_s[near]]).ravel()

    def faults(self) -> Faults:
        """Walks from line to line. Inside vertical sync itself anything goes."""
        faults, line_s = Faults(), self.line_s
        if not self.plain.any():
            return faults
        spans_s = np.array([self.span_s(each) for each in self.verticals]).reshape(-1, 2)

        def near_vertical(times_s: Floats, lines: float) -> np.ndarray:
            opened = np.searchsorted(spans_s[:, 0] - lines * line_s, times_s)
            return opened > np.searchsorted(spans_s[:, 1] + lines * line_s, times_s)

        first = int(np.argmax(self.plain))
        starts_s = self.starts_s[first:]
        in_vertical = near_vertical(starts_s, 0.2).tolist()
        at_the_end = starts_s > starts_s[-1] - EQUALIZER_LINES * line_s  # its vertical is cut off
        in_interval = (near_vertical(starts_s, EQUALIZER_LINES) | at_the_end).tolist()
        followed = (np.abs(np.diff(starts_s, append=np.inf) / line_s - 1) < ON_TIME).tolist()
        # Deep in a run of plain lines there is nothing to find.
        settled = np.convolve(self.plain[first:], np.ones(3))[: len(starts_s)] == 3
        last_s = float(starts_s[0])
        for index in np.flatnonzero(~settled).tolist()[1:]:
            start_s = float(starts_s[index])
            if settled[index - 1]:
                last_s = float(starts_s[index - 1])
            lines = (start_s - last_s) / line_s
            whole, slack = round(lines), ON_TIME + 0.0005 * lines
            if in_vertical[index]:
                continue
            if whole and abs(lines - whole) < slack:
                faults.missing_s += [last_s + n * line_s for n in range(1, whole)]
            elif followed[index] and lines > 0.5:
                faults.steps_s.append(start_s)
                faults.missing_s += [last_s + n * line_s for n in range(1, whole)]
            else:
                if not (in_interval[index] and abs(lines % 1 - 0.5) < slack):
                    faults.extra_s.append(start_s)
                continue
            last_s = start_s
        missing_s = np.array(faults.missing_s)
        faults.missing_s = missing_s[~near_vertical(missing_s, 0.2)].tolist()
        return faults
