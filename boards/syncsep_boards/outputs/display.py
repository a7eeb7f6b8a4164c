"""The picture, on an HDMI socket."""

from typing import Any, ClassVar

from amaranth.hdl import Const, Module
from amaranth.lib.wiring import Out

from syncsep import Digitizer, Display

from ..core import Core
from ..design import Design
from ..feature import Feature, Pins

CLOCK_SYMBOL = Const(0b00000_11111, 10)


class DviOutput(Feature):
    """Its pairs are blue, green, red and the clock. An ECP5 needs only each pair's first pin."""

    PINS: ClassVar[Pins] = {"dvi_p": Out(4), "dvi_n": Out(4)}

    def __init__(self, core: Core) -> None:
        super().__init__(core)
        self._digitizer = Digitizer(core.separator, **core.design.picture)
        self._display = Display(core.separator, self._digitizer)

    @classmethod
    def is_in(cls, design: Design) -> bool:
        return design.display

    @classmethod
    def needs(cls, design: Design) -> list[str]:
        return ["dvi_p"]

    def join(self, m: Module, pins: Any) -> None:
        display = self._display
        for part in (self._digitizer, display):
            m.submodules[part.NAME] = part
            part.attach(m, self.core.timing)
        symbols = [display.tmds_0, display.tmds_1, display.tmds_2, CLOCK_SYMBOL]
        m.submodules.dvi = self.core.cells.dvi_link(symbols, pins.dvi_p, pins.dvi_n)
