"""A core with its parts and a bus, as one component."""

from collections.abc import Sequence
from typing import Any, Literal

from amaranth.hdl import ClockDomain, DomainRenamer, Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out, connect

from .auto.core import AutoSeparator
from .bus.axi_lite import AxiLiteBridge, WaitingAxiLiteBridge
from .bus.crossing import Caller, Responder
from .bus.register_map import LM1881_SETTINGS
from .bus.registers import Registers
from .bus.wishbone import WaitingWishboneBridge, WishboneBridge
from .errors import ParameterError
from .lm1881.core import LM1881
from .parts.black_level.restorer import BlackLevel
from .parts.line_select.selector import LineSelector
from .parts.part import Part
from .ports import SYNC_PINS
from .timing.line_timer import SD_LINE_HZ, check_line_rate
from .timing.stage import TimingStage

BRIDGES: dict[str, Any] = {"wishbone": WishboneBridge, "axi-lite": AxiLiteBridge}
WAITING_BRIDGES: dict[str, Any] = {
    "wishbone": WaitingWishboneBridge,
    "axi-lite": WaitingAxiLiteBridge,
}
_SUBMODULES = ("core", "timing", "selector", "black", "bridge", "registers", "caller", "responder")


class Peripheral(wiring.Component):
    """A sync separator with a line selector behind it, and any other `parts`.

    It has all of `core`'s members, and then each part's ports. The selector's inputs are
    `select_line`, `select_count` and `select_fields`, and its output is `selected`.

    Parameters
    ----------
    line_hz
        The line rate, which an LM1881 cannot measure; see `LineCounter`.
    restore
        Adds a `BlackLevel` and its outputs, with `aligned` as ``aligned_csync_n`` and so on.
    bus
        Replaces every setting with a register, and adds the bus's ports and `irq`. Build an LM1881
        with ``registers=True`` for its settings to be among them.
    bus_clock
        Adds the inputs `bus_clk` and `bus_rst`, on which the bus and `irq` then run, and for
        Wishbone the output `wb_failed`. An access fails while the core is reset or has no clock.
    parts
        Such as a `Genlock` or a `DataSlicer`, each made for `core`. With a bus, each adds its
        registers.
    line_select
        False leaves out the selector, unless `restore` or `bus` needs it.
    """

    def __init__(
        self,
        core: LM1881 | AutoSeparator,
        *,
        line_hz: float = SD_LINE_HZ,
        restore: bool = False,
        bus: Literal["wishbone", "axi-lite"] | None = None,
        bus_clock: bool = False,
        parts: Sequence[Part] = (),
        line_select: bool = True,
    ) -> None:
        if bus is not None and bus not in BRIDGES:
            raise ParameterError(f"bus must be one of {', '.join(BRIDGES)}, not {bus!r}")
        if bus_clock and bus is None:
            raise ParameterError("a bus clock needs a bus")
        if restore and core.input != "adc":
            raise ParameterError("black-level restoration needs the ADC input")
        self.core, self.sample_rate_hz = core, core.sample_rate_hz
        self.parts = parts = tuple(parts)
        self._line_hz = line_hz
        for part in parts:
            part.check(core)
        self._selector = selector = LineSelector() if line_select or restore or bus else None
        if selector and isinstance(core, LM1881):
            check_line_rate(core.sample_rate_hz, line_hz)
        self._registers = Registers(core, selector, parts) if selector and bus else None
        self._bus_clock = bus_clock
        self._bridge = (WAITING_BRIDGES if bus_clock else BRIDGES)[bus]() if bus else None
        self._black = None

        # Each port of this component is a port of one of its parts.
        ports: dict[str, tuple[Any, str]] = {name: (core, name) for name in core.signature.members}
        if selector:
            ports["selected"] = (selector, "selected")
        if restore:
            self._black = black = BlackLevel(
                sample_rate_hz=core.sample_rate_hz,
                bits=core.bits,
                gate_latency=core.gate_latency,
                signed=core.signed,
            )
            ports |= {n: (black, n) for n in ("black_level", "selected_video", "restored_video")}
            ports |= {f"aligned_{name}": (black.aligned, name) for name in SYNC_PINS.members}
        if self._bridge:
            settings = {register.name for register in LM1881_SETTINGS}
            ports = {name: port for name, port in ports.items() if name not in settings}
            ports |= {name: (self._bridge, name) for name in self._bridge.PORTS.members}
        elif selector:
            ports |= {f"select_{name}": (selector, name) for name in ("line", "count", "fields")}
        self._ports: dict[str, Signal] = {name: getattr(*port) for name, port in ports.items()}
        members = {name: part.signature.members[own] for name, (part, own) in ports.items()}
        if bus:
            members["irq"] = Out(1)
        if bus_clock:  # new ports follow all of those that there are without it
            members |= {"bus_clk": In(1), "bus_rst": In(1)}
            if "wb_failed" in members:
                members["wb_failed"] = members.pop("wb_failed")
        for part in parts:
            if repeated := members.keys() & part.port_names:
                raise ParameterError(f"two parts have the port {min(repeated)}")
            self._ports |= {name: getattr(part, name) for name in part.port_names}
            members |= {name: part.signature.members[name] for name in part.port_names}
        _check_names(parts)
        super().__init__(members)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.core = core = self.core
        for name, inner in self._ports.items():
            outer = getattr(self, name)
            m.d.comb += (
                inner.eq(outer) if self.signature.members[name].flow == In else outer.eq(inner)
            )
        m.submodules.timing = timing = TimingStage(core, line_hz=self._line_hz)
        for part in self.parts:
            m.submodules[part.NAME] = part
            part.attach(m, timing)
        if self._selector:
            self._attach_selector(m, self._selector, timing)
        if self._registers:
            self._attach_bus(m, self._bridge, self._registers)
        return m

    def _attach_selector(self, m: Module, selector: LineSelector, timing: TimingStage) -> None:
        m.submodules.selector = selector
        connect(m, timing.use("lines"), selector.lines)
        m.d.comb += selector.sample_valid.eq(timing.sample_valid)
        if black := self._black:
            m.submodules.black = black
            connect(m, timing.use("pins"), black.pins)
            m.d.comb += [
                black.sample.eq(self.sample),
                black.sample_valid.eq(self.sample_valid),
                black.selected.eq(self.selected),
            ]

    def _attach_bus(self, m: Module, bridge: Any, registers: Registers) -> None:
        if not self._bus_clock:
            m.submodules.bridge = bridge
            m.submodules.registers = registers
            connect(m, bridge.access, registers.access)
            m.d.comb += self.irq.eq(registers.irq)
            return

        m.domains.bus_side = domain = ClockDomain(local=True)
        m.d.comb += [domain.clk.eq(self.bus_clk), domain.rst.eq(self.bus_rst)]
        m.submodules.bridge = DomainRenamer(domain.name)(bridge)
        m.submodules.caller = caller = DomainRenamer(domain.name)(Caller())
        m.submodules.responder = responder = Responder()
        m.submodules.registers = registers
        connect(m, bridge.access, caller.access)
        connect(m, caller.link, responder.link)
        connect(m, responder.access, registers.access)
        m.d.comb += [responder.irq.eq(registers.irq), self.irq.eq(caller.irq)]


def _check_names(parts: Sequence[Part]) -> None:
    names = set(_SUBMODULES)
    for part in parts:
        if part.NAME in names:
            raise ParameterError(f"two blocks are named {part.NAME}; give a part another NAME")
        names.add(part.NAME)
