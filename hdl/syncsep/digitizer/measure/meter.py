"""The measuring blocks, wired together."""

from amaranth.hdl import EnableInserter, Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out, connect, flipped

from ...auto.front.boxcar import Boxcar
from ...auto.sizes import TIME_FRACTION_BITS
from ...delay import delayed
from ...fixed import Q
from ...timebase.timebase import Timebase
from ..dimensions import Dimensions
from .edge import EdgeTimer
from .levels import Levels
from .picker import Picker
from .porch import Porch

PORCH_SMOOTHINGS = 4  # the porch's mean is of so many times the samples, 2/5 of the core's gate


def porch_of(dimensions: Dimensions) -> Porch:
    return Porch(dimensions.level, samples=PORCH_SMOOTHINGS * dimensions.smoothing)


class Meter(wiring.Component):
    """Measures the sync channel. As each `line` ends, `black` is that of the one after it.

    Its times are by the core's clock, and so are late by `timestamp_latency`. `on_porch` is high
    for the valid samples of the back porch.
    """

    def __init__(self, dimensions: Dimensions, *, timestamp_latency: float) -> None:
        self._dimensions, self._latency = dimensions, timestamp_latency
        level, shapes = dimensions.level, dimensions.shapes
        super().__init__(
            {
                "sample": In(dimensions.bits),
                "sample_valid": In(1, init=1),
                "locked": In(1),
                "burst_n": In(1, init=1),
                "strobe": In(1),  # for one clock
                "timestamp": In(shapes.stamp),
                "coasted": In(1),
                "line_period": In(Q(shapes.period_bits, TIME_FRACTION_BITS)),
                "tri_level": In(1),
                "porch_level": In(level),
                "sync_height": In(level),
                "above_picture": In(1),  # where broad pulses and copy protection are
                "line": Out(dimensions.line),
                "on_porch": Out(1),
                "black": Out(level),
                "height": Out(level),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        dimensions, length = self._dimensions, self._dimensions.smoothing
        lead = self._latency - Boxcar.LATENCY - (length - 1) / 2
        assert lead == int(lead)
        m.submodules.porch = porch = porch_of(dimensions)
        m.submodules.levels = levels = Levels(dimensions.level)
        m.submodules.timer = timer = EdgeTimer(dimensions, lead=int(lead))
        m.submodules.timebase = timebase = Timebase(dimensions.shapes)
        m.submodules.picker = picker = Picker(dimensions)

        boxcar = Boxcar(dimensions.sizes)
        m.submodules.boxcar = EnableInserter(self.sample_valid)(boxcar)
        m.d.comb += boxcar.sample.eq(self.sample)
        with m.If(self.sample_valid):
            gate = delayed(m, ~self.burst_n, Boxcar.LATENCY + length // 2, name="gate")

        stamps, estimate = timebase.stamps, timebase.estimate
        connect(m, picker.line, flipped(self.line))
        m.d.comb += [
            self.on_porch.eq(~self.burst_n & self.sample_valid),
            porch.sample.eq(boxcar.level),
            porch.gate.eq(gate & self.sample_valid),
            porch.load.eq(~self.locked | levels.doubted),
            porch.guess.eq(self.porch_level),
            levels.locked.eq(self.locked),
            levels.young.eq(~estimate.ready),
            levels.core_black.eq(self.porch_level),
            levels.core_height.eq(self.sync_height),
            levels.porch.eq(porch.level),
            levels.strobe.eq(self.strobe),
            levels.tip.eq(timer.tip),
            levels.timed.eq(timer.done & ~self.coasted & ~(self.above_picture & estimate.ready)),
            self.black.eq(levels.black),
            self.height.eq(levels.height),
        ]
        m.d.comb += [
            timer.smoothed.eq(boxcar.level),
            timer.sample_valid.eq(self.sample_valid),
            timer.strobe.eq(self.strobe),
            timer.timestamp.eq(self.timestamp),
            timer.period.eq(self.line_period.whole),
            timer.tri_level.eq(self.tri_level),
            timer.black.eq(levels.black),
            timer.height.eq(levels.height),
            stamps.locked.eq(self.locked),
            stamps.strobe.eq(timer.done),
            stamps.timestamp.eq(timer.stamp),
            stamps.coasted.eq(self.coasted),
            stamps.line_period.eq(self.line_period),
            picker.strobe.eq(estimate.done),
            picker.own.eq(timer.stamp),
            picker.coasted.eq(self.coasted),
            picker.estimate.eq(estimate.start),
            picker.period.eq(self.line_period),
            picker.noise.eq(levels.noise),
            picker.height.eq(levels.height),
        ]
        return m
