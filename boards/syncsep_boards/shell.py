"""A design on a board: its clock, its reset, and the pins that the board has for it."""

import warnings

from amaranth.hdl import ClockDomain, Const, Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from syncsep import ParameterError

from .board import Board
from .clocking import clock_for, display_clock_for
from .design import Design
from .top import Top, features_of, pins_of

POWER_UP_S = 10e-6  # iCE40 RAM reads as zero for the first 3 µs
OSCILLATOR_START_S = 100e-6


class Shell(wiring.Component):
    """It refuses a design that the board's pins or clock cannot serve."""

    def __init__(self, board: Board, design: Design) -> None:
        self._board, self._design = board, design
        ports = {port.partition("[")[0] for port in board.pins}
        features = features_of(design, ports)
        display_clock = display_clock_for(board) if design.display else None
        pins = pins_of(design, features)
        needed = {name: pins.get(name, In(1)) for f in features for name in f.needs(design)}
        if design.display and board.fpga.NAMES_BOTH_PINS:
            needed["dvi_n"] = pins["dvi_n"]
        self._require(_bits({"clk": In(1)} if board.clock_hz else {}) + _bits(needed))

        self._source = display_clock or clock_for(board, features)
        self.clock_hz: float = self._source.hz if self._source else board.clock_hz or 0
        self.tolerance = self._source.tolerance if self._source else 0.0
        self.fastest_hz = self.clock_hz * (1 + self.tolerance)
        if self.tolerance and (parts := {"genlock", "captions"}.intersection(design.parts)):
            raise ParameterError(
                f"the FPGA's oscillator is too inexact for the {min(parts)}; "
                "give a crystal's clock with --clock and --pin clk=PIN"
            )
        self._top = Top(design, clock_hz=self.clock_hz, cells=board.fpga, ports=ports)
        members = {"clk": In(1)} if board.clock_hz else {}
        members |= self._top.signature.members
        if not any(pin.flow == Out for pin in members.values()):
            first = next(name for name, pin in pins.items() if pin.flow == Out)
            raise ParameterError(f"no output has a pin on {board.name}; try --pin {first}=PIN")
        members |= dict.fromkeys(board.drive_high, Out(1, init=1))
        super().__init__(members | dict.fromkeys(board.pull_up, In(1)))
        self._refuse_shared_pins()

    @property
    def ports(self) -> list[str]:
        """As the constraint files name them."""
        return _bits(self.signature.members)

    def _require(self, ports: list[str]) -> None:
        if missing := [port for port in ports if port not in self._board.pins]:
            more = f", nor for {len(missing) - 1} more" * (len(missing) > 1)
            raise ParameterError(
                f"{self._board.name} has no pin for {missing[0]}{more}; "
                f"give it with --pin {missing[0]}=PIN"
            )

    def _refuse_shared_pins(self) -> None:
        users: dict[str, str] = {}
        for port in self.ports:
            site = self._board.pins[port]
            if (other := users.setdefault(site, port)) != port:
                raise ParameterError(
                    f"pin {site} is used twice, for {other} and {port}; "
                    f"move one, or drop it, as in --pin {other}=none"
                )

    def warn_of_limits(self) -> None:
        ports, design = set(self.ports), self._design
        if self.tolerance:
            serial = ", and the serial port may be unreadable" * ("uart_tx" in ports)
            warnings.warn(
                f"the FPGA's oscillator may be {self.tolerance * 100:g} % fast or slow, "
                f"and so may every timing{serial}",
                stacklevel=2,
            )
        if design.input in ("adc", "comparator") and "aux" not in ports:
            what = "the ADC's clock" if design.input == "adc" else "the comparator's threshold"
            warnings.warn(f"aux, {what}, has no pin; give it with --pin aux=PIN", stacklevel=2)
        if design.input == "selftest" and not ports & {"led_0", "led_1", "uart_tx"}:
            warnings.warn("the self-test has no LED or serial port for its verdict", stacklevel=2)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.domains.sync = sync = ClockDomain()
        if self._design.display:
            m.domains.serial = ClockDomain(reset_less=True)
        m.submodules.top = top = self._top
        steady = Signal(init=1)
        if self._source:
            reference = self.clk if self._board.clock_hz else Const(0)
            m.submodules.clock = self._source.make(reference, sync.clk, steady)
        else:
            m.d.comb += sync.clk.eq(self.clk)

        wait_s = OSCILLATOR_START_S if self.tolerance else POWER_UP_S
        age = Signal(round(wait_s * self.clock_hz).bit_length() + 1, reset_less=True)
        was_steady = Signal(reset_less=True)
        m.d.sync += [was_steady.eq(steady), age.eq(age + (was_steady & ~age[-1]))]
        m.d.comb += sync.rst.eq(~age[-1])

        for name, member in top.signature.members.items():
            inner, outer = getattr(top, name), getattr(self, name)
            if name.startswith("led") and self._board.leds_active_low:
                inner = ~inner
            m.d.comb += inner.eq(outer) if member.flow == In else outer.eq(inner)
        m.d.comb += [getattr(self, port).eq(1) for port in self._board.drive_high]
        return m


def _bits(members: "dict[str, wiring.Member] | wiring.SignatureMembers") -> list[str]:
    widths = {name: member.shape for name, member in members.items()}
    return [name + f"[{bit}]" * (n > 1) for name, n in widths.items() for bit in range(n)]
