"""The field tracker's blocks, one at a time."""

import numpy as np
import pytest

from syncsep.auto.field.counter import FieldCounter
from syncsep.auto.field.numbering import LineNumbers
from syncsep.auto.field.referee import Referee
from syncsep.auto.field.vertical import VerticalDetector
from tests.support.blocks import at, drive, in_turn, runs, where


def detected(*lengths, broad_after=6):
    """The tick and the likeness of each candidate. A sector is 2 clocks, and tick 1 is clock 15."""
    low = runs(*lengths, 400 - sum(lengths))
    time = np.arange(400)
    age = time - np.maximum.accumulate(np.where(np.diff(low, prepend=0) > 0, time, 0))
    inputs = {"marks__sector_ends": time % 2, "marks__sector": time // 2 % 8}
    inputs |= {"marks__tick": time % 16 == 15, "shape__broad": low & (age >= broad_after)}
    names = "ripe likeness.place likeness.long likeness.serrated"
    inputs["taken"] = time == 100
    ripe, *likeness = drive(VerticalDetector(), names, low=low, **inputs)
    return [(t // 16 + 1, *(each[t] for each in likeness)) for t in where(ripe & (time % 16 == 15))]


@pytest.mark.parametrize(
    ("lengths", "candidates"),
    [
        ((4, 200), [(3, 2, 1, 0)]),
        ((4, *[14, 2] * 5, 14), [(3, 2, 1, 1)]),
        ((4, 12), [(3, 2, 0, 0)]),
        ((4, 4), []),
        ((4, *[2, 3] * 20, 2), []),
        ((14, 60), [(3, 7, 1, 0)]),
        ((16, 60), [(4, 0, 1, 0)]),
    ],
)
def test_a_candidate_is_ripe_at_the_third_tick(lengths, candidates):
    assert detected(*lengths) == candidates


@pytest.mark.parametrize(
    ("first", "second", "ticks"), [(14, 16, 3), (16, 14, 4), (14, 18, 4), (16, 12, 3)]
)
def test_a_vertical_beside_a_tick_keeps_to_the_side_of_the_last(first, second, ticks):
    # `taken` comes while the first is still under way.
    *_, (tick, *_) = detected(first, 100, 160 - 100 - first + second, 60)
    assert tick - 10 == ticks


def candidate(place=2, long=1, serrated=0, **more):
    likeness = {"likeness.place": place, "likeness.long": long, "likeness.serrated": serrated}
    return likeness | {"ripe": 1, "armed": 1, "under_way": 1} | more


def refereed(*ticks):
    usual = {"marks__close": at(6, 0, 1), "marks__tick": at(6, 5), "verdict__found": 1}
    real, fills = drive(Referee(), "real fills", **in_turn(usual, *ticks, length=6))
    return "real" if real[-1] else "filled" if fills[-1] else None


SOLID = [candidate(), candidate(), candidate(due=1)]
SERRATED = [candidate(serrated=1), candidate(serrated=1), candidate(serrated=1, due=1)]
LOST = {"verdict__found": 0}


@pytest.mark.parametrize(
    ("ticks", "decision"),
    [
        ([candidate(place=5)], "real"),
        ([candidate(long=0)], "real"),
        ([candidate(place=5, long=0)], None),
        ([candidate(place=5, long=0)] * 2, "real"),
        ([*SOLID, candidate(place=3)], "real"),
        ([*SOLID, candidate(place=4)], "real"),  # the others began unseen, inside a sync
        ([candidate(place=5)] * 2 + [candidate(place=5, due=1), candidate(place=7)], None),
        ([*SOLID, candidate(too_soon=1)], None),
        ([*SOLID, candidate(place=5)], None),
        ([*SOLID, candidate(long=0)], None),
        ([*SOLID, candidate(place=5, due=1)], "real"),
        ([*SOLID, candidate(place=5, serrated=1)], "real"),
        ([*SOLID, {"verdict__jump": 1}, candidate(place=5)], "real"),
        ([*SOLID, {"due": 1}, candidate(place=5)], "real"),
        ([*SERRATED, candidate()], None),
        ([*SERRATED, LOST, candidate(serrated=1)], None),
        ([*SOLID, {"due": 1}], None),
        ([*SOLID, LOST | {"due": 1}], "filled"),
        ([*SOLID, {"due": 1, "spent": 1}], "filled"),
        ([*SOLID, {"due": 1, "under_way": 1, "verdict__noisy": 1}], "filled"),
        ([*SOLID, LOST | {"due": 1, "armed": 1}], None),  # a late XORed vertical hides its syncs
        ([*SOLID, LOST | {"due": 1}, LOST | {"due": 1}], None),
        ([*SOLID[:2], LOST | {"due": 1}], None),
    ],
)
def test_referee(ticks, decision):
    assert refereed(*ticks) == decision


def counted(lengths, *, filled=(), jump=None):
    """After each field of `lengths` half lines: the format and whether it is confirmed."""
    starts = 2 * np.cumsum([1, *lengths])
    clocks = starts[-1] + 30
    fills = at(clocks, *starts[list(filled)])
    inputs = {"tick": np.arange(clocks) % 2 == 0, "second_half": np.arange(clocks) // 2 % 2}
    inputs |= {"real": at(clocks, *starts) - fills, "fills": fills, "jump": at(clocks, jump)}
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
