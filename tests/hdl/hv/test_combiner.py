"""The combiner, and both cores behind it."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from syncsep import LM1881, AutoSeparator, ParameterError, SyncCombiner
from syncsep.hv.wrapper import WithCombiner
from syncsep_sim import Simulation
from tests.support.hv import Port

RATE_HZ = 5e6  # the command's tests compile both cores at this rate
LATENCY = SyncCombiner(sample_rate_hz=RATE_HZ).latency
PAL = Port(line=320, h_width=24, v_width=1120, halves=125, start=6400)  # with short fields


@cache
def _simulation(block, **options):
    return Simulation(block(sample_rate_hz=RATE_HZ, **options))


def play(block, samples, **options):
    simulation = _simulation(block, **options)
    simulation.reset()
    return simulation.feed(samples)


def combined(samples):
    return play(SyncCombiner, samples)["csync_n"].at((np.arange(len(samples)) + 0.5) / RATE_HZ)


def fields(trace):
    """The clock at which each vertical falls, and its odd/even."""
    falls_s = trace["vsync_n"].falls_s
    return falls_s * RATE_HZ, trace["odd_even"].at(falls_s + 1e-5).tolist()


def last_format(trace):
    return trace.records["lines_per_frame"][-1], trace.records["interlaced"][-1]


@pytest.mark.parametrize("h_high", [False, True])
@pytest.mark.parametrize("v_high", [False, True])
@pytest.mark.parametrize("h_in_v", ["runs", "idle", "active", "inverted"])
def test_sync_is_low_for_either_pin(h_high, v_high, h_in_v):
    port = replace(PAL, h_high=h_high, v_high=v_high, h_in_v=h_in_v)
    h, v = replace(port, h_in_v="idle" if h_in_v == "idle" else "runs").active(30_000)
    sync = combined(port.samples(30_000))[LATENCY:] == 0
    assert np.array_equal(sync[960:], (h | v)[960:-LATENCY])
    assert not np.any(sync[:960] & ~h[:960]), "nothing false comes out before that"


@pytest.mark.parametrize("edge", [0, 24])
@pytest.mark.parametrize("skew", [-2, -1, 0, 1, 2])
def test_v_about_an_edge_of_h_makes_no_sliver_and_keeps_the_field(edge, skew):
    sync_n = combined(replace(PAL, skew=edge + skew, v_width=960).samples(50_000))
    assert np.diff(np.flatnonzero(np.diff(sync_n))).min() >= 24
    for core in (LM1881, AutoSeparator):
        assert fields(play(core, sync_n, input="logic"))[1] == [1, 0, 1]


@pytest.mark.parametrize("seed", range(12))
def test_random_ports_through_both_cores(seed):
    port = Port.random(seed, RATE_HZ)
    clocks, interlaced = int(port.start + 3.2 * port.field), port.halves % 2
    sync_n = combined(port.samples(clocks))
    for core in (LM1881, AutoSeparator):
        trace = play(core, sync_n, input="logic")
        falls, odd = fields(trace)
        late = falls[-3:] - port.verticals(clocks)[1:]
        assert len(falls) == 4 or (
            len(falls) == 3 and core is AutoSeparator
        )  # it may not be locked
        assert np.all((late > 0) & (late < max(1.5 * port.line, 70e-6 * RATE_HZ)))
        if core is AutoSeparator or port.line * 7 / 8 > 40e-6 * RATE_HZ:  # the chip's gap
            assert odd[-3:] == ([0, 1, 0] if interlaced else [1, 1, 1])
    assert last_format(trace) == (port.halves if interlaced else port.halves // 2, interlaced)
    assert (len(trace["locked"].rises_s), len(trace["locked"].falls_s)) == (1, 0)


def test_vga_modes_that_differ_in_polarity():
    usual = Port(line=158.9, h_width=19, v_width=318, halves=2 * 525, start=30_000)
    modes = [usual, replace(usual, halves=2 * 449, v_high=True)]
    modes += [replace(usual, halves=2 * 449, h_high=True), usual]
    clocks = 300_000
    sync_n = combined(np.concatenate([mode.samples(clocks) for mode in modes]))
    chip, auto = (play(core, sync_n, input="logic") for core in (LM1881, AutoSeparator))
    for index, mode in enumerate(modes):
        for trace in (chip, auto):
            falls = fields(trace)[0] - index * clocks
            falls = falls[(falls > 3e-3 * RATE_HZ) & (falls < clocks)]
            assert falls == pytest.approx(mode.verticals(clocks) + 250, abs=100)
        last = np.searchsorted(auto.records["time_s"], (index + 1) * clocks / RATE_HZ) - 1
        assert auto.records["lines_per_frame"][last] == mode.halves // 2


@pytest.mark.parametrize("rate_hz", [0, 27, float("nan"), float("inf")])
def test_an_impossible_clock_is_refused(rate_hz):
    with pytest.raises(ParameterError, match="needs a clock"):
        SyncCombiner(sample_rate_hz=rate_hz)


def test_the_wrapper_needs_a_logic_input():
    with pytest.raises(ParameterError, match="logic input"):
        WithCombiner(LM1881(sample_rate_hz=RATE_HZ))
