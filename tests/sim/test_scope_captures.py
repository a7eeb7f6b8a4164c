import struct

import numpy as np
import pytest
from pytest import approx

from syncsep_sim.captures import CaptureError, open_capture, scope

CODES = np.round(100 * np.sin(np.arange(400) * 0.37)).astype("i2")
VOLTS = CODES * 0.01 - 0.25


def isf(form="RI"):
    settings = f"BYT_NR 2;BIT_NR 16;ENCDG BIN;BN_FMT {form};BYT_OR MSB;NR_PT 400;PT_FMT Y;"
    scales = "XINCR 2.0E-7;PT_OFF 0;XZERO 0;YMULT 1.0E-2;YOFF 25;YZERO 0;"
    return f":WFMPRE:{settings}{scales}:CURVE #3800".encode() + CODES.astype(">i2").tobytes()


def lecroy(segments=1):
    block = bytearray(346)
    struct.pack_into("<16s16shhi", block, 0, b"WAVEDESC", b"LECROY_2_3", 1, 1, len(block))
    for form, at, value in [
        ("i", 60, CODES.nbytes),
        ("i", 116, len(CODES)),
        ("i", 144, segments),
        ("f", 156, 0.01),
        ("f", 160, 0.25),
        ("f", 176, 2e-7),
    ]:
        struct.pack_into(f"<{form}", block, at, value)
    return b"#9000001146" + block + CODES.astype("<i2").tobytes()


def keysight():
    header = struct.pack("<5if3d2i", 140, 1, 1, 400, 1, 8e-5, 0, 2e-7, 0, 2, 1)
    header += struct.pack("<16s16s24s16sdI", b"", b"", b"DSO:0", b"1", 0, 0)
    body = header + struct.pack("<ihhi", 12, 1, 4, 1600) + VOLTS.astype("<f4").tobytes()
    return b"AG10" + struct.pack("<ii", 12 + len(body), 1) + body


def rigol(version):
    """RG01 is the MSO5000's. RG03, the DHO800's, has sizes of 64 bits."""
    size = "I" if version == b"RG01" else "Q"
    header = struct.pack("<5If3d2I", 140, 1, 1, 400, 1, 8e-5, 0, 2e-7, 0, 2, 1)
    header += struct.pack("<16s16s24s16s12x", b"2024-01-01", b"00:00:00", b"MSO5104:0", b"CH1")
    header += struct.pack(f"<IHH{size}", 8 + struct.calcsize(size), 1, 4, 1600)
    body = header + VOLTS.astype("<f4").tobytes()
    return version + struct.pack(f"<{size}I", 8 + struct.calcsize(size) + len(body), 1) + body


def tektronix(version, order):
    """With 16 points of precharge and of postcharge, which are no part of the record."""

    def pack(form, *values):
        return struct.pack(order + form, *values)

    view = bytes(36 + (8 if version == 3 else 4) + 16)
    volts = pack("ddI20s32xii20x", 0.01, -0.25, 0, b"V", 0, 0) + view
    time = pack("ddI20s36x", 2e-7, 0, 432, b"s") + view
    header = pack("iI24xIIIi16xI8x", 0, 1, 1, 1, 1, 2, 1) + bytes(12 + 2 * (version > 1))
    header += volts + bytes(len(volts)) + time + bytes(len(time)) + bytes(24 + 24)
    header += pack("10x5I", 0, 32, 832, 864, 864)
    curve = np.pad(CODES, 16, constant_values=999).astype(f"{order}i2").tobytes() + bytes(8)
    start = 78 + len(header)
    mark = (b"\x0f\x0f" if order == "<" else b"\xf0\xf0") + b":WFM#00%d" % version
    sizes = pack("BiBi20x32xIH", 4, start + len(curve) - 15, 2, start, 0, len(header))
    return mark + sizes + header + curve


FILES = {"v.isf": isf(), "v.trc": lecroy(), "v.bin": keysight()}
FILES |= {"mso.bin": rigol(b"RG01"), "dho.bin": rigol(b"RG03")}
FILES |= {"1.wfm": tektronix(1, ">"), "2.wfm": tektronix(2, "<"), "3.wfm": tektronix(3, "<")}


def read(tmp_path, name, data, **options):
    (tmp_path / name).write_bytes(data)
    return open_capture(tmp_path / name, **options)


@pytest.mark.parametrize("format", [None, "s16"])
@pytest.mark.parametrize("name", FILES)
def test_a_scopes_own_file_gives_its_rate_and_volts(tmp_path, name, format):
    capture = read(tmp_path, name, FILES[name], format=format)
    (channel,) = capture.channels
    assert (capture.rate_hz, channel.name, channel.volts_per_unit) == (5e6, "CH1", 1)
    assert channel.read(0, 1000) == approx(VOLTS, abs=1e-6)


def test_an_isf_whose_last_sample_looks_like_a_newline(tmp_path):
    (channel,) = read(tmp_path, "v.isf", isf()[:-2] + b"\0\n").channels
    assert channel.read(0, 1000) == approx([*VOLTS[:-1], -0.15], abs=1e-6)


def test_segments_are_not_joined(tmp_path):
    capture = read(tmp_path, "v.trc", lecroy(segments=4))
    assert "the first of 4 segments" in capture.kind
    assert capture.channels[0].read(0, 1000) == approx(VOLTS[:100], abs=1e-6)


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        *((name, data[:-100], "cut short") for name, data in FILES.items()),
        ("v.isf", isf("RP"), "not signed integers"),
        ("v.wfm", b"\x01\xff\xff\xff" + bytes(40), "kind of Rigol file"),
        ("v.wfm", bytes(range(256)), "save it as CSV"),
        ("v.ldf", b"OggS" + bytes(40), "RF .* ld-decode"),
    ],
    ids=range(len(FILES) + 4),
)
def test_what_cannot_be_read_is_not_sent_to_format(tmp_path, name, data, message):
    with pytest.raises(CaptureError, match=message) as refusal:
        read(tmp_path, name, data)
    assert "--format" not in str(refusal.value)


def test_the_size_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(scope, "MAX_BYTES", 500)
    with pytest.raises(CaptureError, match="the limit for a scope's own file"):
        read(tmp_path, "v.trc", lecroy())


def test_raw_samples_may_start_as_a_rigol_file_does(tmp_path):
    capture = read(tmp_path, "v.bin", b"\x02\0\0\0" * 9, format="s16")
    assert list(capture.channels[0].read(0, 3)) == [2, 0, 2]
