"""What the builder needs to know of a board."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from amaranth.lib.wiring import In

from .families.fpga import Fpga, PinConstraint
from .top import ALL_PINS

DEFAULT_STANDARD = "LVCMOS33"


@dataclass(frozen=True, kw_only=True)
class Board:
    """`pins` has the FPGA's pin for each port, and for each bit of a bus, such as ``adc_d[0]``."""

    name: str
    fpga: Fpga
    clock_hz: float | None  # None for the FPGA's own oscillator
    pins: Mapping[str, str]
    leds_active_low: bool = False
    io_standards: Mapping[str, str] = field(default_factory=dict)
    drive_high: tuple[str, ...] = ()  # ports that other chips on the board need high
    pull_up: tuple[str, ...] = ()
    loader: str | None = None  # openFPGALoader's name for it

    def constraints(self) -> dict[str, str]:
        """The text of each pin and clock file, by suffix."""
        floating = [name for name, pin in ALL_PINS.items() if pin.flow == In and pin.init]
        pulled_up = (*floating, *self.pull_up)
        pins = [
            PinConstraint(port, site, self._standard(port), port in pulled_up)
            for port, site in self.pins.items()
        ]
        return self.fpga.constraints(pins, self.clock_hz)

    def _standard(self, port: str) -> str:
        return self.io_standards.get(port.partition("[")[0], DEFAULT_STANDARD)
