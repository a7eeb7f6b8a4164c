"""The auto core's parts, wired together."""

from typing import Any

from amaranth.hdl import EnableInserter, Module, Shape, Signal
from amaranth.lib.wiring import Out, connect

from ..ports import LINE_BITS, LINES, Input, Separator, recoded
from .acquisition.acquisition import Acquisition
from .field.tracker import FieldTracker
from .front.front_end import AdcFrontEnd, FrontEnd, LogicFrontEnd
from .line.loop import LineLoop
from .line.timing_generator import TimingGenerator
from .line_classifier import LineClassifier
from .lock_detector import LockDetector
from .measure.status import Status
from .measure.timestamp import Timestamp
from .measure.tri_level import TriLevel
from .signatures import Zone
from .sizes import LEVEL_FRACTION_BITS, TIME_FRACTION_BITS, Sizes

LEVELS = ("noise", "tip", "porch")  # that the timing stage takes, and that are not ports


class AutoSeparator(Separator):
    """A sync separator with no settings, for lines of 9 kHz or more and of 64 samples or more.

    `Separator` lists the members that it shares with the LM1881. Those outputs, and `hsync_n`, are
    idle unless it is locked. docs/auto.md says which inputs defeat it.

    Members
    -------
    hsync_n : Out(1)
        One pulse a line, at a delay that is constant while locked.
    locked : Out(1)
    strobe : Out(1)
        For one valid sample, 3/8 into each locked line: all that follows describes that line.
    timestamp : Out(24 or more)
        The count of samples since reset at the line's reference point, plus `timestamp_latency`,
        with 8 fraction bits. It wraps.
    coasted : Out(1)
        The line had no sync that could be believed, and `timestamp` is the prediction.
    line, lines_per_frame : Out(12)
        As the standard counts them; 0 until a whole field has passed. After that the format changes
        only when two fields agree.
    line_period : Out(24 or more)
        In samples, with 8 fraction bits.
    interlaced, tri_level : Out(1)
    sync_height, porch_level : Out(bits + 4)
        With the ADC input: in codes, with 4 fraction bits. With ``signed=True``, `porch_level` is
        two's complement, as `sample` is.
    coasted_lines, lock_losses : Out(16), Out(8)
        Since reset. They saturate.

    Attributes
    ----------
    format_confirmed : Signal
        The last field agreed with `lines_per_frame` and `interlaced`. No attribute is a port.
    last_halves : Signal
        The half lines in the last field, whatever the format.
    noise, tip, porch : Signal
        About the RMS of the noise on the filtered sync tip; and this line's own levels, even if
        they are not believed. They are unsigned, and given as `sync_height` is.
    """

    TIME_FRACTION_BITS = TIME_FRACTION_BITS
    LEVEL_FRACTION_BITS = LEVEL_FRACTION_BITS

    def __init__(
        self, *, sample_rate_hz: float, input: Input = "adc", bits: int = 10, signed: bool = False
    ) -> None:
        self._sizes = sizes = Sizes(sample_rate_hz, bits if input == "adc" else 1)
        self._front_end = front = AdcFrontEnd if input == "adc" else LogicFrontEnd
        self.timestamp_latency = front.LATENCY + front.PHASE_LAG + Timestamp.LATENCY
        self.gate_latency = 0  # the flywheel opens the gate early by its own pipeline
        self.format_confirmed = Signal()
        self.last_halves = Signal(LINE_BITS)
        self.noise = Signal(sizes.reported_level.as_shape())
        self.tip = Signal(sizes.reported_level.as_shape())
        self.porch = Signal(sizes.reported_level.as_shape())
        time, level = sizes.time.as_shape().width, sizes.reported_level.as_shape().width
        members = {
            **LINES.members,
            "locked": Out(1),
            "strobe": Out(1),
            "timestamp": Out(time),
            "coasted": Out(1),
            "line_period": Out(time),
            "tri_level": Out(1),
            "coasted_lines": Out(16),
            "lock_losses": Out(8),
        }
        if input == "adc":
            members |= {"sync_height": Out(level), "porch_level": Out(Shape(level, signed))}
        super().__init__(
            sample_rate_hz=sample_rate_hz, input=input, bits=bits, signed=signed, members=members
        )

    @property
    def latency_note(self) -> str:
        return (
            "Latency: hsync_n is constant, under a tenth of a line; vsync_n is 1 to 1.5 lines;\n"
            f"timestamp is {self.timestamp_latency} samples."
        )

    @property
    def lines(self) -> Any:
        """The outputs with the signature `LINES`, for `wiring.connect`."""
        return self._view(LINES)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        sizes = self._sizes
        m.submodules.front = front = self._front_end(sizes)
        m.submodules.acquisition = acquisition = Acquisition(sizes)
        m.submodules.loop = loop = LineLoop(
            sizes, level_latency=front.LATENCY, phase_lag=front.PHASE_LAG
        )
        m.submodules.classifier = lines = LineClassifier(sizes)
        m.submodules.lock = lock = LockDetector(sizes)
        m.submodules.fields = fields = FieldTracker(sizes)
        connect(m, front.sliced, acquisition.sliced, lines.sliced, fields.sliced)
        connect(m, front.troughs, acquisition.troughs)
        connect(m, front.levels, loop.levels, lines.levels, fields.levels)
        connect(m, acquisition.search, front.search, lock.search)
        connect(m, acquisition.train, loop.train, lock.train)
        connect(m, loop.flywheel, acquisition.flywheel, lines.flywheel, fields.flywheel)
        connect(m, loop.sync, front.sync, acquisition.sync, lines.sync, fields.sync)
        connect(m, loop.keys, front.keys, lines.keys, fields.keys)
        connect(m, loop.sectors, fields.sectors)
        connect(m, lines.verdict, front.verdict, acquisition.verdict, loop.verdict, lock.verdict)
        connect(m, lock.mode, front.mode, acquisition.mode, loop.mode, lines.mode, fields.mode)
        connect(m, lock.orders, acquisition.orders, loop.orders, fields.orders)
        connect(m, fields.vertical, front.vertical, acquisition.vertical, lines.vertical)
        m.d.comb += [loop.level.eq(front.level), loop.band.eq(acquisition.search.band)]
        m.d.comb += [loop.tri_level.eq(self.tri_level), fields.tri_level.eq(self.tri_level)]

        m.d.sync += self.csync_n.eq(~(front.sliced.in_pulse & self.locked))
        m.d.comb += [
            self.locked.eq(lock.mode.locked),
            self.hsync_n.eq(loop.hsync_n),
            self.burst_n.eq(loop.burst_n),
            self.line_period.eq(loop.flywheel.period.scaled(TIME_FRACTION_BITS)),
            self.vsync_n.eq(fields.vsync_n),
            self.odd_even.eq(fields.odd_even),
            self.line.eq(fields.line),
            self.lines_per_frame.eq(fields.lines_per_frame),
            self.interlaced.eq(fields.interlaced),
            self.format_confirmed.eq(fields.format_confirmed),
            self.last_halves.eq(fields.last_halves),
        ]
        self._measure(m, front, loop, lock)
        if self.input == "logic":
            m.d.comb += front.sync_in_n.eq(self.sync_in_n)
            return m
        levels = front.levels
        m.d.comb += [
            front.sample.eq(recoded(self.sample, self.signed)),
            self.sync_height.eq(levels.height),
            self.porch_level.eq(recoded(levels.blanking.scaled(LEVEL_FRACTION_BITS), self.signed)),
            self.noise.eq(levels.noise.scaled(LEVEL_FRACTION_BITS)),
            self.tip.eq(levels.tip.scaled(LEVEL_FRACTION_BITS)),
            self.porch.eq(levels.porch.scaled(LEVEL_FRACTION_BITS)),
        ]
        return EnableInserter(self.sample_valid)(m)

    def _measure(self, m: Module, front: FrontEnd, loop: LineLoop, lock: LockDetector) -> None:
        latency = TimingGenerator.TICK_LATENCY + FieldTracker.LATENCY
        m.submodules.stamp = stamp = Timestamp(self._sizes)
        m.submodules.kind = kind = TriLevel()
        m.submodules.status = status = Status(latency=latency)
        connect(m, loop.replay, stamp.replay)
        connect(m, loop.flywheel, stamp.flywheel)
        m.d.comb += [
            stamp.band.eq(loop.band),
            stamp.timed.eq(loop.sync.timed),
            stamp.tri_level.eq(self.tri_level),
            kind.narrow.eq(loop.flywheel.narrow_sync),
            kind.tall.eq(front.sliced.zone.as_value().matches(Zone.PICTURE, Zone.FAR_ABOVE)),
            kind.before_porch.eq(loop.keys.before_porch),
            kind.good.eq(loop.sync.good),
            kind.line_closes.eq(loop.flywheel.closes),
            status.report.eq(loop.flywheel.reports),
            status.locked.eq(self.locked),
            status.coasted.eq(stamp.coasted),
            status.lost.eq(lock.orders.count_loss),
            self.timestamp.eq(stamp.timestamp),
            self.coasted.eq(stamp.coasted),
            self.tri_level.eq(kind.tri_level),
            self.strobe.eq(status.strobe),
            self.coasted_lines.eq(status.coasted_lines),
            self.lock_losses.eq(status.lock_losses),
        ]
