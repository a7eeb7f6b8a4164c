"""Finds the video in a capture whose signals the user has not named."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..captures import CaptureError
from ..source.clip import Clip
from ..source.expression import Expression
from ..source.signals import Signals
from .candidates import is_blanking, others, ranked_pairs
from .likeness import COMPOSITE_SCORE, GLANCE_S, video_score
from .pulse_train import EXAMINED_S, SLOW_EXAMINED_S, PulseTrain

TINY_TAPEOUT_BUS = "uo_out"
_ANALOG_BONUS = 1.05  # so that video beats the sync that was separated from it
_FEWEST_FIELD_LINES = 10
FEW_SIGNALS = 64  # of more than these, only those are examined whose activity could be sync's
_LONGEST_LINE_S = 250e-6
_WIDEST_V_DUTY = 0.25


def find_signals(clip: Clip, given: Signals, *, wants_pair: bool = False) -> Signals:
    """`given`, with its syncs if the capture has any. With `wants_pair`, H and V come first.

    A design that is too wrong to be found by its timing is found by its pins' names.
    """
    if given.syncs:
        return given
    capture, clip = clip.capture, clip.after_silence()
    named = given.by_name(capture.wires)
    if wants_pair and named.syncs:
        return named
    if capture.rate_hz and (pair := find_pair(clip, given)):
        return pair
    channel, score = best_channel(clip, given) if capture.rate_hz else (None, 0.0)
    if score <= COMPOSITE_SCORE and named.syncs:
        return named
    if (pmod := tiny_vga(clip, given)) and has_both_syncs(clip, pmod):
        return pmod
    if given.picture:
        is_sync = channel and score > COMPOSITE_SCORE and capture.channel(channel).is_logic
        return replace(given, csync=channel) if is_sync else given
    # Of many channels with no lines, none is worth judging.
    is_likely = score > COMPOSITE_SCORE * wants_pair or len(capture.channels) == 1
    return replace(given, channel=channel) if is_likely else given


def find_pair(clip: Clip, given: Signals) -> Signals | None:
    """The likeliest H and V, unless there is composite sync."""
    if len(wires := _spare_wires(clip, given)) < 2:
        return None
    opening = clip.part(EXAMINED_S)
    busy, pulsed = _lively(opening)
    wires = [name for name in wires if name in busy or name in pulsed]
    trains = {name: train for name in wires if (train := _train(opening, name))}
    hs = {name: each for name, each in trains.items() if each.is_like_h}
    longer = clip.part(SLOW_EXAMINED_S)
    vs = {name: _train(longer, name) or each for name, each in trains.items() if each.is_like_v}
    if not (pairs := ranked_pairs(hs, vs, clip.timebase.sample_s)):
        return None
    (h, v), (every_h, every_v) = pairs[0], zip(*pairs, strict=True)
    for name in filter(busy.__contains__, wires):
        if train := trains.get(name):
            is_plain = opening.channel(name).is_logic and not _has_broad_pulses(train)
            if is_plain or is_blanking(train, hs[h], vs[v]):
                continue
        if _score(opening, name) > COMPOSITE_SCORE:
            return None
    other_hs, other_vs = others(every_h, hs), others(every_v, vs)
    return replace(given, hsync=h, vsync=v, other_hs=other_hs, other_vs=other_vs)


def best_channel(clip: Clip, given: Signals) -> tuple[str, float]:
    """The one that looks most like video, and its score; or else the first.

    A dump's bus is taken only if it is plainly video, and no wire is.
    """
    capture, middle = clip.capture, clip.part(GLANCE_S, 0.5)
    if len(capture.channels) == 1:
        return capture.channels[0].name, 0.0
    listed = {each.name: each for each in capture.channels}
    wires, (busy, _) = [n for n in _spare_wires(clip, given) if n in listed], _lively(middle)
    scores = {name: _score(middle, name) if name in busy else 0.0 for name in wires}
    likely = {name for name, score in scores.items() if score > COMPOSITE_SCORE}
    for name in filter(busy.__contains__, capture.buses):
        # One bit of a DAC that is dumped bit by bit may look like sync.
        if not likely or likely & _bit_names(clip, name):
            score = _score(middle.focused([name]), name)
            if score > COMPOSITE_SCORE or not wires:
                scores[name] = score
    bonuses = {name: 1 if listed[name].is_logic else _ANALOG_BONUS for name in scores}
    best = max(scores, key=lambda name: round(scores[name] * bonuses[name], 2), default=None)
    return (best, scores[best]) if best else (capture.channels[0].name, 0.0)


def _spare_wires(clip: Clip, given: Signals) -> list[str]:
    """Those that are not known to hold the picture."""
    taken = set()
    for each in given.picture:
        for name in Expression.parse(each, clip.capture).names:
            taken |= {name, *_bit_names(clip, name)} if clip.capture.has(name) else set()
    return [name for name in clip.capture.wires if name not in taken]


def _bit_names(clip: Clip, bus: str) -> set[str]:
    return {f"{bus}[{bit}]" for bit in clip.capture.bits(bus)}


def _lively(clip: Clip) -> tuple[set[str], set[str]]:
    """The signals that change often enough to have lines, and those that could be V."""
    every = {*clip.capture.wires, *clip.capture.buses}
    if len(every) <= FEW_SIGNALS or not (activity := clip.capture.activity(clip.timebase)):
        return every, every
    lines = clip.timebase.duration_s / _LONGEST_LINE_S
    busy = {name for name, (changes, _) in activity.items() if changes >= lines}
    pulsed = {
        name
        for name, (changes, duty) in activity.items()
        if changes and (duty is None or min(duty, 1 - duty) < _WIDEST_V_DUTY)
    }
    return busy, pulsed


def _has_broad_pulses(train: PulseTrain) -> bool:
    """As composite sync has, in its vertical. One may be cut off by either end of the time."""
    bounds_s = np.concatenate([[train.start_s], train.wave.edges_s, [train.stop_s]])
    widths_s = np.diff(bounds_s)[train.wave.initial :: 2]
    return bool(len(widths_s) and widths_s.max() > 2 * np.median(widths_s))


def _train(clip: Clip, name: str) -> PulseTrain | None:
    """None if it is not a logic signal."""
    with suppress(CaptureError):
        if (pin := clip.pin(name)).is_real:
            pin = clip.channel(name).pin(clip.rate_hz, clip.timebase.start_s)
        return PulseTrain.without_ringing(pin, *clip.timebase.span_s)
    return None


def _score(clip: Clip, name: str) -> float:
    channel = clip.channel(name)
    if channel.is_logic and not ((train := _train(clip, name)) and _has_narrow_lines(train)):
        return 0.0  # which a dump shows without being sampled
    return video_score(channel, clip.rate_hz)


def _has_narrow_lines(train: PulseTrain) -> bool:
    """Either way up. Those of a counter's bit are too wide for sync."""
    if not (train.line_s and len(train.widths_s)):
        return False
    return bool(np.mean(np.abs(train.widths_s / train.line_s - 0.5) > 0.25) > 0.3)


def tiny_vga(clip: Clip, given: Signals) -> Signals | None:
    """The pins of a TinyVGA Pmod, if this is a dump of a Tiny Tapeout design."""
    capture = clip.capture
    if capture.has(TINY_TAPEOUT_BUS) and capture.bits(TINY_TAPEOUT_BUS) == [*range(7, -1, -1)]:
        return given.on_tiny_vga(TINY_TAPEOUT_BUS)
    return None


def has_both_syncs(clip: Clip, pins: Signals) -> bool:
    """Either way round. As two bits of a DAC, both would change on every line."""
    waves = (clip.pin(name).wave(*clip.timebase.span_s) for name in pins.syncs)
    fewer, more = sorted(len(each.edges_s) for each in waves)
    return 0 < fewer < more / _FEWEST_FIELD_LINES
