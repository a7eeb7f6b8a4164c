"""What users first try, and small files that would take long."""

import json
from pathlib import Path

import numpy as np
import pytest

from syncsep import ParameterError
from syncsep_sim import Video, analyse, check
from syncsep_sim.captures import CaptureError

VIDEO = Video("pal", sample_rate_hz=5e6, duration_s=0.065)
IDLE_VCD = (
    "$timescale 1ns $end $var wire 1 ! a $end $enddefinitions $end #0 0! #7 1! #3500000000000 0!"
)
IDLE_CSV = "Time [s],Channel 0\n0,0\n0.000000007,1\n0.5,0\n3500,1\n"


@pytest.mark.parametrize("function", [analyse, check])
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"rate_hz": "27M"}, "rate_hz must be a number"),
        ({"start_s": "5ms"}, "start_s must be a number"),
        ({"start_s": None}, "start_s must be a number"),
        ({"duration_s": "5ms"}, "duration_s must be a number"),
        ({"volts_per_unit": "1V"}, "volts_per_unit must be a number"),
        ({"channel": 1}, "channel must be a name"),
        ({"rate_hz": None}, "give rate_hz"),
        ({"capture": [0.0, 1.0]}, "not a list"),
    ],
)
def test_an_argument_of_the_wrong_type(function, arguments, cause):
    with pytest.raises(ParameterError, match=cause):
        function(**{"capture": VIDEO.volts, "rate_hz": 5e6, **arguments})


@pytest.mark.parametrize(("name", "value"), [("expect", 60), ("rgb", 3), ("de", True)])
def test_an_argument_of_check_of_the_wrong_type(name, value):
    with pytest.raises(ParameterError, match=name):
        check(VIDEO.volts, rate_hz=5e6, **{name: value})


@pytest.mark.parametrize(
    "array",
    [VIDEO.volts, VIDEO.sync_n.astype(bool), np.column_stack([0 * VIDEO.volts, VIDEO.volts])],
    ids=["volts", "logic", "columns"],
)
def test_an_array_is_a_capture(array):
    assert analyse(array, rate_hz=5e6).video.lines == 625
    assert check(array, rate_hz=5e6)["lines in a field"].value == 312.5


def test_an_array_that_is_not_samples():
    with pytest.raises(CaptureError, match="shape"):
        check(np.zeros((4, 4, 3)), rate_hz=5e6)


@pytest.mark.parametrize(("name", "text"), [("idle.vcd", IDLE_VCD), ("idle.csv", IDLE_CSV)])
def test_a_long_time_with_few_changes_is_not_sampled(syncsep, name, text):
    Path(name).write_text(text, encoding="utf-8")
    facts = json.loads(syncsep(f"info {name} --json")[1])
    assert (facts["min"], facts["max"]) == (0, 1)
    assert facts["samples"] / facts["rate_hz"] == pytest.approx(3500)
    for command in ("run", "check"):
        status, _, errors = syncsep(command, name)
        assert status == 2 and "changes in 3500 s are too few for video" in errors
    assert syncsep("check", name, "--start", "3000", "--duration", "10ms")[0] == 1


def test_a_picture_that_is_too_large_is_refused(syncsep):
    rows = (f"#{16 * n} 0h {int(n % 16384 > 0)}v #{16 * n + 1} 1h" for n in range(33000))
    Path("v.vcd").write_text(
        "$timescale 1us $end $var wire 1 h hsync $end $var wire 1 v vsync $end " + "\n".join(rows),
        encoding="utf-8",
    )
    huge = "1024 15000 15100 16124 16384 16000 16100 16101 16384"
    status, _, errors = syncsep(
        "check v.vcd --rgb hsync,hsync,hsync --picture p.png --expect", huge
    )
    assert status == 2 and "15000 x 16000 is too large" in errors
