"""Analog video through a comparator, whose threshold `aux` sets."""

from typing import Any, ClassVar

from amaranth.hdl import Module
from amaranth.lib.wiring import In, Out

from ..core import Core
from ..feature import Pins, VideoInput
from ..gateware.threshold import CODE_BITS, SigmaDelta, ThresholdFinder, threshold_code


class AnalogComparator(VideoInput):
    PINS: ClassVar[Pins] = {"sync_in_n": In(1, init=1), "aux": Out(1)}

    def __init__(self, core: Core) -> None:
        super().__init__(core)
        threshold_v = core.design.lm1881.get("threshold_v")
        self._dac = SigmaDelta(threshold_code(threshold_v)) if threshold_v else SigmaDelta()
        self.status = [" threshold=", (self._dac.code, 3)]
        if not core.is_auto:
            self.settings = {"t": (self._dac.code, range(2**CODE_BITS))}

    def join(self, m: Module, pins: Any) -> None:
        separator = self.core.separator
        m.submodules.dac = dac = self._dac
        m.d.comb += [separator.sync_in_n.eq(pins.sync_in_n), pins.aux.eq(dac.pin)]
        if self.core.is_auto:
            m.submodules.finder = finder = ThresholdFinder(clock_hz=self.core.clock_hz)
            m.d.comb += [finder.locked.eq(separator.locked), finder.csync_n.eq(separator.csync_n)]
            m.d.comb += [finder.burst_n.eq(separator.burst_n), dac.code.eq(finder.code)]
