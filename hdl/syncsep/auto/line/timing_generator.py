"""The fixed places in a line."""

from fractions import Fraction

from amaranth.hdl import Module, Mux, Signal, Value, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...lib.compare import at_least, exceeds
from ...lib.delay import delayed
from ...lib.fixed import part_of
from ...lib.named import Named
from ..signatures import KEYS, SECTORS, START_SECTOR
from ..sizes import Sizes
from ..window import comes_to
from .gates import GATE, Gate

SHORT_LINE = Named("SHORT_LINE", 256, "samples")  # on less, the pipeline is much of the sync
SHORT_LINE_HSYNC = -5  # which makes up for it
NARROW = Fraction(1, 32)  # of a line: HD's sync is under that, and no other is
PORCH_STEP = Fraction(1, 64)
REPORT = Fraction(3, 8)
SETTLING = 4  # samples, from the end of `around_sync` until the slicing level is nearly right


class TimingGenerator(wiring.Component):
    """Decodes the oscillator's phase into strobes and gates.

    Parameters
    ----------
    phase_latency
        By how much `phase` lags the input, beside the level filter's own delay.

    Members
    -------
    starts, replay, reports, closes
        Strobes: as sync should begin, when its levels are known, and 3/8 and 3/4 into the line.
    mid_line
        From about a quarter of the line to three quarters.
    hsync
        It keeps the place that it had when `locked` rose, so that its delay is constant.
    burst
        The 3/64 of a line after sync. After a `narrow` one, which may have an upper half, it is
        from 2/64 to 4/64. It is early by the pipeline, so that the pin lines up with the input.
    """

    LATENCY = 1
    TICK_LATENCY = 2  # from `reports`

    def __init__(self, sizes: Sizes, *, phase_latency: int) -> None:
        self._sizes, self._phase_latency = sizes, phase_latency
        super().__init__(
            {
                "phase": In(sizes.phase),
                "period": In(sizes.period),
                "width": In(sizes.width),
                "band": In(sizes.band),
                "locked": In(1),
                "tri_level": In(1),
                "starts": Out(1),
                "replay": Out(1),
                "reports": Out(1),
                "closes": Out(1),
                "mid_line": Out(1),
                "narrow": Out(1),
                "keys": Out(KEYS),
                "sectors": Out(SECTORS),
                "hsync": Out(GATE),
                "burst": Out(GATE),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        keys, phase, period = self.keys, self.phase, self.period
        hsync_phase = Signal(signed(len(period) - 4))
        with m.If(~self.locked):
            usual = Mux(self.narrow, self._part(1, 32), self._part(1, 64))
            m.d.sync += hsync_phase.eq(Mux(at_least(period, SHORT_LINE), usual, SHORT_LINE_HSYNC))
        close_phase = delayed(m, part_of(period, 2 * REPORT), name="close_phase")
        # The last place where the level filter holds nothing of the sync's edge.
        front_porch = self._sizes.by_band(self.band, lambda n: n // 2 + max(n // 8, 1) + 3)
        m.d.sync += [
            self.narrow.eq(exceeds(part_of(period, NARROW), self.width)),
            keys.front_porch.eq(comes_to(phase, front_porch)),
            self.starts.eq(phase == 0),
            self.hsync.opens.eq(phase == hsync_phase),
            self.hsync.closes.eq(phase == self._part(1, 16)),
            self.reports.eq(phase == close_phase[1:]),
            self.closes.eq(phase == close_phase),
        ]
        with m.If(keys.front_porch | self.hsync.closes):
            m.d.sync += keys.around_sync.eq(keys.front_porch)
        m.d.comb += [
            self.replay.eq(delayed(m, self.hsync.closes, SETTLING, name="settling")),
            self.hsync.arms.eq(self.reports),
            self.burst.arms.eq(self.closes),
        ]
        self._time_the_porch(m)
        self._count_sectors(m)
        return m

    def _part(self, numerator: int, denominator: int) -> Value:
        return part_of(self.period, Fraction(numerator, denominator))

    def _time_the_porch(self, m: Module) -> None:
        """Counts 64ths of a line from where sync should end."""
        keys, period = self.keys, self.period
        pipeline = 3  # from `phase` to `burst`
        lead = self._phase_latency + pipeline + Gate.LATENCY + 1
        # Tri-level sync's width is to its line's start, and its gate is timed from a little sooner.
        leads = Mux(
            self.tri_level, self._sizes.by_band(self.band, lambda n: lead + 3 * n // 8), lead
        )
        sync_end = delayed(m, self.width - leads, name="sync_end")
        begins = delayed(m, self.phase == sync_end, name="begins")
        middle_phase = delayed(m, self.width[1:] - 3, name="middle_phase")
        middle = delayed(m, self.phase == middle_phase, name="middle")
        before_tip = Signal()
        m.d.sync += before_tip.eq(keys.front_porch | before_tip & ~keys.tip)
        m.d.comb += keys.tip.eq(before_tip & (middle | self.hsync.closes))

        in_step = Signal(len(period) - 6)
        steps = Signal(3)
        stepped = Signal()
        m.d.sync += [in_step.eq(in_step + 1), stepped.eq(0)]
        with m.If(begins):
            m.d.sync += [in_step.eq(1), steps.eq(0), stepped.eq(1)]
        with m.Elif((in_step == part_of(period, PORCH_STEP)) & ~at_least(steps, 4)):
            m.d.sync += [in_step.eq(1), steps.eq(steps + 1), stepped.eq(1)]

        def at(usual: int | Value, narrow: int) -> Value:
            return stepped & (steps == Mux(self.narrow, narrow, usual))

        m.d.sync += [self.burst.opens.eq(at(0, 2)), self.burst.closes.eq(at(3, 4))]
        # The porch is read from the filtered signal, so that gives the lead back. At 128 to 255
        # samples a line, a second step would reach the picture.
        brief = at_least(period, SHORT_LINE // 2) & ~at_least(period, SHORT_LINE)
        begun, read = (
            delayed(m, step, lead - pipeline, name=name)
            for name, step in (("porch_begun", at(1, 3)), ("porch_read", at(Mux(brief, 1, 2), 3)))
        )
        with m.If(keys.tip | begun):
            m.d.sync += [keys.before_porch.eq(keys.tip), keys.back_porch.eq(begun)]
        with m.If(read):
            m.d.sync += keys.back_porch.eq(0)

    def _count_sectors(self, m: Module) -> None:
        sectors = self.sectors
        eighth_to_go = delayed(m, comes_to(self.phase, self._part(1, 8)), name="eighth_to_go")
        with m.If(self.reports | eighth_to_go | self.starts):
            m.d.sync += sectors.second_half.eq(self.reports)
        turns = sectors.second_half != delayed(m, sectors.second_half, name="was_second_half")

        in_sector = Signal(len(self.period) - 4)
        sector_over = (in_sector == self._part(1, 16)) & ~sectors.sector.all()
        m.d.sync += [sectors.tick.eq(turns), sectors.sector_ends.eq(turns | sector_over)]
        m.d.sync += in_sector.eq(Mux(turns | sector_over, 1, in_sector + 1))
        with m.If(sectors.sector_ends):
            m.d.sync += sectors.sector.eq(Mux(sectors.tick, 0, sectors.sector + 1))
        second = ~sectors.second_half & (sectors.sector == START_SECTOR + 1)
        m.d.comb += self.keys.eighth.eq(sectors.sector_ends & second)
        m.d.sync += self.mid_line.eq(sectors.second_half ^ at_least(sectors.sector, 6))
