"""The line loop's blocks, wired together."""

from amaranth.hdl import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out, connect, flipped

from ..signatures import (
    KEYS,
    MODE,
    ORDERS,
    SECTORS,
    SYNC,
    VERDICT,
    flywheel_signature,
    levels_signature,
    replay_signature,
    train_signature,
)
from ..sizes import SHORTEST_LINE, Sizes
from .edges import EdgeFinder
from .gates import Gate
from .loop_filter import LoopFilter
from .oscillator import Oscillator
from .phase_detector import PhaseDetector
from .timing_generator import TimingGenerator

HSYNC_SPACING = SHORTEST_LINE // 2
ELAPSED_LATENCY = 6  # samples, through the sync slicer and the frequency detector


class LineLoop(wiring.Component):
    """A phase-locked loop: edge finder, phase detector, loop filter and oscillator, in a ring.

    The timing generator and the two gates hang off the oscillator.

    Parameters
    ----------
    level_latency, phase_lag
        In samples: from the input to `level`, and from there to the oscillator's phase.
    """

    def __init__(self, sizes: Sizes, *, level_latency: int, phase_lag: int) -> None:
        self._sizes, self._level_latency, self._phase_lag = sizes, level_latency, phase_lag
        super().__init__(
            {
                "level": In(sizes.level),
                "band": In(sizes.band),
                "tri_level": In(1),
                "levels": In(levels_signature(sizes)),
                "train": In(train_signature(sizes)),
                "verdict": In(VERDICT),
                "mode": In(MODE),
                "orders": In(ORDERS),
                "flywheel": Out(flywheel_signature(sizes)),
                "sync": Out(SYNC),
                "keys": Out(KEYS),
                "sectors": Out(SECTORS),
                "replay": Out(replay_signature(sizes)),
                "hsync_n": Out(1),
                "burst_n": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        sizes, lag, levels, flywheel = self._sizes, self._phase_lag, self.levels, self.flywheel
        m.submodules.finder = finder = EdgeFinder(sizes, phase_latency=lag)
        m.submodules.detector = detector = PhaseDetector(sizes)
        m.submodules.filter = loop_filter = LoopFilter(sizes)
        m.submodules.oscillator = oscillator = Oscillator(
            sizes, pulse_latency=ELAPSED_LATENCY - lag
        )
        m.submodules.timing = timing = TimingGenerator(
            sizes, phase_latency=self._level_latency + lag
        )
        m.submodules.hsync_gate = hsync = Gate(HSYNC_SPACING)
        m.submodules.burst_gate = burst = Gate()
        connect(m, finder.edges, detector.edges)
        connect(m, timing.hsync, hsync.marks)
        connect(m, timing.burst, burst.marks)
        connect(m, flipped(self.mode), detector.mode, loop_filter.mode)
        connect(m, flipped(self.orders), oscillator.orders)
        connect(m, flipped(self.train), oscillator.train)
        connect(m, flipped(self.replay), finder.replay)
        connect(m, flipped(self.sync), detector.sync)
        connect(m, flipped(self.keys), timing.keys)
        connect(m, flipped(self.sectors), timing.sectors)

        for block in (finder, timing):
            m.d.comb += [block.phase.eq(oscillator.phase), block.width.eq(detector.width)]
            m.d.comb += [block.band.eq(self.band), block.tri_level.eq(self.tri_level)]
        for block in (finder, detector, timing):
            m.d.comb += block.period.eq(oscillator.period.whole)
        m.d.comb += [
            finder.level.eq(self.level),
            finder.slice.eq(levels.slice),
            finder.height.eq(levels.height),
            # With no signal, that would only make more of the noise pass for sync.
            finder.bridges.eq(~self.mode.coasting & ~self.mode.signal_gone | self.mode.learning),
            finder.start.eq(timing.replay),
            finder.line_closes.eq(timing.closes),
            detector.line_closes.eq(timing.closes),
            detector.realign.eq(self.orders.realign),
            detector.rough_width.eq(self.train.width),
            detector.tip_rose.eq(levels.tip_rose),
            detector.noisy.eq(levels.noisy),
            detector.static.eq(self.verdict.static),
            loop_filter.error.eq(detector.error),
            loop_filter.noisy.eq(levels.noisy),
            oscillator.phase_step.eq(loop_filter.phase_step),
            oscillator.period_step.eq(loop_filter.period_step),
            oscillator.band.eq(self.band),
            timing.locked.eq(self.mode.locked),
            hsync.enable.eq(self.mode.locked),
            burst.enable.eq(self.mode.locked),
        ]
        m.d.comb += [
            flywheel.period.eq(oscillator.period),
            flywheel.width.eq(detector.width),
            flywheel.narrow_sync.eq(timing.narrow),
            flywheel.starts.eq(timing.starts),
            flywheel.next_line.eq(hsync.opening),
            flywheel.reports.eq(timing.reports),
            flywheel.closes.eq(timing.closes),
            flywheel.mid_line.eq(timing.mid_line),
            self.hsync_n.eq(hsync.gate_n),
            self.burst_n.eq(burst.gate_n),
        ]
        return m
