"""A second, closer look at each sync."""

from fractions import Fraction

from amaranth.hdl import Cat, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...auto.measure.interpolator import Interpolator
from ...delay import delayed
from ...fixed import Fixed, Q, part_of
from ..dimensions import Dimensions
from ..ring import ring

REACH_S = 0.45e-6  # from the core's timestamp, which noise and hum move by less
TIP_READINGS = 16
# Where they begin and how far apart they are, in lines. An equalizer is long enough.
TIP_PLACE, TIP_STRIDE = Fraction(3, 256), 1024
TRI_LEVEL_TIP_LEAD, TRI_LEVEL_TIP_STRIDE = Fraction(5, 512), 4096


class EdgeTimer(wiring.Component):
    """Keeps the last samples, and at each `strobe` replays those about the core's `timestamp`.

    The core's filter is several times as long as an edge, so as to find one in any noise. Here the
    edge is known to be near, and the filter need be no longer than it is. That halves the jitter.

    At `done`, `tip` is the sync's level, and `stamp` is when `smoothed` crossed half way, or for
    tri-level sync rose through `black`. If it did not, `stamp` is the core's `timestamp`.

    Parameters
    ----------
    lead
        Makes the two clocks agree: the first valid sample after reset counts as this one.
    """

    def __init__(self, dimensions: Dimensions, *, lead: int) -> None:
        self._dimensions, self._lead = dimensions, lead
        level, shapes = dimensions.level, dimensions.shapes
        super().__init__(
            {
                "smoothed": In(level),
                "sample_valid": In(1, init=1),
                "strobe": In(1),
                "timestamp": In(shapes.stamp),
                "period": In(shapes.period_bits),
                "tri_level": In(1),
                "black": In(level),
                "height": In(level),
                "tip": Out(level),
                "stamp": Out(shapes.stamp),
                "done": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        level, shapes, tri_level = self._dimensions.level, self._dimensions.shapes, self.tri_level
        reach = max(3, round(REACH_S * shapes.sample_rate_hz))
        fraction_bits = shapes.stamp.fraction_bits

        place = Signal(Q(shapes.period_bits - 3, 4, signed=True))  # from the core's timestamp
        address = Signal(shapes.stamp.whole_bits)
        m.d.sync += address.eq(self.timestamp.whole + place.whole)
        reading = self._replay(m, address)
        to_reading, to_offset = 3, 4  # clocks from `place`

        # Either kind of edge takes the offset down through zero, from a quarter of sync above it.
        threshold = Signal(level)
        offset = Signal(level.difference)
        armed = Signal()
        m.d.sync += threshold.eq(self.black - Fixed.choose(tri_level, 0, self.height / 2))
        m.d.sync += offset.raw.eq((reading - threshold).raw ^ tri_level.replicate(len(offset.raw)))
        m.submodules.between = between = Interpolator(
            offset.raw.shape(), fraction_bits=fraction_bits
        )
        m.d.comb += between.value.eq(offset.raw)

        total = Signal(level.finer(TIP_READINGS.bit_length() - 1))
        count = Signal(range(TIP_READINGS))
        found = Signal()
        m.d.sync += [count.eq(count + 1), self.done.eq(0)]
        with m.FSM() as fsm:
            with m.State("WAIT"), m.If(self.strobe):
                before, after = (part_of(self.period, x) for x in (TRI_LEVEL_TIP_LEAD, TIP_PLACE))
                m.d.sync += [place.eq(Mux(tri_level, -before, after)), total.eq(0), count.eq(0)]
                m.next = "READ_TIP"

            with m.State("READ_TIP"):
                line = Fixed.of(self.period)
                stride = Fixed.choose(tri_level, line / TRI_LEVEL_TIP_STRIDE, line / TIP_STRIDE)
                m.d.sync += place.eq(place + stride.coarse(place.fraction_bits))
                with m.If(count == TIP_READINGS - 1):
                    m.d.sync += place.eq(-reach)
                    m.next = "SEEK"

            with m.State("SEEK"):
                m.d.sync += [place.eq(place + 1), count.eq(0), found.eq(between.start)]
                with m.If(armed & offset.negative):
                    m.d.comb += between.start.eq(1)
                    m.d.sync += place.eq(place - (to_offset + 1))
                    m.next = "INTERPOLATE"
                with m.Elif(place.whole == reach + to_offset):
                    m.d.sync += place.eq(0)
                    m.next = "INTERPOLATE"

            with m.State("INTERPOLATE"), m.If(count == fraction_bits):
                m.d.sync += self.done.eq(1)
                m.next = "WAIT"

        with m.If(delayed(m, fsm.ongoing("READ_TIP"), to_reading, name="summing")):
            m.d.sync += total.eq(total + reading / TIP_READINGS)
        seeking = delayed(m, fsm.ongoing("SEEK"), to_offset, name="seeking")
        m.d.sync += armed.eq(seeking & (armed | (offset.coarse(1) > self.height / 4)))

        fraction = Mux(found, between.fraction, self.timestamp.raw[:fraction_bits])
        m.d.comb += [self.tip.eq(total), self.stamp.raw.eq(Cat(fraction, address))]
        return m

    def _replay(self, m: Module, address: Signal) -> Fixed:
        """What `smoothed` was, two clocks after its `address`."""
        level = self._dimensions.level
        address_bits = max(10, self._dimensions.address_bits - 2)  # the strobe is 3/8 line late
        m.submodules.recent = recent = ring(level.as_shape(), address_bits)
        write, read = recent.write_port(), recent.read_port()
        now = Signal(address_bits, init=self._lead % 2**address_bits)
        reading = Signal(level)
        m.d.sync += [now.eq(now + self.sample_valid), reading.raw.eq(read.data)]
        m.d.comb += [
            write.addr.eq(now),
            write.data.eq(self.smoothed.raw),
            write.en.eq(self.sample_valid),
            read.addr.eq(address),
        ]
        return reading
