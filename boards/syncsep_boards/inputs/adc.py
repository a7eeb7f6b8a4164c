"""A parallel ADC, which `aux` clocks."""

from typing import Any, ClassVar

from amaranth.hdl import Module
from amaranth.lib.wiring import In, Out

from ..core import Core
from ..design import ADC_BITS, Design
from ..feature import SAMPLING_CLOCK_HZ, Pins, VideoInput
from ..gateware.adc import AdcInput, CodeRange


class ParallelAdc(VideoInput):
    PINS: ClassVar[Pins] = {"adc_d": In(ADC_BITS[-1]), "aux": Out(1)}
    CLOCK_HZ = SAMPLING_CLOCK_HZ

    def __init__(self, core: Core) -> None:
        super().__init__(core)
        bits = core.design.chip.bits
        self._codes = codes = CodeRange(bits)
        digits = len(str(2**bits))
        self.status = [f" bits={bits:02} min=", (codes.least, digits)]
        self.status += [" max=", (codes.greatest, digits), " still=", (codes.still, digits)]

    @classmethod
    def pins(cls, design: Design) -> Pins:
        return cls.PINS | {"adc_d": In(design.chip.bits)}

    @classmethod
    def delay(cls, design: Design, clock_hz: float) -> int:
        return design.chip.latency + AdcInput.LATENCY

    def join(self, m: Module, pins: Any) -> None:
        core, design = self.core, self.core.design
        m.submodules.codes = codes = self._codes
        m.submodules.adc = adc = AdcInput(
            design.chip,
            reverse_bits=design.reverse_bits,
            invert=design.invert,
            edge=design.adc_edge,
            cells=core.cells,
        )
        m.d.comb += [
            adc.data.eq(pins.adc_d),
            pins.aux.eq(adc.clock),
            core.separator.sample.eq(adc.sample),
            codes.sample.eq(adc.sample),
            codes.changing.eq(adc.changing),
            codes.clear.eq(core.status_sent),
        ]
