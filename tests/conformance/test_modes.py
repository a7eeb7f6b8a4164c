"""Real modes, by name or as the nearest, from dumps and from samples."""

import re
from dataclasses import replace

import numpy as np
import pytest

from syncsep import ParameterError
from syncsep.standards.rasters import RASTERS
from syncsep_sim import check
from syncsep_sim.formats import format_named
from syncsep_sim.formats.catalogue import MODES
from tests.support.vga import VGA, Timing, verdicts

HIGH = (True, True)
# The counts are those of Linux's DRM tables, and the catalogue's those of its V4L2 tables.
KNOWN = {
    "640x480@60": VGA,
    "720x480@60": Timing(27, (720, 736, 798, 858), (480, 489, 495, 525)),
    "720x576@50": Timing(27, (720, 732, 796, 864), (576, 581, 586, 625)),
    "800x600@56": Timing(36, (800, 824, 896, 1024), (600, 601, 603, 625), HIGH),
    "800x600@60": Timing(40, (800, 840, 968, 1056), (600, 601, 605, 628), HIGH),
    "1024x768@60": Timing(65, (1024, 1048, 1184, 1344), (768, 771, 777, 806)),
    "1024x768@70": Timing(75, (1024, 1048, 1184, 1328), (768, 771, 777, 806)),
    "1280x720@60": Timing(74.25, (1280, 1390, 1430, 1650), (720, 725, 730, 750), HIGH),
    "1280x800@60rb": Timing(71, (1280, 1328, 1360, 1440), (800, 803, 809, 823), (True, False)),
    "1920x1080@50": Timing(148.5, (1920, 2448, 2492, 2640), (1080, 1084, 1089, 1125), HIGH),
    "1920x1080i@60": Timing(74.25, (1920, 2008, 2052, 2200), (1080, 1084, 1094, 1125), HIGH, True),
    "720x240@60": Timing(13.5, (720, 739, 801, 858), (240, 244, 247, 262)),
    "720x288@50": Timing(13.5, (720, 732, 795, 864), (288, 290, 293, 312)),
    "640x350@70": Timing(25.175, (640, 656, 752, 800), (350, 387, 389, 449), (True, False)),
    "480x272@60": Timing(9, (480, 482, 523, 525), (272, 274, 284, 286)),
    "2560x1440@60rb": Timing(
        241.5, (2560, 2608, 2640, 2720), (1440, 1443, 1448, 1481), (True, False)
    ),
    "720x480i@60": Timing(13.5, (720, 739, 801, 858), (480, 488, 494, 525), interlaced=True),
}
LOOKALIKES = ("1920x1080@50", "720x240@60", "720x288@50")
SYNCS = {"hsync": "hsync", "vsync": "vsync"}


def mode_named(text):
    return format_named(text).mode


@pytest.fixture
def dump(tmp_path):
    return tmp_path / "v.vcd"


@pytest.mark.parametrize("name", KNOWN)
def test_a_standard_mode_is_named_and_passes(dump, name):
    result = check(KNOWN[name].write(dump), de="de")
    assert (result.format, result.nearest, result.passed) == (name, True, True)
    assert f"{name} (the nearest format; give --expect to be sure)" in result.summary
    assert verdicts(result, "caution") == ({"format"} if name in LOOKALIKES else set())
    assert verdicts(result, "not measured") == {"picture in the blanking"}
    assert mode_named(name).modeline == KNOWN[name].modeline


def test_each_mode_has_the_rate_in_its_name():
    for name, mode in MODES.items():
        if found := re.search(r"@(\d+)", name):
            assert 1 / mode.line_s / mode.field_lines == pytest.approx(int(found[1]), abs=0.85)


@pytest.mark.parametrize("raster", RASTERS.values(), ids=RASTERS)
def test_every_raster_has_a_mode(raster):
    mode = mode_named(raster.name.upper())
    assert (mode.line_s, 2 * mode.field_lines) == (pytest.approx(raster.line_s), raster.halves)
    assert (mode.h.active, mode.v.start) == (raster.window.width, raster.window.top)


