"""Reads captures. A file is recognised by what is in it, wherever that is possible."""

import re
from dataclasses import replace
from pathlib import Path

from .audio import read_audio
from .binary import COMPLEX_IQ, RAW_FORMATS, read_npy, read_raw
from .capture import Capture, CaptureError, Channel
from .dump import Wanted
from .events import events_layout, read_events
from .hex import HEX_SUFFIXES, is_hex, read_hex
from .lines import text_encoding
from .scope import read_scope, scope_maker
from .sigmf import read_sigmf
from .sigrok import read_sigrok
from .snapshot import is_snapshot, read_snapshot
from .stream import is_pipe, open_stream
from .tbc import read_tbc, tbc_files
from .time_axis import simplest
from .wellen import FST_START, read_fst

__all__ = ["Capture", "CaptureError", "Channel", "open_capture"]

_BY_MAGIC = {b"\x93NUMPY": read_npy, b"PK\x03\x04": read_sigrok, b"fLaC": read_audio}
_BY_MAGIC |= dict.fromkeys([b"RIFF", b"RIFX", b"RF64", b"riff"], read_audio)
_FORMATS = (*RAW_FORMATS, "hex")
_IQ_SUFFIXES = ("cu8", "cs8", "cs16", "cf32", "fc32", "cfile", "iq")


def open_capture(
    path: Path | str,
    *,
    format: str | None = None,
    rate_hz: float | None = None,
    signed: bool = False,
) -> Capture:
    """Open `path`, or standard input for ``-``. `rate_hz` overrides the file's own.

    `format` is that of raw samples. A file that says its own format is read by that instead.
    With `signed`, a dump's buses and hex words are in two's complement.
    """
    capture = open_untimed(Path(path), format, rate_hz, signed)
    capture.check_time()
    return capture


def open_untimed(
    path: Path,
    format: str | None,
    rate_hz: float | None,
    signed: bool,
    wanted: Wanted | None = None,
) -> Capture:
    """The same, but a dump may have any timescale, or none, and may hold only what is `wanted`."""
    if format is not None and format not in _FORMATS:
        raise CaptureError(f"format must be one of {', '.join(_FORMATS)}, not {format!r}")
    if is_pipe(path):
        with open_stream(path) as stream:
            stream.fill()
            return open_untimed(stream.copy, format, rate_hz, signed, wanted)
    if path.is_dir():
        raise CaptureError("it is a folder; name a file in it")

    capture = _read(path, format, rate_hz, wanted) if path.stat().st_size else None
    if not (capture and capture.channels and all(each.samples for each in capture.channels)):
        raise CaptureError("it is empty; capture or copy it again")
    capture = capture.as_signed() if signed else capture
    rate_hz = rate_hz or capture.rate_hz
    return replace(capture, rate_hz=simplest(rate_hz, 1e-12) if rate_hz else None)


def says_its_format(head: bytes) -> bool:
    """Whether a file that starts so is read by its own format, even if another is given."""
    return is_snapshot(head) or head.startswith((*_BY_MAGIC, FST_START))


def files_of(path: Path) -> list[Path]:
    """`path`, and the files that would be read along with it."""
    if path.suffix.lower().startswith(".sigmf-"):
        return [path.with_suffix(".sigmf-meta"), path.with_suffix(".sigmf-data")]
    return tbc_files(path) or [path]


def _read(path: Path, format: str | None, rate_hz: float | None, wanted: Wanted | None) -> Capture:
    with path.open("rb") as file:
        head = file.read(128)
    if is_snapshot(head):
        return read_snapshot(path, text_encoding(path) or "utf-8")
    suffix = path.suffix[1:].lower()
    if suffix in ("ldf", "lds") and not format:
        raise CaptureError("it is RF from a disc, not video; turn it into a .tbc with ld-decode")
    for magic, reader in _BY_MAGIC.items():
        if head.startswith(magic):
            return reader(path)
    if head.startswith(FST_START) or (suffix == "fst" and not format):
        return read_fst(path, rate_hz, wanted)
    if maker := scope_maker(path):
        return read_scope(path, maker)
    if format == "hex":
        if not (encoding := text_encoding(path)):
            raise CaptureError(f"it is not text; give another --format ({', '.join(RAW_FORMATS)})")
        return read_hex(path, encoding)
    if format:
        return read_raw(path, format)
    if suffix in ("sigmf", "sigmf-meta", "sigmf-data"):
        return read_sigmf(path)
    if tbc_files(path):
        return read_tbc(path)
    if suffix in RAW_FORMATS:
        return read_raw(path, suffix)
    if suffix in _IQ_SUFFIXES:
        raise CaptureError(COMPLEX_IQ)
    if head.startswith(b"\x1f\x8b\x08"):
        raise CaptureError("it is compressed with gzip; unpack it first")
    return _read_text(path, suffix, rate_hz, wanted)


def _read_text(path: Path, suffix: str, rate_hz: float | None, wanted: Wanted | None) -> Capture:
    from .spice import read_spice
    from .table import read_table
    from .vcd import read_vcd

    if simulation := read_spice(path, rate_hz):
        return simulation
    if not (encoding := text_encoding(path)):
        if suffix in ("wfm", "trc", "isf"):
            raise CaptureError("it is not a scope's file of a kind that is read; save it as CSV")
        raise CaptureError(f"for raw samples give --format ({', '.join(RAW_FORMATS)}) and --rate")
    with path.open(encoding=encoding, errors="replace") as text:
        start = text.read(4096)
    if re.match(r"\s*\$(date|version|comment|timescale|scope|var|attrbegin)\b", start):
        return read_vcd(path, encoding, rate_hz, wanted)
    if layout := events_layout(start):
        return read_events(path, encoding, layout, rate_hz)
    if suffix in HEX_SUFFIXES or is_hex(path, encoding):
        return read_hex(path, encoding)
    return read_table(path, encoding, rate_hz)
