"""Inverted channels and weighted sums."""

import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from pytest import approx

from syncsep import ParameterError
from syncsep_sim import check
from syncsep_sim.captures import Capture, CaptureError, Channel, change_store, open_capture
from syncsep_sim.source.clip import Clip
from syncsep_sim.source.signals import Signals, variables_behind
from tests.support.dumps import console_pins, vga_pins, vga_ticks, write_vcd

RANDOM = np.random.default_rng(1)
A, B, BUS = (RANDOM.integers(top, size=200) for top in (2, 2, 16))
MEANINGS = {
    "~a": 1 - A,
    "~~a": A,
    "~bus": 15 - BUS,
    "~bus[2:1]": 3 - (BUS >> 1 & 3),
    "0.286*a+0.714*b": 0.286 * A + 0.714 * B,
    " -2 * ~a + b - 1e-1*bus ": -2 * (1 - A) + B - 0.1 * BUS,
    "a + -.5*bus[3]": A - 0.5 * (BUS >> 3),
    "b-a": B - A,
    "2*~bus": 30 - 2 * BUS,
    "a+b": BUS & 1,  # the dump has a wire of this name
    "~a+b": 1 - (BUS & 1),
}


@pytest.fixture
def path(tmp_path):
    pins = {"a": A, "b": B, "bus": BUS, "a+b": BUS & 1}
    return write_vcd(tmp_path / "v.vcd", pins, 80 * np.arange(201), {"bus": 4}, "1ns")


@pytest.mark.parametrize("text", MEANINGS)
def test_samples_pins_and_ranges_have_the_values_meant(syncsep, path, text, monkeypatch):
    monkeypatch.setattr(change_store, "PART_CHANGES", 14)
    clip, meant = Clip.open(path).focused([text]), MEANINGS[text]
    assert clip.rate_hz == 12.5e6
    assert clip.channel(text).read(0, 200) * 1.0 == approx(meant)
    pin = clip.pin(text)
    values = pin.values_at(80e-9 * (np.arange(200) + 0.5))
    assert (values.view(float) if pin.is_real else values) == approx(meant)
    facts = json.loads(syncsep("info --json --channel", text, path)[1])
    assert (facts["min"], facts["max"], facts["unit"]) == approx((meant.min(), meant.max(), None))


def test_a_signed_bus(path):
    clip, meant = Clip.open(path, signed=True), ~np.where(BUS > 7, BUS - 16, BUS)
    assert clip.channel("~bus").read(0, 200).tolist() == meant.tolist()
    values = clip.pin("2*~bus").values_at(80e-9 * (np.arange(200) + 0.5))
    assert values.view(float).tolist() == (2 * meant).tolist()


def test_analog_channels_are_added_in_volts_and_the_sum_has_no_unit():
    channels = [
        Channel(name=name, samples=200, fetch=lambda at, n: BUS[at : at + n], volts_per_unit=unit)
        for name, unit in (("CH 1", 1.0), ("V(a-b)", 1e-3))
    ]
    clip = Clip.open(Capture(kind="scope", rate_hz=1e7, channels=channels))
    total, inverse = clip.channel("CH 1 + 500*V(a-b)"), clip.channel("~V(a-b)")
    assert total.read(0, 200) == approx(1.5 * BUS) and total.volts_per_unit is None
    assert inverse.read(0, 200) == approx(-BUS) and inverse.volts_per_unit == 1e-3


@pytest.mark.parametrize("text", ["~", "a+", "a*b", "a*0.3", "2**a", "a~b", "1e999*a", "a+bus[1"])
def test_a_malformed_one_gets_one_line(syncsep, path, text):
    status, _, errors = syncsep("info --channel", text, path)
    assert status == 2 and errors.count("\n") == 1 and f"cannot read {text!r}" in errors


@pytest.mark.parametrize(("text", "missing"), [("a+2*c", "c"), ("h-sync", "h-sync"), ("~c", "c")])
def test_a_wrong_name_is_named(path, text, missing):
    with pytest.raises(CaptureError, match=f"no channel '{missing}'"):
        Clip.open(path).channel(text)


def test_a_sum_is_not_a_pin(path):
    with pytest.raises(ParameterError, match="only --channel takes"):
        Signals.named(hsync="a+bus", vsync="b").resolved(open_capture(path))


def test_the_variables_behind_a_name(path):
    dump = open_capture(path).dump
    for text, names in (("~{a,~bus[1]}", ["a", "bus[1]"]), ("2*b-~bus", ["b", "bus"])):
        assert [each.name for each in variables_behind(text, dump)] == names


def test_a_ladder_is_played_and_an_x_on_one_of_its_pins_is_found(syncsep):
    ladder, pins = "0.286*sync+0.714*video", console_pins()
    write_vcd("v.vcd", pins, np.round(np.arange(900 * 858 + 1) * 1e6 / 13.5).astype(int))
    report = json.loads(syncsep("run v.vcd --json --channel", ladder)[1])
    assert (report["input"]["rate_hz"], report["video"]["lines"]) == (13.5e6, 262)
    assert Clip.open("v.vcd").pin(ladder).first_unknown_s(0, 1) is None
    stamp = f"#{round(450 * 858 * 1e6 / 13.5)}\n"
    text = Path("v.vcd").read_text("utf-8").replace(stamp, f"{stamp}zc1\n")
    Path("v.vcd").write_text(text, encoding="utf-8")
    assert Clip.open("v.vcd").pin(ladder).first_unknown_s(0, 1) == approx(450 * 858 / 13.5e6)


@pytest.mark.parametrize("rgb", ["io[4:2]", "~low", "~io[7:5]", "~{low[2]},{~low[1]},io[2]"])
def test_inverted_pins_and_slices_give_the_same_picture(tmp_path, rgb):
    pins = vga_pins()
    colours = pins.pop("rgb")
    pins |= {"blank": ~pins.pop("de"), "low": 7 - colours, "io": (7 - colours) << 5 | colours << 2}
    path = write_vcd(tmp_path / "v.vcd", pins, vga_ticks(pins), {"low": 3, "io": 8})
    check(open_capture(path), rgb=rgb, de="~blank", picture=tmp_path / "p.png").assert_passed()
    meant = colours[48 * 800 :][: 480 * 800].reshape(480, 800)[:, :640, None] >> [2, 1, 0] & 1
    assert np.array_equal(np.asarray(Image.open(tmp_path / "p.png")), 255 * meant)
