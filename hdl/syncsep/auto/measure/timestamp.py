"""When each line began, to a fraction of a sample."""

from amaranth.hdl import Cat, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...lib.fixed import Fixed
from ..signatures import flywheel_signature, replay_signature
from ..sizes import Sizes
from .interpolator import EdgeInterpolator


class Timestamp(wiring.Component):
    """Times each line, by interpolating between the two samples about its edge.

    A line that was not `timed` gets the oscillator's time. `timestamp` and `coasted` change as the
    flywheel `reports`.
    """

    LATENCY = 2.5  # beside the phase's; a filter of even length has its middle between two samples

    def __init__(self, sizes: Sizes) -> None:
        self._sizes = sizes
        super().__init__(
            {
                "replay": In(replay_signature(sizes)),
                "flywheel": In(flywheel_signature(sizes)),
                "band": In(sizes.band),
                "timed": In(1),
                "tri_level": In(1),
                "timestamp": Out(sizes.time),
                "coasted": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        sizes, timed, replay, flywheel = self._sizes, self.timed, self.replay, self.flywheel
        now = Signal(sizes.time.whole_bits)
        predicted = Signal.like(now)
        m.d.sync += now.eq(now + 1)
        with m.If(flywheel.starts):
            m.d.sync += predicted.eq(now)

        offset, fraction_bits = replay.offset.raw, sizes.time.fraction_bits
        m.submodules.between = between = EdgeInterpolator(
            offset.shape(), fraction_bits=fraction_bits
        )
        m.d.comb += [between.value.eq(offset), between.start.eq(replay.crosses)]

        crossing = Signal(sizes.error)
        with m.If(replay.crosses):
            m.d.sync += crossing.eq(replay.place)

        # The phase is that of the level filter, whose delay is half of its length. `starts` is a
        # sample late, and the fraction counts from the sample before the crossing.
        delay = sizes.by_band(self.band, lambda n: n // 2 - 1)
        lateness = Signal.like(crossing)
        expected = Mux(self.tri_level, flywheel.width, 0)
        m.d.sync += lateness.eq(Mux(timed, crossing, expected) - delay)
        with m.If(flywheel.reports):
            fraction = Mux(timed, between.fraction, 2**fraction_bits // 2)
            m.d.sync += self.timestamp.eq(Fixed(Cat(fraction, predicted + lateness), fraction_bits))
            m.d.sync += self.coasted.eq(~timed)
        return m
