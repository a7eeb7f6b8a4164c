import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from syncsep import ParameterError
from syncsep_sim import analyse
from syncsep_sim.captures import CaptureError
from syncsep_sim.measure.pulse_train import PulseTrain
from syncsep_sim.measure.search import find_pair
from syncsep_sim.source.clip import Clip
from syncsep_sim.source.signals import Signals
from tests.support.hv import Port, capture_of

RATE_HZ = 5e6
CLOCKS = 330_000
PORT = Port(line=319.2, h_width=25, v_width=958, halves=626, start=9000, skew=65, v_high=True)
H, V = PORT.pins(CLOCKS)
IDLE = np.ones(CLOCKS, np.uint8)


def found(rate_hz=RATE_HZ, **rows):
    pair = find_pair(Clip(capture_of(rate_hz, **rows)), Signals())
    return pair and (pair.hsync, pair.vsync)


def on_a_scope(pin, seed):
    """5 V logic with a slow edge, overshoot and noise."""
    volts = np.convolve(4.5 * pin, [0.5, 0.7, -0.2])[2 : len(pin)]
    return volts + np.random.default_rng(seed).normal(0.2, 0.1, len(volts))


@pytest.mark.parametrize(
    ("core", "names"), [("auto", {}), ("lm1881", {"hsync": "h", "vsync": "v"})]
)
def test_a_pair_is_played_and_named(core, names):
    report = analyse(capture_of(RATE_HZ, idle=IDLE, v=V, h=H), core=core, **names)
    assert json.loads(report.to_json())["input"]["channel"] == "h (H) + v (V)"
    assert (report.video.lines, report.video.interlaced) == (313, False)
    assert report.video.field_hz == approx(RATE_HZ / PORT.field, rel=1e-4)
    assert (report.video.verticals_in, report.video.verticals_out, report.hints) == (4, 4, ())
    if core == "auto":  # its times are those on the pin
        places = (report.lines.time_s * RATE_HZ - PORT.start) / PORT.line
        assert np.median(places - np.round(places)) * PORT.line == approx(0, abs=0.6)


def test_the_command_takes_a_scopes_two_channels(syncsep):
    np.save("scope.npy", np.column_stack([on_a_scope(V, 1), on_a_scope(H, 2)]).astype("f4"))
    first, second = json.loads(syncsep("info scope.npy --json")[1])["channels"]
    for names in ([], ["--hsync", second, "--vsync", first]):
        status, text, _ = syncsep("run scope.npy --rate 5M", *names)
        assert status == 0 and f"{second} (H) + {first} (V)" in text and "313 lines" in text


@pytest.mark.parametrize(("duty", "high"), [(0.3, True), (0.52, False)])
def test_widths_are_of_the_pins_though_the_combiner_cuts_them(duty, high):
    port = replace(PORT, h_width=PORT.line * duty, h_high=high, v_width=8 * PORT.line)
    h, v = port.pins(CLOCKS)
    report = analyse(capture_of(RATE_HZ, h=h, v=v))
    assert (report.video.lines, report.video.verticals_out, report.hints) == (313, 4, ())
    assert {name: each.measured_s * RATE_HZ for name, each in report.widths.items()} == {
        "sync": approx(port.h_width, abs=0.3),
        "broad": approx(port.v_width, abs=1),
    }


#: The clock; then for H and for V, the picture, the front porch, sync and the total.
MODES = {
    "vga": (25e6, (640, 16, 96, 800), (480, 10, 2, 525)),
    "480p": (27e6, (720, 16, 62, 858), (480, 9, 6, 525)),
    "cga": (14.318e6, (640, 80, 80, 912), (200, 24, 16, 262)),
    "reduced blanking": (36e6, (1280, 48, 32, 1440), (400, 3, 6, 423)),
    "arcade": (6e6, (320, 8, 29, 384), (224, 16, 8, 264)),
}


