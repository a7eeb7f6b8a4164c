"""A sync generator in place of an input, which also comes out on `aux`, and its judge."""

from typing import Any, ClassVar

from amaranth.hdl import Cat, Module, Signal
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.wiring import In, Out, connect

from ..core import Core
from ..design import Design
from ..feature import Pins, VideoInput
from ..gateware.checker import FAIL, PASS, VERDICTS, Checker
from ..gateware.genlock_checker import GenlockChecker
from ..gateware.pattern import Pattern


class SelfTest(VideoInput):
    """It takes over the LEDs, for pass and fail."""

    PINS: ClassVar[Pins] = {"sync_in_n": In(1, init=1), "aux": Out(1)}
    CLOCK_HZ = (10e6, 50e6)

    def __init__(self, core: Core) -> None:
        super().__init__(core)
        self._checker = Checker(clock_hz=core.clock_hz, is_auto=core.is_auto)
        self._jumper = Signal(name="jumper")
        self.status = [" jumper=", (self._jumper, 1), " test=", (self._checker.verdict, VERDICTS)]

    @classmethod
    def needs(cls, design: Design) -> list[str]:
        return []

    def join(self, m: Module, pins: Any) -> None:
        core = self.core
        m.submodules.pattern = pattern = Pattern(clock_hz=core.clock_hz, cuts=core.design.genlock)
        m.submodules.checker = checker = self._checker
        connect(m, pattern.out, checker.pattern)
        connect(m, core.separator.pins, checker.pins)
        m.d.comb += [
            core.separator.sync_in_n.eq(pattern.out.csync_n),
            pins.aux.eq(pattern.out.csync_n),
            checker.lines_per_frame.eq(core.lines.lines_per_frame),
            core.lights.eq(Cat(checker.verdict == PASS, checker.verdict == FAIL)),
        ]
        if core.genlock:
            m.submodules.genlock_checker = judge = GenlockChecker()
            connect(m, pattern.out, judge.pattern)
            for name in ("csync_n", "vsync_n", "locked", "holding"):
                m.d.comb += getattr(judge, name).eq(getattr(core.genlock, f"gen_{name}"))
            m.d.comb += checker.also_wrong.eq(judge.wrong)
        self._find_jumper(m, pins)

    def _find_jumper(self, m: Module, pins: Any) -> None:
        """One from `aux` to the input shows the old level as each edge leaves."""
        returned = Signal(init=1)
        aux_was = Signal(init=1)
        differed = Signal()
        m.submodules.returned = FFSynchronizer(pins.sync_in_n, returned, init=1)
        m.d.sync += aux_was.eq(pins.aux)
        m.d.sync += differed.eq(differed | (pins.aux != aux_was) & (returned != aux_was))
        with m.If(self.core.meter.report):
            m.d.sync += [self._jumper.eq(~differed), differed.eq(0)]
