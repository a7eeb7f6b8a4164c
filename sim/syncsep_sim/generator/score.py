"""Compares what a core put out with the signal's own timing."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Flags, Floats
from ..trace import Trace
from .source import Source

SETTLE_S = 3e-3

# When `vsync_n` may fall, in lines after vertical sync starts. The chip's depends on the pulses.
# The auto core's span is under a line, so that a slip of one line shows.
CHIP_VERTICAL = (0.0, 2.0)
AUTO_VERTICAL = (0.85, 1.65)


def nearest(times_s: Floats, others_s: Floats) -> Floats:
    """The signed distance from each of `times_s` to the nearest of `others_s`."""
    padded = np.concatenate([[-np.inf], others_s, [np.inf]])
    index = np.searchsorted(padded, times_s)
    back, on = padded[index - 1] - times_s, padded[index] - times_s
    return np.where(-back < on, back, on)


class Score:
    """Counts errors from `start_s` to six lines before the end, outside the `excused` spans.

    Tolerances are in lines of whichever standard is playing. `line_s` is that of the first.
    """

    def __init__(
        self,
        video: Source,
        trace: Trace,
        *,
        start_s: float = SETTLE_S,
        excused: Sequence[tuple[float, float]] = (),
    ) -> None:
        self.truth, self.trace, self.standard = video.truth, trace, video.standard
        self.video, self.line_s = video, video.standard.line_s
        self._periods_s = np.array([each.line_s for each in video.standards])
        stop_s = video.duration_s - 6 * self._periods_s[-1]
        self._spans = [(-np.inf, start_s), (stop_s, np.inf), *excused]

    def counts(self, times_s: Floats) -> Flags:
        return ~np.any([(times_s > a) & (times_s < b) for a, b in self._spans], axis=0)

    def line_s_at(self, times_s: Floats) -> Floats:
        return self._periods_s[self.video.playing_at(times_s)]

    def _match(self, true_s: Floats, got_s: Floats, tolerance: float) -> Floats:
        """The true edges that have no output edge, and the output edges that are left over."""
        got_s = np.sort(got_s)
        missed = np.abs(nearest(true_s, got_s)) > tolerance * self.line_s_at(true_s)
        tolerance_s = tolerance * self.line_s_at(got_s)
        doubled = np.diff(got_s, prepend=-np.inf) < 2 * tolerance_s
        extra = (np.abs(nearest(got_s, true_s)) > tolerance_s) | doubled
        return np.concatenate(
            [true_s[missed & self.counts(true_s)], got_s[extra & self.counts(got_s)]]
        )

    def delay_s(self, pin: str, true_s: Floats) -> float:
        delays_s = nearest(true_s[self.counts(true_s)], self.trace[pin].falls_s)
        if not len(delays_s):
            return 0.0
        return float(np.nan_to_num(np.median(delays_s), posinf=0, neginf=0))

    def edge_errors(self, pin: str, true_s: Floats) -> Floats:
        """At each line rate, any constant delay up to a tenth of a line, give or take a 100th."""
        falls_s = self.trace[pin].falls_s
        delays_s = np.zeros(len(falls_s))
        for line_s in np.unique(self._periods_s):
            delay_s = self.delay_s(pin, true_s[self.line_s_at(true_s) == line_s])
            during = self.line_s_at(falls_s) == line_s
            delays_s[during] = np.clip(delay_s, -0.005 * line_s, 0.1 * line_s)
        return self._match(true_s, falls_s - delays_s, 0.01)

    def vertical_errors(self, allowed: tuple[float, float] = CHIP_VERTICAL) -> Floats:
        earliest, latest = allowed
        falls_s = self.trace["vsync_n"].falls_s
        starts_s = falls_s - (earliest + latest) / 2 * self.line_s_at(falls_s)
        return self._match(self.truth.verticals_s, starts_s, (latest - earliest) / 2)

    def field_errors(self) -> Floats:
        """Progressive fields may read either way, but those that start alike must read alike."""
        counted = self.counts(self.truth.verticals_s)
        verticals_s, wanted = self.truth.verticals_s[counted], self.truth.odd[counted]
        got = self.trace["odd_even"].at(verticals_s + 4 * self.line_s_at(verticals_s))
        first_read: dict[tuple[float, bool], bool] = {}
        for index, playing in enumerate(self.video.playing_at(verticals_s)):
            standard = self.video.standards[playing]
            if not standard.interlaced:
                start = standard.vertical.first_line % 1, wanted[index]
                wanted[index] = first_read.setdefault(start, got[index])
        return verticals_s[got != wanted]

    def errors(self) -> dict[str, Floats]:
        """For the auto core: the time of every error, by kind."""
        lines_s = self.truth.lines_s[self.counts(self.truth.lines_s)]
        bursts_s, line_s = self.trace["burst_n"].falls_s, self.line_s_at(lines_s)
        # The gate follows sync, which can last for nearly half of the line.
        before, after = np.searchsorted(bursts_s, [lines_s - line_s / 4, lines_s + line_s * 3 / 4])
        return {
            "hsync": self.edge_errors("hsync_n", self.truth.lines_s),
            "vsync": self.vertical_errors(AUTO_VERTICAL),
            "field": self.field_errors(),
            "burst": lines_s[after - before != 1],
            "unlocked": lines_s[self.trace["locked"].at(lines_s) == 0],
        }

    def faults(self) -> dict[str, tuple[int, list[float]]]:
        """How many `errors` there are of each kind, and the first few, in microseconds."""
        return {
            kind: (len(times_s), np.round(times_s[:3] * 1e6).tolist())
            for kind, times_s in self.errors().items()
            if len(times_s)
        }
