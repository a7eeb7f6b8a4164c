"""The front end's blocks, one at a time."""

import numpy as np
import pytest

from syncsep.auto.front.boxcar import Boxcar
from syncsep.auto.front.glitch import GlitchFilter, glitch_length
from syncsep.auto.front.polarity import Polarity
from syncsep.auto.front.slicer import SyncSlicer
from syncsep.auto.signatures import Zone
from syncsep.auto.sizes import Sizes
from tests.support.blocks import at, drive, runs, where

SIZES = Sizes(27e6, 10)  # level filters of 32, 16, 8 and 4
GLITCH = glitch_length(32)


@pytest.mark.parametrize(("rate_hz", "longest"), [(27e6, 32), (74.25e6, 64)])
@pytest.mark.parametrize("band", range(4))
def test_boxcar_is_the_mean_and_forgets_on_restart(rate_hz, longest, band):
    sizes, length = Sizes(rate_hz, 8), longest >> band
    samples = np.random.default_rng(band).integers(0, 256, 200)
    bands = np.where(np.arange(200) > 80, band, 3 - band)
    inputs = {"sample": samples, "band": bands, "restart": at(200, 80)}
    level, ready = drive(Boxcar(sizes), "level ready", **inputs)
    step = 2**-sizes.level.fraction_bits
    means = np.convolve(samples, np.ones(length))[: 200 - Boxcar.LATENCY] / length // step * step
    first = 80 + length + Boxcar.LATENCY
    assert where(ready[81:] == 0) == list(range(first - 81))
    assert level[first:].tolist() == means[first - Boxcar.LATENCY :].tolist()


@pytest.mark.parametrize(("line_hz", "band"), [(15734, 0), (31469, 1), (67500, 3)])
def test_a_glitch_is_about_a_hundredth_of_a_line(line_hz, band):
    assert 0.007 < glitch_length(SIZES.filter_lengths[band]) / (27e6 / line_hz) < 0.014


@pytest.mark.parametrize("band", range(4))
def test_the_glitch_filter_passes_the_shortest_pulse_whole_and_nothing_of_a_shorter_one(band):
    length = glitch_length(32 >> band)
    raw = runs(5, length - 1, 31 - length + 25, length, 30)  # the second begins at 60
    level, flips = drive(GlitchFilter(SIZES), "level flips", raw=raw, band=band)
    assert where(level) == list(range(60 + length, 60 + 2 * length))
    assert where(flips) == where(np.diff(level))


def test_a_click_in_a_pulse_sets_the_count_back_and_does_not_restart_it():
    level = drive(GlitchFilter(SIZES), "level", raw=runs(5, 10, 3, 40))
    assert where(np.diff(level, prepend=0)) == [5 + GLITCH + 2 * 3]


@pytest.mark.parametrize("seed", range(4))
def test_the_last_departure_is_where_an_edge_fits_best(seed):
    raw = runs(40, 80) ^ (np.random.default_rng(seed).random(120) < 0.25)
    departs, flips = drive(GlitchFilter(SIZES), "departs flips", raw=raw)
    seen = raw[: where(flips)[0] + 1]
    misfits = [(seen != runs(edge, len(seen) - edge)).sum() for edge in range(len(seen))]
    assert misfits[where(departs[: len(seen)])[-1]] == min(misfits)


def test_the_glitch_filter_is_held_high_while_preset():
    level = drive(GlitchFilter(SIZES), "level", raw=0, preset=runs(40, 40, first=1))
    assert where(level) == list(range(1, 40 + GLITCH))


@pytest.mark.parametrize(
    ("level", "raised", "said"),
    [
        (201, 0, (0, Zone.NEAR_SLICE)),
        (199, 0, (1, Zone.NEAR_SLICE)),
        (192, 0, (1, Zone.NEAR_SLICE)),
        (188, 0, (1, Zone.TIP)),
        (209, 1, (1, Zone.NEAR_SLICE)),
        (211, 1, (0, Zone.BLANKING)),
        (239, 0, (0, Zone.BLANKING)),
        (241, 0, (0, Zone.PICTURE)),
        (122, 0, (1, Zone.TIP)),
        (118, 0, (1, Zone.DROPOUT)),
        (356, 0, (0, Zone.PICTURE)),
        (368, 0, (0, Zone.FAR_ABOVE)),
    ],
)
def test_the_slicer_places_a_level_against_a_tip_at_180_and_blanking_at_220(level, raised, said):
    inputs = {"level": [level] * 16, "slice": 200, "height": 40, "raised": raised, "band": 3}
    in_pulse, zone = drive(SyncSlicer(SIZES), "sliced__in_pulse sliced__zone", **inputs)
    assert (in_pulse[-1], zone[-1]) == said


@pytest.mark.parametrize(("low", "high", "rises"), [(180, 203, 4), (197, 220, 0), (180, 197, 0)])
def test_only_a_rise_from_the_tip_through_the_slice_leaves_it(low, high, rises):
    level = [*[high] * 8, *[low, low, high] * 4, *[high] * 8]
    seen = drive(SyncSlicer(SIZES), "sliced__leaves_tip", level=level, slice=200, height=40)
    assert seen.sum() == rises


@pytest.mark.parametrize(("slope", "steep"), [(2, 1), (0.25, 0)])
def test_a_pulse_is_steep_if_it_is_no_longer_shallow_as_it_begins(slope, steep):
    level = np.clip(200 + slope * (40 - np.arange(130)), 180, 220)
    seen = drive(SyncSlicer(SIZES), "sliced__steep_edge", level=level, slice=200, height=40)
    assert seen.sum() == steep


def test_the_slicer_delays_a_pulse_as_it_says_and_drops_a_click():
    level = 220 - 40 * runs(30, 5, 25, 50, 40)
    in_pulse = drive(SyncSlicer(SIZES), "sliced__in_pulse", level=level, slice=200, height=40)
    assert where(in_pulse) == (np.arange(60, 110) + SyncSlicer.LATENCY + GLITCH).tolist()


@pytest.mark.parametrize("active_high", [0, 1])
def test_polarity_is_learned_and_then_held(active_high):
    sync_n = np.concatenate([np.tile(runs(10, 90), 20), np.zeros(1500, int)])
    learn = runs(2000, 1500, first=1)
    got = drive(Polarity(Sizes(2e6, 1)), "sync_n", level=sync_n ^ active_high, learn=learn)
    assert got[100:].tolist() == sync_n[100:].tolist()
