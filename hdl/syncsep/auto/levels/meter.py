"""The levels' blocks, wired together."""

from amaranth.hdl import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out, connect, flipped

from ...lib.delay import delayed
from ...lib.fixed import Fixed, subtrahend
from ..signatures import KEYS, MODE, SYNC, VERTICAL, levels_signature
from ..sizes import Sizes
from .clamp import KeyedClamp
from .height import HeightDetector
from .porch import Porch
from .tip import TipDetector

READING_LATENCY = 5  # from `sync.done` until the back porch has been compared with the mean


class LevelMeter(wiring.Component):
    """Measures each line's own levels, so that hum, tilt, ripple and steps of offset drop out.

    `clamped_slice` is carried from line to line, for the slicer, which cannot wait for this one's.
    """

    def __init__(self, sizes: Sizes) -> None:
        self._sizes, level = sizes, sizes.level
        super().__init__(
            {
                "level": In(level),
                "band": In(sizes.band),
                "keys": In(KEYS),
                "sync": In(SYNC),
                "mode": In(MODE),
                "vertical": In(VERTICAL),
                "levels": Out(levels_signature(sizes)),
                "clamped_slice": Out(level),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        sizes, level, keys, sync = self._sizes, self._sizes.level, self.keys, self.sync
        levels, vertical = self.levels, self.vertical
        m.submodules.tip_detector = tip = TipDetector(sizes)
        m.submodules.back_porch = back = Porch(level, samples=max(1, sizes.filter_lengths[0] // 4))
        m.submodules.gain = gain = HeightDetector(sizes)
        m.submodules.clamp = clamp = KeyedClamp(sizes)
        connect(m, flipped(keys), tip.keys)
        connect(m, flipped(sync), tip.sync, clamp.sync)
        connect(m, flipped(self.mode), gain.mode)
        height = gain.height.coarse(level.fraction_bits)
        tolerance = subtrahend(level, name="tolerance")
        m.d.sync += tolerance.eq(height / 4 + tip.noise + tip.noise)
        m.d.sync += levels.noisy.eq((tip.noise + tip.noise + tip.noise).exceeds(height / 2))

        # Only the front porch has come in time for the phase detector. After that, either will do.
        front = subtrahend(level, name="front")
        detecting = Signal()
        with m.If(keys.front_porch):
            m.d.sync += [front.eq(self.level), detecting.eq(1)]
        with m.Elif(sync.done):
            m.d.sync += detecting.eq(0)
        lift = Signal(level.difference)
        porch = levels.porch
        # A burst that is not centred on blanking, as the NES's is not, lifts the back porch.
        least_lift = subtrahend(level, name="least_lift")
        m.d.sync += least_lift.eq(height / 32 + tip.noise * 2)
        lifted = delayed(
            m, lift.exceeds(least_lift) & ~self.mode.aligning & ~sync.early, name="lifted"
        )
        m.d.sync += [
            lift.eq(back.level - front),
            porch.eq(Fixed.choose(detecting | lifted, front, back.level)),
            gain.reading.eq(porch - tip.tip),
        ]

        # A porch that is within the noise of the tip is no porch: the line is all vertical sync.
        has_porch = delayed(m, gain.reading.exceeds(tolerance / 2), name="has_porch")
        # Sync that sags under a bright picture, or a border that ends, leaves the height too great.
        doubted = Signal()
        with m.If(sync.done):
            m.d.sync += doubted.eq(levels.height_fell | ~sync.whole)
        has_fallen = gain.far & gain.lower & has_porch & doubted & ~vertical.interval
        with m.If(detecting):
            m.d.sync += levels.height_fell.eq(has_fallen)
        own_height = Signal(level)
        m.d.sync += own_height.eq(Fixed.choose(has_fallen & detecting, gain.reading, height))
        m.d.sync += levels.slice.eq(tip.tip + own_height / 2)

        read = delayed(m, sync.done, READING_LATENCY, name="read")
        with m.If(levels.porches_read):
            m.d.sync += levels.blanking.eq(Fixed.choose(gain.far, tip.tip + height, porch))
        m.d.comb += [
            tip.level.eq(self.level),
            tip.forget.eq(self.mode.aligning & ~self.mode.locked),
            tip.height.eq(height),
            back.sample.eq(self.level),
            back.load.eq(keys.before_porch | keys.back_porch & (self.band != 0)),
            back.gate.eq(keys.back_porch),
            gain.tolerance.eq(tolerance),
            gain.take.eq(levels.porches_read),
            gain.too_high.eq(vertical.dark_picture & ~detecting),
            levels.porches_read.eq(read & sync.ordinary & has_porch),
            gain.may_rise.eq(vertical.interval | clamp.stepped),
            gain.in_vertical.eq(vertical.interval),
            clamp.own_slice.eq(levels.slice),
            clamp.height_fell.eq(levels.height_fell),
            clamp.height.eq(height),
            clamp.aligning.eq(self.mode.aligning),
            self.clamped_slice.eq(clamp.slice),
            levels.tip_stepped.eq(clamp.stepped),
            levels.tip_rose.eq(clamp.risen),
            levels.height.eq(gain.height),
            levels.tip.eq(tip.tip),
            levels.noise.eq(tip.noise),
        ]
        return m
