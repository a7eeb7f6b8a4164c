import numpy as np

from syncsep_sim import Field, Programme, Trace, Wave
from syncsep_sim.generator.score import Score
from tests.support.waveforms import NTSC, US


def ideal_score(slip_lines=0, hsync_shift_s=0.0, swap_fields=False):
    """Of pins made from the truth, with the chosen faults in the last field."""
    programme = Programme([Field("240p"), Field("ntsc"), Field("ntsc"), Field("480p", 60)])
    truth = programme.truth

    def line_s(times_s):
        return np.where(times_s < truth.verticals_s[3] - US, NTSC.line_s, NTSC.line_s / 2)

    def low_from(times_s):
        return Wave(1, np.sort([*times_s, *(times_s + US)]))

    hsync_s = truth.lines_s + 0.05 * line_s(truth.lines_s)
    hsync_s[-20] += hsync_shift_s
    vsync_s = truth.verticals_s + (1.4 + np.array([0, 0, 0, slip_lines])) * line_s(
        truth.verticals_s
    )
    waves = {
        "hsync_n": low_from(hsync_s),
        "burst_n": low_from(hsync_s + 4 * US),
        "vsync_n": low_from(vsync_s),
        "odd_even": Wave(1, vsync_s[2 : 3 if swap_fields else 4]),
        "locked": Wave(1, np.empty(0)),
    }
    return Score(programme, Trace(waves, programme.duration_s))


def test_a_score_is_in_lines_of_the_standard_that_is_playing():
    assert ideal_score().faults() == {}
    assert ideal_score(hsync_shift_s=0.25 * US).faults() == {}
    assert set(ideal_score(hsync_shift_s=0.45 * US).faults()) == {"hsync"}
    assert set(ideal_score(swap_fields=True).faults()) == {"field"}


def test_a_vertical_one_line_early_is_a_fault_of_the_auto_core_but_not_of_the_chip():
    score = ideal_score(slip_lines=-1)
    assert set(score.faults()) == {"vsync"}
    assert len(score.vertical_errors()) == 0
