"""`check`: opens a capture, chooses its signals, judges them, and writes the files."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from syncsep import ParameterError
from syncsep.errors import require_positive, require_text
from syncsep.host.files import check_outputs, replacing

from ..captures.dump import Dump, Variable
from ..formats import format_named
from ..measure.search import find_signals
from ..source.clip import Clip, Given, files_in
from ..source.signals import Signals
from .item import no_video
from .logic.judge import VideoPins, check_logic
from .pictures import compare, difference_path, read_picture, write_png
from .result import Conformance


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
        channel=channel, hsync=hsync, vsync=vsync, de=de, rgb=rgb, tiny_vga=tiny_vga
    )
    if match and not signals.colours:
        raise ParameterError("--match compares colours; give --rgb or --tiny-vga")
    picture, match, junit = (Path(each) if each else None for each in (picture, match, junit))
    if picture and picture.suffix.lower() not in ("", ".png"):
        raise ParameterError(f"cannot draw {picture}; end its name in .png")
    difference = difference_path(picture) if picture and match else None
    check_outputs([picture, difference, junit], [*files_in(capture), *filter(None, [match])])
    wanted = read_picture(match) if match else None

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
    signals = find_signals(clip, signals, wants_pair=wants_pair).resolved(clip.capture)
    frame, jobs = None, {}
    if signals.channel:
        from .single import check_channel  # H and V need not wait for its imports

        jobs = {"channel": signals.channel}
        judged, items, frames = check_channel(
            clip,
            signals.channel,
            expected.limits if expected else None,
            volts_per_unit=volts_per_unit,
            invert=invert,
            draw=bool(picture),
        )
        frame = frames[0]() if frames else None
    elif signals.syncs:
        if picture and not signals.colours:
            raise ParameterError("H and V hold no picture; give --rgb or --tiny-vga")
        pins = VideoPins.of(clip, signals, invert=invert)
        jobs = {"hsync": pins.hsync.name, "vsync": pins.vsync.name}
        jobs |= {"de": pins.de.name} if pins.de else {}
        jobs |= dict(zip(("red", "green", "blue"), signals.colours, strict=False))
        mode = expected.mode if expected else None
        judged, items, frame = check_logic(pins, clip.timebase, mode, draw=bool(picture or match))
    else:
        message = "no H and V were found; give --hsync and --vsync, --tiny-vga or --channel"
        judged, items = "", [no_video(message)]

    if picture and frame is not None:
        write_png(picture, frame)
    if wanted is not None:
        item, differences = compare(frame, wanted)
        items.append(item)
        if difference and differences is not None:
            write_png(difference, differences)
    result = Conformance(
        format=judged,
        nearest=expect is None and bool(judged),
        signals=jobs,
        items=tuple(items),
        strict=strict,
        read_as=clip.capture.kind,
    )
    if junit:
        with replacing(junit) as scratch:
            scratch.write_text(result.to_junit(), encoding="utf-8", newline="\n")
    return result


def _wanted(signals: Signals, wants_pair: bool, is_open: bool, dump: Dump) -> list[Variable]:
    """All that will be read of `dump`, if its declarations are enough to tell; or else none.

    `is_open` if no format is expected.
    """
    wires = [each for each in dump.variables.values() if not each.is_bus]
    named = signals if signals.syncs else signals.by_name(each.name for each in wires)
    if signals.syncs or (named.syncs and wants_pair):
        return [dump.find(name) for name in (*named.syncs, *named.picture)]
    # Composite sync on a pin is chosen before H and V, but a bus is not.
    return wires if named.syncs and is_open else []
