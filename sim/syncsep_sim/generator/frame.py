"""One frame's sync pulses, laid out from a standard."""

from dataclasses import dataclass, field

import numpy as np

from syncsep import ParameterError

from ..arrays import Flags, Floats
from ..formats.standards import Standard

Span = tuple[float, float]

# The whole of a raised-cosine edge, over its time from 10 to 90 %.
_EDGE_SPREAD = 1 / 0.59


@dataclass
class Frame:
    """Times count from the start of line 1, and repeat after `period_s`.

    Verticals start `late` by these parts of a line in turn. If the two differ, a progressive
    standard takes two frames to repeat.
    """

    standard: Standard
    late: tuple[float, float] = (0, 0)
    syncs: list[Span] = field(default_factory=list)
    marks: list[tuple[float, float, float]] = field(default_factory=list)  # start, stop, volts

    @property
    def fields(self) -> int:
        return 2 if self.standard.interlaced or self.late[0] != self.late[1] else 1

    @property
    def lines(self) -> int:
        return round(self.fields * self.standard.field_lines)

    @property
    def period_s(self) -> float:
        return self.lines * self.standard.line_s

    @property
    def vertical_starts(self) -> list[float]:
        """In lines, a field at a time."""
        first, standard = self.standard.vertical.first_line - 1, self.standard
        return [first + n * standard.field_lines + self.late[n] for n in range(self.fields)]

    def steps(self) -> tuple[Floats, Floats]:
        """The times at which the level changes, and the level after each, over three periods."""
        boxes = np.array([(*span, -self.standard.sync_v) for span in self.syncs] + self.marks)
        repeats = self.period_s * np.array([[-1], [0], [1]])
        times = np.concatenate([boxes[:, 0] + repeats, boxes[:, 1] + repeats], axis=None)
        changes = np.concatenate([np.tile(boxes[:, 2], 3), -np.tile(boxes[:, 2], 3)])
        # Boxes that touch share one edge.
        picoseconds, index = np.unique(np.round(times * 1e12), return_inverse=True)
        summed = np.bincount(index, changes)
        moves = np.abs(summed) > 1e-9
        return picoseconds[moves] * 1e-12, np.cumsum(summed, dtype=float)[moves]

    def pulse_starts(self) -> Floats:
        times, levels = self.steps()
        low = levels < -self.standard.sync_v / 2
        starts = times[low & ~np.roll(low, 1)]
        return starts[(starts > -1e-10) & (starts < self.period_s - 1e-10)]


def lay_out(standard: Standard, late: tuple[float, float] = (0, 0)) -> Frame:
    frame = Frame(standard, late)
    if standard.vertical.kind in ("unserrated", "xor"):
        frame.syncs = _gated(frame)
        return frame
    if any(late):
        raise ParameterError(
            f"only an unserrated or XORed vertical can move, and that of {standard.name} "
            "is tied to its lines"
        )

    vertical, line_s, sync_s = standard.vertical, standard.line_s, standard.sync_s
    for position in np.arange(2 * standard.lines) / 2:
        time, at_line = position * line_s, position % 1 == 0
        # Lines since the nearest vertical began; negative in the equalizers before it.
        lead = vertical.equalizers / 2
        since = (position - frame.vertical_starts[0] + lead) % standard.field_lines - lead
        twice = vertical.kind == "half-line"
        broad = 0 <= since < vertical.lines and (at_line or twice)
        if broad:
            start = time + vertical.broad_delay_s
            frame.syncs.append((start, start + vertical.broad_s))
        if standard.tri_level:
            if at_line or (twice and since < vertical.lines + 1):
                frame.syncs.append((time - sync_s, time))
                frame.marks.append((time, time + sync_s, standard.sync_v))
        elif not broad and vertical.equalizers and since < vertical.lines + lead:
            frame.syncs.append((time, time + vertical.equalizer_s))
        elif not broad and at_line:
            frame.syncs.append((time, time + sync_s))
    return frame


def _gated(frame: Frame) -> list[Span]:
    """Line pulses and a vertical pulse, through an OR or an XOR gate."""
    standard, line_s = frame.standard, frame.standard.line_s
    lines = np.arange(frame.lines) * line_s
    verticals = np.array(frame.vertical_starts) * line_s
    starts = np.concatenate([lines, verticals])
    stops = np.concatenate([lines + standard.sync_s, verticals + standard.vertical.lines * line_s])
    edges = np.unique(np.concatenate([starts, stops]))
    middles = (edges[:-1, None] + edges[1:, None]) / 2
    active = ((starts < middles) & (middles < stops)).sum(axis=1)
    low = active == 1 if standard.vertical.kind == "xor" else active > 0
    return list(zip(edges[:-1][low], edges[1:][low], strict=True))


def past_vertical(standard: Standard, line: Floats, by: float, short: float = 3) -> Flags:
    """Whether each `line`, counted from 0, is `by` lines into its field and `short` of the next."""
    since = (line - (standard.vertical.first_line - 1)) % standard.field_lines
    return (since >= by) & (since <= standard.field_lines - 1 - short)


def is_switched(standard: Standard, source_s: Floats, lines_before: float) -> Flags:
    """The state of a switch that is thrown `lines_before` each vertical, there and back."""
    lines = source_s / standard.line_s - (standard.vertical.first_line - 1) + lines_before
    return np.floor(lines / standard.field_lines) % 2 == 1


def has_burst(standard: Standard, line: Floats) -> Flags:
    return past_vertical(standard, line, standard.vertical.lines + standard.vertical.equalizers / 2)


def rise(time_s: Floats, edge_s: float) -> Floats:
    """A raised-cosine step from 0 to 1, half way at time 0."""
    part = time_s / (edge_s * _EDGE_SPREAD)
    result = (part > 0).astype(float)
    moving = np.abs(part) < 0.5
    result[moving] = 0.5 + 0.5 * np.sin(np.pi * part[moving])
    return result


def window(time_s: Floats, start_s: float, stop_s: float, edge_s: float) -> Floats:
    return rise(time_s - start_s, edge_s) - rise(time_s - stop_s, edge_s)
