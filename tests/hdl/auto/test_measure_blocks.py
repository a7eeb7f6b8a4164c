"""The measurements' blocks, one at a time."""

import numpy as np
import pytest
from amaranth.hdl import signed
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from syncsep.auto.line.timing_generator import TimingGenerator
from syncsep.auto.measure.interpolator import EdgeInterpolator
from syncsep.auto.measure.status import Status
from syncsep.auto.measure.timestamp import Timestamp
from syncsep.auto.measure.tri_level import TriLevel
from syncsep.auto.sizes import Sizes
from tests.support.blocks import at, drive, in_turn, runs, where

SIZES = Sizes(27e6, 10)


@given(st.integers(0, 126), st.integers(1, 127), st.sampled_from([1, -1]))
def test_interpolator_finds_a_crossing_either_way(near, far, sign):
    values = [sign * near, -sign * far, *[7] * 8]
    block = EdgeInterpolator(signed(9), fraction_bits=6)
    fraction = drive(block, "fraction", value=values, start=at(10, 1))[-1]
    assert 0 <= 64 * near / (near + far) - fraction <= 1


TALL = {"tall": at(8, 3)}


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ([TALL] * 2, 1),
        ([TALL], 0),
        ([TALL, {}, TALL], 0),
        ([TALL | {"narrow": 0}] * 2, 0),
        ([TALL | {"good": 0}] * 2, 0),
        ([{"tall": at(8, 5)}] * 2, 0),  # picture
        ([TALL, TALL, {}], 1),
        ([TALL, TALL, {}, {}], 0),
    ],
)
def test_tri_level_needs_two_narrow_syncs_with_an_upper_half(lines, expected):
    usual = {"before_porch": runs(2, 2, 4), "line_closes": at(8, 6), "narrow": 1, "good": 1}
    assert drive(TriLevel(), "tri_level", **in_turn(usual, *lines, length=8))[-1] == expected


def stamped(crossing, band=0, **more):
    """The time of an edge that is replayed at the phase `crossing`, less that of phase 0.

    Both are at the input, before the level filter. The second result is `coasted`.
    """
    place = np.arange(60) - 30
    offset = np.clip(32 * (crossing - place), -100, 100)
    inputs = {
        "replay__place": place,
        "replay__offset": offset,
        "replay__crosses": place == np.floor(crossing) + 1,
    }
    inputs |= {
        "flywheel__starts": at(60, 20 + TimingGenerator.LATENCY),
        "flywheel__reports": at(60, 56),
        "timed": 1,
    }
    timestamp, coasted = drive(Timestamp(SIZES), "timestamp coasted", band=band, **inputs | more)
    assert not timestamp[:56].any()
    filter_delay = ((32 >> band) - 1) / 2
    return timestamp[-1] - Timestamp.LATENCY - (20 - filter_delay), coasted[-1]


@pytest.mark.parametrize(("crossing", "band"), [(0.25, 0), (-6.125, 0), (9.625, 1), (0.25, 3)])
def test_timestamp_interpolates_and_takes_off_the_filters_delay(crossing, band):
    assert stamped(crossing, band) == approx((crossing, 0), abs=0.02)


@pytest.mark.parametrize(("tri_level", "start"), [(0, 0), (1, 16)])
def test_a_line_that_was_not_timed_gets_the_oscillators_time(tri_level, start):
    # An edge is in its place when that is the first sample after it.
    assert stamped(5.25, timed=0, tri_level=tri_level, flywheel__width=16) == (start - 0.5, 1)


def test_counts_saturate():
    inputs = {"report": np.arange(60) % 6 == 0, "locked": runs(6, 54), "coasted": 1}
    block = Status(latency=5, line_bits=3, loss_bits=2)
    strobe, lines, losses = drive(
        block, "strobe coasted_lines lock_losses", lost=inputs["report"], **inputs
    )
    assert where(strobe) == list(range(11, 60, 6))
    assert lines[5::6].tolist() == [0, 1, 2, 3, 4, 5, 6, 7, 7, 7]
    assert losses[5::6].tolist() == [1, 2] + [3] * 8
