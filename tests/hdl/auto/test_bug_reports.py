"""Steady signals that people report as breaking their separators. A television shows them all."""

from dataclasses import replace

import pytest
from pytest import approx

from syncsep_sim import STANDARDS
from syncsep_sim import impairments as bad
from syncsep_sim.formats.standards import Vertical
from syncsep_sim.generator.score import SETTLE_S, Score
from tests.support.auto import ADC, SD_RATE_HZ, faults_after, last_format, play

US = 1e-6
NTSC, PAL, MAC = STANDARDS["ntsc"], STANDARDS["pal"], STANDARDS["mac"]
MONOCHROME = replace(NTSC, colour=None)
TWO_VERTICALS_S = 0.026
A_TENTH = 0.28  # what remains of sync when it is a tenth of a white signal


def play_sd(standard, *impairments, duration_s=TWO_VERTICALS_S, **options):
    """With the little noise that any real signal has."""
    impairments = *impairments, bad.Noise(46)
    return play(standard, *impairments, rate_hz=SD_RATE_HZ, duration_s=duration_s, **options)


def heights_v(score):
    return score.trace.records["sync_height"] / 16 * ADC.code_v


SMALL_SYNC = {
    "a fifth, under white": (MONOCHROME, "white", bad.CrushedSync(0.56)),
    "a tenth, under white": (NTSC, "white", bad.CrushedSync(A_TENTH)),
    "a tenth, under blocks": (PAL, "blocks", bad.CrushedSync(A_TENTH)),
    "a tenth, unserrated": (STANDARDS["vga"], "white", bad.CrushedSync(A_TENTH)),
    "1.1 V of white": (MONOCHROME, "white", bad.Overdrive(1.1)),
    "a tenth, under 1.6 V of white": (NTSC, "white", bad.CrushedSync(0.63), bad.Overdrive(1.6)),
}


@pytest.mark.parametrize("case", SMALL_SYNC)
def test_finds_small_sync_under_a_bright_picture(case):
    standard, picture, *impairments = SMALL_SYNC[case]
    score = play_sd(standard, *impairments, picture=picture, start_line=-3.8e-3 / standard.line_s)
    assert score.faults() == {}
    remaining = getattr(impairments[0], "remaining", 1)
    assert heights_v(score)[-1] == approx(remaining * standard.sync_v, rel=0.15)


@pytest.mark.parametrize(("level_v", "rms_v"), [(0.2, 0.3), (-0.3, 0.05)])
def test_finds_small_sync_after_noise(level_v, rms_v):
    noise = bad.LostLines(100, 0, level_v, rms_v)
    score = play_sd(
        "ntsc", bad.CrushedSync(A_TENTH), noise, picture="white", start_line=100, duration_s=0.012
    )
    assert Score(score.video, score.trace, start_s=100 * NTSC.line_s + SETTLE_S).faults() == {}


@pytest.mark.parametrize(
    ("name", "picture", "remaining", "lines"),
    [("ntsc", "white", 0.5, 16), ("ntsc", "white", A_TENTH, 48), ("288p", "blocks", A_TENTH, 48)],
)
def test_follows_sync_that_shrinks_while_locked(name, picture, remaining, lines):
    score = play_sd(name, bad.CrushedSync(remaining, 0.012), picture=picture)
    assert faults_after(score, 0.012, lines) == {}
    assert heights_v(score)[-1] == approx(remaining * STANDARDS[name].sync_v, rel=0.15)


@pytest.mark.parametrize(
    ("name", "picture", "remaining"),
    [("ntsc", "white", 0.5), ("pal", "white", A_TENTH), ("nes", "flash", 0.4)],
)
def test_follows_sync_that_sags_whenever_the_picture_is_bright(name, picture, remaining):
    assert play_sd(name, bad.SyncSag(remaining), picture=picture, duration_s=0.045).faults() == {}


@pytest.mark.parametrize(
    ("name", "picture", "time_constant_s"),
    [
        ("ntsc", "white", 1e-3),
        ("pal", "white", 1e-3),
        ("nes", "blocks", 1e-3),
        ("unserrated", "white", 2e-3),
    ],
)
def test_tilt(name, picture, time_constant_s):
    assert play_sd(name, bad.Coupling(time_constant_s), picture=picture).faults() == {}


@pytest.mark.parametrize(
    ("name", "picture", "lift_v"),
    [("unserrated", "bars", 0.22), ("xor-interlaced", "black", 0.35), ("pal", "white", 0.15)],
)
def test_a_raised_burst_is_not_taken_for_blanking(name, picture, lift_v):
    score = play_sd(name, bad.RaisedBurst(lift_v), picture=picture)
    assert score.faults() == {}
    assert score.trace.records["lock_losses"][-1] == 0
    settled = score.trace.records["time_s"] > SETTLE_S
    assert heights_v(score)[settled] == approx(STANDARDS[name].sync_v, rel=0.1)


UNUSUAL = {
    "819 lines": (STANDARDS["819"], "bars"),
    "819 lines, white": (STANDARDS["819"], "white"),
    "one short pulse, progressive": (
        replace(STANDARDS["819"], lines=410, interlaced=False),
        "ramp",
    ),
    "compact Mac": (MAC, "stripes"),
    "compact Mac, black": (MAC, "black"),
    "sync of 45 %": (replace(MAC, sync_s=0.45 * MAC.line_s, picture_start_s=25 * US), "white"),
    "sync of 30 %": (replace(MAC, sync_s=0.3 * MAC.line_s).at_line_rate(15.7e3), "blocks"),
}


@pytest.mark.parametrize("case", UNUSUAL)
def test_short_verticals_and_wide_syncs(case):
    standard, picture = UNUSUAL[case]
    score = play_sd(standard, picture=picture, duration_s=2.3 * standard.field_s)
    assert score.faults() == {}
    assert last_format(score.trace) == (standard.lines, standard.interlaced)


@pytest.mark.parametrize(
    ("phase", "wobble"), [(3 / 8, 0.06), (7 / 8, 0.06), (0.36, 0.03), (0.39, 0.03), (0.86, 0.03)]
)
def test_odd_even_is_steady_wherever_a_progressive_vertical_starts(phase, wobble):
    vertical = Vertical(kind="unserrated", first_line=1 + phase - wobble / 2, lines=2)
    standard = replace(STANDARDS["288p"], lines=100, vertical=vertical)
    score = play_sd(standard, bad.VerticalWobble(wobble), start_line=-60, duration_s=0.031)
    assert score.faults() == {}
    assert last_format(score.trace) == (100, False)
