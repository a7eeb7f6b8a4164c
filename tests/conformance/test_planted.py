"""Mistakes planted in a Verilog VGA generator, under Icarus. Each is caught under its own item."""

import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from syncsep_sim import check
from syncsep_sim.captures import open_untimed, wellen
from tests.support import vga
from tests.support.vga import RESET_CLOCKS, SMALL, small_picture, verdicts

PINS = {"rgb": "r,g,b", "de": "de"}
COMMAND = ("--expect", SMALL, "--tiny-vga", "uo_out")


@pytest.fixture(scope="module")
def simulate(tmp_path_factory):
    return vga.build(tmp_path_factory.mktemp("vga"))


def pin_time_s(line, x):
    """When the pins show that pixel: on the rising edge after the counters reach it."""
    return (RESET_CLOCKS + 0.5 + 48 * line + x) * 40e-9


@pytest.mark.parametrize(
    "design", [{}, {"clocks": 2, "half_ps": 10000}, {"clocks": 5, "half_ps": 4000}, {"kind": "fst"}]
)
def test_a_sound_design_is_ok_in_every_item(simulate, tmp_path, design):
    if design.get("kind") and not wellen.has_wellen():
        pytest.skip("pywellen is not installed")
    result = check(simulate(**design), expect=SMALL, picture=tmp_path / "p.png", **PINS)
    assert {each.verdict for each in result.items} == {"ok"}
    counts = {"H total": 48, "H sync": 7, "H front porch": 3, "H back porch": 6, "DE width": 32}
    counts |= {"V total": 20, "V sync": 2, "V front porch": 2, "V back porch": 4, "DE height": 12}
    assert {name: result[name].value for name in counts} == counts
    assert np.array_equal(Image.open(tmp_path / "p.png"), small_picture())


MISTAKES = [
    ({"h_high": 1}, {"H polarity"}, "H is positive, and should be negative"),
    ({"h_high": 1, "v_high": 1}, {"H polarity", "V polarity"}, "V is positive"),
    ({"h_stop": 38}, {"H sync"}, "H sync is 3 pixels, and should be 7"),
    ({"h_total": 49}, {"H total"}, "is 49 pixels, and should be 48"),
    ({"clocks": 2, "half_ps": 10000, "extra_clock": 1}, {"H total"}, "is 97 pixels, .* be 96"),
    ({"v_stop": 17}, {"V sync"}, "V sync is 4 lines, and should be 2"),
    ({"v_total": 21}, {"V total"}, "is 21 lines, and should be 20"),
    ({"v_start": 16, "v_stop": 18}, {"picture place"}, "the picture is 3 lines too high"),
    ({"h_start": 40, "h_stop": 47, "v_at": 40}, {"picture place"}, "is 5 pixels to the left"),
    ({"width": 33}, {"DE width"}, "DE width is 33 pixels, and should be 32"),
    ({"height": 13}, {"DE height"}, "DE height is 13 lines"),
    ({"de_low": 1}, {"DE polarity"}, "DE is negative"),
    ({"z_blanking": 1}, {"X and Z"}, "g is X or Z"),
    ({"no_h": 38}, {"H total"}, "H misses 1 pulse; send one on every line"),
    ({"half_ps": 19700}, {"pixel rate"}, "is 25.381 MHz, and should be 25 MHz"),
    ({"half_ps": 10000}, {"pixel rate"}, "is 50 MHz"),
]


@pytest.mark.parametrize(("design", "items", "advice"), MISTAKES)
def test_a_mistake_fails_its_own_items(simulate, design, items, advice):
    result = check(simulate(**design), expect=SMALL, **PINS)
    assert verdicts(result, "fail", "caution") == items == verdicts(result, "fail")
    with pytest.raises(AssertionError, match=advice):
        result.assert_passed()


