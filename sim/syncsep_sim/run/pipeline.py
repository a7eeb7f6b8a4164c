"""`analyse`: opens a capture, chooses a channel, plays it, and measures the result."""

import math
import os
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import BinaryIO, Literal, TypedDict, Unpack

import numpy as np

import syncsep
from syncsep import LM1881, AutoSeparator, ParameterError
from syncsep.errors import require_positive
from syncsep.host.files import check_outputs
from syncsep.ports import Input

from ..captures import Channel
from ..captures.binary import RAW_FORMATS
from ..captures.stream import is_pipe, open_stream
from ..engines import EngineName
from ..engines.recipes import built
from ..measure.adc_faults import AdcFault, adc_fault
from ..measure.search import find_signals
from ..measure.slicing import sync_parts
from ..scaling import ScaledChannel
from ..source.clip import Clip, Given, files_in
from ..source.signals import Signals
from ..spool import Spool
from ..threads import meanwhile
from ..trace import Trace, Wave
from .grading.adc_hints import adc_hint
from .grading.assessment import assess
from .grading.findings import Findings
from .grading.hints import hints
from .live import LiveSamples
from .pairing import Pair
from .parts.adapter import Adapter
from .parts.data import DataAdapter
from .parts.digitizer import DigitizerAdapter
from .parts.genlock import GenlockAdapter, GenlockSettings
from .playback import Playback
from .report import Origin, Report

CoreName = Literal["lm1881", "auto"]

FILTERED_FROM_HZ = 2e6  # a slower capture is played without the LM1881's filter
REPORTED_S = 1.0  # of a stream that may never end


class Settings(TypedDict, total=False):
    """The parameters of `LM1881` that the capture does not decide."""

    rset_ohms: float
    filter_hz: float | None
    threshold_v: float
    v1_s: float
    v2_s: float
    vertical_s: float
    burst_s: float
    gap_s: float


