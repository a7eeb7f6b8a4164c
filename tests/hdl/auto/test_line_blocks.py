"""The line loop's blocks, one at a time."""

import math

import numpy as np
import pytest
from amaranth.hdl import Module, signed
from amaranth.lib import wiring
from pytest import approx

from syncsep.auto.line import loop_filter
from syncsep.auto.line.edges import EdgeFinder
from syncsep.auto.line.gates import Gate
from syncsep.auto.line.loop_filter import Loop, LoopFilter
from syncsep.auto.line.oscillator import Oscillator
from syncsep.auto.line.phase_detector import PhaseDetector
from syncsep.auto.line.timing_generator import TimingGenerator
from syncsep.auto.sizes import Sizes
from syncsep.auto.window import near_zero
from tests.support.blocks import at, drive, flags, in_turn, members, runs, where

SIZES = Sizes(9e6, 8)  # lines of up to 1023 samples; level filters of 8, 4 and 2
FAST = Sizes(27e6, 8)  # and of 4095; 32, 16, 8 and 4
PHASE = np.arange(-64, 200)


def replayed(outputs, level, phase_latency=0, **more):
    """A line of 512 samples whose sync should be 40 wide. Its slice is known only at the replay."""
    inputs = {"level": level, "phase": PHASE, "period": 512, "width": 40, "band": 2, "height": 80}
    inputs |= {"bridges": 1, "start": PHASE == 36, "slice": np.where(PHASE < 36, 0, 100)}
    return drive(EdgeFinder(SIZES, phase_latency=phase_latency), outputs, **inputs | more)


def pulses(*spans):
    return np.where(sum((start <= PHASE) & (end > PHASE) for start, end in spans), 60, 140)


def edges(*spans, **more):
    """How late the pulse began and ended, of those at the phases `spans`."""
    names = " ".join(f"edges__{name}" for name in ("done", "began", "lead", "ended", "trail"))
    *seen, broad = replayed(f"{names} edges__broad", pulses(*spans), **more)
    assert seen[0].sum() == 1
    _, began, lead, ended, trail = (each[-1] for each in seen)
    return lead if began else None, trail if ended else "broad" if broad[-1] else None


@pytest.mark.parametrize(
    ("spans", "expected"),
    [
        ([(0, 40)], (0, 0)),
        ([(-20, 23)], (-20, -17)),
        ([(25, 65)], (25, 25)),
        ([(0, 20)], (0, -20)),
        ([(0, 80)], (0, "broad")),
        ([], (None, None)),
        ([(36, 76)], (None, None)),  # over a 16th of a line late
        ([(-50, 40)], (None, None)),  # no front porch
        ([(-10, -9), (3, 20), (21, 43)], (3, 3)),  # clicks
        ([(0, 10), (20, 40)], (0, 0)),  # sound in sync
        ([(0, 10), (50, 60)], (0, -30)),  # but sync is over by then
        ([(-20, -8), (2, 42)], (2, 2)),  # the first is over before sync is due
    ],
)
def test_the_edge_finder_places_both_edges_by_the_lines_own_slice(spans, expected):
    assert edges(*spans) == expected


@pytest.mark.parametrize(("band", "phase_latency", "sooner"), [(2, 2, 2), (0, 0, 3), (1, 2, 3)])
def test_the_edge_finder_allows_for_the_phases_lag(band, phase_latency, sooner):
    # The edge filter is 2 long, so it is ahead of the level filter by half of the difference.
    assert edges((-sooner, 40 - sooner), band=band, phase_latency=phase_latency) == (0, 0)


def test_a_gap_ends_the_pulse_unless_it_is_bridged():
    assert edges((0, 10), (20, 40), bridges=0) == (0, -30)


def test_the_edges_are_forgotten_as_the_line_closes():
    assert edges((0, 40), line_closes=PHASE == 190) == (None, None)


