"""The slicer behind a core, as the engines can run it, and its bytes as lines."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from amaranth.hdl import Cat, Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from syncsep import LM1881, AutoSeparator
from syncsep.data.services import SERVICES
from syncsep.data.slicer import DataSlicer
from syncsep.data.word import WORD

from ..trace import Trace


@dataclass(frozen=True)
class Packet:
    """One line's bytes. `time_s` is when the slicer gave the first; `good` has a flag for each."""

    time_s: float
    service: str
    line: int
    field: int  # 1 or 2
    payload: bytes
    good: tuple[bool, ...]


class Recorder(wiring.Component):
    """`core` with a `DataSlicer`, whose `data_valid` is the `strobe` that the engines record at."""

    def __init__(self, core: LM1881 | AutoSeparator, services: Iterable[str]) -> None:
        self.core, self.sample_rate_hz = core, core.sample_rate_hz
        self._slicer = DataSlicer(core, services)
        members = {"sample": In(core.sample.shape()), "strobe": Out(1), "word": Out(WORD.size)}
        super().__init__(members)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.core = self.core
        m.submodules.slicer = slicer = self._slicer
        slicer.follow(m, self.core)
        m.d.comb += [
            self.core.sample.eq(self.sample),
            self.strobe.eq(slicer.data_valid),
            self.word.eq(Cat(getattr(slicer, f"data_{name}") for name, _ in WORD)),
        ]
        return m


def packets_in(trace: Trace) -> list[Packet]:
    """From a `Recorder`'s trace. A line that the trace's end cut short is left out."""
    words, names = trace.records["word"], list(SERVICES)
    column = {name: (words >> each.offset) % 2**each.width for name, each in WORD}
    stops = np.flatnonzero(column["last"]) + 1
    return [
        Packet(
            time_s=float(trace.records["time_s"][first]),
            service=names[column["service"][first]],
            line=int(column["line"][first]),
            field=int(column["field"][first]) + 1,
            payload=column["byte"][first:stop].astype(np.uint8).tobytes(),
            good=tuple(map(bool, column["good"][first:stop])),
        )
        for first, stop in zip([0, *stops], stops, strict=False)
    ]
