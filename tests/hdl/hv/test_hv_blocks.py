import numpy as np
import pytest

from syncsep import LM1881
from syncsep.hv.combiner import SyncCombiner
from syncsep.hv.polarity import LinePolarity, VerticalPolarity
from syncsep.hv.shaping import Debouncer, GapCloser, Limiter
from syncsep.hv.wrapper import WithCombiner
from tests.support.blocks import drive, runs, where


@pytest.mark.parametrize("clocks", [1, 3])
def test_debouncer_keeps_only_levels_that_last(clocks):
    short = clocks - 1
    raw = runs(5, short, 5, short, 1, short, 5, clocks, 9, first=1)
    start = 16 + 4 * clocks - 3
    assert where(drive(Debouncer(clocks=clocks), "level", raw=raw) == 0) == [
        *range(start, start + clocks)
    ]


def test_limiter_passes_the_start_of_each_pulse_once():
    limited = drive(Limiter(bits=3), "limited", pulse=runs(2, 3, 2, 30, 1, 9), widest=4)
    assert limited.tolist() == runs(2, 3, 2, 5, 26, 5, 4).tolist()


def test_gap_closer_leaves_nothing_short():
    closed_n = drive(GapCloser(clocks=3), "closed_n", pulse=runs(2, 5, 2, 4, 3, 4, 9, 1, 9))
    assert closed_n.tolist() == runs(5, 11, 3, 4, 9, 3, 4, first=1).tolist()


def lines(*highs, period=128):
    """A cycle for each of `highs`, from a falling edge."""
    return np.concatenate([runs(period - high, high) for high in highs])


def senses(level, **inputs):
    """For each cycle, the level that is taken for sync, or None."""
    active = drive(LinePolarity(slowest=200), "active", level=level, **inputs)
    return [0 if each[2] else 1 if each[-1] else None for each in active.reshape(-1, 128)]


@pytest.mark.parametrize(("high", "sense"), [(8, 1), (54, 1), (63, 0), (64, 0), (65, 0), (120, 0)])
def test_h_is_its_rarer_level_or_else_low(high, sense):
    assert senses(lines(*[high] * 4)) == [None, None, sense, sense]


def test_h_keeps_its_polarity_between_the_limits():
    assert senses(lines(58, 58, 54, 58, 58, 62, 58, 58))[2:] == [0, 1, 1, 1, 0, 0]


def test_h_learns_nothing_during_hold():
    level = lines(120, 120, 120, 8, 8, 8, 120, 120)
    assert senses(level, hold=runs(384, 384, 256))[2:] == [0] * 6


def test_the_period_outlasts_a_stray_pulse_and_a_pause():
    level = np.r_[lines(120, 120, 120), runs(8, 40, 2, 78), lines(120), runs(8, 376), lines(120)]
    assert set(drive(LinePolarity(slowest=200), "period", level=level)[257:]) == {128}


@pytest.mark.parametrize("idle", [0, 1])
def test_v_ignores_a_pulse_under_way_at_reset_and_takes_a_long_one_next(idle):
    level = runs(8, 25, 30, 40, 5, 9, first=1 - idle)
    active = drive(VerticalPolarity(known=10, turns=40), "active", level=level)
    assert where(active) == [*range(34, 64), *range(104, 109)]


def test_v_turns_over():
    level = runs(100, 100, 5, 9)
    active = drive(VerticalPolarity(known=10, turns=40), "active", level=level)
    assert where(active) == [*range(101, 142), *range(201, 206)]


H, V = np.tile(runs(56, 8), 12), runs(600, 150, 18, first=1)  # H is active high, and V low


def test_the_combiner_is_low_for_either_pin():
    combiner = SyncCombiner(sample_rate_hz=1e6)
    csync_n = drive(combiner, "csync_n", hsync_in=H, vsync_in=V)[combiner.latency :]
    assert csync_n[200:].tolist() == (V > H)[200 : len(csync_n)].tolist()


def test_the_wrapper_puts_it_before_a_core():
    both = WithCombiner(LM1881(sample_rate_hz=1e6, input="logic"))
    vsync_n = drive(both, "vsync_n", hsync_in=H, vsync_in=V)
    assert 32 < where(vsync_n == 0)[0] - 600 < 90  # the datasheet's default delay
