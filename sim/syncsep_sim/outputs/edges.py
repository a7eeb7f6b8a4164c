"""Edges as CSV or VCD."""

import heapq
from collections.abc import Iterator
from itertools import chain, repeat
from pathlib import Path

import numpy as np

from ..captures.events import EVENTS_HEADER
from ..scaling import ScaledChannel
from ..spool import Spool
from ..trace import Trace

_BATCH = 1 << 14
VCD_SAMPLES = 2_000_000  # of video; more would make a file that no viewer opens


def edges_in_order(outputs: Spool) -> Iterator[tuple[float, str, int]]:
    """The time, the signal and the new level of every edge."""
    return chain.from_iterable(map(_sorted_edges, outputs.parts()))


def _sorted_edges(trace: Trace) -> Iterator[tuple[float, str, int]]:
    names, waves = list(trace.waves), list(trace.waves.values())
    times_s = np.concatenate([wave.edges_s for wave in waves])
    owners = np.repeat(np.arange(len(waves), dtype=np.uint8), [len(w.edges_s) for w in waves])
    levels = [wave.initial for wave in waves]
    order = np.argsort(times_s, kind="stable")
    for at in range(0, len(order), _BATCH):
        batch = order[at : at + _BATCH]
        for time_s, owner in zip(times_s[batch].tolist(), owners[batch].tolist(), strict=True):
            levels[owner] ^= 1
            yield time_s, names[owner], levels[owner]


def write_events(path: Path, outputs: Spool) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(f"{EVENTS_HEADER}\n")
        file.writelines(f"{0:.10f},{name},{level}\n" for name, level in outputs.initial.items())
        file.writelines(f"{t:.10f},{name},{level}\n" for t, name, level in edges_in_order(outputs))


def write_vcd(path: Path, outputs: Spool, scaled: ScaledChannel) -> None:
    from vcd import VCDWriter

    with (
        path.open("w", encoding="utf-8", newline="\n") as file,
        VCDWriter(file, timescale="1 ns", date="") as writer,
    ):
        variables = {
            name: writer.register_var("syncsep", name, "wire", size=1, init=level)
            for name, level in outputs.initial.items()
        }
        kind, size = ("wire", 1) if scaled.channel.is_logic else ("real", 64)
        variables["video"] = writer.register_var("syncsep", "video", kind, size=size)
        for time_s, name, value in heapq.merge(_video_changes(scaled), edges_in_order(outputs)):
            writer.change(variables[name], round(time_s * 1e9), value)
        writer.close(round(outputs.end_s * 1e9))


def _video_changes(scaled: ScaledChannel) -> Iterator[tuple[float, str, float]]:
    channel, last_v = scaled.channel, np.nan
    for first in range(0, min(channel.samples, VCD_SAMPLES), _BATCH):
        volts = channel.read(first, min(_BATCH, VCD_SAMPLES - first)) * scaled.volts_per_unit
        changed, last_v = np.flatnonzero(np.diff(volts, prepend=last_v)), volts[-1]
        values = volts[changed].astype(int) if channel.is_logic else volts[changed].round(5)
        times_s = (first + changed) / scaled.rate_hz
        yield from zip(times_s.tolist(), repeat("video"), values.tolist())
