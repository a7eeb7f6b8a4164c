"""The middle of a design: the separator, and what its input and its outputs share."""

from amaranth.hdl import Module, Signal
from amaranth.lib.wiring import connect, flipped

from syncsep import LM1881, AutoSeparator, Genlock
from syncsep.ports import LINES
from syncsep.timing.stage import TimingStage

from .design import Design
from .gateware.cells import Cells
from .gateware.meter import LineMeter


class Core:
    """`input_delay` is the clocks from the video to the separator.

    Synthesis removes whatever here reaches no pin.
    """

    def __init__(
        self, design: Design, *, clock_hz: float, cells: Cells, input_delay: int, adjustable: bool
    ) -> None:
        self.design, self.clock_hz, self.cells = design, clock_hz, cells
        self.is_auto, self.adjustable = design.core == "auto", adjustable
        self.separator = self._separator()
        self.genlock = None
        if design.genlock:
            self.genlock = Genlock(
                self.separator,
                free_run=design.free_run,
                relock=design.relock,
                pixels=design.pixels,
                input_delay=input_delay,
            )
        self.meter = LineMeter(clock_hz=clock_hz)
        self.lines = LINES.create(path=("lines",))
        self.lights = Signal(2)  # for the LEDs: sync, and an odd field
        self.status_sent = Signal()

    def _separator(self) -> LM1881 | AutoSeparator:
        design, chip = self.design, self.design.chip
        if self.is_auto:
            return AutoSeparator(sample_rate_hz=self.clock_hz, input=design.kind, bits=chip.bits)
        return LM1881(
            sample_rate_hz=self.clock_hz,
            input=design.kind,
            bits=chip.bits,
            full_scale_v=chip.full_scale_v,
            registers=self.adjustable,
            **design.lm1881,
        )

    def join(self, m: Module) -> None:
        m.submodules.core = separator = self.separator
        m.submodules.meter = meter = self.meter
        m.submodules.timing = self.timing = TimingStage(separator)
        connect(m, self.timing.use("lines"), flipped(self.lines))
        m.d.comb += [
            meter.hsync_n.eq(self.lines.hsync_n),
            meter.vsync_n.eq(separator.vsync_n),
            self.lights[0].eq(meter.has_sync),
            self.lights[1].eq(meter.has_sync & separator.odd_even),
        ]
        if self.genlock:
            m.submodules.genlock = self.genlock
            self.genlock.attach(m, self.timing)