@pytest.mark.parametrize(
    ("design", "advice"),
    [
        ({"width": 33}, "is lit at x 32, y"),
        ({"height": 13}, "y 12, outside the picture"),
        ({"speck": 45}, "b is lit at x -4, y 6"),
        ({"unblanked": 1}, "zero outside the picture"),
    ],
)
def test_with_no_de_colour_outside_the_picture_fails(simulate, design, advice):
    result = check(simulate(**design), expect=SMALL, rgb="r,g,b")
    assert verdicts(result, "fail", "caution") == {"picture in the blanking"}
    assert not result.passed and advice in result["picture in the blanking"].message


@pytest.mark.parametrize(
    ("design", "item", "line", "x"),
    [
        ({"long_line": 38}, "H total", 38, 35),
        ({"no_h": 38}, "H total", 37, 35),
        ({"glitch": 38}, "H sync", 38, 5),
        ({"hang": 51}, "H total", 50, 35),
        ({"speck": 45}, "picture in the blanking", 45, 44),
        ({"x_red": 43}, "X and Z", 43, 9),
        ({"z_vsync": 25}, "X and Z", 25, 0),
        ({"no_v_from": 40, "frames": 4}, "V total", 33, 35),
    ],
    ids=str,
)
def test_a_fault_that_happens_once_has_its_time(simulate, design, item, line, x):
    pins = {"rgb": "r,g,b"} if "speck" in design else PINS
    found = check(simulate(**design), expect=SMALL, **pins)[item]
    assert (found.verdict, found.time_s) == ("fail", pytest.approx(pin_time_s(line, x), abs=1e-12))


@pytest.mark.parametrize(
    ("design", "item", "measured"),
    [
        ({"v_at": 32}, "V phase", "3 pixels before H"),
        ({"v_at": 48}, "V phase", "13 pixels after H"),
        ({"de_late": 1, "rgb_late": 1}, "picture place", "1 pixel to the right"),
        ({"v_start": 14, "v_stop": 16}, "picture place", "1 line too high"),
        ({"rgb_late": 2}, "picture in the blanking", "lit"),
        ({"unblanked": 1}, "picture in the blanking", "lit"),
        ({"half_ps": 20140}, "pixel rate", "24.826 MHz"),
    ],
)
def test_a_caution_passes_unless_strict(simulate, design, item, measured):
    result = check(dump := simulate(**design), expect=SMALL, **PINS)
    assert result.passed and verdicts(result, "caution") == {item}
    assert result[item].measured == measured
    assert not check(dump, expect=SMALL, strict=True, **PINS).passed
    assert check(dump, expect=SMALL, strict=True, allow=[item.upper()], **PINS).verdict == "ok"


@pytest.mark.parametrize("late", [24, 30, -24, -30])
def test_v_half_a_line_or_more_from_h_fails(simulate, late):
    found = check(simulate(v_at=35 + late), expect=SMALL, **PINS)["V phase"]
    assert (found.verdict, found.value) == ("fail", late)


@pytest.mark.parametrize("half_ps", [1, 5_000_000])
def test_a_bench_that_keeps_no_real_time_is_still_counted(simulate, half_ps):
    result = check(simulate(half_ps=half_ps), expect=SMALL, **PINS)
    assert verdicts(result, "fail", "not measured") == {"pixel rate"} and not result.passed
    assert "--allow 'pixel rate'" in result["pixel rate"].message
    result = check(simulate(half_ps=half_ps, h_total=49), expect=SMALL, **PINS)
    assert result["H total"].value == 49


@pytest.mark.parametrize("timescale", ["$timescale 100s $end\n", ""])
def test_any_timescale_or_none(simulate, tmp_path, timescale):
    text = simulate().read_text("utf-8")
    (tmp_path / "v.vcd").write_text(timescale + text[text.index("$scope") :], encoding="utf-8")
    result = check(tmp_path / "v.vcd", expect=SMALL, allow="pixel rate", **PINS)
    assert result.passed and verdicts(result, "fail", "not measured") == {"pixel rate"}


@pytest.mark.parametrize("frames", [0.5, 1.0, 1.6])
def test_a_short_dump_fails_and_its_advice_is_enough(simulate, frames):
    result = check(simulate(frames=frames), expect=SMALL, **PINS)
    assert verdicts(result, "fail") == {"length of capture"}
    needed_s = 1e-6 * float(
        result["length of capture"].message.split("simulate for ")[1].split(" µs")[0]
    )
    assert check(simulate(frames=needed_s / 38.4e-6), expect=SMALL, **PINS).passed


