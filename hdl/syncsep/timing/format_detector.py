"""Which format the signal is."""

from amaranth.hdl import Cat, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..lib.compare import among, at_least, roughly_among
from ..lib.delay import delayed
from ..ports import LINES
from ..standards.formats import NTSC, P480, field_range, line_range
from .format_table import FormatTable
from .signature import FIELD, FORMAT, line_signature

SHORTEST_FIELD = 64  # half lines: room for any vertical, and some lines after it
GUESS_TOLERANCE = 0.003  # the lines of NTSC and PAL are 0.7 % apart
HD_MID_LINE_S = (8e-6, 22e-6)  # holds the middle of a 1080i line at either rate, and neither end


class FormatDetector(wiring.Component):
    """Finds the signal's row of the `table`, by the rule in `standards/formats.py`.

    It takes the field's length from the core at each vertical. The core knows that only after a
    whole field, so there is also a guess from the line rate alone.
    """

    def __init__(self, table: FormatTable) -> None:
        self._table = table
        super().__init__(
            {
                "stamps": In(table.shapes.stamps),
                "lines": In(LINES),
                "line": In(line_signature(table.shapes.sample_rate_hz)),
                "field": In(FIELD),
                "csync_n": In(1, init=1),
                "format_confirmed": In(1, init=1),
                "format": Out(FORMAT),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        stamps, lines, format = self.stamps, self.lines, self.format
        starts_later = at_least(lines.line[:4], int(NTSC.vertical.first_line))
        field_ended = stamps.strobe & self.field.counting & (self.field.line == 1)
        unserrated = Signal()
        with m.If(field_ended):
            m.d.sync += format.from_line_1.eq(~lines.interlaced & ~starts_later)
            m.d.sync += unserrated.eq(stamps.coasted)
        self._measure(m, field_ended)
        self._classify(m)
        self._guess(m, unserrated)
        return m

    def _measure(self, m: Module, field_ended: Value) -> None:
        """The core's length serves, unless four fields have shown two lengths in turn."""
        lines, format, last = self.lines, self.format, self.field.last_halves
        of_core = Mux(lines.interlaced, lines.lines_per_frame, lines.lines_per_frame << 1)
        second_last = Signal.like(last)
        third_last = Signal.like(last)
        repeats = delayed(m, (last == third_last) & at_least(last, SHORTEST_FIELD), name="repeats")
        had_repeated = Signal()
        is_periodic = Signal()
        m.d.comb += format.next_halves.eq(Mux(is_periodic, second_last, format.halves))
        m.d.sync += format.periodic.eq(0)
        with m.If(~self.stamps.locked):
            m.d.sync += Cat(format.known, format.confirmed, had_repeated, is_periodic).eq(0)
        with m.Elif(field_ended):
            m.d.sync += [second_last.eq(last), third_last.eq(second_last), had_repeated.eq(repeats)]
            m.d.sync += [format.confirmed.eq(self.format_confirmed), is_periodic.eq(0)]
            with m.If(repeats & had_repeated):
                m.d.sync += Cat(format.known, format.confirmed, format.periodic, is_periodic).eq(-1)
                m.d.sync += format.halves.eq(second_last)
            with m.Elif(self.format_confirmed | ~format.known):
                m.d.sync += format.known.eq(at_least(of_core, SHORTEST_FIELD))
                m.d.sync += format.halves.eq(of_core)

    def _classify(self, m: Module) -> None:
        table, format, period = self._table, self.format, self.stamps.line_period.whole
        m.d.sync += format.row.eq(len(table.standard))
        for number, bit in enumerate(table.octaves, len(table.standard)):
            with m.If(period[bit]):
                m.d.sync += format.row.eq(number)
        for number, row in reversed(list(enumerate(table.standard))):
            least, most = (each * table.shapes.sample_rate_hz for each in line_range(row.raster))
            fits = roughly_among(period, least, most) & among(
                format.halves, field_range(row.raster)
            )
            if row.raster is P480:  # the core has gone by the width of sync to number the lines
                fits &= ~format.from_line_1
            with m.If(fits):
                m.d.sync += format.row.eq(number)

    def _guess(self, m: Module, unserrated: Value) -> None:
        """Formats that share a line rate are told apart by the pulses in their verticals."""
        rows, format, period = self._table.standard, self.format, self.stamps.line_period
        signs = {"unserrated": unserrated, "half-line": self._serrated_in_mid_line(m)}
        for number, row in reversed(list(enumerate(rows))):
            nominal = row.line * 2**period.fraction_bits
            fits = roughly_among(
                period.raw, *(nominal * (1 + n * GUESS_TOLERANCE) for n in (-1, 1))
            )
            twins = [other for other in rows if abs(other.line / row.line - 1) < GUESS_TOLERANCE]
            for twin in twins if len(twins) > 1 else ():
                if (sign := signs.get(twin.raster.vertical.kind)) is not None:
                    fits &= sign == (twin is row)
            with m.If(fits):
                m.d.comb += [format.guess.eq(number), format.guessed.eq(1)]

    def _serrated_in_mid_line(self, m: Module) -> Value:
        """As 1080i's vertical is, and 1080p's is not. It is known from the fourth line on."""
        rate_hz, field = self._table.shapes.sample_rate_hz, self.field
        middle = roughly_among(self.line.time, *(each * rate_hz for each in HD_MID_LINE_S))
        serrated = Signal()
        with m.If(field.starts):
            m.d.sync += serrated.eq(0)
        with m.Elif(field.line == 2):
            m.d.sync += serrated.eq(serrated | middle & self.csync_n)
        return serrated
