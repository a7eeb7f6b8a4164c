"""Joins a core, its input and its outputs."""

from collections.abc import Collection, Iterable

from amaranth.hdl import Module, Signal
from amaranth.lib import wiring

from .core import Core
from .design import Design
from .feature import Feature, Pins
from .gateware.cells import Cells
from .inputs import INPUTS
from .outputs import OUTPUTS
from .outputs.serial_port import SerialPort

__all__ = ["ALL_PINS", "Design", "Top", "features_of", "pins_of"]

_FEATURES: list[type[Feature]] = [*INPUTS.values(), *OUTPUTS, SerialPort]
#: Those of every design.
ALL_PINS: Pins = {name: pin for each in _FEATURES for name, pin in each.PINS.items()}


def features_of(design: Design, ports: Collection[str] = ALL_PINS) -> list[type[Feature]]:
    """What `design` has, on a board with those `ports`."""
    kinds: list[type[Feature]] = [*OUTPUTS, INPUTS[design.input]]
    if any(name in ports for name in SerialPort.PINS):
        kinds.append(SerialPort)
    return [each for each in kinds if each.is_in(design)]


def pins_of(design: Design, features: Iterable[type[Feature]]) -> Pins:
    return {name: pin for each in features for name, pin in each.pins(design).items()}


class Top(wiring.Component):
    """Its ports are those pins of its features that are among `ports`."""

    def __init__(
        self,
        design: Design,
        *,
        clock_hz: float,
        cells: Cells | None = None,
        ports: Collection[str] = ALL_PINS,
    ) -> None:
        self.sample_rate_hz = clock_hz
        kinds = features_of(design, ports)
        pins = pins_of(design, kinds)
        super().__init__({name: pin for name, pin in pins.items() if name in ports})
        for name in pins.keys() - ports:
            setattr(self, name, Signal(pins[name].shape, init=pins[name].init, name=name))

        self._core = core = Core(
            design,
            clock_hz=clock_hz,
            cells=cells or Cells(),
            input_delay=INPUTS[design.input].delay(design, clock_hz),
            adjustable="uart_rx" in self.signature.members,
        )
        self._features = [each(core) for each in kinds if each is not SerialPort]
        if SerialPort in kinds:
            self._features.append(SerialPort(core, tuple(self._features)))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        self._core.join(m)
        for feature in self._features:
            feature.join(m, self)
        return m
