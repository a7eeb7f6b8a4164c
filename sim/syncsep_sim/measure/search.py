"""Finds the video in a capture whose signals the user has not named."""

from contextlib import suppress
from dataclasses import replace

from ..captures import CaptureError
from ..source.clip import Clip
from ..source.signals import Signals
from .candidates import is_blanking, others, ranked_pairs
from .likeness import COMPOSITE_SCORE, GLANCE_S, video_score
from .pulse_train import EXAMINED_S, SLOW_EXAMINED_S, PulseTrain

TINY_TAPEOUT_BUS = "uo_out"
_ANALOG_BONUS = 1.05  # so that video beats the sync that was separated from it
_FEWEST_FIELD_LINES = 10


def find_signals(clip: Clip, given: Signals, *, wants_pair: bool = False) -> Signals:
    """`given`, with its syncs if the capture has any. With `wants_pair`, H and V come first.

    A design that is too wrong to be found by its timing is found by its pins' names.
    """
    capture = clip.capture
    if given.syncs:
        return given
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
    if len(wires := [name for name in clip.capture.wires if name not in given.picture]) < 2:
        return None
    opening = clip.part(EXAMINED_S)
    trains = {name: train for name in wires if (train := _train(opening, name))}
    hs = {name: each for name, each in trains.items() if each.is_like_h}
    vs = {
        name: _train(clip.part(SLOW_EXAMINED_S), name) or each
        for name, each in trains.items()
        if each.is_like_v
    }
    if not (pairs := ranked_pairs(hs, vs, clip.timebase.sample_s)):
        return None
    (h, v), (every_h, every_v) = pairs[0], zip(*pairs, strict=True)
    for name in wires:
        may_be_sync = name not in trains or not is_blanking(trains[name], hs[h], vs[v])
        if may_be_sync and _score(opening, name) > COMPOSITE_SCORE:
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
    wires = [name for name in capture.wires if name in listed and name not in given.picture]
    scores = {name: _score(middle, name) for name in wires}
    if max(scores.values(), default=0) <= COMPOSITE_SCORE:
        buses = {name: _score(middle.focused([name]), name) for name in capture.buses}
        scores |= {
            name: each for name, each in buses.items() if each > COMPOSITE_SCORE or not wires
        }
    bonuses = {name: 1 if listed[name].is_logic else _ANALOG_BONUS for name in scores}
    best = max(scores, key=lambda name: round(scores[name] * bonuses[name], 2), default=None)
    return (best, scores[best]) if best else (capture.channels[0].name, 0.0)


def _train(clip: Clip, name: str) -> PulseTrain | None:
    """None if it is not a logic signal."""
    with suppress(CaptureError):
        if (pin := clip.pin(name)).is_real:
            pin = clip.channel(name).pin(clip.rate_hz, clip.timebase.start_s)
        return PulseTrain.without_ringing(pin, *clip.timebase.span_s)
    return None


def _score(clip: Clip, name: str) -> float:
    channel = clip.channel(name)
    if channel.is_logic and not ((train := _train(clip, name)) and train.line_s):
        return 0.0  # which a dump shows without being sampled
    return video_score(channel, clip.rate_hz)


def tiny_vga(clip: Clip, given: Signals) -> Signals | None:
    """The pins of a TinyVGA Pmod, if this is a dump of a Tiny Tapeout design."""
    with suppress(CaptureError):
        if clip.capture.bits(TINY_TAPEOUT_BUS) == [*range(7, -1, -1)]:
            return given.on_tiny_vga(TINY_TAPEOUT_BUS)
    return None


def has_both_syncs(clip: Clip, pins: Signals) -> bool:
    """Either way round. As two bits of a DAC, both would change on every line."""
    waves = (clip.pin(name).wave(*clip.timebase.span_s) for name in pins.syncs)
    fewer, more = sorted(len(each.edges_s) for each in waves)
    return 0 < fewer < more / _FEWEST_FIELD_LINES
