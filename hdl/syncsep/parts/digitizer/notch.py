"""A trap for the colour subcarrier, or for a sound carrier."""

import math
from typing import Any

from amaranth.hdl import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...errors import ParameterError
from ...lib.delay import delayed
from ...lib.fixed import Fixed, Q
from ...standards.colour import NTSC_HZ, PAL_HZ

SUBCARRIERS_HZ = {"ntsc": NTSC_HZ, "pal": PAL_HZ}
#: Between the 3 dB points, to within half an octave; and how far off its centre may be.
WIDTH_HZ, TUNING_HZ = 1.7e6, 20e3
#: Narrower, since the colour is only 1 MHz away.
SOUND: dict[str, Any] = {"width_hz": 0.8e6, "tuning_hz": 3e3}
LEAST_SAMPLES_A_CYCLE = 2.2


class Notch(wiring.Component):
    """Takes the subcarrier out of `sample`, as a trap of a coil and a capacitor would. It clips.

    Attributes
    ----------
    delay : float
        Of the picture's coarse detail, in samples.
    """

    def __init__(
        self,
        *,
        sample_rate_hz: float,
        bits: int,
        subcarrier_hz: float,
        width_hz: float = WIDTH_HZ,
        tuning_hz: float = TUNING_HZ,
    ) -> None:
        if sample_rate_hz < LEAST_SAMPLES_A_CYCLE * subcarrier_hz:
            raise ParameterError(
                f"a notch at {subcarrier_hz / 1e6:.3g} MHz needs a sample rate of "
                f"{LEAST_SAMPLES_A_CYCLE * subcarrier_hz / 1e6:.3g} MHz, "
                f"not {sample_rate_hz / 1e6:g} MHz"
            )
        centre, width, tuning = (
            2 * math.pi * each / sample_rate_hz for each in (subcarrier_hz, width_hz, tuning_hz)
        )
        self._divisor = divisor = 2 ** round(math.log2(1 + 1 / math.tan(width / 2)))
        self._places = math.ceil(-math.log2(2 * math.sin(centre) * tuning))
        self._feedback = round(2 * (1 - 1 / divisor) * math.cos(centre) * 2**self._places)
        self.delay = 2 + 1 / (divisor - 1) / (1 - math.cos(centre))
        super().__init__({"sample": In(bits), "luma": Out(bits)})

    def elaborate(self, platform: object) -> Module:
        m = Module()
        bits, divisor = len(self.sample), self._divisor
        shape = Q(bits + 1, divisor.bit_length() + 1, signed=True)
        newer = delayed(m, self.sample, name="newer")
        older = delayed(m, newer, name="older")
        colour = Signal(shape)
        damped = Signal(shape)  # the colour before that
        echo = Fixed(colour.raw * self._feedback, shape.fraction_bits + self._places)
        m.d.sync += [
            damped.eq(colour - colour / (divisor // 2)),
            colour.eq(Fixed.of(self.sample - older) / divisor - damped + echo),
        ]
        luma = Signal(Q(bits + 2, 0, signed=True))
        m.d.comb += luma.eq(Fixed.of(newer) + 0.5 - colour)
        m.d.sync += self.luma.eq(Mux(luma.negative, 0, Mux(luma.raw[bits], -1, luma.raw)))
        return m
