import numpy as np
import pytest
from amaranth.hdl import Cat
from amaranth.lib import data
from pytest import approx

from syncsep.parts.digitizer.colour.burst.cordic import STEPS, Cordic
from syncsep.parts.digitizer.colour.burst.correlator import BurstCorrelator
from syncsep.parts.digitizer.colour.burst.frequency_check import FrequencyCheck
from syncsep.parts.digitizer.colour.burst.gain_control import ColourGainControl
from syncsep.parts.digitizer.colour.burst.gate import GateServo
from syncsep.parts.digitizer.colour.burst.identifier import StandardIdentifier
from syncsep.parts.digitizer.colour.burst.loop_filter import BurstLoopFilter
from syncsep.parts.digitizer.colour.chroma_scaler import ChromaScaler
from syncsep.parts.digitizer.colour.demodulator import Demodulator, Remodulator
from syncsep.parts.digitizer.colour.dimensions import ColourDimensions
from syncsep.parts.digitizer.colour.neighbour import Neighbour
from syncsep.parts.digitizer.colour.oscillator import SubcarrierOscillator
from syncsep.parts.digitizer.colour.pal_delay_line import PalDelayLine
from syncsep.parts.digitizer.colour.picture_gate import PictureGate
from syncsep.parts.digitizer.colour.resampler import Resampler
from tests.support.blocks import at, drive, in_turn, members, where

SD = ColourDimensions(27e6, 10)
CORDIC_GAIN = 1.64676


def turns(difference):
    return (np.asarray(difference) + 0.5) % 1 - 0.5


def test_the_cordic_finds_any_vector():
    random = np.random.default_rng(0)
    vectors = np.round(random.uniform(600, 38e3, 30) * np.exp(2j * np.pi * random.random(30)))
    x, y = (np.repeat(each.astype(int), STEPS + 2) for each in (vectors.real, vectors.imag))
    start = np.arange(len(x)) % (STEPS + 2) == 0
    length, angle = drive(Cordic(), "length angle", x=x, y=y, start=start)
    ends = np.s_[STEPS + 1 :: STEPS + 2]
    assert 16 * length[ends] == approx(CORDIC_GAIN * abs(vectors), rel=0.006)
    assert abs(turns(angle[ends] - np.angle(vectors) / 2 / np.pi)).max() < 0.4 / 360


@pytest.mark.parametrize(("hertz", "part"), [(3.58e6, 1), (4.43e6, 0), (0, 0)])
def test_the_correlator_takes_its_own_band_whatever_the_level(hertz, part):
    clock = np.arange(58 + BurstCorrelator.LATENCY)
    tone = np.round(800 + 100 * np.cos(2 * np.pi * hertz / 27e6 * clock + 1)).astype(int)
    correlator = BurstCorrelator(bits=10, length=58, frequencies=[3.58 / 27])
    x, y = drive(correlator, "x y", sample=tone, index=np.minimum(clock, 58))
    in_codes = (x[-1] + 1j * y[-1]) * CORDIC_GAIN / 64
    assert in_codes == approx(100 * part * np.exp(1j), abs=0.5 if hertz != 4.43e6 else 6)


@pytest.mark.parametrize("cycles_a_line", [-2, 0, 3])
def test_the_late_gate_sees_a_tone_turn_for_a_128th_of_a_line(cycles_a_line):
    clock = np.arange(58 + BurstCorrelator.LATENCY)
    hertz = 4.43e6 + cycles_a_line / 64e-6
    inputs = {"sample": np.round(500 + 400 * np.cos(2 * np.pi * hertz / 27e6 * clock)).astype(int)}
    phases = []
    for late in (0, 1):
        correlator = BurstCorrelator(bits=10, length=58, frequencies=[3.58 / 27, 4.43 / 27])
        x, y = drive(correlator, "x y", index=clock, band=1, late=late, **inputs)
        phases.append(np.angle(x[-1] + 1j * y[-1]) / 2 / np.pi)
    assert 128 * np.diff(phases)[0] == approx(cycles_a_line, abs=0.15)


