"""From `syncsep build` to a bench, for the boards in the manual."""

import io
from collections.abc import Callable
from contextlib import redirect_stdout
from pathlib import Path

import pytest

from syncsep_cli.main import main

from . import ecp5, gowin, ice40
from .bench import AD9280, JUMPER, SYNC_SOURCE, Bench
from .chip import Chip
from .wiring import Wiring

UNPACKERS: dict[str, Callable[[Path], Chip]] = {
    "icebreaker": lambda bitstream: ice40.unpack(bitstream, "sg48"),
    "icestick": lambda bitstream: ice40.unpack(bitstream, "tq144"),
    "tang-nano-9k": gowin.unpack,
    "ulx3s": ecp5.unpack,
}
SOURCES = {
    "selftest": (JUMPER, ["sync_in_n"]),
    "logic": (SYNC_SOURCE, ["sync_in_n"]),
    "adc": (AD9280, [f"adc_d[{bit}]" for bit in range(8)]),
}
SYNC = ["csync_n", "vsync_n", "odd_even", "hsync_n", "selected"]
GENLOCK = ["gen_csync_n", "gen_vsync_n", "gen_odd_even", "gen_hsync_n", "key"]


def build(folder: Path, board: str, options: str) -> dict[str, str]:
    """The rows that `syncsep build` prints, by their first word."""
    with redirect_stdout(io.StringIO()) as out, pytest.raises(SystemExit) as stop:
        main(["build", board, *options.split(), "-o", str(folder)])
    assert stop.value.code == 0, out.getvalue()
    rows = (line.partition(" ") for line in out.getvalue().splitlines())
    return {name: text.strip() for name, _, text in rows}


def flash(folder: Path, board: str, input: str, options: str = "") -> Bench:
    chip = UNPACKERS[board](Path(build(folder, board, f"--input {input} {options}")["bitstream"]))
    source, inputs = SOURCES[input]
    outputs = [
        *(GENLOCK if "--genlock" in options else SYNC),
        "burst_n",
        "uart_tx",
        "led_0",
        "led_1",
    ]
    outputs += ["aux", *["wifi_gpio0"] * (board == "ulx3s")]
    return Bench(chip, Wiring.of(board), folder, source=source, inputs=inputs, outputs=outputs)
