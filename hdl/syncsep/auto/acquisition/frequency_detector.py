"""Measures the rate of the pulses, wherever in the oscillator's line they fall."""

from fractions import Fraction

from amaranth.hdl import Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...lib.compare import at_least, within
from ...lib.delay import delayed
from ...lib.fixed import part_of
from ...lib.named import Named
from ..signatures import Rate, Train, train_signature
from ..sizes import SHORTEST_LINE, Sizes
from ..window import near_zero

TOLERANCE = Fraction(1, 32)  # of a line, on spacing and width
REGULAR = Named("REGULAR", 1, "pulses like the one before")
STEADY = Named("STEADY", 2, "pulses like the one before")
CERTAIN = Named("CERTAIN", 3, "pulses like the one before")
ENDLESS = Named("ENDLESS", 20, "pulses like the one before")
# In a row; no field has more equalizers than that in mid-line.
HALF_LINE_PULSES = Named("HALF_LINE_PULSES", 3, "pulses")
COMPARING = 2  # samples


class FrequencyDetector(wiring.Component):
    """Finds trains of pulses that are alike in width and spacing, as line syncs are.

    It compares their spacing with the oscillator's `period` too. While `kill` is high, it passes
    over a few pulses that come half a period after the last, like a television's half-line killer.

    Members
    -------
    line_closes
        Once in each of the oscillator's lines.
    faint
        The pulses are too shallow for sync.
    restart
        Now the pulses so far count for nothing.
    regular
        The last three were alike in width and spacing.
    stopped
        Now none has come for longer than any line.
    """

    def __init__(self, sizes: Sizes) -> None:
        self._sizes = sizes
        super().__init__(
            {
                "period": In(sizes.period),
                "pulse": In(1),
                "kill": In(1),
                "line_closes": In(1),
                "restart": In(1),
                "faint": In(1),
                "train": Out(train_signature(sizes)),
                "regular": Out(1),
                "stopped": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        train, interval = self.train, self.train.interval
        elapsed = Signal(len(interval) + 1, name="samples")
        m.d.sync += elapsed.eq(elapsed + 1)
        m.d.comb += [train.elapsed.eq(elapsed), self.stopped.eq(elapsed[-1])]

        edge = self.pulse & ~delayed(m, self.pulse, name="was_pulse")
        starts = Signal()
        inside = Signal()
        ends = inside & ~self.pulse
        due, before_half_line = self._compare_with_the_period(m, elapsed, starts)
        at_half_line = due & before_half_line
        passed_over = Signal(range(HALF_LINE_PULSES + 1))
        killed = at_half_line & self.kill & (passed_over != HALF_LINE_PULSES)
        had_half_line = Signal()
        m.d.comb += starts.eq(edge & ~killed)
        with m.If(edge & killed):
            m.d.sync += [passed_over.eq(passed_over + 1), had_half_line.eq(1)]
        with m.If(starts):
            m.d.sync += [elapsed.eq(1), interval.eq(elapsed), inside.eq(1), had_half_line.eq(0)]
            with m.If(~had_half_line & ~at_half_line):
                m.d.sync += passed_over.eq(0)
        with m.Elif(ends):
            m.d.sync += [train.width.eq(elapsed), inside.eq(0)]

        # Sync is at most 45 % of a line.
        widest = delayed(m, (interval[1:] - interval[5:])[: len(train.width)], name="widest")
        wide = Signal()
        was_wide = Signal()
        with m.If(starts):
            m.d.sync += [wide.eq(0), was_wide.eq(wide)]
        with m.Elif(inside & (elapsed == widest)):
            m.d.sync += wide.eq(1)

        difference = Signal(self._sizes.phase)
        alike = Signal()
        m.d.sync += difference.eq(elapsed - Mux(inside, train.width, interval))
        m.d.sync += alike.eq(within(difference, part_of(interval, TOLERANCE) | 2))
        started = delayed(m, starts, COMPARING, name="started")
        ended = delayed(m, ends, COMPARING, name="ended")

        run = Signal(range(ENDLESS + 1))
        spaced_alike = Signal()
        lines = Signal(2)
        m.d.sync += train.ends.eq(delayed(m, ended, name="counted"))
        with m.If(self.line_closes & ~lines[-1]):
            m.d.sync += lines.eq(lines + 1)
        with m.If(started):
            m.d.sync += spaced_alike.eq(alike & at_least(interval, SHORTEST_LINE))
        with m.If(ended & alike & spaced_alike):
            m.d.sync += run.eq(run + (run != ENDLESS))
        with m.Elif(ended | started & ~alike):
            m.d.sync += [run.eq(0), lines.eq(0)]
        with m.If(ended & ~alike):
            m.d.sync += passed_over.eq(0)
        with m.If(self.stopped | self.restart):
            m.d.sync += [run.eq(0), spaced_alike.eq(0)]
        with m.If(self.stopped):
            m.d.sync += elapsed.eq(0)

        m.d.comb += self.regular.eq(at_least(run, REGULAR))
        with m.If(wide | was_wide | self.faint):
            inverted = (run == ENDLESS) & ~before_half_line
            m.d.sync += train.kind.eq(Mux(inverted, Train.INVERTED, Train.OTHER))
        with m.Elif(at_least(run, CERTAIN) & lines[-1] & ~had_half_line):
            m.d.sync += train.kind.eq(Train.CERTAIN)
        with m.Else():
            m.d.sync += train.kind.eq(Mux(at_least(run, STEADY), Train.STEADY, Train.SYNCS))
        return m

    def _compare_with_the_period(
        self, m: Module, elapsed: Value, starts: Value
    ) -> tuple[Value, Value]:
        """Whether a pulse is due, half a period or a whole one on; and whether that is the half."""
        period, rate = self.period, self.train.rate
        missed = Signal(2)  # of those two times
        overdue = Signal(self._sizes.phase)
        m.d.sync += overdue.eq(elapsed - Mux(missed != 0, period, period[1:]))
        anew = starts | delayed(m, starts, name="just_started")
        due = near_zero(m, overdue, part_of(period, TOLERANCE) | 2, clear=anew, name="due")
        was_due = delayed(m, due & ~anew, name="was_due")
        one_line = due & (missed == 1)
        was_one_line = Signal()
        with m.If(starts):
            m.d.sync += [missed.eq(0), was_one_line.eq(one_line)]
            with m.If(one_line):
                m.d.sync += rate.eq(Rate.SAME)
            with m.Elif(was_one_line):
                m.d.sync += rate.eq(Rate.UNSURE)
            with m.Else():
                m.d.sync += rate.eq(Mux(missed[1], Rate.SLOWER, Rate.FASTER))
        with m.Elif(was_due & ~due & ~missed[1]):
            m.d.sync += missed.eq(missed + 1)
            with m.If(missed[0]):  # a whole line has passed with no pulse
                m.d.sync += rate.eq(Rate.UNSURE)
        return due, missed == 0
