"""A chip on its board, wired up as the manual says, under Verilator."""

import subprocess
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from subprocess import PIPE, Popen

import numpy as np
from numpy.typing import ArrayLike, NDArray

from syncsep_sim import Trace, Wave
from syncsep_sim.arrays import Ints
from tests.support.serial import BIT_S, encode

from .chip import Chip
from .wiring import Wiring

#: What is on the input pins, as Verilog. `video` is the stimulus for this clock.
SYNC_SOURCE = "wire sync_in_n = video[0];"
JUMPER = "wire sync_in_n = aux;"
# It samples as its clock rises, and the code is out 3 clocks and 25 ns later. At these rates that
# is just after the clock falls.
AD9280 = """
reg [31:0] pipeline = 0;
reg [7:0] adc_d = 0;
always @(posedge aux) pipeline <= {pipeline[23:0], video};
always @(negedge aux) adc_d <= pipeline[31:24];
"""
_ANSWER_NOW = 1 << 15  # to bench.cpp


class Bench:
    """`source` drives the signals named in `inputs`, and each of `outputs` has a probe.

    The chip must read and drive exactly the pins that the manual gives for those.
    """

    def __init__(
        self,
        chip: Chip,
        wiring: Wiring,
        folder: Path,
        *,
        source: str,
        inputs: Sequence[str],
        outputs: Sequence[str],
    ) -> None:
        self.chip, self.wiring = chip, wiring
        self.clock_hz = wiring.oscillator_hz * chip.pll_ratio
        self._outputs, pins = outputs, wiring.pins
        inputs = ["clk", *["uart_rx"] * ("uart_rx" in pins), *inputs]
        for found, names in ((chip.inputs, inputs), (chip.outputs, outputs)):
            wrong = found ^ {pins[name] for name in names}
            assert not wrong, f"the bitstream and the manual disagree on pins {sorted(wrong)}"

        pads = ", ".join(f".pad_{pins[name]}({name})" for name in (*inputs, *outputs))
        verilog = f"""
            module bench(input clk, input [15:0] inputs, output [15:0] outputs);
            wire [7:0] video = inputs[7:0];
            wire uart_rx = inputs[8];
            wire {", ".join(outputs)};
            assign outputs = {{{", ".join(reversed(outputs))}}};
            {source}
            chip chip({pads});
            endmodule
        """
        self._program = verilate(verilog + chip.verilog, chip.libraries, folder)

    def run(self, video: ArrayLike, uart_rx: ArrayLike = ()) -> Trace:
        """From power-up, with a value of each for each clock. An LED is 1 while it is lit."""
        words = _words(video, uart_rx)
        return self._trace(changes(self._program, words), len(words))

    @contextmanager
    def running(self) -> Iterator[Callable[[ArrayLike, ArrayLike], Trace]]:
        """Gives a `run` that goes on from its last call, and returns all since power-up."""
        printed: list[list[int]] = []
        clocks = 0

        def run_on(video: ArrayLike, uart_rx: ArrayLike) -> Trace:
            nonlocal clocks
            words = _words(video, uart_rx)
            words[-1] |= _ANSWER_NOW
            clocks += len(words)
            # From another thread, or both pipes could fill.
            writer.submit(process.stdin.write, words.tobytes())
            writer.submit(process.stdin.flush)
            while not printed or printed[-1][0] < clocks - 1:
                clock, value = process.stdout.readline().split()
                printed.append([int(clock), int(value)])
            return self._trace(np.array(printed), clocks)

        with Popen([self._program], stdin=PIPE, stdout=PIPE) as process:
            with ThreadPoolExecutor(1) as writer:
                yield run_on
            process.stdin.close()
            process.wait()

    def typing(self, text: bytes) -> Ints:
        """The serial line's level on each clock, after 0.5 ms of rest."""
        bits = np.array([1] * round(0.5e-3 / BIT_S) + encode(text))
        clocks_a_bit = BIT_S * self.clock_hz
        return bits[(np.arange(int(len(bits) * clocks_a_bit)) / clocks_a_bit).astype(int)]

    def _trace(self, printed: Ints, length: int) -> Trace:
        clocks, values = printed.T
        waves = {}
        for bit, name in enumerate(self._outputs):
            levels = values >> bit & 1
            if name.startswith("led"):
                levels = levels == self.wiring.led_on
            waves[name] = Wave(int(levels[0]), clocks[1:][np.diff(levels) != 0] / self.clock_hz)
        return Trace(waves, length / self.clock_hz)


def verilate(verilog: str, libraries: Sequence[Path], folder: Path) -> Path:
    """The program that bench.cpp makes of a module `bench`."""
    (folder / "bench.v").write_text(verilog, encoding="utf-8", newline="\n")
    options = "--cc --exe --build -Wno-fatal -Wno-lint --timescale 1ps/1ps --top bench"
    options += " -DNO_ICE40_DEFAULT_ASSIGNMENTS -MAKEFLAGS OPT_FAST=-O1"
    files = ["bench.v", *libraries, Path(__file__).with_name("bench.cpp")]
    subprocess.run(["verilator", *options.split(), *files], cwd=folder, check=True)
    return folder / "obj_dir/Vbench"


def changes(program: Path, words: ArrayLike) -> Ints:
    """A row for each change of the outputs: the clock's number, and their value."""
    printed = subprocess.check_output([program], input=np.asarray(words, np.uint16).tobytes())
    return np.array(printed.split(), int).reshape(-1, 2)


def _words(video: ArrayLike, uart_rx: ArrayLike) -> NDArray[np.uint16]:
    words = np.asarray(video, np.uint16) | np.uint16(1 << 8)
    words[np.flatnonzero(np.asarray(uart_rx) == 0)] &= 0xFF
    return words
