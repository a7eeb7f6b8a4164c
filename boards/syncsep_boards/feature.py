"""What each input and each output of a design declares."""

import math
from typing import Any, ClassVar

from amaranth.hdl import Module, Signal
from amaranth.lib import stream, wiring

from .core import Core
from .design import Design
from .gateware.printer import Part

Pins = dict[str, wiring.Member]
Settings = dict[str, tuple[Signal, range]]

ANY_CLOCK_HZ = (1e6, math.inf)
SAMPLING_CLOCK_HZ = (20e6, 30e6)


class Feature:
    """Its class tells what it needs of a board, before there is a clock to build it for."""

    #: An input that starts high gets a pull-up.
    PINS: ClassVar[Pins] = {}
    #: The least and the most at which it works.
    CLOCK_HZ: ClassVar[tuple[float, float]] = ANY_CLOCK_HZ

    def __init__(self, core: Core) -> None:
        self.core = core
        self.status: list[Part] = []  # its fields of the status line
        self.settings: Settings = {}  # the register that each command's letter sets
        self.sends: stream.Interface | None = None  # on the serial port, ahead of the status

    @classmethod
    def is_in(cls, design: Design) -> bool:
        return True

    @classmethod
    def pins(cls, design: Design) -> Pins:
        return cls.PINS

    @classmethod
    def needs(cls, design: Design) -> list[str]:
        """The pins that it cannot do without."""
        return []

    def join(self, m: Module, pins: Any) -> None:
        """Add its logic. `pins` has a signal for each pin, whether the board has that or not."""


class VideoInput(Feature):
    @classmethod
    def needs(cls, design: Design) -> list[str]:
        return [name for name, pin in cls.pins(design).items() if pin.flow == wiring.In]

    @classmethod
    def delay(cls, design: Design, clock_hz: float) -> int:
        """In clocks, from the video to the core."""
        return 0
