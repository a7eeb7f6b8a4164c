"""The power-up settings of `syncsep build`. tests/bitstreams follows them into a bitstream."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from syncsep_boards import toolchain
from syncsep_boards.protocol import StatusLine
from syncsep_boards.top import Design, Top
from syncsep_sim import Video, simulate
from tests.support.serial import decode

CLOCK_HZ = 12e6


@pytest.fixture
def design_of(syncsep: Callable, monkeypatch: pytest.MonkeyPatch) -> Callable[[str], Design]:
    """What the command would build."""
    asked = []

    def build(_board: object, design: Design, _folder: Path) -> toolchain.Built:
        asked.append(design)
        return toolchain.Built(Path("top.bin"), 1, 1, CLOCK_HZ, CLOCK_HZ)

    def run(arguments: str) -> Design:
        status, _, error = syncsep(f"build icebreaker {arguments}")
        assert (status, error) == (0, "")
        return asked.pop()

    monkeypatch.setattr(toolchain, "build", build)
    return run


def test_no_option_is_the_default_design(design_of: Callable) -> None:
    assert design_of("") == Design()


def test_each_timing_reaches_the_core(design_of: Callable) -> None:
    design = design_of("--input hv --v1 10us --v2 50us --vertical 200us --burst 3us --gap 35us")
    wanted_us = {"v1_s": 10, "v2_s": 50, "vertical_s": 200, "burst_s": 3, "gap_s": 35}
    assert design.lm1881 == approx({name: us * 1e-6 for name, us in wanted_us.items()})


def test_the_board_starts_with_them(design_of: Callable) -> None:
    top = Top(design_of("--input logic --rset 1M --active-high --line 30"), clock_hz=CLOCK_HZ)
    video = Video(sample_rate_hz=CLOCK_HZ, duration_s=0.11)
    trace = simulate(top, video.sync_n == 0)
    status = StatusLine.parse(decode(trace["uart_tx"]))
    assert status
    assert (status.rset_kohms, status.line, status.frame) == (1000, 30, 525)
    assert trace["vsync_n"].pulses()[1] == approx([340e-6] * 7, rel=0.01)


def test_the_comparators_threshold(design_of: Callable) -> None:
    top = Top(design_of("--input comparator --threshold 140mV"), clock_hz=CLOCK_HZ)
    aux = simulate(top, np.ones(300, np.uint8), engine="amaranth")["aux"]
    assert aux.at((np.arange(10, 266) + 0.5) / CLOCK_HZ).sum() == 128 + 25  # steps of 2.8 mV


def test_the_adcs_filter_and_threshold(design_of: Callable) -> None:
    design = design_of("--input adc --filter off --threshold 150mV")
    assert design.lm1881 == {"filter_hz": None, "threshold_v": 0.15}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--rset 1M", "the self-test checks the timings at 680 kΩ; leave out --rset"),
        ("--burst 3us", "leave out --burst"),
        ("--active-high", "--active-high needs --input logic"),
        ("--input comparator --active-high", "--active-high needs --input logic"),
        ("--input hv --active-high", "--input hv takes either polarity"),
        ("--input logic --core auto --active-high", "the auto core takes either polarity"),
        ("--input logic --core auto --rset 1M", "the auto core has no settings; leave out --rset"),
        ("--input logic --filter off", "--filter needs --input adc"),
        ("--input logic --threshold 0.1", "--threshold needs --input adc or comparator"),
        ("--input comparator --threshold 0.5", "reaches 426 mV above the sync tip, not 500 mV"),
        ("--input logic --rset 680", "did you mean --rset 680k?"),
        ("--input logic --rset 5M", "22 to 4095 kΩ, not 5000"),
        ("--input logic --v1 70us", "must be shorter than V2"),
        ("--core auto --genlock --line 7", "leave out --line"),
        ("--input logic --line 2047", "0<=x<=2046"),
    ],
)
def test_one_that_does_not_apply_is_refused(
    syncsep: Callable, arguments: str, message: str
) -> None:
    status, out, error = syncsep(f"build icebreaker {arguments}")
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert message in error
    assert not Path("build").exists()
