"""The colour decoder's numbers. Phases are in turns, and wrap."""

import math
from dataclasses import dataclass
from typing import ClassVar

from amaranth.hdl import signed
from amaranth.lib import data

from ....errors import ParameterError
from ....lib.fixed import Q
from ....standards.colour import COLOUR_STANDARDS, NTSC_HZ, ColourStandard
from ....standards.formats import NTSC
from ....timing.format_table import Row
from ..dimensions import SHORT_LINE, Dimensions

WIDTH = NTSC.window.width  # the filters are made for BT.601's 13.5 million pixels a second
SHORTEST_LINE_S = 59e-6
LEAST_SAMPLES_A_CYCLE = 2.7
LEAD = 16  # pixels that are drawn before the picture, to fill the filters
TRAIL = 59  # and after it, to empty them
COLUMN_BITS = (LEAD + WIDTH + TRAIL).bit_length()
PLANNING_CLOCKS = 36  # from one line's last pixel to the next one's first

ANGLE = Q(0, 12)
CYCLES = Q(9, 12)  # of subcarrier in a line
DRIFT = Q(6, 12, signed=True)  # the cycles that a line has beyond those of the oscillator
FREQUENCY = Q(-1, 24)  # in cycles a sample
CARRIER_PHASE_BITS = 10

#: Levels are in units, of which the ADC's range has so many bits.
UNIT_BITS = 12
AMPLITUDE = Q(UNIT_BITS, 4)
COMPOSITE = signed(UNIT_BITS + 2)
CHROMA = signed(UNIT_BITS + 1)
GAIN = Q(3, 14)  # in codes a unit
#: A pixel, with all that lies near its subcarrier: chroma, and the finest luma.
DEMODULATED = data.StructLayout(
    {"composite": COMPOSITE, "u": CHROMA, "v": CHROMA, "phase": CARRIER_PHASE_BITS}
)


def degrees(angle: float, bits: int = ANGLE.fraction_bits) -> int:
    """As a phase of so many `bits`."""
    return round(angle / 360 * 2**bits)


def _up(hertz: float) -> str:
    """A limit in MHz, rounded up, so that what is refused never seems to meet it."""
    return f"{math.ceil(hertz / 1e4) / 100:g}"


@dataclass(frozen=True)
class ColourDimensions(Dimensions):
    """`colour` is a standard's name, or ``auto`` for all that the sample rate allows."""

    colour: str = "auto"

    lead: ClassVar = LEAD
    trail: ClassVar = TRAIL

    def __post_init__(self) -> None:
        if self.colour not in ("auto", *COLOUR_STANDARDS):
            choices = ", ".join(("auto", *COLOUR_STANDARDS))
            raise ParameterError(f"colour must be one of {choices}, not {self.colour!r}")
        if self.pixels not in (None, WIDTH):
            raise ParameterError(f"colour comes only {WIDTH} pixels wide, not {self.pixels}")
        if not self.standards:
            named = COLOUR_STANDARDS.get(self.colour)
            least_hz = LEAST_SAMPLES_A_CYCLE * (named.band_hz if named else NTSC_HZ)
            raise ParameterError(
                f"colour needs a sample rate of {_up(least_hz)} MHz or more, "
                f"not {self.sample_rate_hz / 1e6:g} MHz"
            )
        super().__post_init__()
        needed_hz = (LEAD + WIDTH + TRAIL + PLANNING_CLOCKS) / SHORT_LINE / NTSC.line_s
        if (clock_hz := self.sample_rate_hz * self.clocks_per_sample) < needed_hz:
            raise ParameterError(
                f"colour needs a clock of {_up(needed_hz)} MHz, not {clock_hz / 1e6:g} MHz"
            )

    @property
    def standards(self) -> list[ColourStandard]:
        return [
            each
            for each in COLOUR_STANDARDS.values()
            if self.colour in ("auto", each.name)
            and LEAST_SAMPLES_A_CYCLE * each.band_hz <= self.sample_rate_hz
        ]

    @property
    def bands_hz(self) -> list[float]:
        return sorted({each.band_hz for each in self.standards})

    @property
    def frequencies(self) -> list[int]:
        """For each band, as a `FREQUENCY`."""
        return [
            round(each / self.sample_rate_hz * 2**FREQUENCY.fraction_bits) for each in self.bands_hz
        ]

    @property
    def taps(self) -> int:
        """Enough to keep the subcarrier's height to about 1 %, wherever a pixel falls."""
        return 4 if self.sample_rate_hz >= 25e6 else 6 if self.sample_rate_hz >= 16e6 else 8

    @property
    def lines(self) -> range:
        return range(math.ceil(SHORTEST_LINE_S * self.sample_rate_hz), super().lines.stop)

    def width(self, row: Row) -> int:
        return WIDTH