def analyse(
    capture: Given,
    *,
    core: CoreName = "lm1881",
    format: str | None = None,
    rate_hz: float | None = None,
    channel: str | None = None,
    hsync: str | None = None,
    vsync: str | None = None,
    tiny_vga: str | None = None,
    signed: bool = False,
    volts_per_unit: float | None = None,
    invert: bool = False,
    start_s: float = 0.0,
    duration_s: float | None = None,
    bits: int = 12,
    genlock: bool | GenlockSettings = False,
    video: Path | str | BinaryIO | None = None,
    white_v: float | None = None,
    notch: Literal["ntsc", "pal"] | None = None,
    pixels: int | None = None,
    top: int | None = None,
    height: int | None = None,
    left: int | None = None,
    colour: str | None = None,
    setup: bool = False,
    hue: float | None = None,
    saturation: float | None = None,
    trap_hz: float | None = None,
    keep_time: bool = False,
    must_read: Collection[str] = (),
    engine: EngineName | None = None,
    progress: Callable[[int, int], object] = lambda played, samples: None,
    **settings: Unpack[Settings],
) -> Report:
    """Play `capture` through the gateware, one sample a clock, and report what it found.

    `capture` is a file, a `Capture`, or a NumPy array of samples at `rate_hz`.

    The arguments are the options of ``syncsep run``, and `settings` go to `LM1881`. `progress` is
    told how many samples have been played, and of how many. `video` is written as it plays; it
    may be an open file, and the report on a live stream then covers only its first second.
    `genlock` is True, or a dict of its settings. A capture that is too slow for a data service in
    `must_read` is refused before it plays.

    A capture that cannot be read raises `CaptureError`, and a bad argument `ParameterError`. One
    with no video in it gives a report whose `video` is None.
    """
    _check_core(core, settings)
    require_positive(volts_per_unit=volts_per_unit, bits=bits, white_v=white_v, pixels=pixels)
    picture: dict[str, object] = {"notch": notch, "colour": colour, "setup": setup or None}
    picture |= {"pixels": pixels, "top": top, "height": height, "left": left}
    picture |= {"hue": hue, "saturation": saturation, "trap_hz": trap_hz}
    _check_video(core, video, white=white_v, keep_time=keep_time or None, **picture)
    video = Path(video) if video and isinstance(video, str | os.PathLike) else video or None
    adapters: list[Adapter] = [DataAdapter(must_read)]
    if genlock is not False:
        adapters.append(GenlockAdapter({} if genlock is True else genlock))
    if video:
        adapters.append(DigitizerAdapter(video, white_v, keep_time=keep_time, **picture))
    signals = Signals.named(channel=channel, hsync=hsync, vsync=vsync, tiny_vga=tiny_vga)
    inputs = tuple(each.absolute() for each in files_in(capture))
    check_outputs([video] if isinstance(video, Path) else [], inputs)

    reading = partial(Clip.open, format=format, rate_hz=rate_hz, signed=signed)
    reading = partial(reading, start_s=start_s, duration_s=duration_s)
    with ExitStack() as opened:
        given, live, silent = capture, None, 0
        if inputs and is_pipe(path := files_in(capture)[0]) and format in RAW_FORMATS and rate_hz:
            require_positive(rate_hz=rate_hz, duration_s=duration_s)
            stream = opened.enter_context(open_stream(path))
            given, live = stream.copy, LiveSamples(stream, format, rate_hz, start_s, duration_s)
            if video and not signals.syncs:
                silent = live.read_the_lead()
            else:  # there is nothing to show until the end
                live.read_all()

        clip = reading(given)
        clip.check_rate()
        signals = find_signals(clip, signals).resolved(clip.capture)
        clip = clip.focused(names := signals.syncs or [clip.capture.channels[0].name])
        chosen, pair, lag = _choose(clip, names, signals, core, engine, invert=invert)
        lead = chosen.part(silent, chosen.samples)
        scaled = ScaledChannel.of(lead, clip.rate_hz, bits=bits, volts_per_unit=volts_per_unit)
        scaled = replace(scaled, channel=chosen.shared())
        playback = Playback(_make_core(core, scaled, bits, settings), scaled, engine, progress, lag)
        if live and not live.has_ended:
            endless = not isinstance(video, Path)
            more = live.rest(keep=True, more_s=REPORTED_S if endless else math.inf, invert=invert)
            outputs = _play(playback, adapters, more, live.rest(keep=False, invert=invert))
            whole = (clip := reading(given)).channel(names[0])
            scaled = replace(scaled, channel=(whole.inverted() if invert else whole).shared())
            playback = replace(playback, scaled=scaled)
            sync = Spool(_sync_of(playback))
        else:
            with meanwhile(Spool, _sync_of(playback)) as slicing:
                outputs, sync = _play(playback, adapters), slicing.result()

    findings = assess(playback.core, scaled, outputs, sync, partial(_chip_sync, bits, engine))
    fault = None if pair else _adc_fault(clip, names[0], findings, invert=invert)
    advice = [adc_hint(fault)] if fault else [*findings.hints, *hints(findings, scaled)]
    findings = replace(findings, hints=tuple(advice))
    findings = pair.described(findings) if pair else findings
    members = dict(vars(findings))
    for adapter in adapters:
        members |= adapter.report(playback, outputs, findings)
    if video and getattr(members.get("data"), "aspect_ratio", None) == "16:9":
        wide = "its WSS says 16:9, but the video file says 4:3; give ffmpeg -aspect 16:9"
        members["hints"] = (*members["hints"], wide)
    origin = Origin(
        playback=playback,
        outputs=outputs,
        title=Path(capture).name if isinstance(capture, str | Path) else chosen.name,
        threshold_v=settings.get("threshold_v", 0.070),
        inputs=inputs,
    )
    return Report(**members, read_as=clip.capture.kind, _origin=origin)