def test_v_that_never_pulses_fails(simulate):
    result = check(simulate(no_v_from=0), expect=SMALL, **PINS)
    assert verdicts(result, "fail") == {"V total"} and "no pulse" in result["V total"].message
    assert not any(name.startswith("V") for name in verdicts(result, "ok"))
    assert result["DE width"].message == result["DE height"].message == "V has no pulse"


def test_a_result_is_as_true_as_its_video_and_prints_its_advice(simulate):
    assert check(simulate(), expect=SMALL, **PINS)
    result = check(simulate(h_high=1), expect=SMALL, **PINS)
    assert not result
    assert str(result).splitlines() == [
        "fail: H is positive, and should be negative; invert it; first at 1.82 µs",
        f"fail: {SMALL}; 18 ok, 1 fail",
    ]
    with pytest.raises(KeyError, match=r"no item 'hsync'; there are .* H sync"):
        result["hsync"]


@pytest.mark.parametrize("indices", ["[5:0]", "[0:5]", "[7:2]"])
def test_one_bus_is_red_green_and_blue_from_the_left(simulate, tmp_path, indices):
    text = simulate().read_text("utf-8").replace(" rgb [5:0]", f" rgb {indices}")
    (dump := tmp_path / "v.vcd").write_text(text, encoding="utf-8")
    assert check(dump, expect=SMALL, rgb="rgb", picture=tmp_path / "p.png")
    assert np.array_equal(Image.open(tmp_path / "p.png"), small_picture())


@pytest.mark.parametrize("expect", [SMALL, None])
def test_tiny_tapeout_s_outputs_need_no_option(simulate, expect):
    result = check(simulate(only_uo_out=1), expect=expect)
    assert (result.signals["vsync"], result.signals["blue"]) == (
        "uo_out[3]",
        "{uo_out[2],uo_out[6]}",
    )
    assert (result["V total"].value, result.passed) == (20, bool(expect))


def test_porches_come_from_the_picture_when_there_is_no_de(simulate):
    result = check(simulate(rgb_late=1), expect=SMALL, rgb="rgb[5:4],rgb[3:2],{b[1],b[0]}")
    assert (result["H front porch"].value, result["H back porch"].value) == (2, 7)
    narrow = check(simulate(width=30), expect=SMALL, tiny_vga="uo_out")
    unknown = {"H front porch", "H back porch", "picture place"}
    assert narrow.verdict == "ok" and verdicts(narrow, "not measured") == unknown


def test_match_says_where_and_draws_the_difference(simulate, syncsep):
    Image.fromarray(wanted := small_picture()).save("same.png")
    assert syncsep("check", simulate(), *COMMAND, "--match", "same.png")[0] == 0
    wanted[5, 7] = (1, 2, 3)
    Image.fromarray(wanted).save("other.png")
    status, output, _ = syncsep("check --match other.png --picture p.png", simulate(), *COMMAND)
    assert status == 1 and "x 7, y 5 is #ff55aa, and should be #010203" in output
    marked = (np.asarray(Image.open("p-diff.png")) == (255, 0, 255)).all(axis=2)
    assert np.argwhere(marked).tolist() == [[5, 7]]
    Image.fromarray(wanted[:6]).save("small.png")
    status, output, _ = syncsep("check --match small.png", simulate(), *COMMAND)
    assert status == 1 and "is 32 x 12, and the one to match is 32 x 6" in output