def design(mode):
    """The clock, and the one-bit signals of a video timing generator, with its syncs last."""
    clock_hz, (width, h_front, h_sync, line), (height, v_front, v_sync, lines) = MODES[mode]
    clock = np.arange(round(0.04 * clock_hz), dtype=np.int32)
    x, y = clock % line, (clock // line + 100) % lines
    signals = {
        "x_carry": x == line - 1,
        "y_carry": y == lines - 1,
        "hblank": x >= width,
        "vblank": y >= height,
        "de": (x < width) & (y < height),
        "irq": clock % round(clock_hz / 130) < 3 * line,
        "hsync": (x < width + h_front) | (x >= width + h_front + h_sync),
        "vsync": (y >= height + v_front) & (y < height + v_front + v_sync),
    }
    return clock_hz, signals


@pytest.mark.parametrize("late", range(4))
def test_a_pins_width_is_finer_than_the_ringing_that_is_hidden(late):
    clock_hz, signals = design("vga")
    (pin,) = capture_of(clock_hz, h=signals["hsync"][late:99_000]).channels
    train = PulseTrain.without_ringing(pin.pin(clock_hz), 0, pin.samples / clock_hz)
    assert train.widths_s * clock_hz == approx(96, abs=0.01)


@pytest.mark.parametrize("mode", MODES)
def test_a_whole_design_needs_no_names(mode):
    clock_hz, signals = design(mode)
    assert found(clock_hz, **{f"D{n}": s for n, s in enumerate(signals.values())}) == ("D6", "D7")


@pytest.mark.parametrize(
    ("mode", "names"),
    [
        ("cga", {"hsync": "top.VGA_HS", "vsync": "oVSync_n", "y_carry": "D1"}),
        ("arcade", {"hsync": "a", "vsync": "b", "x_carry": "hsync", "y_carry": "vsync_end"}),
        ("arcade", {"hsync": "vsync", "vsync": "hsync"}),
    ],
)
def test_names_help_but_do_not_overrule_the_timing(mode, names):
    clock_hz, signals = design(mode)
    renamed = {names.get(name, name): each for name, each in signals.items()}
    assert found(clock_hz, **renamed) == (names["hsync"], names["vsync"])


def test_the_report_names_the_other_candidates_and_each_wire_once():
    h_blank, v_blank = replace(PORT, h_width=70, v_width=25 * PORT.line).pins(CLOCKS)
    capture = capture_of(RATE_HZ, a=h_blank, b=v_blank, c=H, d=V, e=H, f=h_blank)
    assert analyse(capture).hints == (
        "other candidates: for H, a; for V, b; --hsync and --vsync choose",
    )


def test_sync_is_told_from_blanking_pixels_and_the_field_flag():
    h_blank, v_blank = replace(PORT, h_width=70, v_width=25 * PORT.line).pins(CLOCKS)
    random = np.random.default_rng(1)
    others = {
        "pixels": (random.integers(0, 2, CLOCKS) & h_blank).astype(np.uint8),
        "field": (np.arange(CLOCKS) // PORT.field % 2).astype(np.uint8),
        "noise": random.normal(size=CLOCKS),
    }
    assert found(**others, h_blank=h_blank, v_blank=v_blank, h=H, v=V) == ("h", "v")
    assert found(**others, h=H) is None
    assert found(**others, v=V) is None


def test_composite_sync_wins_over_a_pair():
    assert found(h=H, v=V, composite=H & (1 - V)) is None


def test_composite_sync_wins_when_only_its_start_has_a_vertical():
    h, v = replace(PORT, halves=3000).pins(CLOCKS)
    assert found(h=h, v=v) == ("h", "v")
    assert found(h=h, v=v, composite=h & (1 - v)) is None


@pytest.mark.parametrize(
    ("names", "error", "message"),
    [
        ({"hsync": "h"}, ParameterError, "both --hsync and --vsync"),
        ({"hsync": "h", "vsync": "v", "channel": "h"}, ParameterError, "either --channel"),
        ({"hsync": "h", "vsync": "H"}, ParameterError, "one channel"),
        ({"hsync": "v", "vsync": "h"}, CaptureError, "swapped"),
        ({"hsync": "h", "vsync": "x"}, CaptureError, "no channel 'x'"),
        ({"hsync": "h", "vsync": "ramp"}, CaptureError, "two levels"),
    ],
)
def test_a_bad_pair_is_refused(names, error, message):
    with pytest.raises(error, match=message):
        analyse(capture_of(RATE_HZ, h=H, v=V, ramp=np.linspace(0, 1, CLOCKS)), **names)
