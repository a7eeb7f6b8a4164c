"""Fetches a snapshot from a board, and writes it as a file."""

import binascii
import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
import serial
from numpy.typing import NDArray

from syncsep.host.files import replacing

from .monitor import Link, PortError
from .protocol import BLOCK_SAMPLES, SNAPSHOT_MARK, StatusLine, command

FILE_VERSION = 1
PATIENCE_S = 10.0
_MARK = re.compile(b"[%c%c]" % (SNAPSHOT_MARK, SNAPSHOT_MARK + 1))
_CRC_BYTES = 2


@dataclass(frozen=True)
class Samples:
    """`codes` are as the core got them, after any reversing and inverting."""

    codes: NDArray[np.uint16]
    bits: int
    rate_hz: int
    has_vertical: bool

    def save(self, path: Path) -> None:
        """As hex words, which ``$readmemh`` takes too."""
        trigger = "vertical" if self.has_vertical else "none"
        header = (
            f"syncsep snapshot {FILE_VERSION}\n"
            f"rate_hz={self.rate_hz} bits={self.bits} samples={len(self.codes)} trigger={trigger}"
        )
        with replacing(path) as scratch, scratch.open("wb") as file:
            np.savetxt(file, self.codes, f"%0{-(-self.bits // 4)}x", header=header, comments="// ")


def fetch(
    port: str,
    *,
    duration_s: float | None = None,
    progress: Callable[[int, int], object] = lambda done, total: None,
    patience_s: float = PATIENCE_S,
) -> Samples:
    """All that the board holds, or the blocks that cover its first `duration_s`."""
    with Link.to(port) as link:
        link.send(command("s", 0))  # ends any earlier snapshot
        bits, rate_hz, samples = _description(link, patience_s)
        blocks = math.ceil(min(samples, (duration_s or math.inf) * rate_hz) / BLOCK_SAMPLES)
        word = np.dtype("u1" if bits <= 8 else "<u2")
        link.send(command("s", 1))
        try:
            since_crc = mark = _mark(link, patience_s)
            data = bytearray()
            for done in range(blocks):
                progress(done * BLOCK_SAMPLES, blocks * BLOCK_SAMPLES)
                block = _take(link, BLOCK_SAMPLES * word.itemsize + _CRC_BYTES, patience_s)
                if binascii.crc_hqx(since_crc + block, 0):
                    raise PortError(
                        f"the snapshot was damaged on {port}, in block {done + 1} of {blocks}; "
                        "close any other program that reads the port, and try again"
                    )
                data += block[:-_CRC_BYTES]
                since_crc = b""
            progress(blocks * BLOCK_SAMPLES, blocks * BLOCK_SAMPLES)
        finally:
            with suppress(PortError):
                link.send(command("s", 0))
    codes = np.frombuffer(data, word).astype(np.uint16)
    return Samples(codes, bits, rate_hz, has_vertical=bool(mark[0] & 1))


def _description(link: Link, patience_s: float) -> tuple[int, int, int]:
    """The bits, the rate and the samples. A status line has no check, so two must agree."""

    def facts(status: StatusLine) -> tuple[int | None, ...]:
        return status.bits, status.rate_hz, status.snapshot_samples

    pairs = pairwise(map(facts, link.statuses(patience_s)))
    bits, rate_hz, samples = next(first for first, second in pairs if first == second)
    if not (bits and rate_hz and samples):
        raise PortError("this bitstream takes no snapshots; build one with --input adc --snapshot")
    return bits, rate_hz, samples


def _mark(link: Link, patience_s: float) -> bytes:
    deadline = serial.Timeout(patience_s)
    while not (found := _MARK.search(link.pending)):
        if deadline.expired():
            raise PortError(f"the board on {link.name} sent no snapshot; check its uart_rx pin")
        link.pending = b""
        link.listen()
    link.pending = link.pending[found.end() :]
    return found[0]


def _take(link: Link, count: int, patience_s: float) -> bytes:
    deadline = serial.Timeout(patience_s)
    while (had := len(link.pending)) < count:
        link.listen()
        if len(link.pending) > had:
            deadline.restart(patience_s)
        elif deadline.expired():
            raise PortError(f"the snapshot on {link.name} stopped short; try again")
    taken, link.pending = link.pending[:count], link.pending[count:]
    return taken