def test_json_and_junit_agree_and_names_stay_text(simulate, syncsep):
    name = "<b>&\"'\x7fé]]>"
    text = simulate(x_red=43, v_at=32).read_text("utf-8").replace(" r [", f" {name} [")
    Path("v.vcd").write_text(text, encoding="utf-8")
    options = ("--expect", SMALL, "--rgb", f"{name},g,b")
    status, output, _ = syncsep("check v.vcd --json --junit j.xml", *options)
    report, suite = json.loads(output), ElementTree.parse("j.xml").find("testsuite")
    assert (status, report["verdict"], report["passed"]) == (1, "fail", False)
    assert [case.get("name") for case in suite.iter("testcase")] == [
        item["name"] for item in report["items"]
    ]
    (failure,) = suite.iter("failure")
    assert failure.text.startswith("<b>&\"'?é]]> is X or Z") and suite.get("failures") == "1"
    syncsep("check v.vcd --strict --junit j.xml", *options)
    assert len(list(ElementTree.parse("j.xml").iter("failure"))) == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--hsync hsnc --vsync vsync", "no channel 'hsnc'; the nearest are 'hsync'"),
        ("--hsync uo_out --vsync vsync", "has 8 bits; name one"),
        ("--hsync hsync --vsync hsync", "one channel"),
        ("--tiny-vga rgb", "'rgb' has the bits [5:0]"),
        ("--tiny-vga uo_out --rgb r,g,b", "leave out --rgb"),
        ("--rgb r,g", "three names"),
        ("--rgb uo_out", "not a whole bus of three equal colours"),
        ("--channel r --de de", "leave out --channel"),
        ("--expect 800x600", "800x600@56, 800x600@60"),
        ("--allow hsync", "no item 'hsync' to allow; the nearest are 'H sync'"),
        ("--allow video", "no item 'video'"),
        ("--csync hsync --hsync hsync --vsync vsync", "either --csync"),
        ("--tmds r,g", "three names"),
        ("--tmds r,g,b", "'r' has 2 bits; name a symbol's 10"),
        ("--tmds r,g,b --de de", "leave out the other pins"),
        ("--rgb r,g,b --match p%d.png --picture p%d.png", "also an input"),
        ("--rgb r,g,b --match v.vcd", "not a picture"),
        ("--rgb r,g,b --match absent.png", "absent.png"),
        ("--rgb r,g,b --match p.png --picture p.png", "also an input"),
        ("--rgb r,g,b --match p-diff.png --picture p.png", "also an input"),
        ("--rgb r,g,b --picture p.jpg", "end its name in .png"),
        ("--hsync hsync --vsync vsync --picture p.png", "give --rgb"),
        ("--junit v.vcd", "also an input"),
        ("--tiny-vga uo_out --start 1s", "earlier --start"),
    ],
)
def test_bad_input_gets_one_line(simulate, syncsep, options, message):
    Path("v.vcd").write_bytes(simulate(frames=1).read_bytes())
    status, output, errors = syncsep(f"check v.vcd {options}")
    assert (status, output, errors.count("\n")) == (2, "", 1) and message in errors
    assert [each.name for each in Path().iterdir()] == ["v.vcd"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--hsync vsync --vsync hsync", "not swapped"),
        ("--hsync vsync --vsync rst", "too few pulses for H"),
        ("--hsync de --vsync clk", "not swapped"),
        ("--tiny-vga uo_out --duration 100ns", "is X or Z; check that the design is reset"),
    ],
)
def test_no_video_fails(simulate, syncsep, options, message):
    status, output, _ = syncsep(f"check {options}", simulate())
    assert status == 1 and message in output and "fail: no video" in output


@pytest.mark.parametrize("kind", ["vcd", "fst"])
def test_only_the_named_pins_are_read_and_at_their_own_times(simulate, kind):
    if kind == "fst" and not wellen.has_wellen():
        pytest.skip("pywellen is not installed")
    path = simulate(kind=kind)
    whole = open_untimed(path, None, None, False).dump
    part = open_untimed(path, None, None, False, lambda dump: [dump.find("hsync")]).dump
    assert (part.start, part.stop) == (whole.start, whole.stop)
    assert part.store.count(part.find("clk").code) == 0 < whole.store.count(whole.find("clk").code)
    (rows,) = part.history(part.find("hsync")).parts()
    falls_s = rows["tick"][rows["value"] == 0][-2:] * part.unit_s
    assert falls_s == pytest.approx([pin_time_s(line, 35) for line in (58, 59)], abs=1e-12)
