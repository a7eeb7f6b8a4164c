"""Looks for data in a capture, and if there may be some, gives the slicer its blanking lines."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from syncsep import ParameterError
from syncsep.parts.data.sizes import check_rate, lowest_rate_hz
from syncsep.standards.formats import format_like
from syncsep.standards.services import CAPTIONS, SERVICES, SYSTEMS, services_named

from ...data.files import DATA_FILES
from ...data.findings import DataFindings
from ...data.packets import packets_in
from ...data.run_in import has_run_in
from ...data.search import SEARCHED_LINES, one_caption_line
from ...engines.recipes import built
from ...measure.scan_timing import ScanTiming
from ...scaling import ScaledChannel
from ...spool import Spool
from ..grading.findings import Findings
from ..playback import Playback
from .adapter import Adapter

USUAL_SYNC_V = 0.3
LINE_TOLERANCE = 0.03  # bit rates follow the line rate, and the slicer's are fixed


class DataAdapter(Adapter):
    """The slicer is a design of its own: most captures have no data, and are spared it."""

    def __init__(self, must_read: Collection[str]) -> None:
        self._must_read = must_read

    @contextmanager
    def attach(self, playback: Playback) -> Iterator[None]:
        check_readable(self._must_read, playback.scaled)
        yield None

    def report(self, playback: Playback, outputs: Spool, findings: Findings) -> dict[str, Any]:
        scaled, systems, levels = playback.scaled, _systems(findings), findings.levels
        if scaled.channel.is_logic or not systems:
            return {}
        possible = [each for each in SERVICES.values() if systems & set(each.systems)]
        services = [each for each in possible if scaled.rate_hz >= lowest_rate_hz(each)]
        unread = [each.name for each in possible if each not in services]
        sync_v = levels.porch_v - levels.tip_v if levels else USUAL_SYNC_V
        if not has_run_in(services, systems, playback.core, scaled, outputs.parts(), sync_v):
            return {"data": DataFindings.of([], unread)}
        from ...data.replayer import Replayer, replay

        replayer = built(Replayer, playback.core, [each.name for each in services], SEARCHED_LINES)
        words = Spool(replay(replayer, scaled, outputs, playback.engine))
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