@pytest.mark.parametrize(
    ("mistake", "items"),
    [
        ({"positive": HIGH}, {"H polarity", "V polarity"}),
        ({"positive": (False, True)}, {"V polarity"}),
        ({"h": (640, 656, 752, 801)}, {"H total"}),
        ({"h": (640, 656, 752, 799), "megahertz": 25}, {"H total"}),
        ({"h": (640, 656, 752, 784)}, {"H total"}),
        ({"h": (640, 656, 704, 800)}, {"H sync"}),
        ({"h": (640, 656, 753, 800), "megahertz": 25}, {"H sync"}),
        ({"v": (480, 489, 495, 525)}, {"V sync"}),
        ({"v": (480, 489, 495, 525), "h": (640, 656, 714, 800)}, {"V sync", "H sync"}),
        ({"v": (480, 490, 492, 526)}, {"V total"}),
        ({"v": (480, 490, 492, 521), "megahertz": 25}, {"V total"}),
        ({"megahertz": 25.8}, {"pixel rate"}),
    ],
)
def test_the_nearest_format_excuses_no_mistake(dump, mistake, items):
    result = check(replace(VGA, **mistake).write(dump, pins=SYNCS))
    assert (result.format, verdicts(result, "fail")) == ("640x480@60", items)


@pytest.mark.parametrize(
    ("name", "expect"),
    [("800x600@60", "vga"), ("640x480@60", "480p"), ("1280x720@60", "xga"), ("640x480@60", "svga")],
)
def test_a_sound_design_of_another_mode_fails_in_its_own_pixels(dump, name, expect):
    design = KNOWN[name]
    result = check(design.write(dump), expect=expect, de="de")
    assert not result.passed and f"this is timed as {name}, not" in result["format"].message
    assert (result["DE width"].value, result["H total"].value) == (design.h[0], design.h[3])
    assert result["pixel rate"].value == pytest.approx(design.megahertz * 1e6, rel=1e-4)
    assert result["length of capture"].verdict == "ok"


TEXT_85 = Timing(31.5, (640, 672, 736, 832), (400, 401, 404, 445), (False, True))
FLIPPED_85 = replace(TEXT_85, positive=(True, False))
LONGER_85 = replace(TEXT_85, v=(400, 401, 404, 446))


@pytest.mark.parametrize(
    ("design", "taken", "meant"),
    [
        (FLIPPED_85, "640x350@85", "640x400@85 with the wrong polarity"),
        (LONGER_85, "720x400@85", "640x400@85 with a line too many"),
        (
            replace(KNOWN["1920x1080@50"], megahertz=74.25),
            "1920x1080@25",
            "1920x1080@50 at 0.5 times its clock",
        ),
        (
            Timing(12.6, (640, 676, 735, 801), (240, 244, 247, 262)),
            "240p",
            "ntsc without its half line",
        ),
    ],
    ids=["polarity", "line", "clock", "interlace"],
)
def test_a_mistake_that_makes_another_standard_is_a_caution(dump, design, taken, meant):
    result = check(design.write(dump, pins=SYNCS), **SYNCS)
    assert (result.format, result.verdict) == (taken, "caution")
    assert f"taken for {taken}, but could be {meant}" in result["format"].message
    assert not check(dump, expect=meant.split()[0], **SYNCS).passed


def test_the_picture_s_height_tells_two_modes_apart(dump):
    result = check(FLIPPED_85.write(dump), de="de")
    assert (result.format, verdicts(result, "fail")) == ("640x400@85", {"H polarity", "V polarity"})
    sound = replace(FLIPPED_85, v=(350, 382, 385, 445))
    assert check(sound.write(dump), de="de").summary.startswith("ok: 640x350@85")


def test_the_picture_s_pixels_tell_two_modes_apart(dump):
    """A picture of 639 pixels in 832 is no whole number of 720x400's 936."""
    design = replace(LONGER_85, h=(639, 672, 736, 832))
    result = check(design.write(dump), rgb="de,de,de")
    assert result.format == "640x400@85" and result["V total"].verdict == "fail"


