"""The timing stage's blocks, wired together."""

from itertools import count
from typing import Any

from amaranth.hdl import Const, EnableInserter, Module, Mux, ResetInserter, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import connect, flipped

from ..auto.core import LEVELS, AutoSeparator
from ..auto.sizes import LEVEL_FRACTION_BITS, TIME_FRACTION_BITS
from ..errors import ParameterError
from ..lib.delay import delayed
from ..lib.fixed import Fixed
from ..lm1881.core import LM1881
from ..ports import LINES, SYNC_PINS, Separator, recoded
from .format_detector import FormatDetector
from .format_table import FormatTable
from .line_counter import LineCounter
from .line_timer import SD_LINE_HZ
from .pll.pll import LinePll
from .signature import timing_signature
from .vertical_counter import VerticalCounter

FIELD_LENGTHS = ("format_confirmed", "last_halves")  # of the auto core
SYNC_IN_THRESHOLDS = 2.5  # the LM1881 measures no sync, but can slice none much smaller than this


def signals_of(core: Separator) -> dict[str, Value]:
    """The members of `core`, and what the two cores have under different names or not as ports."""
    signals = {"sample_valid": Const(1)} | {n: getattr(core, n) for n in core.signature.members}
    if isinstance(core, AutoSeparator):
        signals |= {name: getattr(core, name) for name in (*FIELD_LENGTHS, *LEVELS)}
    elif isinstance(core, LM1881) and core.input == "adc":
        least = core.threshold_codes * round(SYNC_IN_THRESHOLDS * 2**LEVEL_FRACTION_BITS)
        signals["sync_height"] = Value.cast(least)
    return signals | {"sync_n": signals.get("hsync_n", core.csync_n)}


class TimingStage(wiring.Component):
    """Works out from a core's outputs what its parts need to know, once for them all.

    `timing_signature` lists the members. Take each with `use`: only those are built.

    Parameters
    ----------
    line_hz
        The line rate, which an LM1881 cannot measure; see `LineCounter`.
    signals
        What to read in place of the signals of `core` itself. Any that are left out are idle.
    """

    def __init__(
        self,
        core: Separator,
        *,
        line_hz: float | None = None,
        signals: dict[str, Value] | None = None,
    ) -> None:
        self.core, self._line_hz, self._used = core, line_hz, set[str]()
        self._signals = signals_of(core) if signals is None else signals
        super().__init__(timing_signature(core))

    @classmethod
    def behind(cls, m: Module, core: Separator, *, line_hz: float | None = None) -> "TimingStage":
        """The stage that `m` has for `core`. The first call adds it."""
        if (stage := cls.found_in(m, core)) is None:
            stage = cls(core).noted_in(m)
            names = (f"timing_{n}" if n else "timing" for n in count())
            m.submodules[next(name for name in names if not hasattr(m.submodules, name))] = stage
        if line_hz is not None:
            if stage._line_hz not in (None, line_hz):
                raise ParameterError(
                    f"this core's timing stage is for a line_hz of {stage._line_hz:g}, "
                    f"and cannot also be for {line_hz:g}; give one"
                )
            stage._line_hz = line_hz
        return stage

    @staticmethod
    def found_in(m: Module, core: Separator) -> "TimingStage | None":
        """The stage for `core` that was `noted_in` `m`, or that is its submodule ``timing``."""
        stages = [*getattr(m, "timing_stages", ()), getattr(m.submodules, "timing", None)]
        return next((s for s in stages if isinstance(s, TimingStage) and s.core is core), None)

    def noted_in(self, m: Module) -> "TimingStage":
        """Lets `Part.follow`, which is given no stage, find this one."""
        vars(m).setdefault("timing_stages", []).append(self)
        return self

    def use(self, name: str) -> Any:
        """The member of that `name`, which will then be driven."""
        self._used.add(name)
        return getattr(self, name)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        self._copy(m, self, "sample_valid")
        self._copy(m, self.pins, *SYNC_PINS.members)
        if "video" in self._used:
            self._video(m)
        if isinstance(self.core, AutoSeparator):
            self._behind_auto(m)
        elif self._used & {"line", "field", "lines"}:
            self._behind_lm1881(m)
        return EnableInserter(self.sample_valid)(m)

    def _copy(self, m: Module, sink: object, *names: str) -> None:
        given = self._signals
        m.d.comb += [Value.cast(getattr(sink, n)).eq(given[n]) for n in names if n in given]

    def _video(self, m: Module) -> None:
        video, given, signed = self.video, self._signals, self.core.signed
        m.d.comb += video.sample.eq(
            recoded(given.get("sample", Const(0, len(video.sample))), signed)
        )
        self._copy(m, video, "sync_height", *LEVELS)
        if "porch_level" in given:
            m.d.comb += video.blanking.raw.eq(recoded(given["porch_level"], signed))

    def _behind_lm1881(self, m: Module) -> None:
        counter = LineCounter(
            sample_rate_hz=self.core.sample_rate_hz, line_hz=self._line_hz or SD_LINE_HZ
        )
        m.submodules.counter = counter
        connect(m, counter.lines, flipped(self.lines))
        connect(m, counter.counter.field, flipped(self.field))
        m.d.comb += [
            counter.pins.csync_n.eq(self._signals.get("sync_n", 1)),
            counter.pins.vsync_n.eq(self.pins.vsync_n),
            self.line.starts.eq(counter.timer.starts),
            self.line.time.eq(counter.timer.time),
        ]

    def _behind_auto(self, m: Module) -> None:
        given, stamps, line = self._signals, self.stamps, self.line
        self._copy(m, self.lines, *LINES.members)
        self._copy(m, stamps, "strobe", "coasted")
        m.d.comb += stamps.locked.eq(given.get("locked", 1))
        for name in ("timestamp", "line_period"):
            m.d.comb += getattr(stamps, name).eq(
                Fixed(given.get(name, Const(0)), TIME_FRACTION_BITS)
            )

        # With no sync pin to go by, lines are counted just after each strobe, and so one ahead.
        sync_n, ahead = given.get("sync_n", ~stamps.strobe), "sync_n" not in given
        sync_falls = delayed(m, sync_n, name="sync_was", init=1) & ~sync_n
        m.d.sync += [line.starts.eq(sync_falls), line.time.eq(Mux(sync_falls, 1, line.time + 1))]

        counter, pins = VerticalCounter(last_halves=given.get("last_halves")), self.pins
        m.submodules.vertical = ResetInserter(~stamps.locked)(counter)
        connect(m, counter.field, flipped(self.field))
        m.d.comb += [
            counter.next_line.eq(line.starts),
            counter.restart.eq(delayed(m, pins.vsync_n, name="vsync_was", init=1) & ~pins.vsync_n),
            counter.odd.eq(pins.odd_even),
            counter.late.eq(~pins.odd_even & ahead),
        ]

        table = FormatTable(self.core.sample_rate_hz)
        if "format" in self._used:
            m.submodules.format = detector = FormatDetector(table)
            for name in ("stamps", "lines", "line", "field"):
                connect(m, getattr(self, name), getattr(detector, name))
            connect(m, detector.format, flipped(self.format))
            self._copy(m, detector, "csync_n", "format_confirmed")
        if "pll" in self._used:
            m.submodules.pll = pll = LinePll(table.shapes)
            connect(m, stamps, pll.stamps)
            connect(m, pll.estimate, flipped(self.pll))
