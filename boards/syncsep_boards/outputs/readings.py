"""What the board shows of the signal, and the settings that go with it."""

from typing import Any, ClassVar

from amaranth.hdl import Cat, Module
from amaranth.lib.wiring import Out, connect

from syncsep import LineSelector
from syncsep.lm1881.timing import NOMINAL_RSET_OHMS

from .. import protocol
from ..core import Core
from ..design import Design
from ..feature import Feature, Pins


class Leds(Feature):
    """High for lit."""

    PINS: ClassVar[Pins] = {"led_0": Out(1), "led_1": Out(1)}

    @classmethod
    def is_in(cls, design: Design) -> bool:
        return not design.bare

    def join(self, m: Module, pins: Any) -> None:
        m.d.comb += Cat(pins.led_0, pins.led_1).eq(self.core.lights)


class LineRate(Feature):
    def __init__(self, core: Core) -> None:
        super().__init__(core)
        meter, lines = core.meter, core.lines
        self.status = [" sync=", (meter.has_sync, 1), " hz=", (meter.lines, 5), "0"]
        self.status += [" frame=", (lines.lines_per_frame, 4), (lines.interlaced, ["p", "i"])]


class SelectedLine(Feature):
    PINS: ClassVar[Pins] = {"selected": Out(1)}

    def __init__(self, core: Core) -> None:
        super().__init__(core)
        self._selector = LineSelector(line=core.design.line)
        self.status = [" line=", (self._selector.line, 4)]
        self.settings = {"l": (self._selector.line, protocol.LINES)}

    @classmethod
    def is_in(cls, design: Design) -> bool:
        return not design.bare

    @classmethod
    def pins(cls, design: Design) -> Pins:
        return {} if design.genlock else cls.PINS

    def join(self, m: Module, pins: Any) -> None:
        m.submodules.selector = selector = self._selector
        connect(m, self.core.lines, selector.lines)
        if self.pins(self.core.design):
            m.d.comb += pins.selected.eq(selector.selected)


class Rset(Feature):
    def __init__(self, core: Core) -> None:
        super().__init__(core)
        if core.adjustable:
            self.status = [" rset=", (core.separator.rset_kohms, 4), "k"]
            self.settings = {"r": (core.separator.rset_kohms, protocol.RSET_KOHMS)}
        else:
            ohms = core.design.lm1881.get("rset_ohms", NOMINAL_RSET_OHMS)
            self.status = [f" rset={round(ohms / 1e3):04}k"]

    @classmethod
    def is_in(cls, design: Design) -> bool:
        return design.core == "lm1881"
