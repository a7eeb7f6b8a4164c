"""The auto core's parts, one at a time."""

import numpy as np
import pytest
from pytest import approx

from syncsep.auto.acquisition.acquisition import Acquisition
from syncsep.auto.field.tracker import FieldTracker
from syncsep.auto.front.front_end import AdcFrontEnd, LogicFrontEnd
from syncsep.auto.line.loop import LineLoop
from syncsep.auto.signatures import Train, Zone
from syncsep.auto.sizes import Sizes
from syncsep.lib.delay import delayed
from tests.support.blocks import at, drive, members, runs, where

SIZES = Sizes(4e6, 8)  # level filters of 4 and 2


def test_the_logic_front_end_passes_a_pulse_and_not_a_glitch():
    sync_n = runs(20, 1, 19, 12, 20, first=1)
    level, in_pulse = drive(
        LogicFrontEnd(Sizes(4e6, 1)), "level troughs__in_trough", sync_in_n=sync_n
    )
    assert where(level[15:] == 0)[0] + 15 == 40 + 1 + LogicFrontEnd.LATENCY  # a filter of 2
    assert in_pulse[30:].sum() == approx(12, abs=1)
    assert np.diff(in_pulse[20:]).clip(0).sum() == 1


def test_the_adc_front_end_reads_the_levels_at_its_keys_and_slices_between_them():
    sample = np.tile(np.repeat([100, 60, 100], [20, 20, 40]), 3)
    keys = members("keys", front_porch=at(80, 18), around_sync=runs(19, 21, 40), tip=at(80, 33))
    keys |= members("keys", before_porch=runs(34, 16, 30), back_porch=runs(50, 6, 24))
    keys |= {"sync__done": at(80, 62)}
    inputs = {name: np.tile(each, 3) for name, each in keys.items()}
    inputs |= {"mode__aligning": runs(0, 160, 80), "sync__ordinary": 1}
    names = "levels__height levels__blanking levels__slice sliced__in_pulse troughs__in_trough"
    *levels, in_pulse, in_trough = drive(AdcFrontEnd(SIZES), names, sample=sample, **inputs)
    assert [each[-1] for each in levels] == [40, 100, 80]
    assert (in_pulse[160:].sum(), in_trough[160:].sum()) == approx((20, 20), abs=1)


@pytest.mark.parametrize(
    ("doubt", "interval", "width"),
    [
        ("mode__locked", 100, 8),
        ("mode__aligning", 120, 12),
        ("mode__coasting", 120, 12),
        ("verdict__overshoot", 120, 12),
    ],
)
def test_acquisition_listens_to_sliced_sync_or_to_the_troughs(doubt, interval, width):
    inputs = {"sliced__in_pulse": np.resize(runs(50, 8, 42), 600), doubt: 1}
    inputs |= {"troughs__in_trough": np.resize(runs(50, 12, 58), 600)}
    seen = drive(Acquisition(SIZES), "train__interval train__width train__kind", **inputs)
    assert [each[-1] for each in seen] == [interval, width, Train.STEADY]


@pytest.mark.parametrize(("width", "narrow"), [(5, 1), (8, 0)])
def test_regular_troughs_under_a_32nd_of_their_line_are_narrow(width, narrow):
    troughs = np.resize(runs(50, width, 174 - width), 1000)
    inputs = {"troughs__in_trough": troughs, "mode__aligning": 1}
    assert drive(Acquisition(SIZES), "search__narrow_troughs", **inputs)[-1] == narrow


def test_a_try_that_finds_nothing_is_followed_by_one_in_another_band():
    names = "search__expired search__restart search__band"
    expired, restart, band = drive(Acquisition(SIZES), names, mode__locked=[0] * 3500)
    assert expired.sum() == 1 and restart[expired == 1].all()
    assert (band[0], band[-1]) == (0, 1)


class WrappingLoop(LineLoop):
    """It wraps as each line closes, which the lock detector would see to."""

    def elaborate(self, platform):
        m = super().elaborate(platform)
        m.d.comb += self.orders.wrap.eq(
            delayed(m, self.flywheel.closes, name="closed") | self.orders.set_phase
        )
        return m


def test_the_line_loop_pulls_in_and_fills_in_a_lost_sync():
    clock = np.arange(25 * 128 + 64)
    level = np.where((clock % 128 < 10) & (clock // 128 != 23), 60, 140)
    start = at(len(clock), 100)
    inputs = members("orders", set_phase=start, set_period=start, realign=start)
    inputs |= members("train", width=10, elapsed=clock % 128 - 4, interval=127)
    inputs |= members("mode", learning=clock < 8 * 128, pulling_in=1, locked=clock > 20 * 128)
    loop = WrappingLoop(Sizes(2e6, 8), level_latency=0, phase_lag=2)
    hsync_n, burst_n, period = drive(
        loop, "hsync_n burst_n flywheel__period", level=level, levels__slice=100, **inputs
    )
    lines, bursts = (np.array(where(np.diff(each) < 0)[-5:]) + 1 for each in (hsync_n, burst_n))
    assert lines == approx(128 * np.arange(21, 26), abs=2)
    assert bursts == approx(128 * np.arange(21, 26) + 10, abs=2)
    assert hsync_n[: 20 * 128].all() and burst_n[: 20 * 128].all()
    assert period[-1] == approx(128, abs=0.2)


def test_the_field_tracker_counts_lines_between_verticals_and_forgets_with_the_lock():
    clock = np.arange(32 * 70)
    sectors = members("sectors", sector_ends=clock % 2, sector=clock // 2 % 8)
    sectors |= members("sectors", tick=clock % 16 == 15, second_half=(clock + 1) // 16 % 2)
    inputs = members("sliced", in_pulse=(clock - 100) % (32 * 20) < 32 * 3, zone=Zone.TIP)
    inputs |= members("flywheel", period=32, width=2, closes=clock % 32 == 24)
    inputs |= {"sync__in_place": 1, "mode__locked": clock < clock[-3]}
    vsync_n, lines = drive(FieldTracker(SIZES), "vsync_n lines_per_frame", **inputs, **sectors)
    falls = np.array(where(np.diff(vsync_n) < 0))
    assert (falls - 100) / 32 == approx(np.arange(4) * 20 + 1.25, abs=0.25)
    assert lines[[-4, -1]].tolist() == [20, 0]
