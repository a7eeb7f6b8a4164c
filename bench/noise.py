"""Errors against the signal-to-noise ratio."""

from concurrent.futures import ProcessPoolExecutor

from matplotlib.figure import Figure

from syncsep import LM1881, AutoSeparator
from syncsep_sim import Adc, AnalogLM1881, Video, simulate
from syncsep_sim.generator.score import Score
from syncsep_sim.impairments import Noise

from .page import PAGE, table

TITLE = "Errors against noise"
SNRS_DB = [32, 29, 26, 23, 20, 17, 14, 12, 10, 8, 6, 4]
NAMES = ["Analog LM1881 model", "LM1881 core", "Auto core"]
RATE_HZ, DURATION_S = 27e6, 0.2


def errors(snr_db: float) -> list[tuple[float, int]]:
    """For each of `NAMES`: wrong line edges per line, and wrong verticals and fields."""
    video = Video(
        sample_rate_hz=RATE_HZ, duration_s=DURATION_S, impairments=[Noise(snr_db)], seed=1
    )
    codes = Adc(full_scale_v=4.0, bottom_v=-1.7).convert(video.volts)
    traces = [
        AnalogLM1881().run(video.volts, RATE_HZ),
        simulate(LM1881(sample_rate_hz=RATE_HZ, full_scale_v=4.0), codes),
        simulate(AutoSeparator(sample_rate_hz=RATE_HZ), codes),
    ]
    results = []
    for trace in traces:
        score, truth = Score(video, trace), video.truth
        edges = (
            ("hsync_n", truth.lines_s) if "locked" in trace.waves else ("csync_n", truth.pulses_s)
        )
        rate = len(score.edge_errors(*edges)) / score.counts(truth.lines_s).sum()
        results.append((rate, len(score.vertical_errors()) + len(score.field_errors())))
    return results


def measure() -> str:
    with ProcessPoolExecutor() as pool:
        results = list(pool.map(errors, SNRS_DB))

    figure = Figure(figsize=(8, 4), layout="constrained")
    axes = figure.subplots()
    for name, column, marker in zip(NAMES, zip(*results, strict=True), "s^o", strict=True):
        axes.plot(SNRS_DB, [rate for rate, _ in column], marker=marker, label=name, clip_on=False)
    axes.set_yscale("symlog", linthresh=1e-3, linscale=0.5)
    axes.set(xlabel="SNR (dB)", ylabel="missed and extra edges per line", ylim=(0, None))
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(PAGE.with_name("noise.png"), dpi=100)

    rows = [
        (f"{snr_db} dB", *(f"{rate:.2g} / {fields}" for rate, fields in row))
        for snr_db, row in zip(SNRS_DB, results, strict=True)
    ]
    return f"""
{DURATION_S * 1e3:g} ms of NTSC bars with white noise (seed 1), at 27 MS/s and 10 bits over 4 V.
SNR is 714 mV over the unfiltered noise's RMS. An edge more than 1 % of a line from its place counts
twice, as missed and as extra. The LM1881 is judged on `csync_n`, and the auto core on `hsync_n`,
from 3 ms on.

![Errors per line against SNR](noise.png)

Errors per line / wrong verticals and fields, in 12 fields:

{table(["SNR", *NAMES], rows)}
"""
