"""Puts the items of separate H and V together."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...captures import CaptureError
from ...captures.pin import Pin, Timebase
from ...formats.catalogue import MODES
from ...formats.mode import Mode
from ...measure.scan import FEWEST_LINES, SyncScan
from ...source.clip import Clip
from ...source.signals import Signals, joined_names
from ..item import Item, ambiguity, no_video, other_format, unmeasured
from ..unknowns import unknowns_item
from .area import Porches, blanking_item, de_items
from .horizontal import horizontal_items
from .nearest import lookalikes, nearest_mode
from .pixel_clock import PixelClock, fit_clock, picture_spans
from .screen import Screen
from .vertical import length_item, run_for, vertical_items


@dataclass(frozen=True, kw_only=True)
class VideoPins:
    """`colours` has none, or red, green and blue, each with its highest bits first."""

    hsync: Pin
    vsync: Pin
    de: Pin | None
    colours: list[list[Pin]]

    @classmethod
    def of(cls, clip: Clip, signals: Signals, *, invert: bool) -> "VideoPins":
        hsync, vsync = (_one_bit(clip.pin(name)) for name in signals.syncs)
        return cls(
            hsync=hsync.inverted() if invert else hsync,
            vsync=vsync.inverted() if invert else vsync,
            de=None if signals.de is None else _one_bit(clip.pin(signals.de)),
            colours=[[clip.pin(n) for n in joined_names(colour)] for colour in signals.colours],
        )

    @property
    def colour_pins(self) -> list[Pin]:
        return [pin for colour in self.colours for pin in colour]

    @property
    def picture_pins(self) -> list[Pin]:
        return [*filter(None, [self.de]), *self.colour_pins]


@dataclass(frozen=True)
class _Judged:
    """`likeness` counts what the picture has of the mode: its height, and its pixels."""

    screen: Screen
    items: list[Item]
    likeness: int

    @property
    def fails(self) -> bool:
        return any(each.verdict == "fail" for each in self.items)


def check_logic(
    pins: VideoPins, timebase: Timebase, mode: Mode | None, *, draw: bool
) -> tuple[str, list[Item], np.ndarray | None]:
    """The name of the mode, which is the nearest if `mode` is None; the items; and the picture."""
    scan = SyncScan.of(pins.hsync, pins.vsync, timebase)
    if not scan or len(scan.v.starts_s) > len(scan.h.starts_s) / 2:
        reason = _swapped(pins) if scan else _why_no_lines(pins, timebase, mode)
        return mode.name if mode else "", [no_video(reason)], None

    spans_s = picture_spans(scan, pins.picture_pins)
    judged = (
        _judge_expected(pins, scan, mode, spans_s) if mode else _judge_nearest(pins, scan, spans_s)
    )
    items, screen = judged.items, judged.screen
    if not timebase.sample_s:
        every = [pins.hsync, pins.vsync, *pins.picture_pins]
        items.append(unknowns_item(every, scan.begin_s, timebase.stop_s))
    return screen.mode.name, items, screen.picture(pins.colours) if draw and pins.colours else None


def _judge_expected(pins: VideoPins, scan: SyncScan, mode: Mode, spans_s: Floats) -> _Judged:
    """A sound design of another mode still fails, but is counted in that mode's pixels."""
    judged = _judge(pins, scan, mode, fit_clock(scan, mode, spans_s))
    if not judged.fails or (other := _judge_nearest(pins, scan, spans_s)).fails:
        return judged
    found = other.screen
    if found.clock.is_counted and not mode.television:
        judged = _judge(pins, scan, mode, found.clock)
    judged.items.insert(0, other_format(found.mode.name, mode.name))
    return judged


def _judge_nearest(pins: VideoPins, scan: SyncScan, spans_s: Floats) -> _Judged:
    """Where H and V alone would fit several modes, the picture may tell them apart."""
    nearest = nearest_mode(scan, spans_s)
    best, doubts = _judge(pins, scan, nearest, fit_clock(scan, nearest, spans_s)), []
    for mode, mistake in lookalikes(nearest).items():
        other = best
        if (mode.h.active, mode.v.active) != (nearest.h.active, nearest.v.active):
            other = _judge(pins, scan, mode, fit_clock(scan, mode, spans_s))
        if other.likeness > best.likeness:
            return other
        if other.likeness == best.likeness:
            doubts.append(f"{mode.name} {mistake}")
    if doubts:
        best.items.insert(0, ambiguity(nearest.name, doubts))
    return best


def _judge(pins: VideoPins, scan: SyncScan, mode: Mode, clock: PixelClock) -> _Judged:
    screen = Screen(scan, mode, clock)
    porches = Porches(screen)
    de = de_items(screen, pins.de, porches) if pins.de else []
    if pins.colours:
        blanking = blanking_item(screen, pins.colour_pins, None if pins.de else porches)
    else:
        blanking = unmeasured("picture in the blanking", "give --rgb", "black")
    h_porches, v_porches = porches.items(_why_no_porch(pins, screen))
    items = [
        length_item(scan, mode, screen.frame_lines is not None),
        *horizontal_items(scan, mode, clock),
        *h_porches,
        *vertical_items(scan, mode, clock, porches.first_row),
        *v_porches,
        *de,
        blanking,
    ]
    return _Judged(screen, items, porches.has_height + clock.fits_picture)


def _one_bit(pin: Pin) -> Pin:
    if pin.is_real:
        raise CaptureError(f"{pin.name!r} is a real variable; name a logic signal")
    if pin.width > 1:
        raise CaptureError(f"{pin.name!r} has {pin.width} bits; name one, such as '{pin.name}[0]'")
    return pin


def _swapped(pins: VideoPins) -> str:
    return f"{pins.vsync.name} pulses too often for V; check that H and V are not swapped"


def _why_no_lines(pins: VideoPins, timebase: Timebase, mode: Mode | None) -> str:
    hsync, span = pins.hsync, (timebase.start_s, timebase.stop_s)
    if len(pins.vsync.wave(*span).rises_s) > 2 * FEWEST_LINES:
        return _swapped(pins)
    if not len(hsync.wave(*span).edges_s):
        is_unknown = hsync.first_unknown_s(span[1] - (span[1] - span[0]) / 100, span[1]) is not None
        if is_unknown:
            return f"{hsync.name} is X or Z; check that the design is reset"
    mode = mode or MODES["640x480@60"]
    needed_s = 2.02 * mode.fields * mode.field_lines * mode.line_s
    advice = "check the clock and the reset"
    if span[1] - span[0] < needed_s:
        advice += f", and for {mode.name} {run_for(needed_s, timebase.sample_s)}"
    return f"{hsync.name} has too few pulses for H; {advice}"


def _why_no_porch(pins: VideoPins, screen: Screen) -> str:
    if not (pins.de or pins.colours):
        return "give --de or --rgb"
    if screen.frame_lines is None:
        return "there is no whole frame"
    if pins.de:
        return "DE has no whole pulse or frame"
    return "what is lit is not the size of the picture; give --de"
