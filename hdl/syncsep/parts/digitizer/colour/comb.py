"""The adaptive line comb."""

from amaranth.hdl import Module, Mux, Signal, Value, signed
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ....lib.compare import magnitude, saturated
from ....lib.delay import delayed
from .arithmetic import a_line_ago, filtered, latency_of, stored
from .dimensions import CHROMA, COLUMN_BITS, DEMODULATED, UNIT_BITS
from .neighbour import SMOOTHING, Neighbour

COMB_LINES = 2  # of delay
#: Mismatches are floored at a 32nd of the sync's height, so that noise tips no balance.
FLOOR_SHIFT = 5
#: A notch errs as U and V change along the line. So many bits put that on the scale of a mismatch.
DETAIL_SHIFT = 4


class Comb(wiring.Component):
    """Takes fine luma out of the U and V of each `pixel`, and gives it `COMB_LINES` lines later.

    It compares the line with one above and one below: the next, or if the burst `swings`, the next
    but one, which has V the same way up. The better match counts for more. If both are poor, beside
    the detail along the line, U and V stay as they are, which makes the decoder a notch.

    Unless `enabled`, it is always a notch. Unless the signal `has_burst`, U and V are 0.
    """

    LATENCY = Neighbour.LATENCY + 4

    def __init__(self) -> None:
        super().__init__(
            {
                "pixel": In(DEMODULATED),
                "column": In(COLUMN_BITS),
                "sync_height": In(UNIT_BITS),
                "swings": In(1),
                "enabled": In(1),
                "has_burst": In(1),
                "combed": Out(DEMODULATED),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        lines = [self.pixel.as_value()]
        for age in range(1, 2 * COMB_LINES + 1):
            lines.append(a_line_ago(m, lines[-1], self.column, name=f"line_{age}"))
        centre = delayed(m, lines[COMB_LINES], name="centre")
        floor = self.sync_height[FLOOR_SHIFT:] + 1
        above, below = Neighbour(), Neighbour()
        for name, neighbour, side in (("above", above, 1), ("below", below, -1)):
            m.submodules[name] = neighbour
            other = Mux(self.swings, lines[COMB_LINES + 2 * side], lines[COMB_LINES + side])
            m.d.sync += neighbour.other.eq(other)
            m.d.comb += [neighbour.centre.eq(centre), neighbour.floor.eq(floor)]

        early = Neighbour.LATENCY - 2 - latency_of(SMOOTHING)
        centre = stored(m, centre, early, name="early_centre")
        notch_error = self._detail(m, centre).shift_left(DETAIL_SHIFT) + floor.shift_left(1)
        centre = DEMODULATED(stored(m, centre, self.LATENCY - 2 - early, name="late_centre"))

        # A side whose mismatch is under half of the other's has 3/4 of the say; under 1/4, all.
        upper_leads = delayed(m, below.mismatch > above.mismatch, name="upper_leads")
        leads = [
            delayed(
                m,
                (above.mismatch[bits:] > below.mismatch) | (below.mismatch[bits:] > above.mismatch),
                name=f"leads_by_{2**bits}",
            )
            for bits in (1, 2)
        ]
        never = ~self.enabled | ~(above.usable | below.usable)
        notches = [
            delayed(m, never | (above.mismatch > limit) & (below.mismatch > limit), 2, name=name)
            for name, limit in (("half_notch", notch_error), ("notch", notch_error.shift_left(1)))
        ]
        for index, name in enumerate("uv"):
            upper, lower = (
                delayed(m, each.cross_colour[index], name=f"{name}_{side}")
                for side, each in (("above", above), ("below", below))
            )
            gap = upper - lower
            lean = Mux(leads[1], gap, Mux(leads[0], gap.shift_right(1), 0))
            twice = Signal(signed(len(upper) + 1), name=f"{name}_twice")
            m.d.sync += twice.eq(upper + lower + Mux(upper_leads, lean, ~lean) + 1)
            mixed = twice.shift_right(1)
            cross_colour = Mux(notches[1], 0, Mux(notches[0], mixed.shift_right(1), mixed))
            chroma = saturated(centre[name] - cross_colour, CHROMA.width)
            m.d.sync += self.combed[name].eq(Mux(self.has_burst, chroma, 0))
        m.d.sync += [self.combed.composite.eq(centre.composite), self.combed.phase.eq(centre.phase)]
        return m

    def _detail(self, m: Module, centre: Value) -> Value:
        """How fast U and V change along the line."""
        now, before = DEMODULATED(centre), DEMODULATED(delayed(m, centre, name="before"))
        change = Signal(CHROMA.width + 1)
        m.d.sync += change.eq(magnitude(now.u - before.u) + magnitude(now.v - before.v))
        return delayed(m, filtered(m, change, SMOOTHING, name="change"), name="detail")
