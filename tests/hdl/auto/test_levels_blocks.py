"""The levels' blocks, one at a time."""

import numpy as np
import pytest
from pytest import approx

from syncsep.auto.levels.clamp import KeyedClamp
from syncsep.auto.levels.height import HeightDetector
from syncsep.auto.levels.meter import LevelMeter
from syncsep.auto.levels.porch import Porch
from syncsep.auto.levels.tip import TipDetector
from syncsep.auto.sizes import Sizes
from syncsep.lib.fixed import Q
from tests.support.blocks import at, drive, in_turn, members, runs

SIZES = Sizes(9e6, 8)


def test_the_porch_is_the_mean_of_the_gated_samples():
    gate = np.arange(200) % 2
    samples = np.where(gate, 300.5, 310)
    inputs = {"sample": samples, "gate": gate, "load": at(200, 0)}
    level = drive(Porch(Q(10, 4), samples=8), "level", **inputs)
    assert level[1] == 310
    assert level[17] == approx(300.5 + 9.5 * (7 / 8) ** 8, abs=0.1)
    assert level[-1] == approx(300.5, abs=0.07)


def sync(tip, start=4, **more):
    """A line of 16 samples. Its tip is 4 long, as a sync is 4 lengths of the level filter."""
    level = np.full(16, 140.0)
    level[start : start + 4] = tip
    return {"level": level} | more


def tips(*lines):
    """The tip and the noise after each line. The height is 80."""
    usual = members("keys", front_porch=at(16, 1), around_sync=runs(2, 8, 6), tip=at(16, 5))
    usual |= {"sync__done": at(16, 14), "sync__good": 1, "height": 80}
    seen = drive(TipDetector(SIZES), "tip noise", **in_turn(usual, *lines, length=16))
    return [each[15::16] for each in seen]


def test_each_line_has_its_own_tip_wherever_its_sync_is_but_not_in_the_picture():
    dark = {"level": np.repeat([140, 70, 140, 10], [4, 4, 3, 5])}
    tip, _ = tips(sync(60), sync(100), sync(20, start=2), sync(50, start=6, sync__good=0), dark)
    assert tip.tolist() == [60, 100, 20, 50, 70]


def test_noise_is_measured_and_does_not_lower_the_tip():
    noisy = np.round(np.random.default_rng(1).normal(60, 5, (200, 4)))
    tip, noise = tips(*map(sync, noisy))
    assert tip[30:].mean() == approx(60, abs=1)
    assert noise[30:].mean() == approx(5, rel=0.2)


@pytest.mark.parametrize(
    ("last", "noise"),
    [
        (sync([60, 76, 60, 60]), 16 / 8),
        (sync([60, 76, 60, 60], sync__good=0), 0),
        (sync([60, 76, 60, 60], forget=at(16, 14)), 0),
        (sync([60, 110, 60, 60]), 0),  # a click
    ],
)
def test_noise_is_read_in_the_middle_of_a_good_sync(last, noise):
    assert tips(last)[1][-1] == noise


def reading(height, **more):
    return {"reading": height} | more


LEARNING = {"mode__learning": 1}


@pytest.mark.parametrize(
    ("lines", "height"),
    [
        ([reading(128)], 96 + 32 / 64),
        ([reading(64)], 96 - 32 / 64),
        ([reading(128, take=0)], 96),
        ([reading(128, **LEARNING)], 96 + 32 / 4),
        ([LEARNING, *[{}] * 13, reading(128)], 96 + 32 / 4),
        ([LEARNING, *[{}] * 15, reading(128)], 96 + 32 / 64),
        ([reading(32)], 96),
        ([reading(32), {}, reading(32)], 96),
        ([reading(32)] * 2, 96 - 64 / 4),
        ([reading(160)] * 4, 96),  # picture in the porches
        ([reading(160, may_rise=1)], 96),
        ([reading(160, may_rise=1)] * 2, 96 + 64 / 4),
        ([{"too_high": 1}] * 2, 96 - 96 / 4),
        ([reading(128, in_vertical=1)], 96),
        ([reading(32, in_vertical=1)] * 2, 96 - 64 / 4),
        ([reading(-20, mode__aligning=1)], 0),
    ],
)
def test_the_height_after_it_was_96_with_a_tolerance_of_40(lines, height):
    usual = {"reading": 96, "tolerance": 40, "take": at(8, 3)}
    inputs = in_turn(usual, {"mode__aligning": 1, "take": 0}, *lines, length=8)
    assert drive(HeightDetector(SIZES), "height", **inputs)[-1] == height


