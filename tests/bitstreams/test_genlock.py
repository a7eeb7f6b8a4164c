"""The auto core and the genlock, behind the AD9280: the video comes, and then goes."""

from collections.abc import Callable

import numpy as np
from pytest import approx

from syncsep_sim import Adc, Video
from tests.bitstreams import checks
from tests.support.serial import decode

LOCKED_S, CUT_S, END_S = 0.07, 0.14, 0.31
ERROR_S = (-0.15e-6, 0.15e-6)  # its edges are predicted, so they have no delay


def test_clean_sync_outlasts_the_video(flashed: Callable, monitor: Callable) -> None:
    bench = flashed("icebreaker", "adc", "--core auto --genlock")
    assert bench.clock_hz == 24e6
    video = Video("pal", sample_rate_hz=bench.clock_hz, duration_s=END_S)  # it starts as NTSC
    volts = np.where(np.arange(len(video)) < CUT_S * bench.clock_hz, video.volts, 0)
    trace = bench.run(Adc(bits=8, full_scale_v=10, bottom_v=-5).convert(volts))

    truth, sync, span_s = video.truth, checks.true_sync(video), (LOCKED_S, END_S)
    checks.follows(trace["gen_hsync_n"].falls_s, truth.lines_s, ERROR_S, span_s)
    checks.follows(trace["gen_vsync_n"].falls_s, truth.verticals_s, ERROR_S, span_s)
    checks.follows(trace["gen_csync_n"].falls_s, sync.falls_s, ERROR_S, span_s)
    checks.follows(trace["gen_csync_n"].rises_s, sync.rises_s, ERROR_S, span_s)
    late = truth.verticals_s > LOCKED_S
    assert (
        trace["gen_odd_even"].at(truth.verticals_s[late] + 1e-3).tolist()
        == truth.odd[late].tolist()
    )
    # PAL's burst starts 5.6 µs into the line.
    checks.follows(trace["burst_n"].falls_s, truth.lines_s, (4.7e-6, 7e-6), (LOCKED_S, CUT_S))

    # Half way down the picture, `key` draws only the frame's two sides, with or without video.
    middles_s = truth.lines_s[np.isin(truth.line_numbers, [160, 472]) & (truth.lines_s > LOCKED_S)]
    for line_s in middles_s[middles_s < END_S - 1e-3]:
        starts_s = trace["key"].rises_s - line_s
        pixels = starts_s[(starts_s > 0) & (starts_s < 64e-6)] * 13.5e6 - 132
        assert pixels == approx([44, 672], abs=4)

    assert trace["led_0"].at([0.05, 0.15, 0.305]).tolist() == [0, 1, 0]
    status, lines, _ = monitor(decode(trace["uart_tx"]), "--count 3")
    lines = [line for line in lines if line.startswith("auto: ")]  # the others are of the ADC
    assert lines[0].startswith("auto: 15.")
    assert "625i" in lines[0]
    assert (status, lines[2]) == (1, "auto: no sync, line 21 selected")