@pytest.mark.parametrize(("tri_level", "place", "offset"), [(0, 1, -5), (1, 43, 10)])
def test_the_last_crossing_is_the_lines_start(tri_level, place, offset):
    # It falls through the slice at 0.5, and rises through blanking at 42.5.
    level = np.interp(PHASE, [-3.5, 4.5, 38.5, 46.5], [140, 60, 60, 220])
    crosses, *seen = replayed(
        "replay__crosses replay__place replay__offset", level, tri_level=tri_level
    )
    assert [each[crosses == 1][-1:].tolist() for each in seen] == [[place], [offset]]


def line(lead=0, trail=0, **more):
    """What the edge finder says of it."""
    ended = trail not in (None, "broad")
    found = members("edges", began=lead is not None, ended=ended, broad=trail == "broad")
    found = {name: runs(3, 11, 2) * value for name, value in found.items()}
    return found | members("edges", lead=lead or 0, trail=trail if ended else 0) | more


def detector_inputs(*lines):
    """Lines of 2048 samples, whose 128th is 16. The last of `lines` closes in clock -3."""
    usual = {"period": 2048, "edges__done": at(16, 3), "line_closes": at(16, 13)}
    first = line(realign=at(16, 0), rough_width=150)
    return in_turn(usual, first, *lines, length=16)


def detected(output, *lines, clock=-3):
    return drive(PhaseDetector(FAST), output, **detector_inputs(*lines))[clock]


LEARNING = {"mode__learning": 1}
ABSENT = line(None, None)
GOOD = "present in_place ordinary good whole"


@pytest.mark.parametrize(
    ("last", "said"),
    [
        (line(), GOOD),
        (line(15, 15), GOOD),
        (line(-15, -15), f"{GOOD} early"),
        (line(20, 20), "whole"),
        (line(60, 60, **LEARNING), GOOD),
        (line(70, 70, **LEARNING), "whole"),
        (line(0, 30), GOOD),
        (line(0, -40), "present in_place ordinary"),
        (line(0, "broad"), "present in_place"),
        (line(50, 0), "present"),
        (line(50, 100), ""),
        (ABSENT, ""),
        (line(tip_rose=1), GOOD),
        (line(0, -40, tip_rose=1), ""),
        (line(50, 0, tip_rose=1), ""),
    ],
)
def test_the_phase_detector_describes_the_sync(last, said):
    inputs = detector_inputs(last)
    assert flags(PhaseDetector(FAST), "sync", f"{GOOD} early", -3, **inputs) == said


@pytest.mark.parametrize(("lead", "trail"), [(0, 0), (1, 1), (12, 12), (-12, -12), (9, 14)])
def test_the_error_is_the_leading_edges_if_the_trailing_edge_bears_it_out(lead, trail):
    assert detected("error", line(lead, trail)) == lead


@pytest.mark.parametrize("trail", [-60, -14, 14, 60, "broad"])
def test_a_click_on_the_trailing_edge_moves_nothing(trail):
    assert detected("error", line(0, trail)) == 0


@pytest.mark.parametrize(("lead", "trail"), [(14, 0), (-14, 0), (14, -14), (14, 60), (-14, -60)])
def test_the_leading_edge_alone_can_ask_for_a_512th_of_a_line(lead, trail):
    assert detected("error", line(lead, trail)) == approx(np.sign(lead) * 2048 / 512, abs=2)


@pytest.mark.parametrize("late", [-120, -30, 30, 120])
@pytest.mark.parametrize(("mode", "part"), [({}, 128), (LEARNING, 32)])
def test_the_error_is_bounded(late, mode, part):
    most = 2048 / part + 2048 / 512
    assert detected("error", line(late, late, **mode)) == approx(np.clip(late, -most, most), abs=3)


@pytest.mark.parametrize(
    ("lines", "error"),
    [
        ([line(50, 0)], 0),
        ([line(9, 9, mode__aligning=1)], 0),
        ([ABSENT, line(9, 9)], 0),
        ([ABSENT, line(9, 9, **LEARNING)], 9),
        ([ABSENT, line(9, 9, noisy=1)], 9),
        ([line(9, 9, static=1)], 9),
        ([line(0, -40), line(9, 9, static=1)], 0),
        ([line(30, 30, static=1)], 0),
        ([line(0, -40), line(9, 9, noisy=1, mode__signal_gone=1)], 0),
    ],
)
def test_a_line_that_cannot_be_relied_on_does_not_steer(lines, error):
    assert detected("error", *lines) == error