@pytest.mark.parametrize(
    ("steps", "later", "forget", "opens_s"),
    [(0, 0, 0, 0.95e-6), (5, 1, 0, 1.45e-6), (20, 0, 0, -0.3e-6), (5, 1, 1, 0.95e-6)],
)
def test_the_gate_follows_the_end_of_sync_and_creeps(steps, later, forget, opens_s):
    time = np.arange(200) % 100
    inputs = members("line", time=time, starts=time == 1) | {"later": later, "forget": forget}
    inputs |= {"burst_n": time != 45, "steer": np.arange(200) < steps}
    opens = drive(GateServo(10e6, delay=5), "opens", **inputs)
    assert where(opens[110:]) == approx([30 + opens_s * 10e6], abs=0.6)


@pytest.mark.parametrize(
    ("cycles", "drift", "wrong"),
    [(1.25, 0, 0), (2, 0, 1), (-2, 0, 1), (2, 2, 0), (0, 1.6, 1), (-12, 0, 1), (60, 0, 0)],
)
def test_a_subcarrier_that_is_whole_cycles_from_its_drift_is_wrong(cycles, drift, wrong):
    turn = round(cycles * 32) / 4096
    seen = drive(FrequencyCheck(), "wrong", strobe=[1] * 90, turn=turn, drift=round(drift * 8) / 8)
    assert seen[-1] == wrong


def identified(steps, stretches=0, **usual):
    """The standard and the drift after each line, for steps and stretches in degrees."""
    steps, stretches = np.broadcast_arrays(steps, stretches)
    lines = [
        {"step": np.nan_to_num(step) / 360 % 1, "present": step == step, "stretch": stretch / 360}
        for step, stretch in zip(steps, stretches, strict=True)
    ]
    inputs = in_turn({"strobe": at(6, 0), **usual}, *lines, length=6)
    standard, drift = drive(StandardIdentifier(SD), "standard drift", **inputs)
    return standard[5::6], 360 * drift[5::6]


@pytest.mark.parametrize(
    ("steps", "band", "has_625_lines", "standard", "drift"),
    [
        ([30], 0, 0, 1, 0),
        ([-30], 1, 0, 6, 0),
        ([120, -60], 1, 1, 2, 0),
        ([-90, 90], 1, 0, 5, 0),
        ([0, 180], 0, 0, 3, -90),
        ([148, -32], 0, 1, 4, 58),
        ([90], 0, 0, 0, None),
        ([0, 180, 180], 1, 1, 0, None),
    ],
)
def test_the_identifier_names_the_pattern(steps, band, has_625_lines, standard, drift):
    standards, drifts = identified(np.resize(steps, 40), band=band, has_625_lines=has_625_lines)
    assert set(standards[:14]) == {0} and set(standards[24:]) == {standard}
    assert drift is None or drifts[-1] == approx(drift, abs=0.5)


def test_colour_outlasts_128_lines_and_a_vertical_interval_with_no_burst():
    standards, _ = identified([0] * 30 + [np.nan] * 150)
    assert set(standards[29 : 30 + 128 + 10]) == {1} and standards[-1] == 0


def test_a_stretch_is_believed_only_if_a_steady_subcarrier_fails():
    stretches = np.random.default_rng(1).normal(0, 150, 60).round()
    assert identified(stretches, stretches)[1][40:] == approx(stretches[40:], abs=0.1)
    assert not identified(0, stretches)[1].any()
    assert not identified([25] * 60, 385)[1].any()


def followed(measured, present=True, noise=0):
    """The loop's phase and its advance after each line, in turns."""
    lines = zip(*np.broadcast_arrays(measured, present), strict=True)
    usual = {"strobe": at(16, 0), "amplitude": 300, "noise": noise}
    inputs = in_turn(usual, *({"measured": a % 1, "present": b} for a, b in lines), length=16)
    return [each[4::16] for each in drive(BurstLoopFilter(), "phase advance", **inputs)]


CALM = [0] * 20


