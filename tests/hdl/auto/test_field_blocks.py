"""The field tracker's blocks, one at a time."""

import numpy as np
import pytest
from pytest import approx

from syncsep.auto.field.counter import FieldCounter
from syncsep.auto.field.integrator import VerticalIntegrator
from syncsep.auto.field.numbering import LineNumbers
from syncsep.auto.field.qualifier import VerticalQualifier
from syncsep.auto.sizes import Sizes
from tests.support.blocks import at, drive, in_turn, members, runs, where


def integrated(outputs, *lengths, **more):
    """Lines of 128 samples with syncs of 10. A sector is 8 samples, and tick 1 is sample 63."""
    time = np.arange(900)
    inputs = members("sectors", sector_ends=time % 8 == 7, sector=time // 8 % 8)
    inputs |= members("sectors", tick=time % 64 == 63)
    inputs |= {"low": runs(*lengths, 900 - sum(lengths)), "period": 128, "width": 10}
    outputs = " ".join(f"candidate__{name}" for name in outputs.split())
    return drive(VerticalIntegrator(Sizes(2e6, 8)), outputs, **inputs | more)


def candidates(*lengths, **more):
    """The tick at which each is due, and its place, whether it is long, and whether serrated."""
    due, *shape = integrated("next_tick shape.place shape.long shape.serrated", *lengths, **more)
    return [(n + 1, *(each[63::64][n] for each in shape)) for n in where(due[63::64])]


@pytest.mark.parametrize(
    ("lengths", "expected"),
    [
        ((16, 400), [(3, 2, 1, 0)]),
        ((16, *[54, 10] * 5, 54), [(3, 2, 1, 1)]),
        ((16, 54), [(3, 2, 0, 0)]),
        ((16, 30), [(3, 2, 0, 0)]),  # an eighth of a line more than sync is 26
        ((16, 22), []),
        ((16, *[10, 54] * 8, 10), []),
        ((16, *[8, 12] * 20, 8), []),
        ((16, *[8, 2] * 20, 8), [(3, 2, 1, 1)]),  # no one pulse is broad
        ((56, 240), [(3, 7, 1, 0)]),
        ((64, 240), [(4, 0, 1, 0)]),
    ],
)
def test_a_candidate_is_due_at_the_third_tick(lengths, expected):
    assert candidates(*lengths) == expected


@pytest.mark.parametrize(
    ("first", "second", "ticks"), [(56, 64, 3), (64, 56, 4), (56, 72, 4), (64, 48, 3)]
)
def test_a_vertical_beside_a_tick_keeps_to_the_side_of_the_last(first, second, ticks):
    found = candidates(first, 200, 512 - 200 - first + second, 200, taken=at(900, 260))
    assert [tick for tick, *_ in found][1:] == [8 + ticks]


@pytest.mark.parametrize(("width", "shallow", "ticks"), [(100, 0, []), (40, 1, []), (40, 0, [3])])
def test_a_long_or_shallow_candidate_is_dropped_if_an_ordinary_line_follows(width, shallow, ticks):
    found = candidates(16, width, shallow=shallow, ordinary_line=at(900, 160))
    assert [tick for tick, *_ in found] == ticks


@pytest.mark.parametrize(("first", "ticks"), [(40, [3, 11]), (240, [3])])
def test_a_shallow_candidate_stands_if_the_last_vertical_was_short(first, ticks):
    inputs = {"shallow": runs(512, 388), "ordinary_line": at(900, 672), "taken": at(900, 194)}
    assert [tick for tick, *_ in candidates(16, first, 512 - first, 40, **inputs)] == ticks


@pytest.mark.parametrize(("shallow", "taken", "samples"), [(1, 0, [23]), (0, 0, []), (1, 1, [])])
def test_until_the_first_vertical_even_a_short_shallow_pulse_is_reported(shallow, taken, samples):
    assert list(where(integrated("barely_low", 20, 6, shallow=shallow, taken=taken))) == samples


def test_a_candidate_is_under_way_until_an_integral_of_at_most_a_line_has_drained():
    under_way = where(integrated("under_way", 16, 500))
    assert (under_way[0], under_way[-1]) == approx((24, 516 + 128), abs=3)


def test_a_period_that_shortens_during_a_vertical_does_not_split_it():
    assert candidates(16, 400, period=128 - runs(200, 700)) == [(3, 2, 1, 0)]


def candidate(place=2, long=1, serrated=0, due=0, **more):
    shape = {"shape.place": place, "shape.long": long, "shape.serrated": serrated}
    return members("candidate", **shape, next_tick=1, armed=1) | {"schedule__due": due} | more


def qualified(*ticks):
    """What becomes of the last of `ticks`, each of which follows two lines."""
    usual = {"line_closes": at(6, 0, 1), "tick": at(6, 5), "in_place": 1}
    real, fills = drive(
        VerticalQualifier(), "decision__real decision__fills", **in_turn(usual, *ticks, length=6)
    )
    return "real" if real[-1] else "filled" if fills[-1] else None


SOLID = [candidate(), candidate(), candidate(due=1)]
SERRATED = [candidate(serrated=1), candidate(serrated=1), candidate(serrated=1, due=1)]
DUE = {"schedule__due": 1}
LOST = {"in_place": 0}


@pytest.mark.parametrize(
    ("ticks", "decision"),
    [
        ([candidate(place=5)], "real"),
        ([candidate(long=0)], "real"),
        ([candidate(place=5, long=0)], None),
        ([candidate(place=5, long=0)] * 2, "real"),
        ([*SOLID, candidate(place=3)], "real"),
        ([*SOLID, candidate(place=4)], None),
        ([candidate(place=5)] * 2 + [candidate(place=5, due=1), candidate(place=7)], None),
        ([*SOLID, candidate(schedule__too_soon=1)], None),
        ([*SOLID, candidate(place=5)], None),
        ([*SOLID, candidate(long=0)], None),
        ([*SOLID, candidate(place=5, due=1)], "real"),
        ([*SOLID, candidate(place=5, serrated=1)], "real"),
        ([*SOLID, {"jump": 1}, candidate(place=5)], "real"),
        ([*SOLID, DUE, candidate(place=5)], "real"),
        ([*SERRATED, candidate()], None),
        ([*SERRATED[:2], candidate()], "real"),
        ([*SOLID, {"jump": 1}, LOST | DUE], "filled"),
        ([*SOLID, LOST | DUE, candidate(place=5)], None),
        ([*SERRATED, LOST, candidate(serrated=1)], None),
        ([candidate(serrated=1) | {"signal_gone": 1}], None),
        ([candidate(due=1) | {"signal_gone": 1}], "real"),
        ([*SOLID, DUE], None),
        ([*SOLID, LOST | DUE], "filled"),
        (
            [*SOLID, LOST | DUE | {"candidate__armed": 1}],
            None,
        ),  # a late XORed vertical hides its syncs
        ([*SOLID, LOST | DUE, LOST | DUE], None),
        ([*SOLID[:2], LOST | DUE], None),
    ],
)
def test_qualifier(ticks, decision):
    assert qualified(*ticks) == decision


def counted(lengths, *, filled=(), jump=None):
    """After each field of `lengths` half lines: the format and whether it is confirmed."""
    starts = 2 * np.cumsum([1, *lengths])
    clocks = starts[-1] + 30
    fills = at(clocks, *starts[list(filled)])
    inputs = {"tick": np.arange(clocks) % 2 == 0, "second_half": np.arange(clocks) // 2 % 2}
    inputs |= {
        "decision__real": at(clocks, *starts) - fills,
        "decision__fills": fills,
        "jump": at(clocks, jump),
    }
    vsync_n, odd, *said = drive(FieldCounter(), "vsync_n odd_even halves confirmed", **inputs)
    assert where(vsync_n == 0) == [start + 1 + n for start in starts for n in range(12)]
    assert odd[starts + 1].tolist() == (starts // 2 % 2).tolist()
    return [f"{halves}{'!' * sure}" for halves, sure in np.array(said).T[starts[1:] + 1]]


def test_the_format_changes_when_two_fields_agree():
    assert counted([41, 41, 50, 41, 60, 60]) == ["41", "41!", "41", "41!", "41", "60!"]


def test_a_vertical_that_was_filled_in_confirms_nothing():
    assert counted([41, 41, 41], filled=[3]) == ["41", "41!", "41"]


@pytest.mark.parametrize(("jump", "first"), [(21, "0"), (81, "50")])
def test_a_field_with_a_cut_in_it_is_no_first_reading_but_a_head_switch_is_no_cut(jump, first):
    assert counted([50], jump=jump) == [first]


@pytest.mark.parametrize(
    ("halves", "odd", "wide", "line"),
    [(525, 1, 1, 5), (525, 0, 1, 267), (625, 0, 1, 314), (524, 0, 1, 5), (624, 1, 1, 2),
     (1050, 1, 0, 8), (1050, 1, 1, 2), (1125, 0, 0, 564), (0, 1, 1, 0)],
)  # fmt: skip
def test_line_numbers(halves, odd, wide, line):
    inputs = {"field_starts": at(8, 1), "next_line": at(8, 5), "odd": odd, "wide_sync": wide}
    got = drive(LineNumbers(), "line", halves=halves, **inputs)
    assert got[[4, 7]].tolist() == [line, line and line + 1]


def test_line_numbers_wrap_at_the_end_of_the_frame():
    inputs = {"field_starts": at(40, 1), "next_line": np.arange(40) % 4 == 3, "halves": 12}
    assert drive(LineNumbers(), "line", **inputs)[4::4].tolist() == [3, 4, 5, 6, 1, 2, 3, 4, 5]
