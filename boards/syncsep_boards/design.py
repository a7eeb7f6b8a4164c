"""What to build."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from syncsep import ParameterError

from .gateware.adc import ADC_CHIPS, UNNAMED_CHIP, AdcChip, Edge

ADC_BITS = range(6, 17)
ADC_LATENCIES = range(33)


@dataclass(frozen=True, kw_only=True)
class Design:
    """From `adc` to `adc_edge` describe the ADC module: an AD9280, unless they say otherwise.

    `lm1881` holds parameters of `LM1881`, such as ``rset_ohms``. They and `line`, the selected
    line, are what the board starts with at power-up. `picture` holds those of the `Digitizer`
    that the `display` shows, such as ``colour``.
    """

    core: Literal["lm1881", "auto"] = "lm1881"
    input: Literal["selftest", "logic", "hv", "comparator", "adc"] = "selftest"
    adc: str | None = None
    adc_bits: int | None = None
    adc_latency: int | None = None
    reverse_bits: bool = False
    invert: bool = False
    full_scale_v: float | None = None
    adc_edge: Edge | None = None  # of its clock, on which its data is taken
    genlock: bool = False
    free_run: str = "ntsc"
    relock: Literal["slew", "jump"] = "slew"
    pixels: int | None = None
    captions: bool = False  # on the serial port, in place of the status
    snapshot: bool = False
    display: bool = False
    picture: Mapping[str, Any] = field(default_factory=dict, hash=False)
    bare: bool = False  # only the core, and its own pins
    lm1881: Mapping[str, Any] = field(default_factory=dict, hash=False)
    line: int = 21

    def __post_init__(self) -> None:
        for name, value, allowed in (
            ("bits", self.adc_bits, ADC_BITS),
            ("clocks of latency", self.adc_latency, ADC_LATENCIES),
        ):
            if value is not None and value not in allowed:
                raise ParameterError(
                    f"an ADC may have {allowed[0]} to {allowed[-1]} {name}, not {value!r}"
                )
        if self.bare and self.input == "selftest":
            raise ParameterError("--bare leaves out the self-test; choose another --input")
        if self.bare and self.parts != ["bare"]:
            raise ParameterError(f"--bare is the core alone; leave out the {self.parts[0]}")
        if self.snapshot and self.input != "adc":
            raise ParameterError("a snapshot is of an ADC's samples; add --input adc")
        if self.display and (self.core, self.input) != ("auto", "adc"):
            raise ParameterError("the display needs --core auto and --input adc")
        if self.snapshot and self.captions:
            raise ParameterError("captions and snapshots each need the serial port; choose one")

    @property
    def parts(self) -> list[str]:
        names = ("genlock", "captions", "snapshot", "display", "bare")
        return [each for each in names if getattr(self, each)]

    @property
    def name(self) -> str:
        return "-".join([self.core, self.input, *self.parts])

    @property
    def kind(self) -> Literal["adc", "logic"]:
        """Of the core's own input."""
        return "adc" if self.input == "adc" else "logic"

    @property
    def chip(self) -> AdcChip:
        chip = UNNAMED_CHIP if self.adc_bits and not self.adc else ADC_CHIPS[self.adc or "ad9280"]
        return replace(
            chip,
            bits=self.adc_bits or chip.bits,
            latency=chip.latency if self.adc_latency is None else self.adc_latency,
            full_scale_v=self.full_scale_v or chip.full_scale_v,
        )
