"""Captions as text on the serial port, in place of the status."""

from typing import Any

from amaranth.hdl import Module

from syncsep.parts.data.slicer import DataSlicer

from ..core import Core
from ..design import Design
from ..feature import Feature
from ..gateware.captions import CaptionText


class Captions(Feature):
    def __init__(self, core: Core) -> None:
        super().__init__(core)
        self._slicer, self._text = DataSlicer(core.separator, "captions"), CaptionText()
        self.sends = self._text.text

    @classmethod
    def is_in(cls, design: Design) -> bool:
        return design.captions

    @classmethod
    def needs(cls, design: Design) -> list[str]:
        return ["uart_tx"]

    def join(self, m: Module, pins: Any) -> None:
        m.submodules.slicer = slicer = self._slicer
        m.submodules.captions = text = self._text
        slicer.attach(m, self.core.timing)
        m.d.comb += [
            text.valid.eq(slicer.data_valid & ~slicer.data_field),
            text.byte.eq(slicer.data_byte),
            text.last.eq(slicer.data_last),
            text.good.eq(slicer.data_good),
        ]
