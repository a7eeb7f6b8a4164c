"""The genlock's blocks, wired together."""

from types import MappingProxyType
from typing import Literal

from amaranth.hdl import Cat, EnableInserter, Module, Signal, Value
from amaranth.lib.wiring import Out, connect, flipped

from ...auto.core import AutoSeparator
from ...auto.sizes import TIME_FRACTION_BITS
from ...errors import ParameterError
from ...lib.compare import at_least
from ...lib.delay import delayed
from ...ports import Separator
from ...standards.rasters import RASTERS, raster_named
from ...timing.format_table import FormatTable, look_up
from ...timing.pll.shapes import FINE_FRACTION_BITS
from ..part import Part, inputs_from
from .field_loop import FieldLoop
from .field_phase import FieldPhaseDetector
from .holdover import Holdover
from .lock_detector import RasterLockDetector
from .oscillator import RasterOscillator
from .raster.fields import STALL_AT
from .raster.generator import POSITION, SYNC, RasterGenerator
from .raster.table import RasterTable
from .registers import CHOICE_BITS, REGISTERS
from .supervisor import Supervisor

Relock = Literal["slew", "jump"]

MOST_DELAY = 255
HEAD_SWITCH_HALVES = 32  # before the equalizers: a tape's is 5 to 8 lines before vertical sync
INPUTS = """locked strobe vsync_n odd_even line lines_per_frame interlaced sample_valid
    format_confirmed timestamp coasted line_period"""