def test_porches_that_sources_dispute_are_only_a_caution(dump):
    """720x400@70 as edid-decode has it, 9 lines higher than Linux."""
    design = Timing(28.32, (720, 738, 846, 900), (400, 421, 423, 449), (False, True))
    result = check(design.write(dump), de="de", rgb="de,de,de")
    assert (result.format, result.verdict) == ("720x400@70", "caution")
    taller = replace(design, v=(410, 421, 423, 449)).write(dump)
    assert verdicts(check(taller, rgb="de,de,de"), "fail") == {"picture in the blanking"}


def test_television_on_cea_s_clock_is_counted(dump):
    longer = replace(KNOWN["720x480i@60"], h=(720, 739, 801, 859))
    assert verdicts(check(longer.write(dump, pins=SYNCS)), "fail") == {"H total"}


def test_a_field_is_timed_where_h_loses_step(dump):
    """As an LM1881's burst gate does in an unserrated vertical."""
    lines = [n + 0.4 * (n % 312 == 101) for n in range(800) if n % 312 not in (99, 100)]
    changes = [(64 * n + late, f"{level}h") for n in lines for late, level in ((0, 0), (5, 1))]
    changes += [
        (6400 + 20_000 * n + late, f"{v}v") for n in range(3) for late, v in ((0, 0), (160, 1))
    ]
    dump.write_text(
        "$timescale 1 ns $end $var wire 1 h hsync $end $var wire 1 v vsync $end #0 1v\n"
        + "".join(f"#{round(1000 * us)} {change}\n" for us, change in sorted(changes)),
        encoding="utf-8",
    )
    result = check(dump, expect="pal", **SYNCS)
    assert (result["V total"].value, verdicts(result, "fail")) == (312.5, {"H total"})


def test_vga_at_25_mhz_is_a_caution(dump):
    result = check(replace(VGA, megahertz=25).write(dump, pins=SYNCS))
    assert result.passed and verdicts(result, "caution") == {"pixel rate"}


def test_times_that_are_rounded_to_nanoseconds(dump):
    assert check(VGA.write(dump, tick_ps=1000), de="de", strict=True)["H total"].verdict == "ok"
    longer = replace(VGA, h=(640, 656, 752, 801)).write(dump, tick_ps=1000, pins=SYNCS)
    assert check(longer)["H total"].value == 801


def test_interlace_that_is_missing_fails(dump):
    design = Timing(74.25, (1920, 2008, 2052, 2200), (540, 542, 547, 562), HIGH)
    found = check(design.write(dump), expect="1080i60")["V total"]
    assert found.message == "V total is 562 lines, and should be 562.5"


def test_a_woven_picture_has_field_1_on_top(dump, tmp_path):
    from PIL import Image

    design = Timing(25, (8, 10, 13, 20), (8, 12, 16, 25), interlaced=True)
    text = design.write(dump, frames=3).read_text("utf-8")
    # Red is lit in the first row of each field 1 only: 6 lines after a V that is with H.
    lit = [(25 * frame + 6) * 20 + 10 - 150 for frame in (1, 2, 3)]
    for pixel in lit:
        text = text.replace(f"#{pixel * 40000}\n1de", f"#{pixel * 40000}\n1de 1red")
    text = text.replace("0de", "0de 0red").replace("$var", "$var wire 1 red red $end $var", 1)
    dump.write_text(text, encoding="utf-8")
    check(dump, expect=design.modeline, rgb="red,de,de", picture=tmp_path / "p").assert_passed()
    assert np.asarray(Image.open(tmp_path / "p"))[:, 0, 0].tolist() == [255] + 7 * [0]


@pytest.mark.parametrize(("sync", "verdict"), [(75, "ok"), (80, "caution"), (90, "fail")])
def test_television_is_judged_in_microseconds(dump, sync, verdict):
    design = Timing(16, (800, 840, 840 + sync, 1024), (256, 270, 273, 312))
    result = check(design.write(dump), de="de")
    assert (result.format, result["H sync"].verdict) == ("288p", verdict)
    assert verdicts(result, "caution", "fail") - {"H sync"} == {"format"}


