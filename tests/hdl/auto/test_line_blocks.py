"""The line tracker's blocks, one at a time."""

import numpy as np
import pytest
from amaranth.hdl import Module, signed
from amaranth.lib import wiring
from pytest import approx

from syncsep.auto.line.flywheel import Flywheel
from syncsep.auto.line.gates import Gate
from syncsep.auto.line.gearbox import Gearbox
from syncsep.auto.line.judge import Judge
from syncsep.auto.line.marks import Marks
from syncsep.auto.line.porch import PorchTimer
from syncsep.auto.line.pulses import Pulses
from syncsep.auto.line.scout import Scout
from syncsep.auto.line.supervisor import Supervisor
from syncsep.auto.line.window import near_zero
from syncsep.auto.sizes import Sizes
from tests.support.blocks import at, drive, in_turn, on_line, runs, where

SIZES = Sizes(9e6, 8)  # lines of up to 1023 samples; filters of 8, 4 and 2


def pulses(*lengths, period=512, **more):
    """Inputs for `Pulses`, which learns its width from the first."""
    in_pulse = runs(*lengths)
    change, first = np.diff(in_pulse, prepend=0), np.arange(len(in_pulse)) < 100
    inputs = {
        "sliced__in_pulse": in_pulse,
        "sliced__starts": change > 0,
        "sliced__ends": change < 0,
    }
    return inputs | on_line(period=period, mode__aligning=first, verdict__in_sync=1, **more)


@pytest.mark.parametrize(
    ("lengths", "shape"),
    [
        ((40, 472), "one_period half_line sync_width"),
        ((40, 486), "one_period half_line sync_width"),
        ((40, 492), "half_line sync_width"),
        ((40, 452), "half_line sync_width"),
        ((40, 180), "sync_width"),
        ((40, 1), "sync_width"),
        ((20, 492), "one_period half_line"),
        ((100, 412), "one_period half_line"),
        ((110, 402), "one_period half_line broad"),
        ((20, 236), "half_line"),
        ((20, 236, 20, 236), "half_period half_line"),
    ],
)
def test_pulses_describes_the_pulse_before(lengths, shape):
    names = ["one_period", "half_period", "half_line", "broad", "sync_width"]
    outputs = " ".join(f"shape__{name}" for name in names)
    seen = drive(Pulses(SIZES), outputs, **pulses(5, 40, 472, *lengths, 2))
    assert " ".join(name for name, each in zip(names, seen, strict=True) if each[-2]) == shape


@pytest.mark.parametrize(("width", "broad"), [(230, 0), (256, 1)])
def test_no_sync_is_half_a_line_wide(width, broad):
    inputs = pulses(5, width, 9) | on_line(mode__aligning=1)
    assert drive(Pulses(SIZES), "shape__broad", **inputs)[-1] == broad


@pytest.mark.parametrize(
    ("width", "passes", "learned"),
    [(7, 0, 10), (8, 1, 9), (9, 1, 10), (12, 1, 10), (13, 1, 11), (14, 0, 10)],
)
def test_once_learned_the_width_creeps_either_way(width, passes, learned):
    marks = {"marks__close": at(193 + width, 170), "verdict__clean": passes}
    inputs = pulses(5, 10, 118, width, 60, period=128, **marks)
    passed, widths = drive(Pulses(SIZES), "shape__sync_width width", **inputs)
    assert (passed[-1], widths[-1]) == (passes, learned)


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


def flywheel(error, **line):
    """A period of 512 and phase 0 in sample 512, then a line whose sync is `error` late."""
    usual = on_line(gear=2, mode__locked=1, verdict__found=1, verdict__trusted=1)
    usual |= on_line(verdict__jump=at(1100, 3), verdict__timing=at(1100, 512 + error))
    usual |= on_line(marks__close=at(1100, 320, 832), verdict__steer=runs(400, 700))
    inputs = usual | on_line(**line) | {"load": at(1100, 0), "interval": 512}
    return drive(Flywheel(SIZES, jump_latency=3), "phase period in_window", **inputs)


