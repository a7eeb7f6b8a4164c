import cocotb
import numpy as np
from cocotb.triggers import ClockCycles

from syncsep import AutoSeparator
from syncsep_sim import Adc, Video, simulate
from syncsep_sim.cocotb import SyncMonitor, VideoSource
from syncsep_sim.generator.score import Score
from syncsep_sim.impairments import CopyProtection, LostLines
from tests.support.cosim import start

CLOCK_HZ = 5e6
PINS = ["csync_n", "vsync_n", "burst_n", "odd_even", "hsync_n", "locked", "strobe", "coasted"]


@cocotb.test()
async def separates_a_field_and_equals_the_simulated_core(dut):
    trouble = [CopyProtection(), LostLines(20, 0.01)]
    video = Video(sample_rate_hz=CLOCK_HZ, duration_s=0.022, impairments=trouble)
    is_adc = hasattr(dut, "sample")
    samples = Adc().convert(video.volts) if is_adc else video.sync_n
    source = VideoSource(dut.clk, *([dut.sample, dut.sample_valid] if is_adc else [dut.sync_in_n]))
    await start(dut, CLOCK_HZ)
    monitor = SyncMonitor(dut, PINS)
    await source.send(samples)

    trace = monitor.trace
    assert Score(video, trace).faults() == {}
    assert (dut.lines_per_frame.value, dut.coasted_lines.value) == (525, 20)
    core = AutoSeparator(sample_rate_hz=CLOCK_HZ, input="adc" if is_adc else "logic")
    for pin, wave in simulate(core, samples).waves.items():
        if pin in PINS:  # the monitor began half a clock into the first sample
            assert np.allclose(trace[pin].edges_s + 0.5 / CLOCK_HZ, wave.edges_s, atol=1e-9), pin

    dut.rst.value = 1
    await ClockCycles(dut.clk, 2)
    for name, member in core.signature.members.items():
        if member.flow.name == "Out":
            assert getattr(dut, name).value == (member.init or 0), name
