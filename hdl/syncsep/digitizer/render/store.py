"""The last line and a half of samples."""

from amaranth.hdl import Cat, Module, Signal
from amaranth.lib import data, wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from ...delay import delayed
from ...fixed import Fixed, Q
from ..dimensions import PHASE, Dimensions
from .interpolator import TAPS
from .planner import plan_signature


class Store(wiring.Component):
    """Keeps each valid `sample` at the next address, and reads a line back when its plan begins.

    On each clock it moves on by a sample, or gives a pixel, or both. So a line takes as many clocks
    as it has samples or pixels, whichever is more, however many of the clocks bring a new sample.

    While `valid`, a pixel lies `phase` of the way from ``taps[1]`` to ``taps[2]``. ``taps[0]`` of
    the first one is at the plan's `origin`.
    """

    def __init__(self, dimensions: Dimensions, *, bits: int) -> None:
        self._dimensions = dimensions
        super().__init__(
            {
                "sample": In(bits),
                "sample_valid": In(1, init=1),
                "plan": In(plan_signature(dimensions)),
                "taps": Out(data.ArrayLayout(bits, TAPS)),
                "phase": Out(PHASE),
                "valid": Out(1),
                "last": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        plan, step, address_bits = self.plan, self._dimensions.step, self._dimensions.address_bits
        m.submodules.samples = samples = Memory(
            shape=len(self.sample), depth=2**address_bits, init=[], attrs={"no_rw_check": 1}
        )
        write, read = samples.write_port(), samples.read_port()
        now = Signal(address_bits)
        m.d.sync += now.eq(now + self.sample_valid)
        m.d.comb += [write.addr.eq(now), write.data.eq(self.sample), write.en.eq(self.sample_valid)]

        ahead = Signal(Q(max(step.whole_bits + 1, 3), step.fraction_bits))  # the next pixel is
        remaining = Signal.like(plan.width)
        due = (ahead.whole == 0) & (remaining != 0)
        beyond = Fixed.choose(due, ahead + plan.step, ahead)
        moves = beyond.whole != 0
        m.d.sync += [ahead.eq(beyond - moves), remaining.eq(remaining - due)]

        # The memory follows a clock behind, so that it is not in that loop. It holds the next tap.
        moving = delayed(m, moves, name="moving")
        address = Signal(address_bits)
        m.d.comb += [read.addr.eq(address), read.en.eq(moving)]
        with m.If(moving):
            m.d.sync += address.eq(address + 1)
            m.d.sync += self.taps.eq(Cat(self.taps.as_value()[len(self.sample) :], read.data))
        m.d.sync += [self.valid.eq(due), self.last.eq(due & (remaining == 1)), self.phase.eq(ahead)]

        with m.If(plan.begins):
            fraction = Fixed(
                plan.origin.raw[: plan.origin.fraction_bits], plan.origin.fraction_bits
            )
            m.d.sync += [address.eq(plan.origin.whole), ahead.eq(fraction + (TAPS + 1))]
            m.d.sync += [remaining.eq(plan.width), moving.eq(0)]
        return m
