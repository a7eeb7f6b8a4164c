"""The subcarrier's phase at each pixel."""

from amaranth.hdl import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ....lib.fixed import Fixed, Q
from ....lib.multiplier import Multiplier
from ....timing.format_table import ROW_BITS
from ..dimensions import LEFT
from .dimensions import ANGLE, CARRIER_PHASE_BITS, CYCLES, LEAD, ColourDimensions

FINE_ANGLE = Q(0, 22)  # a line of steps is then right to a tenth of a degree
HUE_BITS = 8


class SubcarrierOscillator(wiring.Component):
    """Spreads a line's `cycles` over its pixels, as the `Scheduler` does its samples.

    `preparing` and `begins` are the scheduler's. `phase` is then that of the first pixel drawn, and
    moves on with each `valid`. `hue` turns the colours, from U towards V, in 256ths of a turn.
    """

    def __init__(self, dimensions: ColourDimensions) -> None:
        self._dimensions = dimensions
        super().__init__(
            {
                "preparing": In(1),
                "begins": In(1),
                "valid": In(1),
                "inverted": In(1),
                "start": In(ANGLE),
                "cycles": In(CYCLES),
                "row": In(ROW_BITS),
                "left": In(LEFT),
                "hue": In(HUE_BITS),
                "phase": Out(CARRIER_PHASE_BITS),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        dimensions = self._dimensions
        pitch = dimensions.factor(dimensions.pitch)
        m.submodules.margin = margin = Multiplier(CYCLES, LEFT, ANGLE)
        m.submodules.spacing = spacing = Multiplier(CYCLES, pitch, FINE_ANGLE)
        m.d.comb += [
            margin.factor.eq(self.left),
            spacing.factor.eq(dimensions.column(self.row, dimensions.pitch, pitch)),
            *(each.value.eq(self.cycles) for each in (margin, spacing)),
            *(each.start.eq(self.preparing) for each in (margin, spacing)),
        ]
        hue = Fixed(Mux(self.inverted, -self.hue, self.hue), HUE_BITS)
        at_left = Signal(ANGLE)
        phase = Signal(FINE_ANGLE, name="fine_phase")
        m.d.sync += at_left.eq(self.start + margin.product - hue)
        with m.If(self.begins):
            m.d.sync += phase.eq(at_left - spacing.product * LEAD)
        with m.Elif(self.valid):
            m.d.sync += phase.eq(phase + spacing.product)
        m.d.comb += self.phase.eq(phase.scaled(CARRIER_PHASE_BITS))
        return m
