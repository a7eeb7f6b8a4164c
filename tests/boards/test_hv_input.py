import numpy as np
from pytest import approx

from syncsep_boards.top import Design, Top
from syncsep_sim import simulate
from tests.support.hv import Port


def test_each_pin_reaches_the_core():
    port = Port(line=64, h_width=5, v_width=192, halves=625, start=640, v_high=True)
    top = Top(Design(input="hv"), clock_hz=1e6)
    trace = simulate(top, port.samples(900), engine="amaranth")
    assert np.diff(trace["csync_n"].falls_s)[:5] == approx(64e-6)
    assert trace["vsync_n"].falls_s == approx([640e-6 + 65e-6], abs=15e-6)
