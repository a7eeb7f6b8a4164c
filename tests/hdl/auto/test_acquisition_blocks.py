"""The acquisition's blocks, one at a time."""

import numpy as np
import pytest
from pytest import approx

from syncsep.auto.acquisition.band import BandSelector
from syncsep.auto.acquisition.frequency_detector import FrequencyDetector
from syncsep.auto.acquisition.search import SearchTimer
from syncsep.auto.acquisition.trough import TroughSlicer
from syncsep.auto.signatures import Rate, Slice, Train
from syncsep.auto.sizes import Sizes
from tests.support.blocks import at, drive, members, runs, where

SIZES = Sizes(9e6, 10)  # level filters of 8, 4 and 2
SLOW = Sizes(2e6, 8)  # lines of up to 255 samples
MID = Sizes(4e6, 8)  # of up to 511; level filters of 4 and 2


def video(tip, porch, picture):
    """A line whose sync is from 10 to 30, and its back porch from there to 50."""
    return np.repeat([porch, tip, porch, picture], [10, 20, 20, 50])


def troughs(level, **more):
    """Where the last of six lines is in a trough."""
    inputs = {"level": np.resize(level, 600), "ready": 1}
    search = {"band": 1, "looking": runs(0, 140, 460)} | more
    low = drive(TroughSlicer(SIZES), "in_trough", **inputs | members("search", **search))
    return where(low[500 + TroughSlicer.LATENCY :])


SYNC = list(range(10, 30))


@pytest.mark.parametrize(("porch", "picture"), [(380, 380), (380, 600), (350, 800), (307, 325)])
def test_the_trough_is_the_sync_whatever_the_picture(porch, picture):
    assert troughs(video(300, porch, picture)) == SYNC


def test_the_margin_climbs_clear_of_noise():
    noise = np.random.default_rng(1).integers(-12, 13, 600)
    assert troughs(np.tile(video(300, 400, 400), 6) + noise) == SYNC


def test_a_margin_that_is_too_wide_is_found_again_on_restart():
    level = np.concatenate([np.tile(video(300, porch, 800), 3) for porch in (700, 350)])
    assert troughs(level) != SYNC
    assert troughs(level, restart=at(600, 335), looking=runs(0, 140, 195, 120, 145)) == SYNC


@pytest.mark.parametrize(
    ("slice", "part"), [(Slice.USUAL, 1 / 3), (Slice.HIGH, 1 / 2), (Slice.LOW, 1 / 6)]
)
@pytest.mark.parametrize("beyond", [-0.06, 0.06])
def test_a_trough_starts_a_part_of_the_way_up_the_last(slice, part, beyond):
    lifted = video(300 + round(120 * (part + beyond)), 420, 420)
    level = np.concatenate([*[video(300, 420, 420)] * 5, lifted])
    assert troughs(level, slice=slice)[:1] == ([10] if beyond < 0 else [])


@pytest.mark.parametrize(("narrow_troughs", "trough"), [(0, range(10, 16)), (1, SYNC)])
def test_after_narrow_troughs_the_step_that_a_ghost_makes_is_no_porch(narrow_troughs, trough):
    ghosted = video(340, 450, 700)
    ghosted[10:16] = 300
    assert troughs(ghosted, narrow_troughs=narrow_troughs) == list(trough)


def train(output, *pulses, period=128, **more):
    """What is said as the last of `pulses` ends. Each is a gap and a width."""
    pulse = runs(*np.ravel(pulses), 6)
    inputs = {"pulse": pulse, "period": period, "line_closes": np.arange(len(pulse)) % period == 0}
    return drive(FrequencyDetector(SLOW), output, **inputs | more)[-1]


LINE, BROAD, EQUALIZER = (118, 10), (10, 118), (54, 10)
STRAY = (20, 30)


@pytest.mark.parametrize(
    ("pulses", "kind"),
    [
        ([STRAY, *[LINE] * 3], Train.SYNCS),
        ([STRAY, *[LINE] * 4], Train.STEADY),
        ([STRAY, *[LINE] * 5], Train.CERTAIN),
        ([*[LINE] * 5, (121, 10)], Train.CERTAIN),
        ([*[LINE] * 5, (128, 10)], Train.SYNCS),
        ([*[LINE] * 5, (118, 20)], Train.SYNCS),
        ([(50, 6)] * 8, Train.SYNCS),  # no line is so short
        ([(74, 54)] * 3, Train.SYNCS),
        ([(64, 64)] * 4, Train.OTHER),
        ([LINE, (118, 64), (64, 10)], Train.OTHER),
        ([BROAD] * 18, Train.OTHER),
        ([BROAD] * 24, Train.INVERTED),
        ([LINE] * 24, Train.CERTAIN),
    ],
)
def test_a_train_is_pulses_that_are_alike_in_width_and_spacing(pulses, kind):
    assert train("train__kind", *pulses) == kind


@pytest.mark.parametrize(("lines", "regular"), [(2, 0), (3, 1)])
def test_three_alike_are_regular(lines, regular):
    assert train("regular", STRAY, *[LINE] * lines) == regular


