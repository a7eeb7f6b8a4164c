"""What must be on a board's pins, by the LM1881's datasheet and the video's own timing."""

import numpy as np
from pytest import approx

from syncsep_sim import Trace, Video, Wave
from syncsep_sim.arrays import Floats

SETTLED_S = 1e-3  # for the PLL, the reset and the clamp
REPORT_S = 0.1
LOGIC_DELAY_S = 0.75e-6  # 9 clocks at the slowest rate
ADC_DELAY_S = 1.5e-6  # with the AD9280's pipeline and the 500 kHz filter
#: The datasheet's least, typical and most, at 680 kΩ.
VERTICAL_S = (190e-6, 230e-6, 300e-6)
BURST_S = (2.5e-6, 4e-6, 4.7e-6)
DEFAULT_DELAY_S = (32e-6, 65e-6, 90e-6)
SYNC_S, BROAD_S = 4.7e-6, 27.1e-6  # NTSC's


def true_sync(video: Video) -> Wave:
    levels = np.asarray(video.sync_n, int)
    return Wave(levels[0], (np.flatnonzero(np.diff(levels)) + 1) / video.sample_rate_hz)


def follows(
    times_s: Floats, causes_s: Floats, within_s: tuple[float, float], span_s: tuple[float, float]
) -> None:
    """In `span_s`, each cause has one of `times_s` so long after it, and there are no others."""
    start_s, end_s = span_s
    causes_s = causes_s[(causes_s > start_s) & (causes_s < end_s - within_s[1])]
    assert len(causes_s)
    times_s = times_s[
        (times_s >= causes_s[0] + within_s[0]) & (times_s <= causes_s[-1] + within_s[1])
    ]
    assert len(times_s) == len(causes_s)
    delays_s = times_s - causes_s
    assert within_s[0] <= delays_s.min() <= delays_s.max() <= within_s[1]


def widths_s(wave: Wave, level: int = 0) -> Floats:
    starts_s, widths = wave.pulses(level)
    assert (starts_s > SETTLED_S).any()
    return widths[starts_s > SETTLED_S]


def within_limits(times_s: Floats, limits_s: tuple[float, float, float]) -> None:
    """A part may be anywhere between the limits, but gateware should be near the typical."""
    least_s, typical_s, most_s = limits_s
    assert least_s <= times_s.min() <= times_s.max() <= most_s
    assert times_s == approx(typical_s, rel=0.03)


def lm1881_edges(trace: Trace, video: Video, *, delay_s: float) -> None:
    """Where the chip's four outputs change, for NTSC. `delay_s` is the most that they may lag."""
    sync, truth, span_s = true_sync(video), video.truth, (SETTLED_S, trace.end_s)
    follows(trace["csync_n"].falls_s, sync.falls_s, (0, delay_s), span_s)
    follows(trace["csync_n"].rises_s, sync.rises_s, (0, delay_s), span_s)
    follows(trace["burst_n"].falls_s, sync.rises_s, (0, delay_s), span_s)
    # Vertical begins as the first broad pulse ends, and odd/even changes with it.
    serrations_s = truth.verticals_s + BROAD_S
    follows(trace["vsync_n"].falls_s, serrations_s, (0, delay_s), span_s)
    follows(trace["odd_even"].edges_s, serrations_s[1:], (0, delay_s), span_s)
    assert trace["odd_even"].at(truth.verticals_s + 1e-3).tolist() == truth.odd.tolist()


def lm1881_widths(trace: Trace) -> None:
    within_limits(widths_s(trace["vsync_n"]), VERTICAL_S)
    within_limits(widths_s(trace["burst_n"]), BURST_S)


def line_outputs(trace: Trace, video: Video, line: int, *, delay_s: float) -> None:
    """`hsync_n` and `selected` for NTSC, once a frame has been counted."""
    truth = video.truth
    span_s = (truth.verticals_s[2] + 1e-4, trace.end_s)
    follows(trace["hsync_n"].falls_s, truth.lines_s, (0, delay_s), span_s)
    assert widths_s(trace["hsync_n"]) == approx(SYNC_S, abs=0.1e-6)
    chosen_s = truth.lines_s[np.isin(truth.line_numbers, [line, line + 263])]
    follows(trace["selected"].rises_s, chosen_s, (0, delay_s), span_s)
    assert widths_s(trace["selected"], 1) == approx(video.standard.line_s, rel=0.01)


def leds(trace: Trace, video: Video) -> None:
    """The first lights once sync has been reported, and the second then shows field 1."""
    assert (trace["led_0"].initial, trace["led_1"].initial) == (0, 0)
    assert trace["led_0"].edges_s == approx([REPORT_S], abs=1e-3)
    times_s = video.truth.verticals_s + 1e-3
    lit = video.truth.odd & (times_s > REPORT_S)
    assert lit.any()
    assert trace["led_1"].at(times_s).tolist() == lit.tolist()