class Genlock(Part):
    """Standard sync and pixel position, in step with the auto `core` or, with no signal, alone.

    docs/genlock.md has the rules that it keeps. Time is counted in the core's valid samples.

    Parameters
    ----------
    free_run
        The raster from reset until the first lock.
    relock
        What it does when the same format returns at another phase.
    pixels
        In each line, if not the format's own count.
    input_delay
        The samples by which the core's input is late, as it is behind an ADC or a `SyncCombiner`.
        The outputs are that much earlier.

    Members
    -------
    gen_csync_n, gen_hsync_n, gen_vsync_n, gen_odd_even : Out(1)
        On the input's own edges, with no delay.
    gen_de : Out(1)
        High in the picture.
    gen_pixel : Out(1)
        High for the first valid sample of each pixel, blanking included.
    gen_x, gen_y : Out(12), Out(11)
        From the picture's top left. `gen_y` counts the lines of one field.
    gen_locked : Out(1)
        Lines and fields are in step with the input.
    gen_holding : Out(1)
        The input has gone, and this is its last format and rate.
    """

    NAME = "genlock"
    USES = ("sample_valid", "stamps", "field", "format", "pll")
    REGISTERS = REGISTERS
    MEANINGS = MappingProxyType(
        {
            "gen_csync_n": "Standard composite sync, on the input's edges",
            "gen_hsync_n": "Falls as each line starts",
            "gen_vsync_n": "Falls as the first broad pulse begins",
            "gen_odd_even": "High in field 1; it changes as gen_vsync_n falls, or in a jump",
            "gen_de": "High in the picture",
            "gen_pixel": "High for the first valid sample of each pixel, blanking included",
            "gen_x": "The pixel, from the picture's left",
            "gen_y": "The line of this field, from the picture's top",
            "gen_locked": "High while in step with the input",
            "gen_holding": "High while the input is gone, and this is its last format and rate",
        }
    )

    def __init__(
        self,
        core: Separator,
        *,
        free_run: str = "ntsc",
        relock: Relock = "slew",
        pixels: int | None = None,
        input_delay: int = 0,
    ) -> None:
        if not isinstance(core, AutoSeparator):
            raise ParameterError("the genlock follows the auto core, not the LM1881")
        if relock not in ("slew", "jump"):
            raise ParameterError(f"relock must be 'slew' or 'jump', not {relock!r}")
        if input_delay not in range(MOST_DELAY + 1):
            raise ParameterError(f"input_delay must be from 0 to {MOST_DELAY}, not {input_delay}")
        self._formats = formats = FormatTable(core.sample_rate_hz)
        first = raster_named(free_run)
        (table := RasterTable(formats, pixels)).check_clock(first)
        self._raster = RasterGenerator(table, row=formats.row_of(first), halves=first.halves)
        self._holdover = Holdover(formats.shapes, first_period=first.line_s * core.sample_rate_hz)
        self._latency, self._has_registers = core.timestamp_latency + input_delay, False
        self._mode = Signal(2, init=relock == "jump", name="mode")
        self._choice = Signal(CHOICE_BITS, init=list(RASTERS).index(first.name), name="choice")

        own = self._raster.signature.members
        ports = {f"gen_{name}": own[name] for name in (*SYNC, *POSITION)}
        ports |= {"gen_locked": Out(1), "gen_holding": Out(1)}
        super().__init__(inputs_from(core, INPUTS), ports, core=core)

    def make_registers(self) -> dict[str, Value]:
        self._has_registers, span = True, self._raster.span
        return {
            "gen_status": Cat(self.gen_locked, self.gen_holding, self.timing.pll.wanders),
            "gen_mode": self._mode,
            "gen_free_run": self._choice,
            "gen_pixels": span.pixels,
            "gen_left": span.left,
            "gen_width": span.width,
            "gen_half_lines": self._raster.field.format.halves,
            "gen_period": self._holdover.period.scaled(TIME_FRACTION_BITS),
        }

    def elaborate(self, platform: object) -> Module:
        m = Module()
        timing, (jumps, ignore_input) = self.timing, self._mode
        m.submodules.supervisor = supervisor = Supervisor()
        m.submodules.holdover = holdover = self._holdover
        m.submodules.oscillator = oscillator = RasterOscillator(
            self._formats.shapes, latency=self._latency
        )
        m.submodules.field_phase = detector = FieldPhaseDetector()
        m.submodules.field_loop = field_loop = FieldLoop()
        m.submodules.lock = lock = RasterLockDetector()
        m.submodules.raster = raster = self._raster
        pll, half, field, steering = timing.pll, raster.half, raster.field, raster.steering
        line_phase, field_phase = oscillator.phase, detector.phase

        # The state, and the format that the raster is in.
        offered, current = steering.format, field.format
        fields_match = Cat(offered.halves == each for each in (current.halves, current.next_halves))
        differs = self._offer_a_format(m, supervisor, fields_match)
        same_format = delayed(m, supervisor.tracking & timing.format.known & ~differs, name="same")
        out_of_step = field_phase.error.any() | ~line_phase.close
        in_step_now = field_phase.reference & line_phase.in_step
        m.d.comb += [
            supervisor.known.eq(timing.format.known),
            supervisor.confirmed.eq(timing.format.confirmed),
        ]
        m.d.comb += [
            supervisor.present.eq(
                pll.ready & pll.period.whole[self._formats.octaves.start :].any()
            ),
            supervisor.near.eq(holdover.near),
            supervisor.differs.eq(differs),
            supervisor.ignore_input.eq(ignore_input),
            supervisor.must_jump.eq(jumps & field_phase.valid & out_of_step),
            supervisor.stalled.eq(field.stalled),
            supervisor.prepare.eq(half.prepare),
            supervisor.arrived.eq(field.stalled & half.line_ends & in_step_now),
            steering.stall.eq(supervisor.stall),
            steering.skip_picture.eq(supervisor.load),
            steering.load_format.eq(supervisor.load),
            steering.field_2.eq(in_step_now & field_phase.field_2),
        ]
        m.d.sync += [
            holdover.load.eq(field.stalled & supervisor.load | same_format & pll.settled),
            holdover.average.eq(half.prepare & same_format & pll.wanders),
        ]

        # The lines. A cut looks like wander too, but a tape has wandered since before this field.
        connect(m, flipped(pll), oscillator.pll)
        m.d.comb += [oscillator.drift.eq(field_loop.drift), oscillator.longer.eq(field_loop.longer)]
        m.d.comb += [
            oscillator.prepare.eq(half.prepare),
            oscillator.period.eq(holdover.period),
            oscillator.track.eq(supervisor.tracking),
            oscillator.may_slew.eq(~jumps),
            oscillator.jump.eq(field.stalled),
            raster.length.eq(oscillator.length),
        ]
        in_picture = at_least(field.count, STALL_AT) & at_least(field.remaining, HEAD_SWITCH_HALVES)
        m.d.sync += [
            oscillator.tape.eq(pll.wanders & (oscillator.tape | (field.count == STALL_AT))),
            oscillator.head_switch.eq(~in_picture),
        ]

        # The fields.
        connect(m, flipped(timing.field), detector.source)
        connect(m, field, detector.raster)
        connect(m, field_phase, field_loop.phase, lock.field)
        connect(m, line_phase, lock.line)
        m.d.sync += detector.two_lengths.eq(fields_match.xor())
        periodic = timing.format.periodic
        with m.If(periodic | steering.trim_taken | timing.field.starts | ~same_format):
            m.d.sync += steering.follow.eq(periodic & same_format)
        m.d.comb += [
            detector.strobe.eq(timing.stamps.strobe),
            detector.line_ends.eq(half.line_ends),
            detector.moved.eq(field.stalled | steering.trim_taken & steering.trim.any()),
            field_loop.enable.eq(same_format & ~jumps & ~supervisor.stall & ~field.stalled),
            field_loop.lines_in_step.eq(line_phase.in_step),
            field_loop.field_starts.eq(field.count == 0),
            field_loop.trim_taken.eq(steering.trim_taken),
            steering.trim.eq(field_loop.trim),
            lock.count.eq(field.count),
            lock.tracking.eq(supervisor.tracking),
            lock.arrived.eq(supervisor.arrived & supervisor.tracking),
            lock.swaps_field.eq(steering.trim_taken & steering.trim[0]),
        ]

        m.d.comb += [getattr(self, f"gen_{n}").eq(getattr(raster, n)) for n in SYNC + POSITION]
        m.d.comb += [
            self.gen_pixel.eq(raster.pixel & timing.sample_valid),
            self.gen_locked.eq(lock.locked),
            self.gen_holding.eq(supervisor.holding),
        ]
        return EnableInserter(timing.sample_valid)(m)

    def _offer_a_format(self, m: Module, supervisor: Supervisor, fields_match: Value) -> Value:
        """The input's, or the one chosen to run free in. Returns whether the raster's differs."""
        source, holdover = self.timing.format, self._holdover
        offered, current = self._raster.steering.format, self._raster.field.format
        m.d.comb += holdover.offered.eq(self.timing.pll.period)
        m.d.comb += [
            offered.row.eq(source.row),
            offered.halves.eq(source.halves),
            offered.next_halves.eq(source.next_halves),
        ]
        from_line_1 = Signal()  # all that tells VGA from 480p
        with m.If(supervisor.load & supervisor.stalled & supervisor.prepare):
            m.d.sync += from_line_1.eq(source.from_line_1)
        # The input's row is not compared: a source on the border between two would jump for ever.
        other_timing = ~fields_match.any() | ~holdover.near
        if self._has_registers:
            is_chosen = fields_match.all() & holdover.near & (offered.row == current.row)
            m.d.sync += supervisor.new_choice.eq(supervisor.free_running & ~is_chosen)
            with m.If(supervisor.free_running):
                self._offer_the_choice(m)
        return delayed(m, other_timing | (source.from_line_1 != from_line_1), name="differs")

    def _offer_the_choice(self, m: Module) -> None:
        rasters = list(RASTERS.values())
        unit = self._formats.shapes.sample_rate_hz * 2**FINE_FRACTION_BITS
        offered, choice = self._raster.steering.format, self._choice
        halves = look_up((each.halves for each in rasters), choice)
        m.d.comb += [
            self._holdover.offered.raw.eq(
                look_up((round(r.line_s * unit) for r in rasters), choice)
            ),
            offered.halves.eq(halves),
            offered.next_halves.eq(halves),
            offered.row.eq(look_up(map(self._formats.row_of, rasters), choice)),
        ]