@pytest.mark.parametrize(
    ("inputs", "kind"),
    [
        ({"line_closes": 0}, Train.STEADY),  # all within one of the oscillator's lines
        ({"restart": at(6 * 128 + 6, 6 * 128 - 5)}, Train.SYNCS),
        ({"faint": 1}, Train.OTHER),
    ],
)
def test_what_keeps_a_train_from_being_certain(inputs, kind):
    assert train("train__kind", *[LINE] * 6, **inputs) == kind


@pytest.mark.parametrize(
    ("pulses", "rate"),
    [
        ([LINE] * 3, Rate.SAME),
        ([LINE, LINE, (121, 10)], Rate.SAME),
        ([LINE, LINE, (130, 10)], Rate.UNSURE),
        ([LINE, LINE, (100, 10)], Rate.UNSURE),
        ([(130, 10)] * 3, Rate.SLOWER),
        ([EQUALIZER] * 3, Rate.FASTER),
        ([(64, 64)] * 4, Rate.SAME),
        ([LINE, LINE, (200, 0)], Rate.UNSURE),  # none has come
    ],
)
def test_the_pulses_are_compared_with_the_oscillators_period(pulses, rate):
    assert train("train__rate", *pulses) == rate


@pytest.mark.parametrize(("lines", "kill", "passed_over"), [(3, 1, 1), (1, 0, 0), (4, 1, 0)])
def test_up_to_three_pulses_in_mid_line_are_passed_over(lines, kill, passed_over):
    pulses = [*[LINE] * 5, *[EQUALIZER] * 2 * lines]
    assert (train("train__rate", *pulses, kill=kill) == Rate.SAME) == passed_over


def test_a_train_is_not_certain_just_after_a_pulse_was_passed_over():
    assert train("train__kind", *[LINE] * 6, EQUALIZER, kill=1) == Train.STEADY


def test_the_latest_pulse_is_measured_until_none_has_come_for_longer_than_any_line():
    names = "train__elapsed train__interval train__width stopped train__ends"
    *counts, stopped, ends = drive(FrequencyDetector(SLOW), names, pulse=runs(10, 9, 91, 12, 300))
    assert [each[150] for each in counts] == approx([40, 100, 12], abs=1)
    assert where(stopped) == approx([110 + 256], abs=2)
    assert where(ends) == approx([19 + 3, 122 + 3], abs=2)


@pytest.mark.parametrize(("interval", "band"), [(1000, 0), (384, 0), (383, 1), (208, 1), (207, 2)])
def test_the_band_is_that_of_the_longest_filter_that_suits(interval, band):
    bands, suits = drive(BandSelector(SIZES), "band suits", interval=interval, select=at(8, 3))
    assert (bands[-1], suits[3], suits[-1]) == (band, band == 0, 1)


@pytest.mark.parametrize(("interval", "suits"), [(388, 1), (396, 0)])
def test_the_bands_overlap_a_little(interval, suits):
    inputs = {"interval": np.repeat([300, interval], 6), "select": at(12, 2)}
    assert drive(BandSelector(SIZES), "suits", **inputs)[-1] == suits


def test_the_longest_filter_and_a_short_one_are_tried_in_turn():
    bands, changed = drive(BandSelector(SIZES), "band changed", try_another=at(6, 1, 3))
    assert (bands.tolist(), where(changed)) == ([0, 0, 2, 2, 0, 0], [2, 4])


@pytest.mark.parametrize(
    ("inputs", "microseconds"),
    [
        ({"band": 0}, 800),
        ({"band": 1}, 240),
        ({"band": 1, "progress": at(3600, 800)}, 200 + 240),
        ({"band": 1, "regular": runs(400, 1600, 1600)}, 400 + 240),
    ],
)
def test_a_try_expires_unless_it_makes_progress_or_the_pulses_are_regular(inputs, microseconds):
    expired = drive(SearchTimer(MID), "expired", locked=[0] * 3600, **inputs)
    # It counts in beats of 32 µs.
    assert np.divide(where(expired)[:1], 4) == approx([microseconds + 32], abs=33)


def test_each_try_has_another_slice_until_lock():
    """It moves on as the short filters' try ends, so both kinds of filter get each."""
    assert set(drive(SearchTimer(MID), "slice", locked=[0] * 3600)) == {Slice.USUAL}
    slices = drive(SearchTimer(MID), "slice", band=1, locked=runs(5200, 10))
    tried = slices[[600, 1750, 2900, 4050, 5199, -1]].tolist()
    assert tried == [Slice.USUAL, Slice.HIGH, Slice.LOW, Slice.USUAL, Slice.HIGH, Slice.USUAL]


def test_with_only_one_filter_each_try_has_another_slice():
    slices = drive(SearchTimer(SLOW), "slice", locked=[0] * 4100)
    assert slices[[800, 2400, 4000]].tolist() == [Slice.USUAL, Slice.HIGH, Slice.LOW]


@pytest.mark.parametrize("restart", [330, 380])
def test_it_is_looking_for_about_the_longest_line_after_a_restart(restart):
    looking = drive(SearchTimer(SLOW), "looking", restart=at(700, restart))
    assert not looking[restart]
    assert looking[restart:].sum() == approx(2e6 / 9e3, abs=40)