@pytest.mark.parametrize(
    ("error", "line", "part", "gain"),
    [
        (4, {}, 2, 8),
        (4, {"mode__steady": 1}, 2, 128),
        (8, {"mode__steady": 1, "verdict__noisy": 1}, 4, 128),
        (8, {"mode__steady": 1}, 2, 8),  # it has strayed
        (8, {}, 1, 4),  # and not for the first time
        (8, {"verdict__steer": 0}, np.inf, np.inf),
    ],
)
def test_flywheel_steers_by_a_part_of_the_error(error, line, part, gain):
    phase, period, _ = flywheel(error, **line)
    assert (phase[512], phase[1024]) == (0, -error / part)
    assert period[-1] == 512 + error / gain


@pytest.mark.parametrize(
    ("line", "reach"), [({}, 18), ({"verdict__noisy": 1}, 10), ({"verdict__trusted": 0}, 10)]
)
def test_the_window_is_wide_only_after_a_good_line(line, reach):
    assert where(flywheel(0, **line)[2][400:700]) == list(range(112 - reach, 112 + reach + 1))


@pytest.mark.parametrize(("narrow", "tip", "hsync"), [(0, 8, 8), (1, 4, 16)])
def test_marks_are_in_their_places(narrow, tip, hsync):
    names = "marks__front_porch marks__start marks__tip marks__report hsync__opens hsync__closes"
    phase = (np.arange(1024) + 190) % 512 - 190
    inputs = on_line(phase=phase, period=512, narrow=narrow)
    *marks, close, tick, sectors = (
        phase[512:][each[512:] == 1] - Marks.LATENCY
        for each in drive(
            Marks(SIZES), f"{names} marks__close marks__tick marks__sector_ends", **inputs
        )
    )
    assert np.concatenate(marks).tolist() == [-9, 0, tip, 192, hsync, 32]
    assert (tick - Marks.TICK_LATENCY).tolist() == [192, -65]
    assert (close + 512).tolist() == approx([320], abs=3)
    assert np.diff(np.sort(sectors)).tolist() == approx([32] * 15, abs=1)


@pytest.mark.parametrize(("narrow", "steps"), [(0, (0, 3, 2, 4)), (1, (2, 4, 3, 4))])
def test_porch_marks_are_64ths_of_a_line_after_sync(narrow, steps):
    inputs = on_line(phase=np.arange(-150, 150), period=640, width=47, narrow=narrow)
    seen = drive(PorchTimer(SIZES, phase_latency=5), "burst__opens burst__closes read", **inputs)
    (*_, opens), (*_, closes), (*_, read, late) = (np.array(where(each)) - 197 for each in seen)
    assert (opens + 7, closes + 7, read, late) == tuple(10 * step for step in steps)


def judged(*lines):
    """The verdict at the close of the last of `lines`, each a dict of what is unusual in it."""
    usual = {"sliced__falling": at(16, 1), "sliced__starts": at(16, 3), "sliced__ends": at(16, 6)}
    usual |= {"sliced__in_pulse": runs(3, 3, 10), "recent_trough": 1}
    usual |= on_line(in_window=1, marks__tip=at(16, 3), marks__close=at(16, 14), mode__locked=1)
    usual |= on_line(shape__one_period=1, shape__half_line=1, shape__sync_width=runs(0, 4, 3, 9))
    names = ["found", "steer", "clean", "moved", "noisy", "stepped"]
    outputs = " ".join(f"verdict__{name}" for name in names)
    seen = drive(Judge(SIZES), outputs, **in_turn(usual, *lines, length=16))
    return " ".join(name for name, each in zip(names, seen, strict=True) if each[-2])


