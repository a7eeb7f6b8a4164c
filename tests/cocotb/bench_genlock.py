"""The exported genlock, set and read through a bus."""

from dataclasses import replace

import cocotb
import numpy as np
from cocotb.triggers import FallingEdge, Timer
from pytest import approx

from syncsep_sim import STANDARDS, Video
from syncsep_sim.cocotb import SyncMonitor, VideoSource
from tests.cocotb.bench_bus import Wishbone
from tests.support.cosim import start

CLOCK_HZ = 2.5e6
# Written out, so that a change to the map, which would break drivers, fails here.
STATUS, MODE, FREE_RUN, PIXELS, LEFT, WIDTH, HALF_LINES, PERIOD = range(0xB0, 0xD0, 4)
LOCKED, HOLDING, JUMP, IGNORE, PAL = 1, 2, 1, 2, 1
LINE_S, LINES = 66e-6, 40
SHORT_FIELDS = replace(STANDARDS["288p"], lines=LINES).at_line_rate(1 / LINE_S)


async def connect(dut):
    source = VideoSource(dut.clk, dut.sync_in_n)
    await Timer(1, "ns")
    bus = Wishbone(dut)
    await start(dut, CLOCK_HZ)
    return source, bus


async def lines(dut, count):
    for _ in range(count):
        await FallingEdge(dut.gen_hsync_n)


async def picture_line(dut):
    """For each pixel of the next line: its x if it is in the picture, or else None."""
    await lines(dut, 1)
    pixels, in_sync = [], True
    while True:
        await FallingEdge(dut.clk)
        in_sync &= not dut.gen_hsync_n.value
        if not (in_sync or dut.gen_hsync_n.value):
            return pixels
        if dut.gen_pixel.value:
            pixels.append(int(dut.gen_x.value) if dut.gen_de.value else None)


@cocotb.test(timeout_time=5, timeout_unit="ms")
async def free_run_and_window(dut):
    _, bus = await connect(dut)
    *plain, period = await bus.reads(range(STATUS, PERIOD + 4, 4))
    assert plain == [0, JUMP, 0, 0, 0, 0, 525]
    assert period == approx(256 * CLOCK_HZ * 286 / 4.5e6, abs=1)

    settings = {FREE_RUN: PAL, LEFT: 11, WIDTH: 30, PIXELS: 50}
    for address, value in settings.items():
        await bus.write(address, 0xFFFFF000 | value)
    await lines(dut, 30)
    assert await bus.reads(settings) == list(settings.values())
    assert await bus.reads([STATUS, HALF_LINES, PERIOD]) == [0, 625, 256 * 160]
    assert await picture_line(dut) == [None] * 11 + list(range(30)) + [None] * 9


@cocotb.test(timeout_time=30, timeout_unit="ms")
async def lock_holdover_and_release(dut):
    source, bus = await connect(dut)
    video = Video(SHORT_FIELDS, sample_rate_hz=CLOCK_HZ, start_line=15.5, duration_s=90 * LINE_S)
    monitor = SyncMonitor(dut, ["gen_hsync_n"])
    await source.send(video)
    assert await bus.reads([STATUS, HALF_LINES]) == [LOCKED, 2 * LINES]

    await lines(dut, 100)
    assert await bus.reads([STATUS, PERIOD]) == [HOLDING, approx(256 * LINE_S * CLOCK_HZ, abs=1)]
    late_s = monitor.trace["gen_hsync_n"].falls_s[-105:] - video.truth.lines_s[0]
    assert np.abs(late_s - LINE_S * np.round(late_s / LINE_S)).max() < 1.5 / CLOCK_HZ

    await bus.write(MODE, IGNORE)
    await lines(dut, 20)
    assert await bus.reads([STATUS, MODE, HALF_LINES]) == [0, IGNORE, 525]
