"""The host's own sync slicer: the reference that a core is compared with. No core sees it."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats
from ..captures import Channel
from ..scaling import ScaledChannel
from ..trace import Trace, Wave
from .decimation import SMOOTHED, Decimated, LineSyncs, without_pairs
from .pulses import LONGEST_VERTICAL

BLOCK_S = 30e-3
COARSE_S, FINE_S = 0.4e-6, 0.08e-6  # for a point: the first hides chroma, and the second suits HD
_SHORTEST_COARSE_LINE_S = 40e-6
_VERTICAL_INTERVAL = 24  # lines, copy protection included


def sync_of(channel: Channel, rate_hz: float, *, either_way_up: bool = False) -> Wave:
    """Composite sync at half its height, with no delay. A pulse that an end cuts off stops there.

    With `either_way_up`, a logic channel's sync is its rarer level.
    """
    return Trace.join(list(sync_parts(channel, rate_hz, either_way_up=either_way_up)))["sync"]


def sync_parts(channel: Channel, rate_hz: float, *, either_way_up: bool) -> Iterator[Trace]:
    """The same, a part at a time, as the wave named ``sync``."""
    if channel.is_logic and either_way_up:
        highs = sum(np.count_nonzero(chunk) for chunk in channel.chunks())
        channel = channel.inverted() if highs < channel.samples / 2 else channel
    held_s, end_s = np.empty(0), channel.samples / rate_hz
    for edges_s in (_logic_pulses if channel.is_logic else _analog_pulses)(channel, rate_hz):
        # The next part may go on with this one's last pulse.
        joined_s = without_pairs(np.concatenate([held_s, edges_s]), 1, 1e-12)
        held_s = joined_s[-2:]
        yield Trace({"sync": Wave(1, joined_s[:-2])}, end_s)
    yield Trace({"sync": Wave(1, held_s)}, end_s)


def pulses_between(scaled: ScaledChannel, start_s: float, stop_s: float) -> tuple[Floats, Floats]:
    """The start and the width of each sync pulse in a part of `scaled`."""
    rate_hz, first = scaled.rate_hz, max(0, round(start_s * scaled.rate_hz))
    part = scaled.channel.part(first, round(stop_s * rate_hz) - first)
    starts_s, widths_s = sync_of(part, rate_hz, either_way_up=True).pulses()
    return starts_s + first / rate_hz, widths_s


def line_syncs(channel: Channel, rate_hz: float) -> LineSyncs | None:
    """Those of the first block. They may show in noise that breaks up the sliced sync."""
    return _decimate(channel, rate_hz, 0.0, min(BLOCK_S, channel.samples / rate_hz))[1]


def smoothing_s(line_s: float) -> float:
    """The time over which samples are averaged before such lines are sliced."""
    return SMOOTHED * (COARSE_S if line_s > _SHORTEST_COARSE_LINE_S else FINE_S)


def _logic_pulses(channel: Channel, rate_hz: float) -> Iterator[Floats]:
    for spans_s in channel.pin(rate_hz).inverted().spans(0.0, channel.samples / rate_hz):
        yield np.column_stack(spans_s).ravel()


def _analog_pulses(channel: Channel, rate_hz: float) -> Iterator[Floats]:
    start_s, end_s = 0.0, channel.samples / rate_hz
    handed_on_s: Floats = np.empty(0)  # too few to be found again, if the signal ends with them
    while start_s < end_s:
        stop_s = start_s + BLOCK_S if start_s + 1.5 * BLOCK_S < end_s else end_s
        parts, handed_on_s = [handed_on_s], np.empty(0)
        with np.errstate(over="ignore", invalid="ignore"):  # a spike may be the largest float
            decimated, syncs = _decimate(channel, rate_hz, start_s, stop_s)
            if syncs:
                # A vertical is best sliced with lines on both sides, so no block ends in one.
                last_s = syncs.starts_s[-8:][0] - syncs.line_s / 4
                reach_s = min(BLOCK_S / 2, 1.5 * LONGEST_VERTICAL * syncs.line_s)
                edges_s = decimated.edges_s(syncs)
                if stop_s - reach_s < last_s and stop_s < end_s:
                    stop_s, until_s = last_s, min(stop_s, syncs.starts_s[-1] + 1.5 * syncs.line_s)
                    handed_on_s = _between(edges_s, last_s, until_s)
                parts = _slice(channel, rate_hz, edges_s, syncs, start_s, stop_s)
        yield np.concatenate(parts)
        start_s = stop_s


def _decimate(
    channel: Channel, rate_hz: float, start_s: float, stop_s: float
) -> tuple[Decimated, LineSyncs | None]:
    """The signal between those times, at the scale that suits its lines; and their syncs."""
    first, stop = round(start_s * rate_hz), round(stop_s * rate_hz)
    coarse = Decimated(channel, rate_hz, first, stop, COARSE_S)
    syncs = coarse.find_syncs()
    if syncs and not _is_short(syncs) and not coarse.may_skip_lines(syncs):
        return coarse, syncs
    fine = Decimated(channel, rate_hz, first, stop, FINE_S)
    found = fine.find_syncs()
    if not found or (syncs and found.filled <= 0.8 * syncs.filled):
        return coarse, syncs
    # Long lines may have chroma, which only the coarse scale hides.
    return (fine, found) if _is_short(found) or not syncs or _is_short(syncs) else (coarse, syncs)


def _is_short(syncs: LineSyncs) -> bool:
    return syncs.line_s <= _SHORTEST_COARSE_LINE_S


def _slice(
    channel: Channel,
    rate_hz: float,
    edges_s: Floats,
    syncs: LineSyncs,
    start_s: float,
    stop_s: float,
    depth: int = 3,
) -> list[Floats]:
    """The edges, in parts. Wherever `syncs` leaves a gap, another format may be playing."""
    parts = []
    marks_s = np.r_[start_s, syncs.starts_s + 0.75 * syncs.line_s, stop_s].clip(start_s, stop_s)
    is_gap = np.diff(marks_s) > _VERTICAL_INTERVAL * syncs.line_s
    for gap in np.flatnonzero(is_gap & (depth > 0)):
        first_s, last_s = marks_s[gap], marks_s[gap + 1]
        last_s -= syncs.line_s * (last_s < stop_s)
        inner, found = _decimate(channel, rate_hz, first_s, last_s)
        if found:
            parts.append(_between(edges_s, start_s, first_s))
            parts += _slice(
                channel, rate_hz, inner.edges_s(found), found, first_s, last_s, depth - 1
            )
            start_s = last_s
    return [*parts, _between(edges_s, start_s, stop_s)]


def _between(edges_s: Floats, first_s: float, last_s: float) -> Floats:
    return without_pairs(np.clip(edges_s, first_s, last_s), 0, 1e-12)
