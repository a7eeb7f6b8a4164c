"""The two front ends, which differ only in what comes in."""

from amaranth.hdl import Module, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out, connect, flipped

from ...lib.synchronizer import Synchronizer
from ..acquisition.trough import TroughSlicer
from ..levels.meter import LevelMeter
from ..signatures import (
    KEYS,
    MODE,
    SLICED,
    SYNC,
    TROUGHS,
    VERDICT,
    VERTICAL,
    levels_signature,
    search_signature,
)
from ..sizes import Sizes, edge_length
from .boxcar import Boxcar
from .polarity import Polarity
from .slicer import SyncSlicer


class FrontEnd(wiring.Component):
    """Filters the input, finds its levels, and slices it.

    `level` is the input through the edge filter, `LATENCY` samples later.
    """

    LATENCY: int
    PHASE_LAG: int  # samples from `level` to the oscillator's phase: it sets `timestamp_latency`

    def __init__(self, sizes: Sizes, members: dict[str, wiring.Member]) -> None:
        self._sizes = sizes
        shared = {
            "search": In(search_signature(sizes)),
            "keys": In(KEYS),
            "sync": In(SYNC),
            "verdict": In(VERDICT),
            "vertical": In(VERTICAL),
            "mode": In(MODE),
            "level": Out(sizes.level),
            "levels": Out(levels_signature(sizes)),
            "sliced": Out(SLICED),
            "troughs": Out(TROUGHS),
        }
        super().__init__(members | shared)

    def _filter(self, m: Module, name: str, boxcar: Boxcar, sample: Value) -> Boxcar:
        m.submodules[name] = boxcar
        m.d.comb += [boxcar.sample.eq(sample), boxcar.band.eq(self.search.band)]
        m.d.comb += boxcar.restart.eq(self.search.band_changed)
        return boxcar

    def _slicer(self, m: Module, sample: Value) -> SyncSlicer:
        edges = self._filter(m, "edge_filter", Boxcar(self._sizes, edge_length), sample)
        m.submodules.slicer = slicer = SyncSlicer(self._sizes)
        connect(m, slicer.sliced, flipped(self.sliced))
        m.d.comb += [
            self.level.eq(edges.level),
            slicer.level.eq(edges.level),
            slicer.height.eq(self.levels.height),
            slicer.band.eq(self.search.band),
        ]
        return slicer


class AdcFrontEnd(FrontEnd):
    """Slices video twice: half way up the sync, and at its lowest."""

    LATENCY = Boxcar.LATENCY
    PHASE_LAG = 2

    def __init__(self, sizes: Sizes) -> None:
        super().__init__(sizes, {"sample": In(sizes.adc_bits)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        slicer = self._slicer(m, self.sample)
        boxcar = self._filter(m, "level_filter", Boxcar(self._sizes), self.sample)
        m.submodules.trough = trough = TroughSlicer(self._sizes)
        m.submodules.meter = meter = LevelMeter(self._sizes)
        connect(m, flipped(self.search), trough.search)
        connect(m, flipped(self.keys), meter.keys)
        connect(m, flipped(self.sync), meter.sync)
        connect(m, flipped(self.mode), meter.mode)
        connect(m, flipped(self.vertical), meter.vertical)
        connect(m, meter.levels, flipped(self.levels))
        m.d.comb += [
            trough.level.eq(boxcar.level),
            trough.ready.eq(boxcar.ready),
            trough.porch.eq(self.verdict.overshoot & self.keys.front_porch),
            meter.level.eq(boxcar.level),
            meter.band.eq(self.search.band),
            slicer.slice.eq(meter.clamped_slice),
            slicer.raised.eq(~self.mode.locked),
            self.troughs.in_trough.eq(trough.in_trough),
        ]
        m.d.sync += self.troughs.under_a_quarter.eq((self.levels.height / 4).exceeds(trough.margin))
        return m


class LogicFrontEnd(FrontEnd):
    """One bit is an ADC whose levels are known. The filters still remove glitches."""

    LATENCY = Synchronizer.LATENCY + Boxcar.LATENCY
    PHASE_LAG = 1

    def __init__(self, sizes: Sizes) -> None:
        super().__init__(sizes, {"sync_in_n": In(1, init=1)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        levels = self.levels
        m.submodules.synchronizer = synchronizer = Synchronizer()
        m.submodules.polarity = polarity = Polarity(self._sizes)
        slicer = self._slicer(m, polarity.sync_n)
        m.d.comb += [
            synchronizer.pin.eq(self.sync_in_n),
            polarity.level.eq(synchronizer.level),
            polarity.learn.eq(self.mode.searching),
            levels.porches_read.eq(self.sync.done & self.sync.ordinary),
            levels.height.eq(1),
            levels.slice.eq(levels.height / 2),
            slicer.slice.eq(levels.slice),
            self.troughs.in_trough.eq(slicer.sliced.in_pulse),
        ]
        return m
