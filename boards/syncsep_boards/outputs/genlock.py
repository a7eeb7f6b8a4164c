"""The genlock's sync, and the overlay's key."""

from typing import Any, ClassVar

from amaranth.hdl import Module
from amaranth.lib.wiring import Out

from ..design import Design
from ..feature import SAMPLING_CLOCK_HZ, Feature, Pins
from ..gateware.overlay import INPUTS, Overlay

_SYNC = ("csync_n", "vsync_n", "odd_even", "hsync_n")
#: Each of its ports, and the one whose pin it takes if it has none of its own.
TAKES_PIN_OF = {**{f"gen_{name}": name for name in _SYNC}, "key": "selected"}


class GenlockPins(Feature):
    PINS: ClassVar[Pins] = {name: Out(1, init=name.endswith("_n")) for name in TAKES_PIN_OF}
    CLOCK_HZ = SAMPLING_CLOCK_HZ

    @classmethod
    def is_in(cls, design: Design) -> bool:
        return design.genlock

    def join(self, m: Module, pins: Any) -> None:
        genlock = self.core.genlock
        assert genlock
        m.submodules.overlay = overlay = Overlay(genlock)
        m.d.comb += [getattr(overlay, name).eq(getattr(genlock, f"gen_{name}")) for name in INPUTS]
        for name in self.PINS:
            m.d.comb += getattr(pins, name).eq(getattr(overlay if name == "key" else genlock, name))