@pytest.mark.parametrize(
    ("lines", "timed"),
    [
        ([ABSENT], 0),
        ([ABSENT, line(50, 50)], 1),
        ([line(5, -70)], 1),
        ([ABSENT, line(5, -70)], 0),
        ([line(0, "broad")], 1),
        ([line(-5, "broad")], 0),
        ([line(0, "broad"), line(-5, "broad")], 1),
    ],
)
def test_which_lines_are_timed(lines, timed):
    assert detected("sync__timed", *lines) == timed


@pytest.mark.parametrize(
    ("last", "width"),
    [
        (line(5, 25, **LEARNING), 160),
        (line(5, 25), 151),
        (line(5, -15), 149),
        (line(0, 1), 150),
        (line(0, -70), 150),
    ],
)
def test_the_width_is_learned_briskly_and_then_creeps(last, width):
    assert detected("width", last, clock=-1) == width


def test_a_loop_whose_gains_are_powers_of_two_gets_them():
    loop = Loop(bandwidth=1 / (32 * math.pi), damping=2)  # a 16th of a radian a line
    assert (loop.phase_divisor, loop.period_divisor) == (4, 256)


@pytest.mark.parametrize("error", [128, -128])
@pytest.mark.parametrize(
    ("mode", "loop"),
    [
        ("mode__learning mode__pulling_in noisy", loop_filter.WIDE),
        ("mode__pulling_in noisy", loop_filter.MEDIUM),
        ("noisy", loop_filter.IN_NOISE),
        ("", loop_filter.TRACKING),
    ],
)
def test_the_gains_give_the_loop_its_bandwidth_and_damping(mode, loop, error):
    inputs = {"error": [error] * 4} | dict.fromkeys(mode.split(), 1)
    steps = drive(LoopFilter(FAST), "phase_step period_step", **inputs)
    proportional, integral = (each[-1] / error for each in steps)
    assert integral == approx((math.tau * loop.bandwidth) ** 2, rel=0.1)
    assert proportional == approx(2 * loop.damping * math.sqrt(integral), rel=0.1)


def oscillated(*lines, band=0):
    """The phase less the clock, and the period, as each line of 100 clocks ends."""
    usual = {
        "orders__wrap": at(100, 80),
        "train__elapsed": np.arange(100),
        "train__interval": 100,
        "band": band,
    }
    inputs = in_turn(
        usual,
        {"orders__set_phase": at(100, 80), "orders__set_period": at(100, 80)},
        *lines,
        length=100,
    )
    phase, period = drive(Oscillator(SIZES, pulse_latency=5), "phase period", **inputs)
    assert set(np.diff(phase[90:180])) <= {1}
    return (phase[99::100] + 1).tolist(), period[99::100].tolist()


@pytest.mark.parametrize(("band", "quarter"), [(0, 2), (1, 1)])
def test_the_oscillator_takes_a_pulses_phase_and_period_and_then_coasts(band, quarter):
    assert oscillated({}, {}, band=band) == ([5 + quarter] * 3, [100] * 3)


def test_a_phase_step_moves_one_line_and_a_period_step_all_that_follow():
    assert oscillated({"phase_step": 3}, {}, {"phase_step": -2}) == ([7, 4, 4, 6], [100] * 4)
    phases, periods = oscillated({"period_step": 0.25}, *[{}] * 8)
    assert periods[1:] == [100.25] * 9
    assert phases[9] - phases[1] == -8 * 0.25


def test_the_oscillator_can_take_a_new_phase_and_keep_its_period():
    line = {
        "orders__set_phase": at(100, 80),
        "train__elapsed": np.arange(100) + 9,
        "train__interval": 91,
    }
    assert oscillated(line) == ([7, 16], [100, 100])


