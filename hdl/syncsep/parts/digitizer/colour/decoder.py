"""The colour decoder's blocks, wired together."""

from typing import Any

from amaranth.hdl import EnableInserter, Module, Mux, ResetInserter, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out, connect, flipped

from ....lib.fixed import Fixed
from ....standards.formats import PAL
from ....timing.format_table import ROW_BITS
from ....timing.signature import FORMAT, line_signature
from ..dimensions import LEFT
from ..render.levels import LevelSetter
from ..render.line_buffer import LineBuffer
from ..render.scaler import CODE_BITS
from ..render.scheduler import Scheduler
from .burst.gain_control import USUAL_SATURATION, ColourGainControl
from .burst.identifier import STANDARD_BITS
from .burst.lock import BurstLock
from .burst.meter import BurstMeter
from .dimensions import TRAIL, UNIT_BITS, ColourDimensions, degrees
from .oscillator import HUE_BITS, SubcarrierOscillator
from .picture_gate import PictureGate
from .pipeline import ColourPipeline

assert ColourPipeline.LATENCY <= TRAIL


class ColourDecoder(wiring.Component):
    """Draws each `line` of composite video as YCbCr 4:2:2, three lines late.

    The burst is measured in the samples as they come. The rest is done on line-locked pixels, so
    that the lines which the comb compares lie exactly over each other.

    Parameters
    ----------
    stamp_delay, burst_delay
        The samples by which `line` and `burst_n` are late.
    white, setup
        As for `LevelSetter`.
    hue, saturation
        In degrees, and as a factor: where the members of those names start.

    Members
    -------
    row, left, visible, odd, field_starts
        The `WindowGate`'s.

    Attributes
    ----------
    buffer
        The `LineBuffer`, which has the samples under the pixels.
    gate
        The `PictureGate`, which says when `pixel` is to be kept.
    """

    def __init__(
        self,
        dimensions: ColourDimensions,
        *,
        stamp_delay: float,
        burst_delay: float,
        white: int | None,
        setup: bool,
        hue: float = 0,
        saturation: float = 1,
    ) -> None:
        self.dimensions, self._stamp_delay, self._burst_delay = dimensions, stamp_delay, burst_delay
        self._white, self._setup = white, setup
        self.buffer = LineBuffer(dimensions, bits=dimensions.bits)
        self.gate = PictureGate(lines=ColourPipeline.LINES, columns=ColourPipeline.LATENCY)
        super().__init__(
            {
                "sample": In(dimensions.bits),
                "sample_valid": In(1),
                "locked": In(1),
                "visible": In(1),
                "odd": In(1),
                "field_starts": In(1),
                "room": In(1),
                **dict.fromkeys(("black", "height", "noise"), In(dimensions.level)),
                "burst_n": In(1, init=1),
                "position": In(line_signature(dimensions.sample_rate_hz)),
                "format": In(FORMAT),
                "line": In(dimensions.line),
                "row": In(ROW_BITS),
                "left": In(LEFT),
                "hue": In(HUE_BITS, init=degrees(hue, HUE_BITS) % 2**HUE_BITS),
                "saturation": In(8, init=min(round(saturation * USUAL_SATURATION), 255)),
                "pixel": Out(2 * CODE_BITS),
                "has_burst": Out(1),
                "standard": Out(STANDARD_BITS),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        dimensions, buffer, gate = self.dimensions, self.buffer, self.gate
        m.submodules.buffer, m.submodules.gate = buffer, gate
        lock, control = self._lock_to_the_burst(m)

        m.submodules.scheduler = scheduler = Scheduler(dimensions, delay=-self._stamp_delay)
        preparing, begins = scheduler.preparing, scheduler.plan.begins
        connect(m, scheduler.plan, buffer.plan)
        m.d.comb += [buffer.sample.eq(self.sample), buffer.sample_valid.eq(self.sample_valid)]
        m.d.comb += [scheduler.row.eq(self.row), scheduler.left.eq(self.left)]
        m.d.comb += [
            scheduler.line.start.eq(self.line.start),
            scheduler.line.length.eq(self.line.length),
        ]
        m.d.comb += [
            gate.visible.eq(self.visible),
            gate.odd.eq(self.odd),
            gate.field_starts.eq(self.field_starts),
            gate.room.eq(self.room),
        ]
        m.d.comb += [scheduler.line.ended.eq(lock.done), gate.ended.eq(lock.done)]
        m.d.comb += [scheduler.visible.eq(1), scheduler.room.eq(1), scheduler.drawn.eq(buffer.last)]
        m.d.comb += [gate.begins.eq(begins), gate.drawing.eq(buffer.valid)]

        m.submodules.oscillator = oscillator = SubcarrierOscillator(dimensions)
        m.submodules.levels = levels = LevelSetter(dimensions, white=self._white, setup=self._setup)
        m.d.comb += [
            oscillator.row.eq(self.row),
            oscillator.left.eq(self.left),
            oscillator.hue.eq(self.hue),
        ]
        m.d.comb += [oscillator.cycles.eq(lock.cycles), oscillator.inverted.eq(lock.inverted)]
        m.d.comb += [
            levels.black.eq(self.black),
            levels.height.eq(self.height),
            levels.row.eq(self.row),
        ]
        m.d.comb += [oscillator.start.eq(lock.phase), oscillator.valid.eq(buffer.valid)]
        m.d.comb += levels.line_ended.eq(self.line.ended)
        for each in (oscillator, levels):
            m.d.comb += [each.preparing.eq(preparing), each.begins.eq(begins)]

        pipeline = ColourPipeline(dimensions)
        m.submodules.pipeline = EnableInserter(buffer.valid)(pipeline)
        m.d.comb += [
            *map(Signal.eq, pipeline.taps, buffer.taps),
            pipeline.phase.eq(buffer.phase),
            pipeline.carrier_phase.eq(oscillator.phase),
            pipeline.column.eq(gate.column),
            pipeline.floor.eq(self._in_units(levels.floor).whole),
            pipeline.span.eq(levels.span),
            self.pixel.eq(pipeline.pixel),
        ]
        with m.If(begins):  # the next line may end while this one is being drawn
            m.d.sync += [
                pipeline.sync_height.eq(self._in_units(self.height).whole),
                pipeline.has_burst.eq(lock.has_burst),
                pipeline.has_colour.eq(lock.standard.any()),
                pipeline.swings.eq(lock.swings),
                pipeline.inverted.eq(lock.inverted),
            ]
        m.d.comb += [pipeline.u_gain.eq(control.u_gain), pipeline.v_gain.eq(control.v_gain)]
        return m

    def _lock_to_the_burst(self, m: Module) -> tuple[Any, ColourGainControl]:
        dimensions, format = self.dimensions, self.format
        meter = BurstMeter(dimensions, burst_delay=self._burst_delay)
        m.submodules.meter = EnableInserter(self.sample_valid)(meter)
        connect(m, flipped(self.position), meter.line)
        m.d.comb += [
            meter.sample.eq(self.sample),
            meter.burst_n.eq(self.burst_n),
            meter.has_burst.eq(self.has_burst),
            meter.now.eq(self.buffer.now),
            meter.sync_height.eq(self._in_units(self.height)),
            meter.noise.eq(self._in_units(self.noise)),
        ]

        lock = BurstLock(dimensions)
        m.submodules.lock = ResetInserter(~self.locked)(lock)
        connect(m, meter.burst, lock.burst)
        m.d.comb += [lock.line.ended.eq(self.line.ended), lock.line.length.eq(self.line.length)]
        m.d.comb += [self.has_burst.eq(lock.has_burst), self.standard.eq(lock.standard)]
        m.d.comb += lock.line.start.eq(self.line.start - dimensions.time.const(self._stamp_delay))
        m.d.comb += lock.noise.eq(meter.noise)
        row = Signal(ROW_BITS)  # the window's comes too late for the first field
        m.d.sync += row.eq(Mux(format.known, format.row, format.guess))
        m.d.comb += lock.has_625_lines.eq(row == dimensions.formats.row_of(PAL))

        m.submodules.gain_control = control = ColourGainControl(dimensions, setup=self._setup)
        m.d.comb += [
            control.row.eq(self.row),
            control.saturation.eq(self.saturation),
            control.has_burst.eq(self.has_burst),
        ]
        m.d.comb += control.strobe.eq(lock.done & meter.burst.present)
        m.d.comb += control.amplitude.eq(meter.burst.amplitude)
        m.d.comb += lock.damaged.eq(control.damaged)
        return lock, control

    def _in_units(self, level: Fixed) -> Fixed:
        return Fixed(level.raw, level.fraction_bits + self.dimensions.bits - UNIT_BITS)
