"""A board's snapshot: hex words under two comments, which give its rate, width and length."""

import math
import re
from dataclasses import replace
from pathlib import Path

from .capture import Capture, CaptureError
from .hex import read_hex

VERSION = 1

_TITLE = "// syncsep snapshot"
_LONGEST_ROW = 4096


def is_snapshot(head: bytes) -> bool:
    """By a file's first bytes, even if an editor has saved it with a mark, or as UTF-16."""
    return head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").startswith(_TITLE.encode())


def read_snapshot(path: Path, encoding: str) -> Capture:
    with path.open(encoding=encoding, errors="replace") as file:
        title, notes = file.readline(_LONGEST_ROW), file.readline(_LONGEST_ROW)
    version = title.partition(_TITLE)[2].strip()
    if version.isdecimal() and int(version) > VERSION:
        raise CaptureError(f"it is a snapshot of version {version}; upgrade syncsep to read it")
    if version != str(VERSION):
        raise CaptureError("its first row has no snapshot version; take the snapshot again")
    keys = dict(re.findall(r"(\S+?)=(\S*)", notes))
    rate_hz = _number(keys, "rate_hz")
    bits, samples = int(_number(keys, "bits")), int(_number(keys, "samples"))

    capture = read_hex(path, encoding)
    (channel,) = capture.channels
    if channel.samples < samples:
        raise CaptureError(
            f"it is cut short, with {channel.samples} of {samples} samples; take the snapshot again"
        )
    if channel.samples > samples:
        raise CaptureError(
            f"it has {channel.samples} samples, but says {samples}; keep one snapshot in a file"
        )
    if (greatest := int(capture.extremes(channel.name)[1])) >> bits:
        raise CaptureError(f"its word {greatest:x} has over {bits} bits; take the snapshot again")
    channels = [replace(channel, bits=bits)]
    return replace(capture, kind="snapshot", rate_hz=rate_hz, channels=channels)


def _number(keys: dict[str, str], name: str) -> float:
    try:
        if 1 <= (number := float(keys[name])) < math.inf:
            return number
    except (KeyError, ValueError):
        pass
    raise CaptureError(f"its second row has no number for {name}; take the snapshot again")