def own(level, **more):
    return {"own_slice": level} | more


@pytest.mark.parametrize(
    ("lines", "level", "stepped", "risen"),
    [
        ([own(120)], 110, 0, 0),
        ([own(64)], 82, 0, 0),
        ([own(120, sync__in_place=0)], 100, 0, 0),
        ([own(120, height_fell=1)], 120, 0, 0),
        ([own(200, aligning=1)], 200, 0, 0),
        ([own(144)], 100, 1, 1),
        ([own(36)], 100, 1, 0),
        ([own(36), {}, own(36)], 100, 1, 0),
        ([own(36)] * 2, 36, 1, 0),
        ([own(36, sync__good=0)] * 2, 100, 1, 0),  # a deep vertical
    ],
)
def test_the_clamp_after_it_was_at_100_with_a_height_of_80(lines, level, stepped, risen):
    usual = own(100, height=80) | members("sync", done=at(10, 5), in_place=1, ordinary=1, good=1)
    inputs = in_turn(usual, {"aligning": 1, "sync__done": 0}, *lines, length=10)
    seen = drive(KeyedClamp(SIZES), "slice stepped risen", **inputs)
    assert [each[-1] for each in seen] == [level, stepped, risen]


def levels(front, tip, back, **more):
    return {"level": np.repeat([front, tip, back, 250], [4, 8, 12, 24])} | more


def metered(output, *lines, clock=-1):
    """Lines of 48 samples, after a tip of 40 and blanking of 120. `done` is clock -18."""
    usual = members("keys", front_porch=at(48, 2), around_sync=runs(3, 10, 35), tip=at(48, 8))
    usual |= members("keys", before_porch=runs(9, 6, 33), back_porch=runs(15, 6, 27))
    usual |= members("sync", done=at(48, 30), in_place=1, ordinary=1, good=1, whole=1)
    aligning = levels(120, 40, 120, mode__aligning=1)
    inputs = in_turn(usual | levels(120, 40, 120), aligning, {}, *lines, length=48)
    return drive(LevelMeter(SIZES), f"levels__{output}", **inputs)[clock]


@pytest.mark.parametrize(
    ("line", "blanking"),
    [
        (levels(120, 40, 122), 122),
        (levels(120, 40, 126), 120),
        (levels(150, 70, 150), 150),  # hum
        (levels(122, 40, 160), 122),  # a raised burst
        (levels(200, 50, 200), 130),  # picture in both porches
        (levels(50, 45, 50), 120),  # no porches
    ],
)
def test_blanking_is_the_porch_that_can_be_believed(line, blanking):
    assert metered("blanking", line) == blanking


@pytest.mark.parametrize(
    ("lines", "level"),
    [
        ([levels(150, 70, 150)], 70 + 80 / 2),
        ([levels(70, 40, 70)], 40 + 80 / 2),
        ([levels(70, 40, 70, sync__whole=0, sync__ordinary=0)] * 2, 40 + 30 / 2),
    ],
)
def test_a_lines_own_slice_is_half_way_up_its_sync(lines, level):
    assert metered("slice", *lines, clock=-18) == level


@pytest.mark.parametrize(("noise", "noisy"), [(10, 0), (18, 1)])
def test_noise_of_over_a_sixth_of_the_height_is_noisy(noise, noisy):
    line = levels(120, 40, 120)
    line["level"][5] -= noise
    assert metered("noisy", *[line] * 20) == noisy
