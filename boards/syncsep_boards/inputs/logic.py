"""Sync at logic levels."""

from typing import Any, ClassVar

from amaranth.hdl import Module
from amaranth.lib.wiring import In, Out

from syncsep import SyncCombiner

from ..design import Design
from ..feature import Pins, VideoInput


class _LogicInput(VideoInput):
    @classmethod
    def pins(cls, design: Design) -> Pins:
        """`aux` has no job here. It is held low, so that what is wired to it does not float."""
        return cls.PINS if design.bare else cls.PINS | {"aux": Out(1)}


class CompositeSync(_LogicInput):
    PINS: ClassVar[Pins] = {"sync_in_n": In(1, init=1)}

    def join(self, m: Module, pins: Any) -> None:
        m.d.comb += self.core.separator.sync_in_n.eq(pins.sync_in_n)


class SeparateSyncs(_LogicInput):
    PINS: ClassVar[Pins] = {"hsync_in": In(1, init=1), "vsync_in": In(1, init=1)}

    @classmethod
    def delay(cls, design: Design, clock_hz: float) -> int:
        return SyncCombiner.latency_at(clock_hz)

    def join(self, m: Module, pins: Any) -> None:
        m.submodules.combiner = combiner = SyncCombiner(sample_rate_hz=self.core.clock_hz)
        m.d.comb += [
            combiner.hsync_in.eq(pins.hsync_in),
            combiner.vsync_in.eq(pins.vsync_in),
            self.core.separator.sync_in_n.eq(combiner.csync_n),
        ]
