import cocotb
import numpy as np

from syncsep_sim.cocotb import SyncMonitor, VideoSource
from tests.support.cosim import start
from tests.support.hv import Port

CLOCK_HZ = 2e6


@cocotb.test()
async def a_square_h_and_a_high_v_give_both_fields(dut):
    port = Port(line=128, h_width=64, v_width=640, halves=71, start=2560, skew=1, v_high=True)
    h, v = port.pins(8000)
    h_source, v_source = VideoSource(dut.clk, dut.hsync_in), VideoSource(dut.clk, dut.vsync_in)
    await start(dut, CLOCK_HZ)
    monitor = SyncMonitor(dut)
    cocotb.start_soon(v_source.send(v))
    await h_source.send(h)

    falls_s = monitor.trace["vsync_n"].falls_s
    lines_late = (falls_s * CLOCK_HZ - port.verticals(8000)) / port.line
    assert len(falls_s) == 2 and np.all((lines_late > 1) & (lines_late < 1.6))
    assert monitor.trace["odd_even"].at(falls_s + 1e-5).tolist() == [1, 0]