@pytest.mark.parametrize("stray", [0.5, 0.125])
def test_the_loop_ignores_five_strays_and_takes_six_for_a_step(stray):
    assert not followed([*CALM, *[stray] * 5, 0, 0])[0].any()
    assert followed([*CALM, *[stray] * 7])[0][-3:] == approx([0, stray, stray], abs=0.003)


def test_the_loop_averages_what_noise_explains():
    assert followed([*CALM, 1 / 16], noise=30)[0][-1] == 1 / 64


def test_the_loop_follows_each_line_once_many_have_wandered():
    wander = np.resize([1 / 64, -1 / 64], 12)
    phase = followed([*CALM, *wander])[0][len(CALM) :]
    assert phase[0] == 1 / 256 and turns(phase[-6:]) == approx(wander[-6:], abs=0.001)


def test_the_loop_learns_the_frequency_and_coasts_on_it():
    line = np.arange(190)
    phase, _ = followed(np.round(line / 12 * 4096) / 4096, line < 180)
    assert abs(turns(phase - line / 12)).max() < 5 / 360


@pytest.mark.parametrize(
    ("row", "setup", "saturation", "white"),
    [(0, False, 128, 5), (1, False, 64, 14 / 3), (0, True, 255, 5 * 0.925), (1, True, 128, 14 / 3)],
)
def test_the_gains_follow_the_burst(row, setup, saturation, white):
    """`white` is in bursts. Cb is 257 codes for a U as large as that, and Cr 182 for a V."""
    control = ColourGainControl(SD, setup=setup)
    inputs = {"strobe": at(40, 0), "amplitude": 150, "row": row, "saturation": saturation}
    u, v = drive(control, "u_gain v_gain", **inputs)
    in_codes = np.array([u[-1], v[-1]]) * 150 * white * 128 / saturation
    assert in_codes == approx([256.9, 182.1], rel=0.002)


def test_five_damaged_bursts_leave_the_gain_and_more_are_a_new_height():
    lines = [{"has_burst": 0}, *[{"amplitude": 100}] * 7]
    usual = {"strobe": at(40, 2), "has_burst": 1, "amplitude": 150}
    control = ColourGainControl(SD, setup=False)
    damaged, gain = drive(control, "damaged u_gain", **in_turn(usual, *lines, length=40))
    assert damaged[2::40].tolist() == [0, 1, 1, 1, 1, 1, 0, 0]
    assert len(set(gain[39:240])) == 1 and gain[-1] > gain[39]


