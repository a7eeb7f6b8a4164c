"""What H and V do, in seconds and lines. Nothing here knows of a format."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..captures.pin import Timebase
from ..trace import Wave
from .pulse_train import PulseTrain
from .pulses import EQUALIZER_LINES, Pulses

RESET_PULSES = 2  # so many at the start may be cut short or stretched by a reset
FEWEST_LINES = 5
LONGEST_GAP_LINES = 20_000  # over any frame; it bounds the memory that a silence takes
FIELD_SLACK, IN_STEP = 0.1, 0.05  # of a line
SYNC_SLACK = 0.35  # V's two edges may lie at different places in the blanking
_ALIKE = 1e-6  # of a line: more than the error of a float


@dataclass(frozen=True, eq=False)
class SyncScan:
    """Both syncs, from when H begins to keep time."""

    h: PulseTrain
    v: PulseTrain
    timebase: Timebase

    @classmethod
    def of(cls, hsync: Wave, vsync: Wave, timebase: Timebase) -> "SyncScan | None":
        """None if H has too few pulses."""
        if not (h := _narrower_level(hsync, timebase)):
            return None
        h = _after_reset(h, timebase)
        # Reset may let go of V along with the first H, whichever line that is.
        start_s = h.starts_s[0] + usual(np.diff(h.starts_s)) / 2
        v = PulseTrain.of(_since(vsync, start_s), start_s, max(start_s, timebase.stop_s))
        return cls(h, v, timebase)

    @classmethod
    def of_composite(cls, csync: Wave, timebase: Timebase) -> "SyncScan | None":
        """From one pin that has both, in any way; or from DE, whose blanking is taken for sync."""
        if not (train := _narrower_level(csync, timebase)):
            return None
        wave, stop_s = train.wave, timebase.stop_s
        ended = replace(wave, edges_s=np.append(wave.edges_s, [stop_s] * int(wave.at(stop_s) == 0)))
        pulses = Pulses(ended, usual(np.diff(train.starts_s)))
        if pulses.plain.sum() < FEWEST_LINES:
            return None
        spans_s = np.reshape([pulses.span_s(each) for each in pulses.verticals], (-1, 2))
        h = replace(train, wave=_line_syncs(pulses, spans_s, stop_s))
        h = _after_reset(h, timebase)
        edges_s = spans_s[spans_s[:, 0] > h.starts_s[0]].ravel()
        if len(edges_s) and edges_s[-1] > stop_s - 1.1 * pulses.line_s:  # it may go on
            edges_s = edges_s[:-1]
        return cls(h, replace(train, wave=Wave(1, edges_s)), timebase)

    @property
    def begin_s(self) -> float:
        return float(self.h.starts_s[0])

    @cached_property
    def periods_s(self) -> Floats:
        return np.diff(self.h.starts_s)

    @cached_property
    def line_s(self) -> float:
        return usual(self.periods_s)

    def jitter_s(self, limit_s: float) -> float:
        """The most that lines and syncs stray from the usual, of what is under `limit_s`.

        What happens only now and then is a fault, and not jitter.
        """
        strays_s = np.concatenate([abs(v - usual(v)) for v in (self.periods_s, self.h.widths_s)])
        small_s = strays_s[(strays_s > _ALIKE * self.line_s) & (strays_s < limit_s)]
        return float(small_s.max()) if len(small_s) > 1 + len(strays_s) / 100 else 0.0

    @cached_property
    def line_starts_s(self) -> Floats:
        """One for each line, and one after the last: glitches are left out, and gaps filled."""
        kept_s = self.h.starts_s
        if (self.periods_s < self.line_s / 2).any():
            lines_s = [self.begin_s]
            for each_s in kept_s.tolist():
                if each_s - lines_s[-1] >= self.line_s / 2:
                    lines_s.append(each_s)
            kept_s = np.array(lines_s)
        kept_s = np.append(kept_s, kept_s[-1] + self.line_s)
        steps = np.round(np.diff(kept_s) / self.line_s).clip(1, LONGEST_GAP_LINES)
        numbers = np.concatenate([[0], np.cumsum(steps)])
        return np.interp(np.arange(numbers[-1] + 1), numbers, kept_s)

    def lines_at(self, times_s: Floats) -> Floats:
        """In lines since sync began, with their fractions."""
        starts_s = self.line_starts_s
        beyond = np.maximum(times_s - starts_s[-1], 0) / self.line_s
        return np.interp(times_s, starts_s, np.arange(len(starts_s))) + beyond

    @cached_property
    def fields(self) -> tuple[Floats, Floats]:
        """The start of each whole field, and its lines, between like edges of V."""
        edges_s = self.v.starts_s if len(self.v.starts_s) > 1 else self.v.stops_s
        # Where H loses step, there are no lines to count, so the field is timed.
        is_regular = abs(self.periods_s / self.line_s - 1) < IN_STEP
        slips = np.diff(self.h.starts_s[:-1][~is_regular].searchsorted(edges_s))
        timed = np.diff(edges_s) / self.periods_s[is_regular].mean()
        lines = np.where(slips, timed, np.diff(self.lines_at(edges_s)))
        return edges_s[:-1], _in_half_lines(lines, FIELD_SLACK)

    @cached_property
    def field_lines(self) -> float | None:
        return usual(self.fields[1]) if len(self.fields[1]) else None

    @property
    def is_interlaced(self) -> bool:
        return (self.field_lines or 0) % 1 == 0.5

    @cached_property
    def verticals(self) -> Floats:
        """The lines of each whole V sync."""
        return _in_half_lines(self.v.widths_s / self.line_s, SYNC_SLACK)


def usual(values: Floats | Ints) -> float:
    """A median that is one of the values."""
    return float(np.partition(values, len(values) // 2)[len(values) // 2])


def nearest_line(lines: Floats) -> Ints:
    """Half way counts as the earlier."""
    return np.floor(lines + 0.5 - _ALIKE).astype(int)


def _in_half_lines(lines: Floats, slack: float) -> Floats:
    """To a whole line if one is within `slack`; or else a half; or else a tenth."""
    wholes, halves = np.round(lines), np.round(2 * lines) / 2
    near = [abs(lines - wholes) < slack, abs(lines - halves) < FIELD_SLACK]
    return np.select(near, [wholes, halves], np.round(lines, 1))


def _narrower_level(wave: Wave, timebase: Timebase) -> PulseTrain | None:
    """By the usual width, which a long reset does not change as it does the duty."""
    if len(wave.edges_s) < 2 * FEWEST_LINES:
        return None
    low = PulseTrain(wave, False, *timebase.span_s)
    return min(low.inverted(), low, key=lambda each: float(np.median(each.widths_s)))


def _since(wave: Wave, start_s: float) -> Wave:
    first = int(wave.edges_s.searchsorted(start_s))
    return Wave((wave.initial + first) % 2, wave.edges_s[first:])


def _line_syncs(pulses: Pulses, verticals_s: Floats, stop_s: float) -> Wave:
    """Composite sync, with plain line syncs in place of each vertical interval."""
    starts_s, widths_s, plain = pulses.starts_s, pulses.widths_s, pulses.plain
    line_s, width_s = float(np.diff(starts_s)[plain[:-1]].mean()), usual(widths_s[plain])
    # Either end of the capture may cut into a vertical interval.
    zones_s = np.vstack([starts_s[[0, 0]], verticals_s, starts_s[[-1, -1]]])
    reach_s = (EQUALIZER_LINES + 1) * line_s
    opened = (zones_s[:, 0] - reach_s).searchsorted(starts_s)
    kept = np.flatnonzero(plain | (opened == (zones_s[:, 1] + reach_s).searchsorted(starts_s)))
    parts_s = [np.column_stack([starts_s[kept], starts_s[kept] + widths_s[kept]])]
    end_s = min(stop_s, starts_s[-1] + widths_s[-1] + line_s)
    nexts_s = np.append(starts_s[kept[1:]], end_s)
    befores = np.flatnonzero(np.diff(kept, append=len(starts_s) + 1) > 1).tolist()
    gaps = [(at, nexts_s[at]) for at in befores]
    if widths_s[0] < 1.1 * width_s:  # or else it may be a reset, in which there are no lines
        gaps.append((0, starts_s[0] - 0.75 * line_s))
    for at, to_s in gaps:
        lines = (to_s - starts_s[kept[at]]) / line_s
        steps = np.sign(lines) * np.arange(1, min(round(abs(lines)), LONGEST_GAP_LINES))
        parts_s.append(starts_s[kept[at]] + line_s * steps[:, None] + [0, width_s])
    return Wave(1, np.sort(np.concatenate(parts_s), axis=None))


def _after_reset(h: PulseTrain, timebase: Timebase) -> PulseTrain:
    periods_s, first = np.diff(h.starts_s), 0
    slack_s = 1.01 * timebase.sample_s + _ALIKE * usual(periods_s)
    is_usual = np.ones(RESET_PULSES + 1, bool)
    for values in (periods_s, h.widths_s):
        later = values[RESET_PULSES:]
        least_s, most_s = later.min() - slack_s, later.max() + slack_s
        head = values[: RESET_PULSES + 1]
        is_usual &= (least_s <= head) & (head <= most_s)
    if len(odd := np.flatnonzero(~is_usual)):
        first = int(odd[-1]) + 1
    return replace(h, wave=_since(h.wave, h.starts_s[first]))