def timed(names, period=512, **more):
    """The phases at which each output is high, in the second of two lines."""
    phase = np.tile(np.arange(period) - period // 4 + 8, 2)
    inputs = {"phase": phase, "period": period, "width": 40} | more
    seen = np.atleast_2d(drive(TimingGenerator(SIZES, phase_latency=5), names, **inputs))
    return [phase[period:][each[period:] == 1].tolist() for each in seen]


def test_the_timing_generator_marks_the_places_in_a_line():
    names = "starts reports closes replay sectors__tick sectors__sector_ends"
    halves = "sectors__second_half mid_line"
    starts, reports, closes, replay, ticks, sectors, second, mid = timed(f"{names} {halves}")
    assert starts == [TimingGenerator.LATENCY]
    assert reports + closes == approx([512 * 3 / 8, 512 * 3 / 4], abs=3)
    assert replay == approx([512 / 16 + 5], abs=4)
    assert ticks == approx(
        [reports[0] + TimingGenerator.TICK_LATENCY + n for n in (-256, 0)], abs=1
    )
    assert sectors == approx(np.arange(-3, 13) * 32, abs=5)
    assert len(set(second) ^ {*range(-120, -64), *range(192, 392)}) <= 8
    assert len(set(mid) ^ set(range(128, 384))) <= 16


@pytest.mark.parametrize(("width", "burst"), [(40, (0, 3)), (12, (2, 4))])
def test_the_burst_gate_is_64ths_of_a_line_after_sync_and_early_by_the_pipeline(width, burst):
    opens, closes = timed("burst__opens burst__closes", width=width)
    assert opens + closes == approx([width + 8 * n - 5 - Gate.LATENCY for n in burst], abs=1)


def test_the_keys_come_where_the_level_filter_holds_nothing_else():
    names = ("front_porch", "around_sync", "tip", "before_porch", "back_porch")
    front, around, tip, before, back = timed(" ".join(f"keys__{name}" for name in names))
    assert len(front) == 1 and -12 <= front[0] <= -8 / 2  # the front porch is 1.5 µs
    assert (around[0], around[-1]) == approx((front[0], 512 / 16), abs=2)
    assert tip == approx([40 / 2], abs=2)
    assert before + back == list(range(tip[0] + 1, back[-1] + 1))
    assert 40 + 8 / 2 < back[0] < back[-1] < 40 + 512 / 16 - 8 / 2


@pytest.mark.parametrize(("locked", "opens"), [(0, 512 / 32), (runs(300, 724), 512 / 64)])
def test_hsync_keeps_its_place_while_locked(locked, opens):
    width = np.repeat([40, 12], 512)
    assert timed("hsync__opens", width=width, locked=locked) == [[opens + TimingGenerator.LATENCY]]


class Window(wiring.Component):
    count: wiring.In(signed(6))
    clear: wiring.In(1)
    inside: wiring.Out(1)

    def elaborate(self, platform):
        m = Module()
        m.d.comb += self.inside.eq(near_zero(m, self.count, 3, clear=self.clear, name="near"))
        return m


@pytest.mark.parametrize(("cleared_at", "last"), [(-8, 3), (1, 1)])
def test_a_window_reaches_as_far_either_side_of_zero_unless_it_is_cleared(cleared_at, last):
    count = np.arange(-9, 9)
    inside = drive(Window(), "inside", count=count, clear=count == cleared_at)
    assert count[inside == 1].tolist() == list(range(-3, last + 1))


def test_gate_opens_once_for_each_arming():
    inputs = {"arms": at(20, 2, 12), "opens": at(20, 0, 4, 8, 14), "closes": at(20, 6, 10)}
    marks = {f"marks__{name}": values for name, values in inputs.items()}
    gate_n = drive(Gate(), "gate_n", enable=runs(17, 3, first=1), **marks)
    assert where(gate_n == 0) == [5, 6, 15, 16, 17]


@pytest.mark.parametrize(
    ("arms", "falls"), [(np.arange(30) % 3 == 0, [1, 10, 19, 28]), (at(30, 0, 3, 12), [1, 9, 17])]
)
def test_gate_keeps_its_spacing(arms, falls):
    gate_n = drive(Gate(8), "gate_n", marks__arms=arms, marks__opens=1, enable=1)
    assert where(np.diff(gate_n) < 0) == falls
