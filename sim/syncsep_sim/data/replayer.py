"""The slicer alone, on the lines about each vertical, behind what a core's pins have done."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from amaranth.hdl import Cat, Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from syncsep import LM1881, AutoSeparator, DataSlicer
from syncsep.parts.data.word import WORD
from syncsep.timing.line_timer import SD_LINE_HZ

from ..arrays import Ints
from ..captures.changes import sampled
from ..engines import EngineName, Simulation
from ..scaling import ScaledChannel
from ..spool import Spool, spans_of
from ..threads import ahead
from ..trace import Trace

LINES_BEFORE = 7  # vertical sync falls: a line timer needs two plain lines before the equalizers
LINES_AFTER = 29  # to the end of the last that is read, on a source that is a little slow


class Replayer(wiring.Component):
    """A `DataSlicer` for `core`, which is left out: `sample` has its code, and above that `pins`.

    The picture is not played, so the slicer is told the `last_halves` that it would have counted.
    """

    def __init__(
        self, core: LM1881 | AutoSeparator, services: Iterable[str], caption_lines: Iterable[int]
    ) -> None:
        self.core, self.sample_rate_hz = core, core.sample_rate_hz
        self._slicer = slicer = DataSlicer(core, services, caption_lines=caption_lines)
        self.pins = ["csync_n", "vsync_n"]
        members = {"last_halves": In(slicer.timing.field.last_halves.shape())}
        if isinstance(core, AutoSeparator):
            self.pins = ["hsync_n", "vsync_n", "odd_even", "locked"]
            members["sync_height"] = In(core.sync_height.shape())
        members |= {"sample": In(core.bits + len(self.pins))}
        super().__init__(members | {"strobe": Out(1), "word": Out(WORD.size)})

    def elaborate(self, platform: object) -> Module:
        m, core = Module(), self.core
        m.submodules.slicer = slicer = self._slicer
        slicer.follow(m, core)
        m.d.comb += [
            Cat(core.sample, *(getattr(core, name) for name in self.pins)).eq(self.sample),
            slicer.timing.field.last_halves.eq(self.last_halves),
            self.strobe.eq(slicer.data_valid),
            self.word.eq(Cat(getattr(slicer, f"data_{name}") for name, _ in WORD)),
        ]
        if isinstance(core, AutoSeparator):
            m.d.comb += core.sync_height.eq(self.sync_height)
        return m


@dataclass(frozen=True)
class _Interval:
    """The samples about one vertical, and the half lines since the one before."""

    first: int
    stop: int
    last_halves: int


def replay(
    replayer: Replayer, scaled: ScaledChannel, outputs: Spool, engine: EngineName | None
) -> Iterator[Trace]:
    """The slicer's records, at their times in the capture. `outputs` are those of the core."""
    simulation, rate_hz = Simulation(replayer, engine=engine), scaled.rate_hz
    yield simulation.feed(np.empty(0, int))  # there may be no vertical
    played = 0
    with ahead(_inputs(replayer, scaled, outputs)) as inputs:
        for first, words, settings in inputs:
            simulation.set(**settings)
            records = simulation.feed(words).records
            times_s = (np.round(records["time_s"] * rate_hz) + first - played) / rate_hz
            played += len(words)
            yield Trace({}, outputs.end_s, records | {"time_s": times_s})


def _inputs(
    replayer: Replayer, scaled: ScaledChannel, outputs: Spool
) -> Iterator[tuple[int, Ints, dict[str, int]]]:
    """Each run of samples: the number of its first, their words, and the other inputs."""
    rate_hz = scaled.rate_hz
    for interval, trace in _in_spans(_intervals(outputs, rate_hz), outputs, rate_hz):
        settings = {"last_halves": min(interval.last_halves, 2 ** len(replayer.last_halves) - 1)}
        if "sync_height" in replayer.signature.members and len(times_s := trace.records["time_s"]):
            middle = np.searchsorted(times_s[:-1], (interval.first + interval.stop) / 2 / rate_hz)
            settings["sync_height"] = int(trace.records["sync_height"][middle])
        first = interval.first
        for values in scaled.channel.part(first, interval.stop - first).chunks():
            words = scaled.codes(values).astype(np.uint32)
            for bit, name in enumerate(replayer.pins, replayer.core.bits):
                words |= sampled(trace[name], rate_hz, first, len(words)).astype("u4") << bit
            yield first, words, settings
            first += len(words)


def _intervals(outputs: Spool, rate_hz: float) -> Iterator[_Interval]:
    line, stop, before_s = rate_hz / SD_LINE_HZ, 0, None
    for vertical_s in outputs.times_s("vsync_n", 0, most=outputs.count("vsync_n", 0)):
        first = max(stop, round(vertical_s * rate_hz - LINES_BEFORE * line))
        stop = round(vertical_s * rate_hz + LINES_AFTER * line)
        halves = 0
        if before_s is not None and not _loses_lock(outputs, before_s, vertical_s):
            halves = round(2 * (vertical_s - before_s) * SD_LINE_HZ)
        yield _Interval(first, stop, halves)
        before_s = vertical_s


def _loses_lock(outputs: Spool, start_s: float, stop_s: float) -> bool:
    return "locked" in outputs.initial and any(
        outputs.times_s("locked", 0, after_s=start_s) < stop_s
    )


def _in_spans(
    intervals: Iterator[_Interval], outputs: Spool, rate_hz: float
) -> Iterator[tuple[_Interval, Trace]]:
    """Each with a trace that covers it. One that lies across two of those is cut."""
    interval = next(intervals, None)
    for span_s in spans_of(outputs):
        first, stop = (math.floor(time_s * rate_hz + 0.5) for time_s in span_s)
        trace = outputs.between((first - 0.5) / rate_hz, (stop - 0.5) / rate_hz)
        while interval and interval.first < stop:
            yield replace(interval, stop=min(interval.stop, stop)), trace
            if interval.stop > stop:
                interval = replace(interval, first=stop)
            else:
                interval = next(intervals, None)
