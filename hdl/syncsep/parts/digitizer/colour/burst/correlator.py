"""A matched filter for the burst."""

import cmath
import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

from amaranth.hdl import Cat, Module, Signal, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from .....lib.compare import at_least
from .....lib.delay import delayed
from ..arithmetic import SINE_BITS, SINE_PEAK, table
from ..dimensions import AMPLITUDE, UNIT_BITS
from .cordic import COORDINATE, CORDIC_GAIN

GATE_S = 2.15e-6
#: The late gate's weights grow along it, which moves their middle on by a 128th of a line.
LATE_S = 0.5e-6
SLOPE = LATE_S / GATE_S / (1 / 12 - 1 / (2 * math.pi**2))
WEIGHT = signed(SINE_BITS + 1)


class BurstCorrelator(wiring.Component):
    """Measures a tone over a gate of `length` samples. `band` picks one of the `frequencies`.

    Those are in cycles a sample. `index` counts the samples from 0. `LATENCY` clocks after the
    last, `x` and `y` are the tone as a vector, with the phase that it had at the first sample.
    Through the `Cordic`, its length is the tone's peak.

    The gate is a raised cosine, so the level under the burst and the other band have no effect.
    If `late`, its later half counts for more.
    """

    LATENCY = 3

    def __init__(self, *, bits: int, length: int, frequencies: Sequence[float]) -> None:
        self._length, self._frequencies = length, frequencies
        super().__init__(
            {
                "sample": In(bits),
                "index": In(range(length + self.LATENCY)),
                "band": In(1),
                "late": In(1),
                "x": Out(COORDINATE),
                "y": Out(COORDINATE),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        bits, length = len(self.sample), self._length
        # A tone of peak 1 sums to a quarter of the gate's length, times the weights' peak.
        scale_bits = math.floor(math.log2((SINE_PEAK - 1) * length / 4 * CORDIC_GAIN))
        peak, spare = 2**scale_bits / (length / 4 * CORDIC_GAIN), 2 ** len(self.index) - length
        rows = [
            row
            for frequency in self._frequencies
            for slope in (0, SLOPE)
            for row in (*_weights(length, frequency, peak, slope), *[(0, 0)] * spare)
        ]
        address = Cat(self.index, self.late, self.band[: len(self._frequencies) - 1])
        weights = table(m, rows, [WEIGHT] * 2, address, name="weights")

        sample = Signal(signed(bits + 1), name="gated")
        opens = delayed(m, self.index == 0, name="opens")
        is_open = delayed(m, ~at_least(self.index, length), name="is_open")
        was_open = delayed(m, is_open, name="was_open")
        with m.If(~at_least(self.index, length)):
            m.d.sync += sample.eq(self.sample)
        for name, weight in zip("xy", weights, strict=True):
            product = Signal(signed(bits + 1 + WEIGHT.width), name=f"{name}_product")
            total = Signal(signed(bits + scale_bits + 1), name=f"{name}_total")
            with m.If(is_open):
                m.d.sync += product.eq(sample * weight)
            with m.If(opens):
                m.d.sync += total.eq(0)
            with m.Elif(was_open):
                m.d.sync += total.eq(total + product)
            shift = UNIT_BITS - bits + AMPLITUDE.fraction_bits - scale_bits
            m.d.comb += getattr(self, name).eq(total.shift_left(shift))
        return m


def _weights(length: int, frequency: float, peak: float, slope: float) -> list[tuple[int, int]]:
    """Each column sums to exactly 0, since it is rounded as a running total."""
    places = [(n + 0.5) / length - 0.5 for n in range(length)]
    gate = [math.cos(math.pi * each) ** 2 * (1 + slope * each) for each in places]
    tone = [cmath.exp(-2j * math.pi * frequency * n) for n in range(length)]
    mean = sum(g * t for g, t in zip(gate, tone, strict=True)) / sum(gate)
    totals = accumulate((peak * g * (t - mean) for g, t in zip(gate, tone, strict=True)), initial=0)
    return [
        (round(after.real) - round(before.real), round(after.imag) - round(before.imag))
        for before, after in pairwise(map(complex, totals))
    ]
