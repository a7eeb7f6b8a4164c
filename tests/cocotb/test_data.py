import subprocess
from pathlib import Path

import pytest

from tests.support.cosim import run_bench


@pytest.mark.parametrize(
    ("options", "only", "environment"),
    [
        ("--core auto --signed", "ports", {"SIGNED": 1}),
        ("--bus wishbone --bus-clock", "fifo", {}),
    ],
)
def test_exported_slicer(syncsep, tmp_path, options, only, environment):
    status, _, errors = syncsep(f"export --clock 5M --data wss,captions {options} -o syncsep.v")
    assert status == 0, errors
    assert "module syncsep_locator" in Path("syncsep.v").read_text(encoding="utf-8")
    sources, bench = [tmp_path / "syncsep.v"], "tests.cocotb.bench_data"
    environment |= {"COCOTB_RANDOM_SEED": 1}
    run_bench("icarus", sources, "syncsep", bench, tmp_path, only=only, **environment)


def test_c_header_takes_a_word_apart(syncsep):
    syncsep("export --clock 27M --data teletext --bus axi-lite --header syncsep.h -o syncsep.v")
    word = 0xA5 | 335 << 8 | 1 << 18 | 2 << 19 | 1 << 23 | 1 << 24
    expected = {"BYTE": 0xA5, "LINE": 335, "FIELD": 1, "LAST": 0, "GOOD": 1, "VALID": 1}
    expected["SERVICE"] = "SYNCSEP_SERVICE_TELETEXT"
    checks = [f"SYNCSEP_DATA_WORD_{name}({word}u) == {value}" for name, value in expected.items()]
    checks += ["SYNCSEP_IRQ_PENDING_DATA == 8", "SYNCSEP_DATA_POP == 0xE4"]
    lines = ['#include "syncsep.h"', *(f'_Static_assert({each}, "");' for each in checks)]
    Path("use.c").write_text("\n".join(lines) + "\n", encoding="utf-8")
    subprocess.run(["cc", "-std=c11", "-Wall", "-Werror", "-pedantic", "-c", "use.c"], check=True)
