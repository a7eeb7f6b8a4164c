"""A second look at each sync, once its levels are known."""

from fractions import Fraction

from amaranth.hdl import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from ...lib.compare import saturated
from ...lib.delay import delayed
from ...lib.fixed import Fixed, part_of, subtrahend
from ..front.glitch import GlitchFilter
from ..signatures import replay_signature
from ..sizes import SLOWEST_LINE_HZ, Sizes, edge_length

REACH = Fraction(1, 16)  # of a line, either side of where an edge should be
TO_OFFSET = 3  # samples, from an address


def edges_signature(sizes: Sizes) -> wiring.Signature:
    """The pulse at the start of a line. It holds from `done` until the line closes."""
    return wiring.Signature(
        {
            "done": Out(1),
            "began": Out(1),
            "lead": Out(sizes.error, init=-1),  # how late that was
            "ended": Out(1),
            "trail": Out(sizes.error),  # and that, against a sync's end
            "broad": Out(1),  # it went on instead
        }
    )


class EdgeFinder(wiring.Component):
    """Keeps the last eighth of a line, and replays it against that line's own slicing level.

    The samples are stored by the oscillator's `phase`, so an edge's address is its error. Phase 0
    is the first sample after an edge that is in place.

    Parameters
    ----------
    phase_latency
        By how much `phase` lags `level`, if both came through the same filter.

    Members
    -------
    start
        Now `slice` is this line's.
    bridges
        A pulse that ends too soon may begin again, as sound in sync or noise makes it.
    tri_level
        The line starts where the pulse ends, and that is timed half of `height` further up.
    """

    def __init__(self, sizes: Sizes, *, phase_latency: int) -> None:
        self._sizes, self._phase_latency = sizes, phase_latency
        super().__init__(
            {
                "level": In(sizes.level),
                "slice": In(sizes.level),
                "height": In(sizes.level),
                "band": In(sizes.band),
                "phase": In(sizes.phase),
                "period": In(sizes.period),
                "width": In(sizes.width),
                "tri_level": In(1),
                "bridges": In(1),
                "start": In(1),
                "line_closes": In(1),
                "edges": Out(edges_signature(sizes)),
                "replay": Out(replay_signature(sizes)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        sizes, edges, place = self._sizes, self.edges, self.replay.place
        m.submodules.filter = pulse = GlitchFilter(sizes)
        reach = part_of(self.period, REACH)

        threshold = subtrahend(sizes.level, name="threshold")
        rise = Fixed.choose(self.tri_level & edges.began, self.height / 2, 0)
        m.d.sync += threshold.eq(self.slice + rise)
        m.d.sync += self.replay.offset.eq(self._replayed(m) - threshold)
        m.d.comb += [pulse.raw.eq(self.replay.offset.negative), pulse.band.eq(self.band)]

        overrun = Signal(sizes.phase)
        m.d.sync += [place.eq(place + 1), overrun.eq(place - self.width), edges.done.eq(0)]
        with m.FSM(name="replay"):
            with m.State("WAIT"):
                m.d.comb += pulse.preset.eq(1)  # so a sync counts only after a front porch
                m.d.sync += place.eq(~reach.as_unsigned() | -1 << len(reach))
                with m.If(self.start):
                    m.next = "LEADING_EDGE"

            with m.State("LEADING_EDGE"):
                with m.If(pulse.departs & ~pulse.level):
                    m.d.sync += edges.lead.eq(place)
                    m.d.comb += self.replay.crosses.eq(1)
                with m.If(pulse.flips & ~pulse.level):
                    m.d.sync += edges.began.eq(1)
                    m.next = "TRAILING_EDGE"
                with m.Elif(place == reach):
                    m.d.sync += edges.done.eq(1)
                    m.next = "WAIT"

            with m.State("TRAILING_EDGE"):
                m.d.comb += self.replay.crosses.eq(pulse.departs & self.tri_level)
                # One that is over before sync is due was a click, or an echo of the picture.
                with m.If(pulse.flips & place[-1]):
                    m.d.sync += edges.began.eq(0)
                    m.next = "LEADING_EDGE"
                with m.Elif(pulse.flips):
                    m.next = "GAP"
                with m.Elif((overrun == reach) | self.line_closes):
                    m.d.sync += [edges.broad.eq(1), edges.done.eq(1)]
                    m.next = "WAIT"

            with m.State("GAP"):
                with m.If(~overrun[-1] | ~self.bridges | self.line_closes):
                    m.d.sync += [edges.ended.eq(1), edges.done.eq(1)]
                    m.next = "WAIT"
                with m.Elif(pulse.flips):
                    m.next = "TRAILING_EDGE"

        rises = pulse.departs & pulse.level & edges.began & ~pulse.preset
        with m.If(delayed(m, rises, name="rose")):
            m.d.sync += edges.trail.eq(saturated(overrun, len(edges.trail)))
        with m.If(self.line_closes):
            m.d.sync += [edges.began.eq(0), edges.ended.eq(0), edges.broad.eq(0)]
        return m

    def _replayed(self, m: Module) -> Fixed:
        sizes = self._sizes
        lag = sizes.samples(2 * REACH / SLOWEST_LINE_HZ) + sizes.filter_lengths[0] + 16
        m.submodules.recent = recent = Memory(
            shape=sizes.level.as_shape(),
            depth=2 ** lag.bit_length(),
            init=[],
            attrs={"no_rw_check": 1},
        )
        write, read = recent.write_port(), recent.read_port()
        ahead = self._phase_latency + 1 - TO_OFFSET  # the address is a sample late
        shift = sizes.by_band(self.band, lambda n: (n - edge_length(n)) // 2 + ahead)
        replayed = Signal(sizes.level)
        newest = Signal(len(write.addr))
        m.d.sync += [newest.eq(self.phase + shift), replayed.raw.eq(read.data)]
        m.d.comb += [write.addr.eq(newest), write.data.eq(self.level.raw), write.en.eq(1)]
        m.d.comb += read.addr.eq(self.replay.place)
        return replayed
