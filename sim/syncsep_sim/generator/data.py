"""Captions, widescreen signalling and teletext, on the lines that carry them."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np

from syncsep import ParameterError
from syncsep.standards.rasters import US
from syncsep.standards.services import SYSTEMS, Service, services_named

from ..arrays import Floats, Ints
from ..formats.standards import Standard

SLOWEST_EDGE_S = 0.4 * US  # from end to end: CEA-608's 240 ns from 10 to 90 %
AFTER_BURST_S, BEFORE_SYNC_S = 8.3 * US, 0.4 * US


@dataclass(frozen=True)
class Data:
    """Each of the service's lines carries the next of `payloads`, and after the last, the first.

    `lines` are all that the standard gives it, by default. It is `late_s` from its place, and
    `gain` times its height.
    """

    service: str
    payloads: Sequence[bytes]
    _: KW_ONLY
    lines: Sequence[int] | None = None
    late_s: float = 0.0
    gain: float = 1.0


class Inserter:
    """Draws `data` in place of the picture, from the first line that starts after `start_s`.

    Times are by the source's clock, and a line's index counts from the line 1 at time 0.
    """

    def __init__(self, data: Data, standard: Standard, start_s: float) -> None:
        (service,) = services_named([data.service])
        usual = lines_for(service, standard)
        if not data.payloads or any(len(each) != service.length for each in data.payloads):
            raise ParameterError(f"{service.name} takes payloads of {service.length} bytes each")
        self._lines = np.unique(usual if data.lines is None else data.lines)
        if not len(self._lines) or self._lines[0] < 1 or self._lines[-1] > standard.lines:
            raise ParameterError(f"lines must be from 1 to {standard.lines}, not {data.lines}")
        self._data, self._service, self._standard = data, service, standard
        self._first = int(np.ceil(start_s / standard.line_s - 1e-6))

    @property
    def all_sent_s(self) -> float:
        """A line after the end of the first one to carry the last payload."""
        last = self._before(self._first) + len(self._data.payloads) - 1
        frames, place = divmod(last, len(self._lines))
        return (frames * self._standard.lines + self._lines[place] + 1) * self._standard.line_s

    def payload(self, index: int) -> bytes | None:
        """What that line carries."""
        if index < self._first or index % self._standard.lines + 1 not in self._lines:
            return None
        payloads = self._data.payloads
        return bytes(payloads[(self._before(index) - self._before(self._first)) % len(payloads)])

    def _before(self, index: int) -> int:
        frames, in_frame = divmod(index, self._standard.lines)
        return frames * len(self._lines) + int(np.searchsorted(self._lines, in_frame + 1))

    def draw(self, volts: Floats, source_s: Floats) -> None:
        data, service, line_s = self._data, self._service, self._standard.line_s
        indices: Ints = np.floor(source_s / line_s).astype(int)
        for index in range(indices.min(), indices.max() + 1):
            if payload := self.payload(index):
                (samples,) = np.nonzero(indices == index)
                time_s = source_s[samples] - index * line_s
                inside = (time_s >= AFTER_BURST_S) & (time_s < line_s - BEFORE_SYNC_S)
                shape = waveform(service, payload, time_s[inside] - data.late_s, line_s)
                volts[samples[inside]] = data.gain * shape


def lines_for(service: Service, standard: Standard) -> list[int]:
    """Progressive video has only those of field 1."""
    system = standard.lines if standard.interlaced else 2 * standard.lines + 1
    if system not in service.systems or abs(standard.line_s / SYSTEMS[system].line_s - 1) > 0.1:
        names = " or ".join(SYSTEMS[each].name for each in service.systems)
        raise ParameterError(f"{standard.name} cannot carry {service.name}; use {names}")
    return [line for line in service.lines_in(system) if line <= standard.lines]


def waveform(service: Service, payload: bytes, time_s: Floats, line_s: float) -> Floats:
    """Volts above blanking, at times from the line's start. Each edge is half a cosine."""
    bits = np.unpackbits(np.frombuffer(payload, np.uint8), bitorder="little")[: service.bits]
    symbols = "".join(service.one if bit else service.zero for bit in bits)
    levels = np.array(list(f"0{service.run_in}{service.start_code}{symbols}0"), float)
    element_s = line_s / service.elements_per_line
    place = (time_s - service.start_s) / element_s
    edge = np.clip(np.round(place), 0, len(levels) - 2).astype(int)
    # The run-in's edges take a whole element each, which makes that of captions a sine.
    length = np.where(edge <= len(service.run_in), 1, min(1, SLOWEST_EDGE_S / element_s))
    risen = 0.5 + 0.5 * np.sin(np.pi * np.clip((place - edge) / length, -0.5, 0.5))
    return service.high_v * (levels[edge] + risen * (levels[edge + 1] - levels[edge]))
