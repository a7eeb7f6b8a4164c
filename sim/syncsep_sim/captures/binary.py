"""Samples that lie in a file as an array."""

import os
import tempfile
import weakref
from dataclasses import replace
from functools import partial
from pathlib import Path
from tokenize import TokenError
from typing import IO

import numpy as np

from syncsep.host.temporary import append_to

from .capture import Capture, CaptureError, Channel

MAX_CHANNELS = 256
MAX_UNPACKED_BYTES = 16 << 30
COMPLEX_IQ = "it holds complex IQ; demodulate it to baseband video first"

RAW_FORMATS = {"u8": "u1", "s8": "i1", "u16": "<u2", "s16": "<i2", "f32": "<f4"}


class Table:
    """Rows of `columns` numbers in an open file, which it closes when it is no longer needed."""

    def __init__(
        self,
        file: IO[bytes],
        dtype: np.dtype | str,
        *,
        columns: int = 1,
        offset: int = 0,
        size: int | None = None,
    ) -> None:
        weakref.finalize(self, file.close)
        if not 1 <= columns <= MAX_CHANNELS:
            raise CaptureError(f"it has {columns} channels; save from 1 to {MAX_CHANNELS}")
        self._file, self._offset, self._size = file, offset, size
        self.dtype, self.columns = np.dtype(dtype), columns

    @classmethod
    def scratch(cls, dtype: np.dtype | str, *, columns: int = 1) -> "Table":
        """An empty table on disk, for what has to be parsed or unpacked before it can be read."""
        return cls(tempfile.TemporaryFile(), dtype, columns=columns)

    def append(self, rows: np.ndarray) -> None:
        append_to(self._file, np.ascontiguousarray(rows, self.dtype).tobytes())

    def __len__(self) -> int:
        size = self._file.seek(0, os.SEEK_END) - self._offset
        if size < (self._size or 0):
            raise CaptureError(
                f"it is cut short, with {size} of {self._size} bytes of samples; copy it again"
            )
        rows, spare = divmod(
            size if self._size is None else self._size, self.dtype.itemsize * self.columns
        )
        if spare:
            raise CaptureError(
                "the file ends in the middle of a sample; check --format, or copy it again"
            )
        return rows

    def column(self, index: int, start: int, count: int) -> np.ndarray:
        row_bytes = self.dtype.itemsize * self.columns
        values = np.empty(count, self.dtype)
        stride = max(1, (1 << 22) // row_bytes)  # bounds memory, however wide the rows
        self._file.seek(self._offset + start * row_bytes)
        for at in range(0, count, stride):
            data = self._file.read(min(stride, count - at) * row_bytes)
            values[at : at + stride] = np.frombuffer(data, self.dtype)[index :: self.columns]
        return values.astype(self.dtype.newbyteorder("="), copy=False)

    def channel(self, index: int, name: str, volts_per_unit: float | None = None) -> Channel:
        return Channel(
            name=name,
            samples=len(self),
            fetch=lambda start, count: self.column(index, start, count),
            volts_per_unit=volts_per_unit,
        )


def read_raw(path: Path, format: str) -> Capture:
    table = Table(path.open("rb"), RAW_FORMATS[format])
    return Capture(kind=f"raw {format}", rate_hz=None, channels=[table.channel(0, "1")])


def read_npy(path: Path) -> Capture:
    try:
        array = np.load(path, mmap_mode="r", allow_pickle=False)
    except (ValueError, EOFError, SyntaxError, TokenError, OverflowError, TypeError):
        raise CaptureError("it is cut short, or not an array of numbers; save it again") from None
    rows = _rows_of(array)
    # Each channel is either interleaved or in one piece.
    count, size = len(rows), rows[0].nbytes
    if rows.flags.f_contiguous:
        table = Table(
            path.open("rb"), array.dtype, columns=count, offset=array.offset, size=array.nbytes
        )
        fetchers = [table.channel(n, "").fetch for n in range(count)]
    else:
        fetchers = [
            Table(path.open("rb"), array.dtype, offset=array.offset + n * size, size=size)
            .channel(0, "")
            .fetch
            for n in range(count)
        ]
    capture = from_array(array)
    channels = [replace(c, fetch=f) for c, f in zip(capture.channels, fetchers, strict=True)]
    return replace(capture, channels=channels)


def from_array(array: np.ndarray) -> Capture:
    def fetch(row: np.ndarray, start: int, count: int) -> np.ndarray:
        return row[start : start + count]

    is_logic = array.dtype.kind == "b"
    channels = [
        Channel(name=str(n), samples=len(row), fetch=partial(fetch, row), is_logic=is_logic)
        for n, row in enumerate(_rows_of(array), 1)
    ]
    return Capture(kind=f"NumPy {array.dtype.name}", rate_hz=None, channels=channels)


def _rows_of(array: np.ndarray) -> np.ndarray:
    """A row for each channel. The longer axis is time."""
    if array.dtype.kind == "c":
        raise CaptureError(COMPLEX_IQ)
    if array.dtype.kind not in "buif" or array.ndim not in (1, 2) or not array.size:
        raise CaptureError(
            f"it holds {array.dtype} in the shape {array.shape}; save a row of numbers"
        )
    rows = np.atleast_2d(array)
    if len(rows := rows.T if len(rows) >= rows.shape[1] else rows) > MAX_CHANNELS:
        raise CaptureError(f"it has {len(rows)} channels; save one row of samples")
    return rows
