"""What sources put in their blanking."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .frame import Frame, has_burst, past_vertical, window
from .impairment import Impairment, Random, Signal, Stage

SOUND_BIT_S = 182e-9


def _blanking_lines(frame: Frame, count: int) -> list[float]:
    """The start times of `count` lines after each vertical and its equalizers."""
    vertical = frame.standard.vertical
    after = vertical.lines + max(1, vertical.equalizers / 2)
    firsts = [np.ceil(start + after) for start in frame.vertical_starts]
    return [(first + n) * frame.standard.line_s for first in firsts for n in range(count)]


def _lines_before(frame: Frame, count: int) -> list[float]:
    """The start times of the last `count` whole lines before each vertical and its equalizers."""
    ends = np.floor(np.array(frame.vertical_starts) - frame.standard.vertical.equalizers / 2)
    lines = [(end - 1 - n) % frame.lines for end in ends for n in range(count)]
    return [line * frame.standard.line_s for line in lines]


@dataclass(frozen=True)
class VerticalDepth(Impairment):
    """During the vertical, sync is `ratio` times as deep. At a half or less it is not a pulse."""

    ratio: float = 2.0

    def edit(self, frame: Frame) -> None:
        standard = frame.standard
        extra_v = (1 - self.ratio) * standard.sync_v
        for start_s, stop_s in frame.syncs:
            since = (start_s + stop_s) / 2 / standard.line_s - np.array(frame.vertical_starts)
            if np.any(since % frame.lines < standard.vertical.lines):
                frame.marks.append((start_s, stop_s, extra_v))


@dataclass(frozen=True)
class Border(Impairment):
    """No blanking beside the picture: a grey border fills both porches, right up to sync.

    Every so many `lines` it takes a new level, up to `brightest_v`. The levels come from `seed`.
    """

    brightest_v: float = 0.5
    lines: int = 20
    seed: int = 0

    def edit(self, frame: Frame) -> None:
        standard, line_s = frame.standard, frame.standard.line_s
        levels_v = np.random.default_rng(self.seed).uniform(0, self.brightest_v, frame.lines)
        lines = np.arange(frame.lines, dtype=float)
        shown = past_vertical(standard, lines, standard.blank_lines, standard.front_lines)
        for line in np.flatnonzero(shown):
            level_v = levels_v[line // max(self.lines, 1)]
            start_s, stop_s = line * line_s, (line + 1) * line_s
            back = start_s + standard.sync_s, start_s + standard.picture_start_s
            front = stop_s - standard.front_porch_s, stop_s - standard.tri_level * standard.sync_s
            frame.marks += [(*back, level_v), (*front, level_v)]


@dataclass(frozen=True)
class RaisedBurst(Impairment):
    """CGA: the burst swings about `lift_v`, not about blanking. Without colour it is a step."""

    lift_v: float = 0.22

    def edit(self, frame: Frame) -> None:
        standard, colour = frame.standard, frame.standard.colour
        if colour and colour.burst_s:
            start_s, length_s = colour.burst_start_s, colour.burst_s
        else:
            porch_s = standard.picture_start_s - standard.sync_s
            start_s, length_s = standard.sync_s + porch_s / 8, porch_s / 2
        lines = np.arange(frame.lines, dtype=float)
        for time_s in lines[has_burst(standard, lines)] * standard.line_s + start_s:
            frame.marks.append((time_s, time_s + length_s, self.lift_v))


@dataclass(frozen=True)
class BurstOnTips(Impairment):
    """The burst carries on through the broad pulses, on their tips, as on some video discs."""

    peak_v: float = 0.143

    def stage(self, video: Signal, random: Random) -> Stage:
        standard, vertical = video.standard, video.standard.vertical
        hertz = standard.colour.subcarrier_hz if standard.colour else 227.5 / standard.line_s
        start_s = standard.sync_s + 0.01 * standard.line_s

        def add(volts: Floats, time_s: Floats) -> Floats:
            source_s = video.source_time(time_s)
            since = (source_s / standard.line_s - vertical.first_line + 1) % standard.field_lines
            stop_s = start_s + 0.04 * standard.line_s
            gate = window(source_s % standard.line_s, start_s, stop_s, 2 * standard.edge_s)
            burst = self.peak_v * np.sin(2 * np.pi * hertz * source_s)
            return volts + gate * (since < vertical.lines) * burst

        return add


@dataclass(frozen=True)
class CopyProtection(Impairment):
    """False syncs on the blanking `lines`, with white pulses after them and on the back porch.

    The back porch is also white on the last `lines_before` the vertical and its equalizers.
    """

    pulses: int = 6
    lines: int = 10
    lines_before: int = 0

    def edit(self, frame: Frame) -> None:
        standard = frame.standard
        us = standard.line_s / 64  # the pattern scales with the line
        porch_s = standard.picture_start_s - standard.sync_s
        after = _blanking_lines(frame, self.lines)
        for line_s in after + _lines_before(frame, self.lines_before):
            after_sync_s = line_s + standard.sync_s + 0.2 * porch_s
            frame.marks.append((after_sync_s, after_sync_s + 0.6 * porch_s, standard.white_v))
        for line_s in after:
            for start_s in line_s + (12 + 7.6 * np.arange(self.pulses)) * us:
                frame.syncs.append((start_s, start_s + 2.2 * us))
                frame.marks.append((start_s + 2.2 * us, start_s + 5.2 * us, standard.white_v))


@dataclass(frozen=True)
class DataUndershoot(Impairment):
    """LaserDisc: data pulses on three blanking lines, each ringing to `depth` sync heights."""

    depth: float = 0.9

    def edit(self, frame: Frame) -> None:
        standard = frame.standard
        us = standard.line_s / 64
        for line_s in _blanking_lines(frame, 3):
            for start_s in line_s + (14 + 2 * np.arange(20)) * us:
                frame.marks.append((start_s, start_s + us, standard.white_v))
                frame.marks.append(
                    (start_s + us, start_s + 1.5 * us, -self.depth * standard.sync_v)
                )


@dataclass(frozen=True)
class SoundInSync(Impairment):
    """A broadcaster's link: bits of sound in the middle of each sync, `height` of the way up."""

    height: float = 0.6

    def stage(self, video: Signal, random: Random) -> Stage:
        standard, bits = video.standard, random.integers(0, 2, 4093)

        def add(volts: Floats, time_s: Floats) -> Floats:
            source_s = video.source_time(time_s)
            inside = np.abs(source_s % standard.line_s / standard.sync_s - 0.5) < 0.35
            sent = bits[(source_s / SOUND_BIT_S).astype(int) % len(bits)]
            in_sync = inside & (volts < -standard.sync_v / 2)
            return volts + in_sync * sent * self.height * standard.sync_v

        return add


@dataclass(frozen=True)
class StrayEqualizer(Impairment):
    """One more pulse, three quarters of a line before each vertical."""

    def edit(self, frame: Frame) -> None:
        standard = frame.standard
        for start in frame.vertical_starts:
            start_s = (start - 0.75) * standard.line_s % frame.period_s
            frame.syncs.append((start_s, start_s + standard.sync_s / 2))
