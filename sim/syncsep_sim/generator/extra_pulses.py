"""What sources put in their blanking."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .frame import Frame, has_burst, window
from .impairment import Impairment, Random, Signal, Stage


def _blanking_lines(frame: Frame, count: int) -> list[float]:
    """The start times of `count` lines after each vertical and its equalizers."""
    vertical = frame.standard.vertical
    after = vertical.lines + max(1, vertical.equalizers / 2)
    firsts = [np.ceil(start + after) for start in frame.vertical_starts]
    return [(first + n) * frame.standard.line_s for first in firsts for n in range(count)]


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
    """False syncs on the blanking `lines`, with white pulses after them and on the back porch."""

    pulses: int = 6
    lines: int = 10

    def edit(self, frame: Frame) -> None:
        standard = frame.standard
        us = standard.line_s / 64  # the pattern scales with the line
        porch_s = standard.picture_start_s - standard.sync_s
        for line_s in _blanking_lines(frame, self.lines):
            after_sync_s = line_s + standard.sync_s + 0.2 * porch_s
            frame.marks.append((after_sync_s, after_sync_s + 0.6 * porch_s, standard.white_v))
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
class StrayEqualizer(Impairment):
    """One more pulse, three quarters of a line before each vertical."""

    def edit(self, frame: Frame) -> None:
        standard = frame.standard
        for start in frame.vertical_starts:
            start_s = (start - 0.75) * standard.line_s % frame.period_s
            frame.syncs.append((start_s, start_s + standard.sync_s / 2))
