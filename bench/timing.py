"""Jitter, lock time and latency."""

import numpy as np

from syncsep import LM1881, AutoSeparator
from syncsep_sim import STANDARDS, Adc, Trace, Video, simulate
from syncsep_sim.generator.impairment import Impairment
from syncsep_sim.generator.score import nearest
from syncsep_sim.impairments import CopyProtection, Hum, Noise
from syncsep_sim.run.grading.lines import Lines

from .page import table

TITLE = "Jitter, lock time and latency"
STARTS = 24
INTERFERENCE = {
    "noise at 40 dB": Noise(40),
    "noise at 20 dB": Noise(20),
    "0.5 V p-p of hum at 60 Hz": Hum(0.5, 60),
    "100 mV p-p of ripple at 8 kHz": Hum(0.1, 8e3),
}


def jitter_row(picture: str, label: str = "none", *added: Impairment) -> tuple[str, ...]:
    video = Video(sample_rate_hz=25e6, picture=picture, duration_s=0.1, impairments=added, seed=1)
    core = AutoSeparator(sample_rate_hz=25e6)
    trace = simulate(core, Adc().convert(video.volts))
    stamp, pin = (
        -nearest(times_s[times_s > 3e-3], video.truth.lines_s) * 1e9
        for times_s in (Lines.of(core, trace).time_s, trace["hsync_n"].falls_s)
    )
    figures = f"{stamp.std():.2f} ns", f"{stamp.mean():+.2f} ns", f"{pin.std():.1f} ns"
    return picture, label, *figures


def delay_rows() -> list[tuple[str, ...]]:
    video = Video(duration_s=0.04)
    truth, codes = video.truth, Adc().convert(video.volts)
    traces = [simulate(core(sample_rate_hz=27e6), codes) for core in (LM1881, AutoSeparator)]
    causes = {
        ("csync_n", "each leading edge"): truth.pulses_s,
        ("hsync_n", "the line's start"): truth.lines_s,
        ("burst_n", "the end of line sync"): truth.lines_s + video.standard.sync_s,
        ("vsync_n", "the start of vertical sync"): truth.verticals_s,
    }

    def delay(trace: Trace, pin: str, causes_s: np.ndarray) -> str:
        if pin not in trace.waves:
            return "no such pin"
        falls_s = trace[pin].falls_s[trace[pin].falls_s > 3e-3]
        return (
            f"{np.median(falls_s - causes_s[np.searchsorted(causes_s, falls_s) - 1]) * 1e6:.2f} µs"
        )

    return [
        (f"`{pin}`", cause, *(delay(trace, pin, causes_s) for trace in traces))
        for (pin, cause), causes_s in causes.items()
    ]


def lock_times_ms(name: str, rate_hz: float, *impairments: Impairment) -> list[float]:
    random, times_ms = np.random.default_rng(1), []
    for seed in range(STARTS):
        start = random.uniform(-25, 15) if seed % 2 else random.uniform(0, STANDARDS[name].lines)
        video = Video(
            name,
            sample_rate_hz=rate_hz,
            start_line=start,
            duration_s=8e-3,
            impairments=impairments,
            seed=seed,
        )
        trace = simulate(AutoSeparator(sample_rate_hz=rate_hz), Adc().convert(video.volts))
        times_ms.append(min(trace["locked"].rises_s, default=np.inf) * 1e3)
    return times_ms


def latency_clocks() -> int:
    step = np.repeat([100, 250, 100], [20, 4980, 20])
    trace = simulate(LM1881(sample_rate_hz=27e6, filter_hz=None), step)
    return round(trace["csync_n"].falls_s[0] * 27e6) - 5000


def measure() -> str:
    jitter = [jitter_row(picture) for picture in ("black", "white", "flash", "bars")]
    jitter += [jitter_row("bars", label, each) for label, each in INTERFERENCE.items()]
    locks = {
        "NTSC, 27 MS/s": lock_times_ms("ntsc", 27e6),
        "NTSC at 14 dB": lock_times_ms("ntsc", 27e6, Noise(14)),
        "NTSC at 8 dB": lock_times_ms("ntsc", 27e6, Noise(8)),
        "NTSC with copy protection": lock_times_ms("ntsc", 27e6, CopyProtection()),
        "VGA, 27 MS/s": lock_times_ms("vga", 27e6),
        "1080i60, 74.25 MS/s": lock_times_ms("1080i60", 74.25e6),
    }
    lock = [(name, f"{np.median(t):.2f} ms", f"{max(t):.2f} ms") for name, t in locks.items()]
    return f"""
The auto core against the generator's true line times, on 100 ms of NTSC at 25 MS/s and 10 bits over
2 V, from 3 ms on. Jitter is the RMS about the mean. The pin moves only on a clock edge, which
accounts for 11.5 ns of its jitter.

{table(["Picture", "Added", "`timestamp` jitter", "Its mean error", "`hsync_n` jitter"], jitter)}

From reset to `locked`, over {STARTS} starting points (seed 1), half of them near a vertical.

{table(["Signal", "Median", "Longest"], lock)}

The delay to each pin's fall, on NTSC bars at 27 MS/s and 10 bits. `odd_even` changes as `vsync_n`
falls.

{table(["Pin", "From", "LM1881", "Auto"], delay_rows())}

With its filter off, the LM1881's `csync_n` follows the input by {latency_clocks()} clocks.
"""
