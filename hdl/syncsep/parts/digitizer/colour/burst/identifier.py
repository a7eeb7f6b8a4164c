"""Which standard the burst is of, if any."""

from amaranth.hdl import Cat, Module, Mux, ResetInserter, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from .....lib.compare import at_least
from .....standards.colour import COLOUR_STANDARDS, ColourStandard
from .....standards.formats import NTSC, PAL
from .....timing.format_table import look_up
from ..dimensions import ANGLE, DRIFT, ColourDimensions, degrees
from .swing_detector import ERROR_BITS, SwingDetector

STANDARD_BITS = len(COLOUR_STANDARDS).bit_length()
# Each burst counts 2 towards this, and each line without one takes 1 off.
MOST_PRESENCE = 31
LONGEST_GAP = 128 + 16  # lines with no burst, which may take in a vertical interval
#: Mean errors of the steps. A subcarrier that is 1.3 kHz out makes 30°.
COLOUR_ON, COLOUR_OFF = degrees(50, ERROR_BITS), degrees(67, ERROR_BITS)
UNSTEADY, CLEARLY_BETTER = degrees(40, ERROR_BITS), degrees(22, ERROR_BITS)


class StandardIdentifier(wiring.Component):
    """Names the standard, and is the colour killer.

    The `band` gives the subcarrier, the burst's swing tells PAL from NTSC, and the count of lines
    settles the rest. A burst that fits no standard, as SECAM's does not, gives `standard` 0.

    A console or a tape has a steady subcarrier, whatever its lines do. On a disc the subcarrier
    stretches with the lines, so each `step` includes that line's `stretch`. Both are tried.

    Members
    -------
    strobe
        A line has ended. Within `LATENCY` clocks the outputs are of the next, whose burst is in.
    present, step
        That line has a burst, so far ahead of the one before.
    has_burst
        Most lines had one, no longer ago than `LONGEST_GAP`.
    inverted
        The line is PAL's, with V inverted.
    drift
        The step that the standard and the stretch explain, apart from the swing.
    """

    LATENCY = 5

    def __init__(self, dimensions: ColourDimensions) -> None:
        self._dimensions = dimensions
        super().__init__(
            {
                "strobe": In(1),
                "present": In(1),
                "band": In(1),
                "has_625_lines": In(1),
                "step": In(ANGLE),
                "stretch": In(DRIFT),
                "has_burst": Out(1),
                "swings": Out(1),
                "inverted": Out(1),
                "standard": Out(STANDARD_BITS),
                "drift": Out(DRIFT),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        even = Signal()
        was_present = Signal()
        stepped = Signal()
        m.d.sync += stepped.eq(self.strobe & self.present & was_present)
        with m.If(self.strobe):
            m.d.sync += [even.eq(~even), was_present.eq(self.present)]
        no_burst = self._look_for_a_burst(m)

        source = Cat(self.has_625_lines, self.band)
        offset = Signal(DRIFT)  # of PAL-M and PAL-N from their band
        m.d.comb += offset.raw.eq(look_up(map(_offset, self._candidates(swings=True)), source))
        patterns = {each.swings for each in self._dimensions.standards}
        steady, stretched = SwingDetector(patterns), SwingDetector(patterns)
        for name, detector, step in (
            ("steady", steady, self.step),
            ("stretched", stretched, self.step - self.stretch),
        ):
            m.submodules[name] = ResetInserter(no_burst)(detector)
            m.d.comb += [
                detector.strobe.eq(stepped),
                detector.step.eq(step.scaled(ERROR_BITS)),
                detector.offset.eq(offset.scaled(ERROR_BITS)),
                detector.even.eq(even),
            ]

        # A stretch of whole cycles fits either way, so only a steady one that fails is given up.
        stretches = Signal()
        with m.If((steady.error > UNSTEADY) & (steady.error[1:] > stretched.error)):
            m.d.sync += stretches.eq(1)
        with m.Elif(no_burst | (stretched.error > steady.error + CLEARLY_BETTER)):
            m.d.sync += stretches.eq(0)

        def chosen(name: str) -> Value:
            return Mux(stretches, getattr(stretched, name), getattr(steady, name))

        fits = Signal()
        m.d.sync += fits.eq(chosen("error") < Mux(fits, COLOUR_OFF, COLOUR_ON))
        numbers = (each.number for s in (False, True) for each in self._candidates(swings=s))
        number = look_up(numbers, Cat(source, self.swings))
        m.d.comb += [self.swings.eq(chosen("swings")), self.inverted.eq(chosen("inverted"))]
        m.d.sync += [
            self.standard.eq(Mux(fits & self.has_burst, number, 0)),
            self.drift.raw.eq(
                Mux(self.swings, offset.raw, 0) + Mux(stretches, self.stretch.raw, 0)
            ),
        ]
        return m

    def _look_for_a_burst(self, m: Module) -> Value:
        """Sets `has_burst`. Returns whether there is no sign of one."""
        presence = Signal(range(MOST_PRESENCE + 1))
        gap = Signal(range(LONGEST_GAP + 1))
        with m.If(self.strobe):
            m.d.sync += gap.eq(gap + self.has_burst)
            with m.If(self.present & at_least(presence, MOST_PRESENCE - 1)):
                m.d.sync += [presence.eq(MOST_PRESENCE), self.has_burst.eq(1), gap.eq(0)]
            with m.Elif(self.present):
                m.d.sync += [presence.eq(presence + 2), gap.eq(gap)]
            with m.Elif(presence != 0):
                m.d.sync += presence.eq(presence - 1)
        with m.If(gap == LONGEST_GAP):
            m.d.sync += [self.has_burst.eq(0), gap.eq(0)]
        return (presence == 0) & ~self.has_burst

    def _candidates(self, *, swings: bool) -> list[ColourStandard]:
        """The nearest standard for each band, with 525 lines and with 625."""
        return [
            max(
                self._dimensions.standards,
                key=lambda each: (
                    each.band_hz == band,
                    each.swings == swings,
                    each.raster == raster,
                ),
            )
            for band in self._dimensions.bands_hz
            for raster in (NTSC, PAL)
        ] * (2 // len(self._dimensions.bands_hz))


def _offset(standard: ColourStandard) -> int:
    return degrees(360 * (standard.subcarrier_hz - standard.band_hz) * standard.raster.line_s)