LOST, LATE = {"sliced__starts": 0}, on_line(in_window=0)
CROWDED = on_line(shape__half_line=0, shape__one_period=0)
UNLIKE = on_line(shape__sync_width=0)
TWO_PULSES = {"sliced__starts": at(16, 3, 9)}
HALF_LINES = LATE | UNLIKE | on_line(shape__one_period=0, shape__half_period=1)
INNER = {"in_trough": at(16, 4), "recent_trough": 0}
WOBBLES = {"sliced__at_tip": at(16, 3, 5)}


@pytest.mark.parametrize(
    ("lines", "verdict"),
    [
        ([{}, {}], "found steer clean"),
        ([{}, LOST, {}], "found"),
        ([{}, LOST, CROWDED], ""),
        ([{}, CROWDED], "found steer clean"),  # as after copy protection's false syncs
        ([{}, CROWDED | UNLIKE], "found"),
        ([{}, UNLIKE], "found steer"),
        ([{}, UNLIKE | TWO_PULSES], "found"),
        ([{}, UNLIKE | on_line(strayed=1)], "found"),
        ([{}, UNLIKE | on_line(strayed=1, shape__one_period=0)], "found steer"),  # an equalizer
        ([{}, {}, TWO_PULSES | on_line(shape__sync_width=at(16, 7, 11))], "found steer"),
        ([{}, {"sliced__deep": at(16, 5)}], "found"),
        ([{}, {"sloped": 1}], "found steer"),
        ([{}, INNER], "found steer clean"),
        ([{}, INNER, INNER], "found steer stepped"),
        ([{}, *[INNER | {"in_trough": at(16, 3, 4)}] * 2], "found steer clean"),  # an overshoot
        ([{}, WOBBLES], "found steer clean"),
        ([{}, WOBBLES, {}, WOBBLES], "found steer clean noisy"),
        ([WOBBLES, WOBBLES, *[{}] * 64], "found steer clean"),
        ([{}, LATE], ""),
        ([{}, LATE, LATE], "found moved"),
        ([{}, LATE, LATE | UNLIKE], ""),
        ([{}, LATE, LATE | on_line(shape__one_period=0)], ""),
        ([{}, LATE, HALF_LINES], "found moved"),
        ([{}, LATE, HALF_LINES | on_line(marks__second_half=1)], ""),
    ],
)
def test_judge(lines, verdict):
    assert judged(*lines) == verdict


def scouted(*troughs, period=0):
    """What the scout says as the last of `troughs` ends, each a gap and a width."""
    low = runs(1030, 3, 100, 3, *np.ravel(troughs), 3)
    names = ["likely", "probable", "sure", "endless", "familiar"]
    outputs = " ".join(f"sighting__{name}" for name in names)
    seen = drive(Scout(SIZES), outputs, troughs__in_trough=low, line__period=period)
    return " ".join(name for name, each in zip(names, seen, strict=True) if each[-1])


LINE = (230, 26)


@pytest.mark.parametrize(
    ("troughs", "period", "said"),
    [
        ([LINE] * 2, 0, ""),  # it has not looked for long enough since the troughs stopped
        ([(90, 9), LINE, (200, 26), *[LINE] * 3], 0, "likely"),
        ([LINE] * 5, 256, "likely probable familiar"),
        ([LINE] * 5, 266, "likely probable"),
        ([LINE] * 8, 0, "likely probable sure"),
        ([*[LINE] * 7, (236, 26)], 0, "likely probable sure"),
        ([*[LINE] * 7, (245, 26)], 0, ""),
        ([*[LINE] * 7, (26, 230)], 0, ""),  # vertical sync
        ([(26, 230)] * 17, 0, "probable sure"),
        ([(26, 230)] * 24, 0, "probable sure endless"),
        ([(50, 6)] * 30, 0, ""),
    ],
)
def test_scout(troughs, period, said):
    assert scouted(*troughs, period=period) == said


