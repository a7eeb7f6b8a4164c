"""One standard, repeating for ever: its volts at any time, and its timing."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from syncsep import ParameterError

from ..arrays import Floats, Ints
from ..formats.standards import Standard
from .frame import has_burst, lay_out, past_vertical, rise, window
from .impairment import Impairment
from .pictures import PICTURES, Picture
from .source import Truth

#: The name of a pattern; an image's file; or its rows of 8-bit red, green and blue.
PictureSource = str | Path | np.ndarray


class Scan:
    """Times are by the source's clock, which reads zero as line 1 starts.

    `impairments` only edit the pulses here. `late` is as for `Frame`.
    """

    def __init__(
        self,
        standard: Standard,
        picture: PictureSource,
        impairments: Sequence[Impairment],
        late: tuple[float, float],
    ) -> None:
        self.standard, self._picture = standard, _picture_of(picture, standard)
        early = sum(each.vertical_lead_s() for each in impairments) / standard.line_s
        self._frame = lay_out(standard, (late[0] - early, late[1] - early))
        for impairment in impairments:
            impairment.edit(self._frame)
        self._times, self._levels = self._frame.steps()
        self._middles = (self._times[:-1] + self._times[1:]) / 2
        self._changes = np.diff(self._levels, prepend=0)

    def sync(self, source_s: Floats) -> Floats:
        """The volts without picture or colour."""
        in_frame = source_s % self._frame.period_s
        nearest = np.searchsorted(self._middles, in_frame)
        to_come = 1 - rise(in_frame - self._times[nearest], self.standard.edge_s)
        return self._levels[nearest] - self._changes[nearest] * to_come

    def volts(self, source_s: Floats, time_s: Floats) -> Floats:
        """A picture that moves does so with `time_s`."""
        return self.sync(source_s) + self._drawn(source_s, time_s)

    def timing(self, first_s: float, last_s: float) -> Truth:
        standard, frame = self.standard, self._frame
        periods = np.arange(
            math.floor(first_s / frame.period_s), math.floor(last_s / frame.period_s) + 1
        )

        def occurrences(in_frame_s: Floats) -> tuple[Floats, Ints]:
            """Every time that one of `in_frame_s` comes round, and which one it is."""
            times_s = periods[:, None] * frame.period_s + in_frame_s
            inside = (times_s >= first_s) & (times_s < last_s)
            return times_s[inside], np.nonzero(inside)[1]

        lines_s, lines = occurrences(np.arange(frame.lines) * standard.line_s)
        verticals_s, fields = occurrences(np.array(frame.vertical_starts) * standard.line_s)
        pulses_s, _ = occurrences(frame.pulse_starts())
        odd = (fields == 0) | (not standard.interlaced)
        return Truth(lines_s, lines % standard.lines + 1, pulses_s, verticals_s, odd)

    def _drawn(self, source_s: Floats, time_s: Floats) -> Floats:
        """The picture and the burst."""
        standard = self.standard
        line = np.floor(source_s / standard.line_s)
        in_line = source_s - line * standard.line_s
        start, stop = standard.picture_start_s, standard.line_s - standard.front_porch_s
        visible = window(in_line, start, stop, standard.edge_s)
        visible *= past_vertical(standard, line, standard.blank_lines, standard.front_lines)

        x = (in_line - start) / (stop - start)
        since = (line - (standard.vertical.first_line - 1)) % standard.field_lines
        luma, chroma = self._picture(x, since, time_s)
        above_black_v = standard.white_v * (1 - standard.setup)
        volts = (standard.white_v * standard.setup + above_black_v * luma) * visible
        if not (colour := standard.colour):
            return volts

        clear = has_burst(standard, line)
        phase = 2 * np.pi * colour.subcarrier_hz * (time_s if colour.steady else source_s)
        if colour.system == "secam":
            carrier = np.sin(phase + 2 * np.pi * 156.25e3 * in_line * (line % 2))
            gate = window(in_line, colour.burst_start_s, stop, 2 * standard.edge_s)
            return volts + colour.burst_peak_v * gate * clear * carrier
        is_pal = colour.system == "pal"
        burst_stop_s = colour.burst_start_s + colour.burst_s
        gate = window(in_line, colour.burst_start_s, burst_stop_s, 2 * standard.edge_s) * clear
        burst = colour.burst_peak_v * np.exp(0.75j * np.pi if is_pal else 1j * np.pi)
        sent = colour.gain * (burst * gate + above_black_v * chroma * visible)
        v_sign = 2 * (line % 2) - 1 if is_pal else 1
        return volts + sent.real * np.sin(phase) + v_sign * sent.imag * np.cos(phase)


def _picture_of(source: PictureSource, standard: Standard) -> Picture:
    if isinstance(source, str):
        if source not in PICTURES:
            raise ParameterError(f"picture must be one of {', '.join(PICTURES)}, not {source!r}")
        return PICTURES[source]
    from .still import Still  # the patterns are spared its imports

    return Still(source, standard)
