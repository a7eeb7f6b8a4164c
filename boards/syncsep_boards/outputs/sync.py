"""The core's own pins."""

from typing import Any, ClassVar

from amaranth.hdl import Module
from amaranth.lib.wiring import Out

from syncsep import SYNC_PINS

from ..design import Design
from ..feature import Feature, Pins
from ..gateware.stretcher import Stretcher

HSYNC_S = 4.7e-6  # behind the LM1881: as wide as an SD sync pulse


class SyncPins(Feature):
    PINS: ClassVar[Pins] = dict(SYNC_PINS.members)

    @classmethod
    def pins(cls, design: Design) -> Pins:
        return {"burst_n": cls.PINS["burst_n"]} if design.genlock else cls.PINS

    def join(self, m: Module, pins: Any) -> None:
        for name in self.pins(self.core.design):
            m.d.comb += getattr(pins, name).eq(getattr(self.core.separator, name))


class Hsync(Feature):
    PINS: ClassVar[Pins] = {"hsync_n": Out(1, init=1)}

    @classmethod
    def is_in(cls, design: Design) -> bool:
        return not design.genlock and (design.core == "auto" or not design.bare)

    def join(self, m: Module, pins: Any) -> None:
        hsync_n = self.core.lines.hsync_n
        if not self.core.is_auto:
            m.submodules.hsync = stretcher = Stretcher(clocks=round(HSYNC_S * self.core.clock_hz))
            m.d.comb += stretcher.strobe_n.eq(hsync_n)
            hsync_n = stretcher.pulse_n
        m.d.comb += pins.hsync_n.eq(hsync_n)
