"""Looks for data in a capture, and if there may be some, gives the slicer its blanking lines."""

from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np

from syncsep import ParameterError
from syncsep.parts.data.sizes import check_rate, lowest_rate_hz
from syncsep.standards.formats import format_like
from syncsep.standards.services import CAPTIONS, SERVICES, SYSTEMS, Service, services_named

from ...data.files import DATA_FILES
from ...data.findings import DataFindings
from ...data.packets import packets_in
from ...data.run_in import has_run_in
from ...data.search import SEARCHED_LINES, one_caption_line
from ...measure.pulses import median
from ...measure.scan_timing import ScanTiming
from ...scaling import ScaledChannel
from ...spool import Spool
from ...threads import behind
from ...trace import Trace
from ..grading.findings import Findings
from ..playback import Playback
from .adapter import Adapter

if TYPE_CHECKING:
    from ...data.replayer import Replay

USUAL_SYNC_V = 0.3
LINE_TOLERANCE = 0.03  # bit rates follow the line rate, and the slicer's are fixed
OPENING_S = 0.045  # two whole fields


class DataAdapter(Adapter):
    """The slicer is a design of its own: most captures have no data, and are spared it.

    If a capture's opening seems to have some, the slicer starts at once, beside the core. That only
    saves time: the findings decide whether its work is used.
    """

    def __init__(self, must_read: Collection[str]) -> None:
        self._must_read = must_read
        self._opening: list[Trace] | None = []
        self._started: tuple[list[Service], Replay] | None = None
        self._hand_over: Callable[[Trace], None] = lambda part: None

    @contextmanager
    def attach(self, playback: Playback) -> Iterator[None]:
        check_readable(self._must_read, playback.scaled)
        self._playback = playback
        with ExitStack() as self._running:
            yield None

    def follow(self, part: Trace) -> None:
        if self._opening is None:
            self._hand_over(part)
            return
        self._opening.append(part)
        if part.end_s >= OPENING_S:
            opening, self._opening = Trace.join(self._opening), None
            self._start_early(opening)

    def _start_early(self, opening: Trace) -> None:
        core, scaled = self._playback.core, self._playback.scaled
        systems = set() if scaled.channel.is_logic else _likeliest_system(opening)
        services = _readable(systems, scaled)
        if has_run_in(services, systems, core, scaled, [opening], USUAL_SYNC_V):
            self._started = services, (replay := _replay(services, self._playback))
            self._hand_over = self._running.enter_context(behind(replay.feed))
            self._hand_over(opening)

    def report(self, playback: Playback, outputs: Spool, findings: Findings) -> dict[str, Any]:
        scaled, systems, levels = playback.scaled, _systems(findings), findings.levels
        if scaled.channel.is_logic or not systems:
            return {}
        services = _readable(systems, scaled)
        unread = [n for n, s in SERVICES.items() if s not in services and systems & set(s.systems)]
        sync_v = levels.porch_v - levels.tip_v if levels else USUAL_SYNC_V
        if not has_run_in(services, systems, playback.core, scaled, outputs.parts(), sync_v):
            return {"data": DataFindings.of([], unread)}
        if self._started and self._started[0] == services:
            replay = self._started[1]
        else:
            replay = _replay(services, playback)
            for part in outputs.parts():
                replay.feed(part)
        words = replay.finish()
        standard = [line for system in systems for line in CAPTIONS.lines_in(system)]
        packets = one_caption_line(lambda: packets_in(words.parts()), standard)
        return {"data": DataFindings.of(packets(), unread, systems), "_data_packets": packets}


def check_readable(names: Collection[str], scaled: ScaledChannel) -> None:
    """Refuse any of these services that could not be read, whatever the capture held."""
    for service in services_named(names) if names else ():
        if scaled.channel.is_logic:
            name = service.name
            flags = (f"--{file.replace('_', '-')}" for file, of in DATA_FILES.items() if of == name)
            raise ParameterError(
                f"a flat or logic signal has no {name}; leave out {' and '.join(flags)}"
            )
        check_rate(service, scaled.rate_hz)


def _systems(findings: Findings) -> set[int]:
    """Those of 525 and 625 lines that the signal is like, at close to their line rate."""
    found = set()
    for each in findings.segments or filter(None, [findings.video]):
        timing = ScanTiming(1 / each.line_hz, each.lines, each.interlaced)
        for system, raster in SYSTEMS.items():
            is_like = format_like(timing.line_s, timing.halves or raster.halves) is raster
            if is_like and abs(each.line_hz * raster.line_s - 1) < LINE_TOLERANCE:
                found.add(system)
    return found


def _likeliest_system(opening: Trace) -> set[int]:
    """The one with the nearest line rate, if that is close."""
    line_s = median(np.diff(opening["csync_n"].falls_s)) or 0.0
    errors = {system: abs(line_s / raster.line_s - 1) for system, raster in SYSTEMS.items()}
    nearest = min(errors, key=errors.__getitem__)
    return {nearest} if errors[nearest] < LINE_TOLERANCE else set()


def _readable(systems: set[int], scaled: ScaledChannel) -> list[Service]:
    return [
        each
        for each in SERVICES.values()
        if systems & set(each.systems) and scaled.rate_hz >= lowest_rate_hz(each)
    ]


def _replay(services: list[Service], playback: Playback) -> "Replay":
    from ...data.replayer import Replay, Replayer

    replayer = Replayer(playback.core, [each.name for each in services], SEARCHED_LINES)
    return Replay(replayer, playback.scaled, playback.engine)