@pytest.mark.parametrize(("gear", "microseconds"), [(0, 800), (1, 240)])
def test_a_try_expires_unless_a_run_is_under_way(gear, microseconds):
    inputs = on_line(gear=[gear] * 9800, mode__searching=1)
    expired = drive(Scout(SIZES), "expired", **inputs)
    assert where(expired)[0] / 9 == approx(microseconds + 30, abs=30)
    regular = np.resize(runs(*LINE), 9800)
    assert not drive(Scout(SIZES), "expired", troughs__in_trough=regular, **inputs).any()


def test_a_run_does_not_use_up_the_try():
    troughs = runs(*LINE * 16, 4000)
    inputs = on_line(gear=1, mode__searching=1)
    expired = drive(Scout(SIZES), "expired", troughs__in_trough=troughs, **inputs)
    # The run lasts from its second trough until the longest line has passed with none.
    assert (where(expired)[0] - (14 * 256 + 1024)) / 9 == approx(240 + 30, abs=30)


@pytest.mark.parametrize(("interval", "gear"), [(1000, 0), (384, 0), (383, 1), (208, 1), (207, 2)])
def test_gearbox_selects_the_longest_filter_that_suits(interval, gear):
    gears, suits = drive(Gearbox(SIZES), "gear suits", interval=interval, select=at(6, 2))
    assert (gears[-1], suits[2], suits[-1]) == (gear, gear == 0, 1)


def test_gearbox_tries_the_long_and_a_short_filter_in_turn():
    gears, shifts = drive(Gearbox(SIZES), "gear shifts", try_another=at(6, 1, 3))
    assert (gears.tolist(), where(shifts)) == ([0, 0, 2, 2, 0, 0], [2, 4])


FOUND = on_line(verdict__found=1, verdict__in_step=1)
SIGHTED = {"sighting__likely": at(8, 0)}
LINES = {
    "c": FOUND | on_line(verdict__clean=1),
    "f": FOUND,
    ".": {},  # absent
    "=": SIGHTED | {"sighting__familiar": 1},  # the same rate, elsewhere
    "b": SIGHTED | {"sighting__familiar": 1} | on_line(verdict__buried=1),
    "n": SIGHTED | {"sighting__familiar": 1} | on_line(verdict__noisy=1),
    "x": SIGHTED | {"sighting__probable": 1},  # another rate
    "e": SIGHTED | FOUND | {"sighting__probable": 1},  # equalizers
    "2": SIGHTED | FOUND | {"sighting__probable": 1, "sighting__sure": 1},  # twice the rate
}
LOCK = "=f" + "c" * 8


def supervised(lines):
    """After each line: searching, aligning, otherwise unlocked, or in capitals locked."""
    usual = {"suits": 1} | on_line(marks__close=at(8, 3))
    inputs = in_turn(usual, *(LINES[each] for each in lines.replace("=f", "=ff", 1)), length=8)
    seen = drive(Supervisor(SIZES), "mode__searching mode__aligning mode__locked", **inputs)
    modes = np.array(seen).T[15::8]
    return "".join("s" if s else "aA"[locked] if a else "-L"[locked] for s, a, locked in modes)


@pytest.mark.parametrize(
    ("lines", "modes"),
    [
        ("=f" + "c" * 7 + "ff.c", "a" + "-" * 11 + "L"),
        ("=f....", "a----s"),
        ("=f" + "f" * 29, "a" + "-" * 29 + "s"),
        (LOCK + "c" + "." * 95 + "c" + "f" * 96, "L" * 192 + "s"),
        (LOCK + "====ff", "LLLAAL"),
        (LOCK + "b" * 20, "L" * 20),
        (LOCK + "n" * 13, "L" * 12 + "A"),
        (LOCK + "xxxxx", "LLLLs"),
        (LOCK + "e" * 20, "L" * 20),
        (LOCK + "2222", "LLLs"),
    ],
)
def test_supervisor(lines, modes):
    assert supervised(lines).removeprefix("a" + "-" * 8 + "L" if LOCK in lines else "") == modes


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
