"""Plays generated video through the auto core."""

from functools import cache

from syncsep import AutoSeparator
from syncsep_sim import Adc, Simulation, Trace, Video
from syncsep_sim.generator.score import Score

ADC = Adc(bits=10, full_scale_v=3.0, bottom_v=-1.25)
SD_RATE_HZ = 13.5e6  # tests that share a rate share a compiled core


@cache
def _simulation(core, **parameters):
    return Simulation(core(**parameters))


def trace_of(source, adc=ADC, core=AutoSeparator, **parameters):
    simulation = _simulation(
        core, sample_rate_hz=source.sample_rate_hz, bits=adc.bits, **parameters
    )
    simulation.reset()
    return Trace.join([simulation.feed(adc.convert(volts)) for volts in source.chunks()])


def play(standard="ntsc", *impairments, rate_hz=27e6, adc=ADC, excused=(), **options):
    video = Video(standard, sample_rate_hz=rate_hz, impairments=impairments, **options)
    return Score(video, trace_of(video, adc), excused=excused)


def faults_after(score, time_s, lines):
    """The faults, allowing so many `lines` from `time_s` to follow a change, but no vertical."""
    line_s = score.line_s_at(time_s)
    span = time_s - line_s / 2, time_s + lines * line_s
    verticals = {kind: each for kind, each in score.faults().items() if kind in ("vsync", "field")}
    return Score(score.video, score.trace, excused=[span]).faults() | verticals


def last_format(trace):
    return int(trace.records["lines_per_frame"][-1]), bool(trace.records["interlaced"][-1])
