"""Every board, with each core and input. What each build leaves is in build/boards."""

import itertools
from concurrent.futures import ProcessPoolExecutor
from typing import Any

from syncsep import ParameterError
from syncsep_boards.catalogue import BOARDS
from syncsep_boards.gateware.top import Design
from syncsep_boards.toolchain import build

from .page import PAGE, table

TITLE = "Board builds"
LARGER = ["ulx3s-25f", "ulx3s-45f", "ulx3s-85f"]  # the same board, with more of the same cells
INPUTS = ["selftest", "logic", "hv", "comparator", "adc"]


def result(name: str, core: Any, input: Any) -> str:
    try:
        built = build(
            BOARDS[name], Design(core=core, input=input), PAGE.parents[1] / "build/boards"
        )
    except ParameterError:
        return "does not fit"
    if not built.bitstream:
        raise SystemExit(f"{name} misses timing with {core} and {input}")
    return f"{built.cells}, {built.max_clock_hz / 1e6:.0f} MHz"


def measure() -> str:
    pairs = list(itertools.product([n for n in BOARDS if n not in LARGER], ["lm1881", "auto"]))
    with ProcessPoolExecutor() as pool:
        jobs = [[pool.submit(result, *pair, input) for input in INPUTS] for pair in pairs]
        larger = [pool.submit(result, name, "auto", "adc") for name in LARGER]
        rows = [
            (*pair, *(job.result() for job in row)) for pair, row in zip(pairs, jobs, strict=True)
        ]
        rows += [
            (n, "auto", *[""] * (len(INPUTS) - 1), job.result())
            for n, job in zip(LARGER, larger, strict=True)
        ]
    return f"""
Cells and highest clock of `syncsep build`, with nextpnr's default seed and the AD9280. Cells are
`ICESTORM_LC`, `TRELLIS_COMB` or `LUT4`, by family. The larger ULX3S parts get only the largest
design. None of these has run on hardware.

{table(["Board", "Core", *INPUTS], rows)}
"""
