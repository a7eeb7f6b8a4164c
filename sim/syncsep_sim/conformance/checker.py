"""`check`: opens a capture, chooses its signals, judges them, and writes the files."""

from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

from syncsep import ParameterError
from syncsep.errors import require_positive, require_text
from syncsep.host.files import check_outputs, replacing

from ..captures.dump import Dump, Variable
from ..formats import format_named
from ..measure import search
from ..source.clip import Clip, Given, files_in
from ..source.signals import Signals, variables_behind
from .allowing import allowed_items
from .item import no_video
from .logic.judge import Judgement, check_logic
from .logic.pins import VideoPins
from .pictures import PictureFiles
from .result import Conformance

NO_SYNC = "no H and V were found; give --hsync and --vsync, --csync, --tiny-vga or --channel"


def check(
    capture: Given,
    *,
    expect: str | None = None,
    format: str | None = None,
    rate_hz: float | None = None,
    channel: str | None = None,
    hsync: str | None = None,
    vsync: str | None = None,
    rgb: str | Sequence[str] | None = None,
    de: str | None = None,
    tiny_vga: str | None = None,
    signed: bool = False,
    volts_per_unit: float | None = None,
    invert: bool = False,
    start_s: float = 0.0,
    duration_s: float | None = None,
    strict: bool = False,
    picture: Path | str | None = None,
    match: Path | str | None = None,
    junit: Path | str | None = None,
    csync: str | None = None,
    tmds: str | Sequence[str] | None = None,
    allow: str | Iterable[str] = (),
) -> Conformance:
    """Judge the video in `capture` against the format `expect`, or else the nearest.

    `capture` is a file, a `Capture`, or a NumPy array of samples at `rate_hz`.

    The arguments are the options of ``syncsep check``. Video that is wrong gives a result that has
    not `passed`. A capture that cannot be read raises `CaptureError`, and a bad argument
    `ParameterError`.
    """
    require_positive(volts_per_unit=volts_per_unit)
    require_text(expect=expect)
    expected = None if expect is None else format_named(expect)
    signals = Signals.named(
        channel=channel,
        hsync=hsync,
        vsync=vsync,
        csync=csync,
        de=de,
        rgb=rgb,
        tmds=tmds,
        tiny_vga=tiny_vga,
    )
    allowed, inputs = allowed_items(allow), files_in(capture)
    picture, match, junit = (Path(each) if each else None for each in (picture, match, junit))
    check_outputs([junit], [*inputs, *filter(None, [match])])
    files = PictureFiles(picture, match, [*inputs, *filter(None, [junit])])

    wants_pair = bool(signals.picture or (expected and not expected.is_composite))
    clip = Clip.open(
        capture,
        format=format,
        rate_hz=rate_hz,
        signed=signed,
        start_s=start_s,
        duration_s=duration_s,
        wanted=partial(_wanted, signals, wants_pair, expect is None),
    )
    signals = _choose(clip, signals, wants_pair).resolved(clip.capture)
    draw, names = bool(picture or match), {}
    if signals.channel:
        from .single import check_channel  # H and V need not wait for its imports

        judged = check_channel(
            clip,
            signals.channel,
            expected.limits if expected else None,
            volts_per_unit=volts_per_unit,
            invert=invert,
            draw=draw,
        )
        names = {"channel": signals.channel}
    elif signals.syncs or signals.de:
        pins = VideoPins.of(clip, signals, invert=invert)
        if draw and not pins.colours:
            raise ParameterError("the syncs hold no picture; give --rgb or --tiny-vga")
        names, mode = pins.names, expected.mode if expected else None
        judged = check_logic(pins, clip.timebase, mode, draw=draw)
    else:
        judged = Judgement("", [no_video(NO_SYNC)])

    result = Conformance(
        format=judged.format,
        nearest=judged.is_nearest,
        signals=names,
        items=(*judged.items, *filter(None, [files.take(judged.frames)])),
        strict=strict,
        read_as=clip.capture.kind,
        capture=inputs[0].name if inputs else "",
        allowed=allowed,
        modeline=judged.modeline,
    )
    if junit:
        with replacing(junit) as scratch:
            text = result.to_junit(junit.with_suffix("").as_posix())
            scratch.write_text(text, encoding="utf-8", newline="\n")
    return result


def _choose(clip: Clip, given: Signals, wants_pair: bool) -> Signals:
    """In a Tiny Tapeout dump, it is the chip's pins that count, and not a wire inside it."""
    if given.syncs or not (pmod := search.tiny_vga(clip, given)):
        return search.find_signals(clip, given, wants_pair=wants_pair)
    if search.has_both_syncs(clip, pmod):
        return pmod
    found = search.find_signals(clip, given, wants_pair=wants_pair)
    return pmod if found.hsync and not given.picture else found


def _wanted(signals: Signals, wants_pair: bool, is_open: bool, dump: Dump) -> list[Variable]:
    """All that will be read of `dump`, if its declarations are enough to tell; or else none.

    `is_open` if no format is expected.
    """
    if signals.syncs:
        return [
            v for name in (*signals.syncs, *signals.picture) for v in variables_behind(name, dump)
        ]
    wires = [each for each in dump.variables.values() if not each.is_bus]
    pins = [each for each in dump.declarations if each.name == search.TINY_TAPEOUT_BUS]
    named = signals.by_name(each.name for each in wires)
    if named.syncs and wants_pair:
        return _wanted(named, wants_pair, is_open, dump) + pins
    # Composite sync on a pin is chosen before H and V, but a bus is not.
    return wires + pins if named.syncs and is_open else []
