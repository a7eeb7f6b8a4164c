"""The auto core's four parts, one at a time."""

import numpy as np
from pytest import approx

from syncsep.auto.field.tracker import FieldTracker
from syncsep.auto.front.front_end import AdcFrontEnd, LogicFrontEnd
from syncsep.auto.line.tracker import LineTracker
from syncsep.auto.measure.measurements import Measurements
from syncsep.auto.sizes import Sizes
from tests.support.blocks import at, drive, on_line, runs, where

SIZES = Sizes(4e6, 8)  # filters of 4 and 2


def test_the_logic_front_end_passes_a_pulse_and_not_a_glitch():
    sync_n = runs(20, 1, 19, 12, 20, first=1)
    block = LogicFrontEnd(Sizes(4e6, 1))
    falling, in_pulse = drive(block, "sliced__falling sliced__in_pulse", sync_in_n=sync_n)
    assert where(falling[15:]) == [25 + 2 + LogicFrontEnd.EDGE_LATENCY]  # half of the filter
    assert in_pulse[15:].sum() == 12


def test_the_adc_front_end_reads_the_levels_at_its_marks():
    sample = np.tile(np.repeat([100, 60, 100], [20, 20, 40]), 3)
    places = {"front_porch": [18], "tip": [38], "back_porch": [58, 62], "close": [75]}
    marks = {f"marks__{name}": np.tile(at(80, *each), 3) for name, each in places.items()}
    line = on_line(**marks, mode__aligning=1, verdict__found=1, verdict__in_sync=1)
    height, blanking = drive(AdcFrontEnd(SIZES), "height blanking", sample=sample, **line)
    assert (height[-1], blanking[-1]) == (40, 100)


def test_the_line_tracker_locks_and_fills_in_a_lost_sync():
    clock = np.arange(30 * 100)
    place = np.where(clock // 100 == 27, 99, clock % 100)
    in_pulse = (place >= 22) & (place < 30)
    sliced = {"falling": place == 20, "rising": place == 28, "starts": place == 22}
    sliced |= {"ends": place == 30, "in_pulse": in_pulse, "at_tip": in_pulse}
    hsync_n, burst_n, period = drive(
        LineTracker(Sizes(2e6, 1), edge_latency=0),
        "hsync_n burst_n line__period",
        **{f"sliced__{name}": values for name, values in sliced.items()},
        troughs__in_trough=in_pulse,
        troughs__recent=1,
    )
    lines, bursts = (np.array(where(np.diff(each) < 0)[-5:]) + 1 for each in (hsync_n, burst_n))
    assert (lines // 100).tolist() == (bursts // 100).tolist() == [25, 26, 27, 28, 29]
    assert np.ptp(lines % 100) == 0 and lines[0] % 100 == approx(20, abs=100 / 16)
    assert bursts % 100 == approx(27, abs=1)  # the slicer is late by half of its filter
    assert period[-1] == approx(100, abs=0.1)


def test_the_field_tracker_counts_lines_between_verticals_and_forgets_with_the_lock():
    clock = np.arange(32 * 70)
    low = (clock - 100) % (32 * 20) < 32 * 3
    marks = {"sector_ends": clock % 2, "sector": clock // 2 % 8, "tick": clock % 16 == 15}
    marks |= {"second_half": (clock + 1) // 16 % 2, "close": clock % 32 == 24}
    vsync_n, lines = drive(
        FieldTracker(SIZES),
        "vsync_n lines_per_frame",
        sliced__in_pulse=low,
        **on_line(**{f"marks__{name}": values for name, values in marks.items()}),
        **on_line(shape__broad=low & np.roll(low, 6), verdict__found=1),
        **on_line(mode__locked=clock < clock[-3]),
    )
    falls = np.array(where(np.diff(vsync_n) < 0))
    assert (falls - 100) / 32 == approx(np.arange(4) * 20 + 1.25, abs=0.25)
    assert lines[[-4, -1]].tolist() == [20, 0]


def test_measurements_report_each_locked_line_and_count_the_coasted_one():
    line = on_line(marks__report=at(60, 10, 30, 50), verdict__timed=runs(20, 20, 20, first=1))
    strobe, coasted, lines, losses = drive(
        Measurements(SIZES, settling=4),
        "strobe coasted coasted_lines lock_losses",
        lost=at(60, 45),
        **line | on_line(mode__locked=runs(45, 15, first=1)),
    )
    assert (where(strobe), coasted[[14, 34]].tolist()) == ([14, 34], [0, 1])
    assert (lines[-1], losses[-1]) == (1, 1)
