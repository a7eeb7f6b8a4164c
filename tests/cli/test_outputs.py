import os
import re
import subprocess
import sys
import time
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    "command",
    [
        "export --clock 27M -o",
        "export --clock 27M --bus wishbone -o x.v --header",
        "generate pal --duration 1ms -o",
    ],
)
def test_standard_output_gets_the_files_bytes_and_nothing_else(syncsep, command):
    assert syncsep(command, "file")[0] == 0
    # Text written to this stream would not come out as UTF-8.
    environment = os.environ | {"PYTHONIOENCODING": "utf-16"}
    arguments = [sys.executable, "-m", "syncsep_cli", *command.split(), "-"]
    result = subprocess.run(arguments, env=environment, capture_output=True, check=True)
    assert result.stdout == Path("file").read_bytes() != b""
    assert not Path("-").exists()


def test_being_terminated_leaves_no_unfinished_file(tmp_path):
    command = [sys.executable, "-m", "syncsep_cli", "generate", "pal", "--duration", "60s"]
    with subprocess.Popen([*command, "-o", "long.s16"], cwd=tmp_path) as job:
        while job.poll() is None and not any(tmp_path.iterdir()):
            time.sleep(0.05)
        job.terminate()
    assert (job.returncode, list(tmp_path.iterdir())) == (143, [])


@pytest.mark.parametrize(("alias", "standard"), [("480i", "ntsc"), ("576I", "pal")])
def test_generate_takes_the_digital_names(syncsep, alias, standard):
    for name in (alias, standard):
        assert syncsep(f"generate {name} --duration 2ms -o {name}.s16")[0] == 0
    assert Path(f"{alias}.s16").read_bytes() == Path(f"{standard}.s16").read_bytes()


def test_flat_gives_one_module(syncsep):
    def modules(options):
        return re.findall(r"(?m)^module (\w+)", syncsep(f"export --clock 27M {options} -o -")[1])

    assert modules("--name sep --flat") == ["sep"]
    assert {"sep", "sep_clamp"} < set(modules("--name sep"))
