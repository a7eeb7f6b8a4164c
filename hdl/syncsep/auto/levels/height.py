"""The height of the sync, from its tip to blanking."""

from amaranth.hdl import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...lib.delay import delayed
from ...lib.fixed import Fixed
from ...lib.named import Named
from ..signatures import MODE
from ..sizes import Sizes

STEADY_LINES, BRISK_LINES = 64, 4  # of which the mean is taken
SETTLING_LINES = Named("SETTLING_LINES", 15, "lines")  # for which it is brisk after a change


class HeightDetector(wiring.Component):
    """Averages the height of sync, as a receiver's keyed gain control does.

    A `reading` that is further from the mean than `tolerance` is `far`, and ignored, unless two in
    a row are. Even so it is not believed to be higher, since picture in the porches would make it
    so, except where `may_rise` says that there is none or that the tip has moved.

    Members
    -------
    take
        Now `reading` is that of an ordinary line, and has been for two samples.
    too_high
        The mean is known to be too high, so `reading` counts as zero.
    in_vertical
        Test lines and copy protection disturb the porches, so the mean holds unless it is far out.
    """

    def __init__(self, sizes: Sizes) -> None:
        self._level = level = sizes.level
        super().__init__(
            {
                "reading": In(level.difference),
                "tolerance": In(level),
                "mode": In(MODE),
                "take": In(1),
                "too_high": In(1),
                "may_rise": In(1),
                "in_vertical": In(1),
                "far": Out(1),
                "lower": Out(1),
                "height": Out(sizes.reported_level),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        level, mode = self._level, self.mode
        mean = Signal(level.finer(STEADY_LINES.bit_length() - 1))
        excess = Signal(level.difference)
        m.d.sync += [
            excess.eq(
                Fixed.choose(self.too_high, 0, self.reading) - mean.coarse(level.fraction_bits)
            ),
            self.far.eq(excess.magnitude.exceeds(self.tolerance)),
        ]
        m.d.comb += [self.height.eq(mean), self.lower.eq(excess.negative)]

        settling = Signal(range(SETTLING_LINES + 1))
        suggests_change = self.far & (self.lower | self.may_rise)
        suggested = Signal()
        changes = suggests_change & suggested | mode.learning
        brisk = delayed(m, settling != 0, name="brisk")
        moves = Signal()
        m.d.sync += moves.eq(0)
        with m.If(self.take):
            m.d.sync += suggested.eq(suggests_change)
            m.d.sync += moves.eq(changes | ~self.far & (brisk | ~self.in_vertical))
            with m.If(changes):
                m.d.sync += settling.eq(SETTLING_LINES)
            with m.Elif(brisk):
                m.d.sync += settling.eq(settling - 1)

        part = Fixed.choose(settling != 0, excess / BRISK_LINES, excess / STEADY_LINES)
        with m.If(mode.aligning):
            m.d.sync += mean.eq(Fixed.choose(self.reading.negative, 0, self.reading))
        with m.Elif(moves):
            m.d.sync += mean.eq(mean + part)
        return m
