"""A parallel ADC module."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from amaranth.hdl import ClockSignal, Module, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from syncsep import ParameterError

Edge = Literal["rising", "falling"]

#: Makes what takes pins, its first argument, into its second on each clock.
InputRegister = Callable[[Value, Value], Module]


@dataclass(frozen=True)
class AdcChip:
    bits: int
    #: Its data changes long after its clock rises, so by default it is taken as that clock falls.
    slow_outputs: bool
    latency: int  # of its pipeline, in clocks


ADC_CHIPS = {
    "ad9280": AdcChip(8, slow_outputs=True, latency=3),
    "ad9226": AdcChip(12, slow_outputs=False, latency=7),
}


def plain_register(pins: Value, taken: Value) -> Module:
    m = Module()
    m.d.sync += taken.eq(pins)
    return m


class AdcInput(wiring.Component):
    """Clocks the chip, and registers its pins before any logic. `sample` is 2 clocks after them.

    The data is taken on `edge` of `clock`. It is `clock` that is inverted for a falling edge, so
    all of the FPGA stays on one.
    """

    LATENCY = 2

    def __init__(
        self,
        chip: AdcChip,
        *,
        reverse_bits: bool = False,
        invert: bool = False,
        edge: Edge | None = None,
        register: InputRegister = plain_register,
    ) -> None:
        if edge not in (None, "rising", "falling"):
            raise ParameterError(f"the ADC's edge must be 'rising' or 'falling', not {edge!r}")
        self._falling = edge == "falling" if edge else chip.slow_outputs
        self._reverse_bits, self._invert, self._register = reverse_bits, invert, register
        super().__init__({"clock": Out(1), "data": In(chip.bits), "sample": Out(chip.bits)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        taken = Signal(len(self.data), reset_less=True)
        m.submodules.pins = self._register(self.data, taken)
        ordered = taken[::-1] if self._reverse_bits else taken
        m.d.comb += self.clock.eq(ClockSignal() ^ self._falling)
        m.d.sync += self.sample.eq(~ordered if self._invert else ordered)
        return m
