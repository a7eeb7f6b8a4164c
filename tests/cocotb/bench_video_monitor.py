"""`VideoMonitor` on the Verilog VGA generator, which runs its own clock and reset."""

from pathlib import Path
from unittest.mock import patch

import cocotb
import numpy as np
import pytest
from cocotb.simtime import get_sim_time
from cocotb.triggers import Timer
from PIL import Image

from syncsep import ParameterError
from syncsep_sim.cocotb import VideoMonitor
from tests.support.vga import SMALL, small_picture, verdicts


@cocotb.test()
async def a_design_is_judged_as_it_runs(dut):
    monitors = [
        VideoMonitor(dut.hsync, dut.vsync, (dut.r, dut.g, dut.b), de=dut.de),
        VideoMonitor(dut.hsync, dut.vsync, dut.rgb),
        VideoMonitor(tiny_vga=dut.uo_out),
    ]
    with pytest.raises(ParameterError, match="both hsync and vsync"):
        VideoMonitor(dut.hsync)
    await Timer(30, "us")
    assert verdicts(monitors[0].check(SMALL), "fail") == {"length of capture"}

    await monitors[0].frames(1)
    assert 66 < get_sim_time("us") < 77  # V starts at 27.2 µs, and a frame is 38.4
    await Timer(100e6 - get_sim_time("ps"), "ps", round_mode="round")
    for monitor in monitors:
        monitor.check(SMALL, strict=True, picture="frame.png").assert_passed()
        assert np.array_equal(Image.open("frame.png"), small_picture())

    dut.dut.x_red.value = 63
    await Timer(40, "us")
    for monitor in monitors:
        (failure,) = monitor.check(SMALL).failures
        assert failure.name == "X and Z"
        assert failure.time_s == pytest.approx((10.5 + 63 * 48 + 9) * 40e-9)
        assert monitor.check(SMALL, allow=["X and Z"]).passed


@cocotb.test()
async def it_waits_for_frames_and_gives_up_on_a_design_that_has_none(dut):
    for monitor in (
        VideoMonitor(dut.hsync, dut.vsync, dut.rgb),
        VideoMonitor(rgb=dut.rgb, de=dut.de),
    ):
        await monitor.frames(3)
        monitor.check(SMALL, picture="each%d.png").assert_passed()
        assert np.array_equal(Image.open("each2.png"), small_picture())
        Path("each2.png").unlink()

    dut.dut.no_v_from.value = 0
    monitor = VideoMonitor(dut.de, dut.vsync)
    with patch("syncsep_sim.conformance.monitor.LONGEST_GAP_LINES", 100):
        await monitor.frames(3)
    assert not monitor.check(SMALL).passed
