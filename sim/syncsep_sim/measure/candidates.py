"""Ranks H and V among a capture's channels.

Each possible pair has a cost, and the least wins. A width or a rate that is e times too large or
too small costs 1, and the other costs are on that scale.
"""

import heapq
import math
from collections.abc import Iterable
from itertools import product

import numpy as np

from syncsep.standards.formats import NTSC, PAL, format_like

from ..captures.capture import RINGING_S
from ..source.signals import is_sync_name
from .pulse_train import PulseTrain

FIELD_HZ = (23.0, 90.0)  # from film's to a fast monitor's
FIELD_LINES = (200.0, 1300.0)
H_DUTY, V_LINES = (0.04, 0.1), (2.0, 6.0)  # of sync, where no standard says
CRTC_V_LINES = 16.0  # a 6845's, in CGA, MDA and many home computers
NARROWEST_DUTY = 0.012  # of any standard's H
HOLDS_SYNC = 1.0  # it has a porch on each side of another H, as blanking does
NAME_COSTS = {True: -2.0, None: 0.0, False: 1.5}  # they outweigh a wrong width, but not a carry's
UNLOCKED = 1.5  # the field is not a steady number of half lines
NO_STANDARD = 0.5
ONE_PULSE = 3.0  # as a reset has
BLANKING_LINES = 10  # at least, in a vertical blanking interval
SHORTLIST = 24  # of H and of V: only so many are tried in every pair
V_WIDTH_S = (30e-6, 400e-6)  # `V_LINES`, of any usual line


def ranked_pairs(
    hs: dict[str, PulseTrain], vs: dict[str, PulseTrain], sample_s: float
) -> list[tuple[str, str]]:
    """The names of each H and V, from the likeliest on. Of equals, the first in the file."""
    step_s = max(sample_s, RINGING_S)
    h_names, v_names = (
        {name: NAME_COSTS[is_sync_name(name, axis)] for name in trains}
        for axis, trains in (("h", hs), ("v", vs))
    )

    def cost(h: str, v: str) -> float:
        return h_names[h] + v_names[v] + _timing_cost(hs[h], vs[v], step_s)

    some_hs, some_vs = list(hs), list(vs)
    if len(hs) * len(vs) > SHORTLIST**2:  # each H is tried with a few V, then each V with a few H
        few_vs = heapq.nsmallest(3, vs, lambda v: v_names[v] + _cost_alone(vs[v]))
        some_hs = heapq.nsmallest(SHORTLIST, hs, lambda h: min(cost(h, v) for v in few_vs))
        some_vs = heapq.nsmallest(SHORTLIST, vs, lambda v: min(cost(h, v) for h in some_hs[:2]))
    holders = {h for h in some_hs if any(_has_porches(hs[h], inner) for inner in hs.values())}
    pairs = ((h, v) for h, v in product(some_hs, some_vs) if h != v)
    return sorted(pairs, key=lambda pair: round(cost(*pair) + HOLDS_SYNC * (pair[0] in holders), 2))


def _cost_alone(v: PulseTrain) -> float:
    """Of a V, whatever the H."""
    fields_s = np.diff(v.verticals_s[:, 0])
    rate = _outside(1 / float(fields_s.mean()), FIELD_HZ) if len(fields_s) else ONE_PULSE
    return rate + _outside(_vertical_s(v), V_WIDTH_S)


def _timing_cost(h: PulseTrain, v: PulseTrain, step_s: float) -> float:
    """Their edges are known to `step_s`."""
    assert h.line_s
    cost = 0.0
    fields, raster = np.diff(v.verticals_s[:, 0]) / h.line_s, None
    if len(fields):
        lines = float(np.median(fields))
        cost += _outside(1 / (lines * h.line_s), FIELD_HZ) + _outside(lines, FIELD_LINES)
        off = np.abs(fields - np.round(2 * fields) / 2).max()
        is_locked = off < 0.01 + 2 * step_s / h.line_s and np.ptp(fields) < 0.05 * lines
        raster = format_like(h.line_s, round(2 * lines), h.duty * h.line_s)
        cost += UNLOCKED * (not is_locked) + NO_STANDARD * (not raster)
    else:
        cost += ONE_PULSE
    cost += _outside(h.duty, (raster.sync_s / raster.line_s,) * 2 if raster else H_DUTY)
    v_lines = _vertical_s(v) / h.line_s
    if raster and raster not in (NTSC, PAL):  # those two stand for every console and computer
        return cost + _outside(v_lines, (raster.vertical.lines,) * 2)
    return cost + min(_outside(v_lines, V_LINES), 0.1 + _outside(v_lines, (CRTC_V_LINES,) * 2))


def _has_porches(h: PulseTrain, inner: PulseTrain) -> bool:
    """Whether its pulses reach beyond both ends of those of `inner`, which could be sync."""
    (starts_s, stops_s), (firsts_s, lasts_s) = h.pulses_s.T, inner.pulses_s.T
    held = np.searchsorted(starts_s, firsts_s) > np.searchsorted(stops_s, lasts_s, "right")
    return bool(inner.duty > NARROWEST_DUTY and held.mean() > 0.8)


def _vertical_s(v: PulseTrain) -> float:
    """Its width, or as much as was seen if no pulse is whole."""
    widths_s = np.diff(v.verticals_s)
    return float(np.median(widths_s)) if len(widths_s) else v.duty * v.duration_s


def _outside(value: float, usual: tuple[float, float]) -> float:
    return max(0.0, math.log(usual[0] / value), math.log(value / usual[1]))


def is_blanking(train: PulseTrain, h: PulseTrain, v: PulseTrain) -> bool:
    """Whether its pulses hold those of H and V with room to spare, as DE's do and sync's do not."""
    assert h.line_s
    starts_s, stops_s = train.pulses_s.T
    if not len(starts_s):
        return False
    middles_s, widths_s = h.pulses_s.mean(axis=1), stops_s - starts_s
    held = np.searchsorted(starts_s, middles_s) > np.searchsorted(stops_s, middles_s)
    is_wider = np.median(widths_s) > 1.3 * h.duty * h.line_s
    is_longer = widths_s.max() > max(1.3 * _vertical_s(v), BLANKING_LINES * h.line_s)
    return bool(held.mean() > 0.8 and is_wider and is_longer)


def others(names: Iterable[str], trains: dict[str, PulseTrain]) -> tuple[str, ...]:
    """All but the first. A dump has one wire under several names, and those count once."""
    distinct: dict[bytes, str] = {}
    for name in names:
        distinct.setdefault(trains[name].pulses_s.tobytes(), name)
    return tuple(distinct.values())[1:]