@pytest.mark.parametrize("rate_hz", [13.5e6, 16e6, 20e6, 25e6, 54e6])
@pytest.mark.parametrize("hertz", [3.58e6, 4.43e6])
def test_the_resampler_keeps_the_subcarrier_whole(rate_hz, hertz):
    dimensions, random = ColourDimensions(rate_hz, 10), np.random.default_rng(2)
    resampler, taps = Resampler(dimensions), dimensions.taps
    resampler.row = data.ArrayLayout(10, taps)(Cat(resampler.taps))
    firsts, phases = random.uniform(0, 100, 40), random.integers(0, 128, 40) / 128

    def wave(place):
        return 512 + 400 * np.sin(2 * np.pi * hertz / rate_hz * place)

    rows = np.empty(40, object)
    rows[:] = wave(firsts[:, None] + np.arange(taps) + 1 - taps // 2).round().astype(int).tolist()
    composite = drive(resampler, "composite", row=rows, phase=phases, floor=100)
    ideal = 4 * wave(firsts + phases) - 100
    assert composite[Resampler.LATENCY :] == approx(ideal[: -Resampler.LATENCY], abs=0.014 * 1600)


def test_the_oscillator_spreads_the_cycles_over_the_line_and_turns_the_hue():
    usual = {"start": 0.25, "cycles": 227.5, "left": 0.125, "hue": 16, "preparing": at(40, 0)}
    usual |= {"begins": at(40, 25), "valid": np.arange(40) % 2}
    for inverted, hue in ((0, -1 / 16), (1, 1 / 16)):
        phase = drive(SubcarrierOscillator(SD), "phase", inverted=inverted, **usual)[27::2] / 1024
        due = 0.25 + hue + 227.5 * (0.125 + (np.arange(len(phase)) - 16) / 858)
        assert abs(turns(phase - due)).max() < 1.5 / 1024


@pytest.mark.parametrize("cycles", [227.5 / 858, 283.75 / 864])
def test_chroma_is_demodulated_and_then_taken_off(cycles):
    phase = np.arange(90) * cycles % 1
    sent = np.round(1500 + ((-500 + 300j) * np.exp(2j * np.pi * phase)).real).astype(int)
    names = "pixel__composite pixel__u pixel__v pixel__phase"
    seen = drive(Demodulator(), names, composite=sent, phase=(phase * 1024).astype(int))
    assert seen[0][Demodulator.LATENCY :].tolist() == sent[: -Demodulator.LATENCY].tolist()
    assert seen[1][40:] == approx(-500, abs=8) and seen[2][40:] == approx(300, abs=8)
    luma = drive(Remodulator(), "luma", **dict(zip(names.split(), seen, strict=True)))
    assert luma[45:] == approx(1500, abs=12)


@pytest.mark.parametrize(
    ("shift", "mismatch"), [(180, 10), (120, 10), (-70, 20), (30, 40), (-10, 2**16 - 1)]
)
def test_a_neighbour_finds_the_luma_in_u_and_v_at_any_shift(shift, mismatch):
    steps = round(shift / 360 * 256) * 4 + 2
    luma, chroma = 200 - 100j, 0
    own, other = chroma + luma, chroma + luma * np.exp(2j * np.pi * steps / 1024)
    neighbour = Neighbour()
    neighbour.u, neighbour.v = neighbour.cross_colour
    u, v, seen = drive(
        neighbour,
        "u v mismatch",
        **members(
            "centre", u=round(own.real), v=round(own.imag), phase=[(900 + steps) % 1024] * 30
        ),
        **members("other", u=round(other.real), v=round(other.imag), phase=900),
        floor=10,
    )
    assert mismatch <= seen[-1] < 3 * mismatch
    assert mismatch > 40 or u[-1] + 1j * v[-1] == approx(luma, abs=4)


def test_the_chroma_scaler_gives_both_codes_of_the_even_pixel_and_clips():
    usual = {"u_gain": 0.5, "v_gain": 0.25, "even": np.arange(10) % 2 == 0, "enabled": 1}
    usual |= {"u": np.resize([100, 0, -900, 0], 10), "v": np.resize([-42, 0, 900, 0], 10)}
    for changes, codes in (
        ({}, [178, 118, 0, 255]),
        ({"inverted": 1}, [178, 139, 0, 0]),
        ({"enabled": 0}, [128] * 4),
    ):
        assert drive(ChromaScaler(), "code", **usual | changes)[3:7].tolist() == codes


@pytest.mark.parametrize(("enabled", "chroma"), [(0, 100), (1, 115)])
def test_the_delay_line_averages_three_lines_of_chroma(enabled, chroma):
    lines = ({"luma": n + 1, "chroma": each} for n, each in enumerate((20, 100, 240)))
    inputs = in_turn({"column": np.arange(5), "enabled": enabled}, *lines, length=5)
    assert drive(PalDelayLine(), "pixel", **inputs)[-2] == chroma << 8 | 2


def test_the_gate_delays_each_line_and_drops_those_with_no_room_or_no_time():
    usual = {"ended": at(750, 1), "begins": at(750, 3), "drawing": 1, "room": 1, "visible": 1}
    lines = [{"field_starts": at(750, 0), "odd": 1}, {}, {"room": 0, "visible": 0}, {}]
    lines += [{"begins": 0}, {}]
    valid, last, starts, odd, dropped = drive(
        PictureGate(lines=1, columns=5),
        "valid last late_field_starts late_odd dropped",
        **in_turn(usual, *lines, length=750),
    )
    assert where(valid) == [750 * line + column for line in (1, 5) for column in range(25, 745)]
    assert where(last) == [750 + 744, 3750 + 744] and where(starts) == [754]
    assert odd[last == 1].tolist() == [1, 0]
    assert dropped[749::750].tolist() == [0, 0, 1, 1, 1, 2]