def _choose(
    clip: Clip,
    names: Sequence[str],
    signals: Signals,
    core: CoreName,
    engine: EngineName | None,
    *,
    invert: bool,
) -> tuple[Channel, Pair | None, int]:
    """The channel to play. If it is made of H and V, those, and the samples by which it lags."""
    channels = [each.inverted() if invert else each for each in map(clip.channel, names)]
    if len(channels) == 1:  # the auto core's logic input takes sync either way up
        return channels[0].as_logic() if core == "auto" else channels[0], None, 0
    h, v = (each.thresholded(clip.rate_hz) for each in channels)
    pair, combiner = Pair(h, v, signals), built(syncsep.SyncCombiner, sample_rate_hz=clip.rate_hz)
    return pair.combined(combiner, engine), pair, combiner.latency


def _sync_of(playback: Playback) -> Iterator[Trace]:
    """As the host slices it."""
    scaled, either_way_up = playback.scaled, isinstance(playback.core, AutoSeparator)
    return sync_parts(scaled.channel, scaled.rate_hz, either_way_up=either_way_up)


def _play(
    playback: Playback,
    adapters: list[Adapter],
    more: Iterable[np.ndarray] = (),
    unrecorded: Iterable[np.ndarray] = (),
) -> Spool:
    """The outputs of the core and its parts."""
    with ExitStack() as running:
        parts = [
            part for each in adapters if (part := running.enter_context(each.attach(playback)))
        ]
        design = (
            built(syncsep.Peripheral, playback.core, parts=parts, line_select=False)
            if parts
            else None
        )
        return playback.play(
            design,
            unwatched=[name for each in adapters for name in each.unwatched],
            tap=next((each.tap for each in adapters if each.tap), None),
            more=more,
            unrecorded=unrecorded,
        )


def _adc_fault(clip: Clip, name: str, findings: Findings, *, invert: bool) -> AdcFault | None:
    """In the file's own codes, since inverting them hides their bits."""
    channel = clip.channel(name)
    if clip.capture.has(name) and (bus := clip.capture.bits(name)):
        channel = replace(channel, bits=len(bus))
    has_fields = bool(findings.segments and findings.video and findings.video.field_hz)
    return adc_fault(channel, clip.rate_hz, invert=invert, has_fields=has_fields)


def _check_core(core: str, settings: Settings) -> None:
    if core not in ("lm1881", "auto"):
        raise ParameterError(f"core must be 'lm1881' or 'auto', not {core!r}")
    for name in settings:
        if name not in Settings.__annotations__:
            raise TypeError(f"analyse() got an unexpected keyword argument {name!r}")
        if core == "auto":
            raise ParameterError(f"the auto core has no settings; leave out {name}")


def _check_video(core: str, video: object, **settings: object) -> None:
    if video and core != "auto":
        raise ParameterError("only the auto core gives video; add --core auto")
    if not video and (name := next((n for n in settings if settings[n] is not None), None)):
        flag = name.removesuffix("_hz").replace("_", "-")
        raise ParameterError(f"--{flag} is a setting of the digitizer; add --video")


def _chip_sync(bits: int, engine: EngineName | None, scaled: ScaledChannel) -> Wave:
    """The composite sync of an LM1881 with its usual settings."""
    try:
        core = _make_core("lm1881", scaled, bits, {})
    except ParameterError:  # the signal is outside its range, so it gives no sync
        return Wave(1, np.empty(0))
    return Playback(core, scaled, engine).play().between()["csync_n"]


def _make_core(
    core: CoreName, scaled: ScaledChannel, bits: int, settings: Settings
) -> LM1881 | AutoSeparator:
    rate_hz = scaled.rate_hz
    input: Input = "logic" if scaled.channel.is_logic else "adc"
    if core == "auto":
        return built(AutoSeparator, sample_rate_hz=rate_hz, input=input, bits=bits)
    if rate_hz < FILTERED_FROM_HZ:
        settings = {"filter_hz": None, **settings}
    full_scale_v = scaled.adc.full_scale_v
    return built(
        LM1881,
        sample_rate_hz=rate_hz,
        input=input,
        bits=bits,
        full_scale_v=full_scale_v,
        **settings,
    )
