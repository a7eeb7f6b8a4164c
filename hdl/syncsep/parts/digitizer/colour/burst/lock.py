"""The burst lock's blocks, wired together."""

from amaranth.hdl import Cat, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from .....lib.delay import delayed
from .....lib.fixed import Fixed
from .....lib.multiplier import Multiplier
from .....standards.formats import NTSC, PAL
from .....timing.format_table import look_up
from ..dimensions import AMPLITUDE, ANGLE, CYCLES, FREQUENCY, ColourDimensions
from .frequency_check import FrequencyCheck
from .identifier import STANDARD_BITS, StandardIdentifier
from .loop_filter import BurstLoopFilter
from .meter import burst_signature

BURST_ANGLE, SWING = 1 / 2, 1 / 8  # from U; PAL's is nearer to +V by so much, or further


class BurstLock(wiring.Component):
    """Works out the subcarrier along each `line`, from its own burst and the next line's.

    So it assumes nothing about how many cycles a line has.

    Members
    -------
    line
        Its `start` is by the clock of the burst's `time`. `burst` is the next line's by then.
    damaged
        That burst is not to be used.
    done
        The outputs are now those of `line`, and hold until the next `done`.
    phase, cycles
        Of U, at the line's start; and how far that turns in the line.
    has_burst, standard, swings, inverted
        As `StandardIdentifier` gives them.
    """

    def __init__(self, dimensions: ColourDimensions) -> None:
        self._dimensions = dimensions
        super().__init__(
            {
                "line": In(dimensions.line),
                "burst": In(burst_signature(dimensions)),
                "damaged": In(1),
                "noise": In(AMPLITUDE),
                "has_625_lines": In(1),
                "done": Out(1),
                "has_burst": Out(1),
                "swings": Out(1),
                "inverted": Out(1),
                "standard": Out(STANDARD_BITS),
                "phase": Out(ANGLE),
                "cycles": Out(CYCLES),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        dimensions, line, burst = self._dimensions, self.line, self.burst
        usable = burst.present & ~self.damaged
        # The line's own burst.
        own_phase = Signal(ANGLE)
        own_reference = Signal(ANGLE)
        own_time = Signal.like(burst.time)
        own_inverted = Signal()

        # How far the oscillator turns in the whole line, and in the part before its burst.
        m.submodules.whole = whole = Multiplier(dimensions.time, FREQUENCY, CYCLES)
        m.submodules.before = before = Multiplier(dimensions.time, FREQUENCY, ANGLE)
        m.d.comb += [whole.value.eq(line.length), before.value.eq(Fixed.of(own_time) - line.start)]
        for each in (whole, before):
            m.d.comb += each.start.eq(line.ended)
            m.d.comb += each.factor.raw.eq(look_up(dimensions.frequencies, burst.band))
        multiplied = delayed(m, whole.busy, name="was_busy") & ~whole.busy

        m.submodules.identifier = identifier = StandardIdentifier(dimensions)
        m.d.comb += [
            identifier.present.eq(usable),
            identifier.band.eq(burst.band),
        ]
        m.d.comb += [
            identifier.strobe.eq(multiplied),
            identifier.has_625_lines.eq(self.has_625_lines),
        ]
        with m.If(multiplied):
            m.d.sync += identifier.step.eq(burst.phase - own_phase)
            m.d.sync += identifier.stretch.eq(self._standard_cycles() - whole.product)
        identified = delayed(m, multiplied, StandardIdentifier.LATENCY, name="identified")

        m.submodules.loop = loop = BurstLoopFilter()
        m.d.comb += [
            loop.present.eq(usable),
            loop.amplitude.eq(burst.amplitude),
        ]
        swing = Fixed.choose(identifier.swings, Fixed.choose(identifier.inverted, SWING, -SWING), 0)
        m.d.comb += [
            loop.strobe.eq(identified),
            loop.measured.eq(burst.phase - BURST_ANGLE - swing),
            loop.drift.eq(identifier.drift),
            loop.noise.eq(self.noise),
        ]
        filtered = delayed(m, identified, BurstLoopFilter.LATENCY, name="filtered")

        m.submodules.frequency = frequency = FrequencyCheck()
        m.d.comb += [
            frequency.strobe.eq(identified & loop.present),
            frequency.turn.eq(burst.turn),
            frequency.drift.eq(identifier.drift),
            self.standard.eq(Mux(frequency.wrong, 0, identifier.standard)),
            self.has_burst.eq(identifier.has_burst),
        ]

        at_start = Signal(ANGLE)
        with m.If(identified):
            m.d.sync += at_start.eq(loop.phase + own_reference - before.product)
        m.d.sync += self.done.eq(filtered)
        with m.If(filtered):
            m.d.sync += [
                self.phase.eq(at_start - _before_burst(loop.advance)),
                self.cycles.eq(whole.product + loop.advance),
                self.swings.eq(identifier.swings),
                self.inverted.eq(own_inverted),
                own_inverted.eq(identifier.inverted),
                own_phase.eq(burst.phase),
                own_reference.eq(burst.reference),
                own_time.eq(burst.time),
            ]
        return m

    def _standard_cycles(self) -> Fixed:
        """Of the band's oscillator, in a line of the standard's length."""
        unit, bands_hz = 2**CYCLES.fraction_bits, self._dimensions.bands_hz
        cycles = (round(hertz * each.line_s * unit) for hertz in bands_hz for each in (NTSC, PAL))
        return CYCLES(look_up(cycles, Cat(self.has_625_lines, self.burst.band)))


def _before_burst(of_line: Fixed) -> Fixed:
    """The middle of the gate is 0.105 of the way along a line."""
    return of_line / 8 - of_line / 64 - of_line / 256
