"""A parallel ADC module."""

from dataclasses import dataclass
from typing import Literal

from amaranth.hdl import ClockSignal, Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from syncsep import ParameterError

from .cells import Cells

Edge = Literal["rising", "falling"]


@dataclass(frozen=True)
class AdcChip:
    bits: int
    #: Its data changes long after its clock rises, so by default it is taken as that clock falls.
    slow_outputs: bool
    latency: int  # of its pipeline, in clocks
    full_scale_v: float = 10.0  # of the usual module, with its amplifier


ADC_CHIPS = {
    "ad9280": AdcChip(8, slow_outputs=True, latency=3),
    "ad9226": AdcChip(12, slow_outputs=False, latency=7),
}
UNNAMED_CHIP = AdcChip(8, slow_outputs=False, latency=0, full_scale_v=2.0)


class AdcInput(wiring.Component):
    """Clocks the chip, and registers its pins before any logic. `sample` is 2 clocks after them.

    The data is taken on `edge` of `clock`. It is `clock` that is inverted for a falling edge, so
    all of the FPGA stays on one. A slow chip's data changes just after its clock falls, so that
    clock is then also made a little late, for more hold time.
    """

    LATENCY = 2

    def __init__(
        self,
        chip: AdcChip,
        *,
        reverse_bits: bool = False,
        invert: bool = False,
        edge: Edge | None = None,
        cells: Cells | None = None,
    ) -> None:
        if edge not in (None, "rising", "falling"):
            raise ParameterError(f"the ADC's edge must be 'rising' or 'falling', not {edge!r}")
        self._falling = edge == "falling" if edge else chip.slow_outputs
        self._late = self._falling and chip.slow_outputs
        self._reverse_bits, self._invert, self._cells = reverse_bits, invert, cells or Cells()
        data = {"data": In(chip.bits), "sample": Out(chip.bits), "changing": Out(chip.bits)}
        super().__init__({"clock": Out(1), **data})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        taken = Signal(len(self.data), reset_less=True)
        sample = Signal(len(self.data), reset_less=True)
        m.submodules.pins = self._cells.input_register(self.data, taken)
        ordered = taken[::-1] if self._reverse_bits else taken
        upright = ~ordered if self._invert else ordered
        m.d.sync += sample.eq(upright)
        m.d.comb += [self.sample.eq(sample), self.changing.eq(sample ^ upright)]

        clock = ClockSignal() ^ self._falling
        if self._late:
            m.submodules.delay = self._cells.delay(clock, self.clock)
        else:
            m.d.comb += self.clock.eq(clock)
        return m


class CodeRange(wiring.Component):
    """The least and greatest `sample` since `clear`, and the bits that were not once `changing`."""

    def __init__(self, bits: int) -> None:
        inputs = {"sample": In(bits), "changing": In(bits), "clear": In(1)}
        super().__init__({**inputs, "least": Out(bits), "greatest": Out(bits), "still": Out(bits)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        sample, bits = self.sample, len(self.sample)
        # Held inverted, so that each comparison is a bare carry chain.
        least_n = Signal(bits)
        greatest_n = Signal(bits, init=2**bits - 1)
        changed = Signal(bits)
        m.d.comb += [
            self.least.eq(~least_n),
            self.greatest.eq(~greatest_n),
            self.still.eq(~changed),
        ]
        m.d.sync += changed.eq(changed | self.changing)
        with m.If(~(sample + least_n)[bits]):
            m.d.sync += least_n.eq(~sample)
        with m.If((sample + greatest_n)[bits]):
            m.d.sync += greatest_n.eq(~sample)
        with m.If(self.clear):
            m.d.sync += [each.eq(each.init) for each in (least_n, greatest_n, changed)]
        return m
