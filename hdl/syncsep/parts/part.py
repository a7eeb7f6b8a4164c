"""What the optional parts have in common."""

import warnings
from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches
from types import MappingProxyType
from typing import Any, ClassVar

from amaranth.hdl import Module, Value
from amaranth.lib import wiring

from ..errors import ParameterError
from ..lib.register import Register
from ..ports import Separator
from ..timing.signature import timing_signature
from ..timing.stage import TimingStage, signals_of


class Part(wiring.Component):
    """An optional block behind a core. `Peripheral` takes any number of them.

    To use one without that, add both it and its core as submodules, and `attach` it to a
    `TimingStage`. docs/parts.md shows how to write one.

    Parameters
    ----------
    inputs
        Signals of the core that it takes as they are, by name. If nothing calls `follow`, it makes
        a timing stage of its own from these.
    ports
        The user's.
    core
        The one that it is made for.

    Attributes
    ----------
    timing
        The members of the timing stage that it `USES`.
    """

    NAME: ClassVar[str]  # of its submodule; by default, its class's in lower case
    MEANINGS: Mapping[str, str] = MappingProxyType({})  # of its ports, for the head of an export
    USES: tuple[str, ...] = ()  # members of `timing_signature`
    REGISTERS: tuple[Register, ...] = ()
    EVENTS: ClassVar[dict[str, int]] = {}  # the bit that each has in `irq_pending`

    core: Separator | None = None

    def __init__(
        self,
        inputs: dict[str, wiring.Member] | None = None,
        ports: dict[str, wiring.Member] | None = None,
        *,
        core: Separator | None = None,
    ) -> None:
        self._input_names, self.port_names = tuple(inputs or {}), tuple(ports or {})
        self._is_followed = False
        self._given_stage: TimingStage | None = None
        self._held_stage: TimingStage | None = None
        if core:
            self.core = _unwrapped(core)
        if self.USES:
            if not self.core:
                raise ParameterError(f"the {self.NAME} uses the timing stage; give Part its core=")
            offered = timing_signature(self.core).members
            _require(f"the {self.NAME}", self.USES, offered, "the timing stage of this core")
            self.timing = wiring.Signature({n: offered[n] for n in self.USES}).flip().create()
        super().__init__((inputs or {}) | (ports or {}))
        if hasattr(self, "elaborate"):
            self._logic: Any = self.elaborate
            self.elaborate: Any = self._with_held_stage

    def attach(self, m: Module, stage: TimingStage) -> None:
        """Drive its inputs from the core of `stage`, and `timing` from that stage."""
        self._given_stage = stage
        self.follow(m, stage.core)

    def follow(self, m: Module, core: Separator) -> None:
        """As `attach`, with the stage that `m` has for `core`, or else one that it holds."""
        core = _unwrapped(core)
        self.check(core)
        signals = signals_of(core)
        m.d.comb += [getattr(self, name).eq(signals[name]) for name in self._input_names]
        stage, self._given_stage = self._given_stage or TimingStage.found_in(m, core), None
        self._is_followed, self._held_stage = True, None
        if self.USES:
            if stage is None:
                stage = self._held_stage = TimingStage(core).noted_in(m)
            self._connect(m, stage)

    def check(self, core: Separator) -> None:
        """Refuse a `core` that it was not made for."""
        if self.core:
            reads_video = "video" in self.USES or "sample" in self._input_names
            made_for, given = (_described(each, reads_video) for each in (self.core, core))
            if made_for != given:
                raise ParameterError(
                    f"the {self.NAME} was made for {made_for}, and cannot follow {given}; "
                    "make it for the core that it follows"
                )
        _require(f"the {self.NAME}", self._input_names, signals_of(core), "the core")

    def make_registers(self) -> dict[str, Value]:
        """Called once if there is a bus: what each of its `REGISTERS` shows or drives, by name."""
        return {}

    def events(self) -> dict[str, Value]:
        """After `make_registers`: what sets each of its `EVENTS`, by name."""
        return {}

    def _connect(self, m: Module, stage: TimingStage) -> None:
        for name in self.USES:
            source, sink = stage.use(name), getattr(self.timing, name)
            if isinstance(source, Value):
                m.d.comb += sink.eq(source)
            else:
                wiring.connect(m, source, sink)

    def _with_held_stage(self, platform: object) -> Any:
        """The part's own logic, and beside it any stage that it holds.

        Held, a stage goes wherever a `DomainRenamer` or a `ResetInserter` takes the part. One that
        follows no core makes its own, from inputs that may have been wired by hand.
        """
        logic, stage = self._logic(platform), self._held_stage
        if not self._is_followed:
            warnings.warn(
                f"the {self.NAME} follows no core, so unless you drive its inputs it does nothing; "
                "call its follow(m, core), or put it in a Peripheral",
                stacklevel=2,
            )
            if self.core and self.USES and self._input_names:
                signals = {name: getattr(self, name) for name in self._input_names}
                stage = TimingStage(self.core, signals=signals)
        if stage is None:
            return logic
        m = Module()
        m.submodules.timing, m.submodules[self.NAME] = stage, logic
        if not self._is_followed:
            self._connect(m, stage)
        return m

    def __init_subclass__(cls) -> None:
        cls.NAME = getattr(cls, "NAME", cls.__name__.lower())


def inputs_from(core: Separator, names: str) -> dict[str, wiring.Member]:
    """An input for each of the `names` among the signals of `core`."""
    signals = signals_of(_unwrapped(core))
    _require("a part", names.split(), signals, "the core")
    return {
        name: wiring.In(signals[name].shape(), init=name.endswith(("_n", "_valid")))
        for name in names.split()
    }


def _require(who: str, names: Iterable[str], offered: Collection[str], where: str) -> None:
    for name in names:
        if name not in offered:
            choices = ", ".join(get_close_matches(name, offered, n=1) or offered)
            raise ParameterError(
                f"{who} asks for {name!r}, which {where} does not have; it has {choices}"
            )


def _unwrapped(core: Any) -> Separator:
    """The core itself, if this is what a `DomainRenamer` or the like returned for it."""
    return getattr(core, "_elaboratable_", core)


def _described(core: Separator, reads_video: bool) -> str:
    """All about `core` that a part's own numbers may depend on."""
    codes = f"{'signed ' * core.signed}{core.bits}-bit " * (reads_video and core.input == "adc")
    kind = next(each for each in type(core).__mro__ if Separator in each.__bases__).__name__
    return f"an {kind} with the {codes}{core.input} input at {core.sample_rate_hz:.9g} Hz"