def test_what_slow_samples_cannot_resolve_is_not_measured(dump):
    header = "$comment Acquisition with 2/8 channels at 12.5 MHz $end\n"
    longer = replace(VGA, h=(640, 656, 752, 801))
    for capture in (longer.sampled(12e6), longer.write(dump, tick_ps=80000, header=header)):
        result = check(capture, **SYNCS)
        assert result.passed and {"H total", "H sync"} <= verdicts(result, "not measured")
    narrow = check(replace(VGA, h=(640, 656, 704, 800)).sampled(12e6), **SYNCS)
    assert verdicts(narrow, "fail") == {"H sync"}


def test_samples_on_the_design_s_clock_are_exact():
    assert check(VGA.sampled(25.175e6), **SYNCS)["H total"].verdict == "ok"
    longer = replace(VGA, h=(640, 656, 752, 801)).sampled(25.175e6)
    assert check(longer, **SYNCS)["H total"].message == "H total is 801 pixels, and should be 800"


def test_the_forms_of_a_modeline():
    text = 'Modeline "640x480_60.00"  25.175  640 656 752 800  480 490 492 525 -HSync -VSync'
    assert replace(mode_named(text), name="640x480@60") == mode_named("640x480 @59.94Hz")
    assert mode_named("12.5 320 328 376 400 240 245 246 262 DoubleScan").v.total == 524
    assert mode_named(f"# 640x480 59.38 Hz (CVT 0.31M3) hsync: 29.69 kHz\n{text}\n").h.total == 800
    pal = mode_named("13.5 720 732 795 864 576 581 586 625 Interlace -CSync composite")
    assert (pal.v.sync, pal.v.start, pal.field_lines, pal.csync_is_positive) == (
        2.5,
        22,
        312.5,
        False,
    )
    assert mode_named("13.5 720 732 795 864 576 580 586 624 interlace").field_lines == 312.5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("25 640 656 752 800 480 490 492", "eight counts"),
        ("25 640 752 656 800 480 490 492 525", "must rise"),
        ("0 640 656 752 800 480 490 492 525", "above zero"),
        ("25 640 656 752 800 480 490 492 525 +hsync -hsync", "not both"),
        ("25 640 656 752 800 480 490 492 525 sync", "no flag 'sync'"),
        ("1024x786@60", "1024x768@60"),
    ],
)
def test_a_bad_format_is_refused(text, message):
    with pytest.raises(ParameterError, match=message):
        mode_named(text)


def random_design(random):
    h = np.cumsum(random.integers([40, 2, 3, 2], [200, 12, 20, 20])).tolist()
    v = np.cumsum(random.integers([14, 2, 2, 2], [40, 6, 5, 6])).tolist()
    late = int(random.choice([0, h[0] - h[1], h[3] - h[1]]))
    positive = tuple(bool(each) for each in random.integers(2, size=2))
    return Timing(round(random.uniform(5, 150), 3), tuple(h), tuple(v), positive, v_late=late)


def with_mistake(design, random):
    """The design with one count or polarity wrong, and the item that must fail."""
    axis, place = str(random.choice(["h", "v"])), int(random.integers(5))
    if place == 4:
        positive = tuple(p != (pin == axis) for p, pin in zip(design.positive, "hv", strict=True))
        return replace(design, positive=positive), f"{axis.upper()} polarity"
    counts = list(getattr(design, axis))
    counts[place] += int(random.choice([-1, 1]))
    size = "DE width" if axis == "h" else "DE height"
    item = size if place == 0 else f"{axis.upper()} {['sync', 'sync', 'total'][place - 1]}"
    return replace(design, **{axis: tuple(counts)}), item


@pytest.mark.parametrize("seed", range(40))
def test_random_designs_pass_and_their_mistakes_fail(dump, seed):
    random = np.random.default_rng(seed)
    design = random_design(random)
    span = {"skip": random.uniform(0, 1), "frames": random.uniform(2.5, 4)}
    result = check(design.write(dump, **span), expect=design.modeline, de="de")
    assert verdicts(result, "fail", "not measured") == {"picture in the blanking"}
    assert verdicts(result, "caution") == ({"V phase"} if design.v_late else set())
    wrong, item = with_mistake(design, random)
    assert item in verdicts(
        check(wrong.write(dump, **span), expect=design.modeline, de="de"), "fail"
    )
