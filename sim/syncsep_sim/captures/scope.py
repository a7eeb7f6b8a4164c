"""Oscilloscopes' own binary files, which RigolWFM reads."""

import io
import re
import warnings
from contextlib import redirect_stderr
from pathlib import Path
from typing import Any

import numpy as np

from syncsep.host.temporary import temporary_folder

from .binary import COMPLEX_IQ
from .capture import Capture, CaptureError, Channel
from .time_axis import simplest

MAX_BYTES = 128 << 20

_SIGNATURES = {
    "Keysight": rb"AG(01|03|10)[\s\S]{5,11}\0\0\0",
    "Rigol": rb"RG0[13][\s\S]{5,11}\0\0\0",
    "LeCroy": rb"[\s\S]{0,64}WAVEDESC\0",
    "Tektronix": rb"(\x0f\x0f|\xf0\xf0):WFM#|[\s\S]{0,3}LLWFM",
    "Tektronix ISF": rb":?(WFM[A-Z]*:|BYT_N)[^#]*:CURVE? ",
}
# Raw samples can start like this too, so these count only under the scope's own suffix.
_RIGOL_WFM = rb"\xa5\xa5(\xa4\x01|\x38\0|\0\0)|\xa1\xa5\0\0|\x01\xff\xff\xff|\x02\0\0\0"
_REMEDY = "save it again, or as CSV"


def scope_maker(path: Path) -> str | None:
    """Whose file `path` is, found without the library, which is slow to import."""
    with path.open("rb") as file:
        head = file.read(8192)
    if path.suffix.lower() == ".wfm" and re.match(_RIGOL_WFM, head):
        return "Rigol"
    if path.suffix.lower() == ".bin" and head.startswith((b"RG01", b"RG03")):
        return "Rigol"
    return next((maker for maker, start in _SIGNATURES.items() if re.match(start, head)), None)


def read_scope(path: Path, maker: str) -> Capture:
    if path.stat().st_size > MAX_BYTES:
        raise CaptureError(
            f"it is over {MAX_BYTES >> 20} MiB, the limit for a scope's own file, which is loaded "
            "whole; save fewer points or channels, or save it as CSV"
        )
    with path.open("rb") as file:
        head = file.read(8192)
    waveform = _load_isf(path, head) if maker == "Tektronix ISF" else _load(path, maker)
    if waveform.iq_info:
        raise CaptureError(COMPLEX_IQ)

    segments = _lecroy_segments(head) if maker == "LeCroy" else 1
    traces = [
        (each.seconds_per_point, _analog(each, segments))
        for each in waveform.channels
        if each.volts is not None and len(each.volts)
    ] + [
        (waveform.logic_seconds_per_point, _channel(name, levels != 0, None))
        for name, levels in waveform.logic_channels.items()
    ]
    if not traces or not 1e-18 < (step_s := traces[0][0] or 0) < 1e9:
        raise CaptureError(f"it holds no samples, or no time base; {_REMEDY}")

    kind = f"{maker} waveform"
    if (records := max(segments, waveform.frame_count)) > 1:
        kind += f", the first of {records} segments"
    channels = [each for step, each in traces if abs((step or 0) / step_s - 1) < 1e-6]
    if len(channels) < len(traces):
        kind += f", less {len(traces) - len(channels)} channels at another rate"
    # Most store the step in single precision.
    return Capture(kind=kind, rate_hz=simplest(1 / step_s, 1e-7), channels=channels)


def _load(path: Path, maker: str) -> Any:
    from RigolWFM.wfm import Wfm

    try:
        with redirect_stderr(io.StringIO()), warnings.catch_warnings(action="ignore"):
            return Wfm.from_file(str(path.absolute()))  # a local file; only `from_url` fetches
    except MemoryError:
        raise CaptureError("it does not fit in memory; save fewer points, or as CSV") from None
    except Exception as error:  # its many parsers raise errors of every type
        if "segment" in str(error).replace(str(path.absolute()), "").lower():
            raise CaptureError("it holds several segments; save just one") from None
        raise CaptureError(
            f"it is damaged or cut short, or a kind of {maker} file that is not read; {_REMEDY}"
        ) from None


def _load_isf(path: Path, head: bytes) -> Any:
    """The library checks neither the type of the samples nor their number."""
    settings, _, block = head.partition(b"#")
    if re.search(rb"BN_F\w* [RF]P|ENC\w* ASC", settings):
        raise CaptureError("its samples are not signed integers; save it as RIBinary, or as CSV")
    digits = int(block[:1]) if block[:1].isdigit() else 0
    if not (length := block[1 : 1 + digits]).isdigit():
        return _load(path, "Tektronix ISF")
    if (end := len(settings) + 2 + digits + int(length)) > path.stat().st_size:
        raise CaptureError(f"it is cut short; {_REMEDY}")
    data = path.read_bytes()[:end]
    if data[-1] not in b"\r\n" or re.search(rb"PT_F\w* ENV", settings):
        return _load(path, "Tektronix ISF")
    # It would strip a last sample that looks like a newline. It drops whatever follows NR_PT.
    with temporary_folder() as scratch:
        padded = str(int(length) + 2).encode()
        samples = data[end - int(length) :]
        copy = scratch / "padded.isf"
        copy.write_bytes(b"%s#%d%s%s\0\0" % (settings, len(padded), padded, samples))
        return _load(copy, "Tektronix ISF")


def _lecroy_segments(head: bytes) -> int:
    """The library joins a sequence's segments, though time passes between them."""
    block = head[head.index(b"WAVEDESC") :]
    if not block[16:].startswith(b"LECROY_2"):
        return 1
    return max(1, int.from_bytes(block[144:148], "little" if block[34] else "big", signed=True))


def _analog(trace: Any, segments: int) -> Channel:
    is_volts = getattr(trace.unit, "name", "v").lower() in ("v", "u", "unknown")
    values = trace.volts[: len(trace.volts) // segments]
    return _channel(trace.name.replace(" ", ""), values, 1.0 if is_volts else None)


def _channel(name: str, values: np.ndarray, volts_per_unit: float | None) -> Channel:
    return Channel(
        name=name,
        samples=len(values),
        fetch=lambda start, count: values[start : start + count].copy(),
        volts_per_unit=volts_per_unit,
        is_logic=values.dtype == bool,
    )
