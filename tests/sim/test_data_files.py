"""The generator's payloads, the findings, and the files."""

import subprocess
from pathlib import Path

import numpy as np
import pytest

from syncsep import ParameterError
from syncsep_cli.data import data_rows
from syncsep_sim import Data, Video
from syncsep_sim.data.files import read_t42, time_code, write_scc
from syncsep_sim.data.findings import DataFindings
from syncsep_sim.data.packets import Packet
from syncsep_sim.data.payloads import caption_pairs, wss_payload
from tests.support.data import read
from tests.support.tools import require

FRAME_S = 1001 / 30000


def captions(pairs, first_frame=0, field=1):
    return [
        Packet((first_frame + n + 0.1) * FRAME_S, "captions", 21, field, pair, (True, True))
        for n, pair in enumerate(pairs)
    ]


def test_scc_rows_end_at_gaps_and_fillers_and_leave_out_field_2(tmp_path):
    packets = captions([b"\x80\x80", b"\x94\x20", b"\xc1\xc2"]) + captions(
        [b"\x15\x2c"], 3, field=2
    )
    write_scc(path := tmp_path / "a.scc", packets + captions([b"\x94\x2f"] * 31, 40))
    assert path.read_text(encoding="utf-8").split("\n\n") == [
        "Scenarist_SCC V1.0",
        "00:00:00;00\t8080",
        "00:00:00;01\t9420 c1c2",
        "00:00:01;10\t" + " ".join(["942f"] * 30),
        "00:00:02;10\t942f\n",
    ]


@pytest.mark.parametrize(
    ("frame", "code"),
    [
        (1799, "00:00:59;29"),
        (1800, "00:01:00;02"),
        (3598, "00:02:00;02"),
        (17982, "00:10:00;00"),
        (107892, "01:00:00;00"),
    ],
)
def test_time_code_drops_frames(frame, code):
    assert time_code((frame + 0.5) * FRAME_S) == code


def test_ffmpeg_reads_a_caption_at_its_time(tmp_path):
    require("ffmpeg")
    pairs = caption_pairs("Señor, the quick brown fox jumps over the lazy dog")
    write_scc(path := tmp_path / "a.scc", captions(pairs, 60) + captions([b"\x94\x2c"], 150))
    command = ["ffmpeg", "-v", "error", "-i", path, "-f", "srt", "-"]
    text = subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout
    assert "Señor, the quick brown fox jumps\n" in text and "over the lazy dog" in text
    assert text.splitlines()[1].startswith(("00:00:02,", "00:00:03,"))


def test_wss_codes_are_the_standards():
    aspects = ("4:3", "14:9-letterbox", "16:9-letterbox", "wider-letterbox", "14:9", "16:9")
    assert [wss_payload(each)[0] for each in aspects] == [0x8, 0x1, 0xB, 0xD, 0xE, 0x7]


def test_findings_ignore_an_aspect_that_failed_its_check():
    sent = [(0x8, True), (0x9, False), (0x7, True), (0x7, True)]
    packets = [
        Packet(0.04 * n, "wss", 23, 1, bytes([code, 0]), (good, True))
        for n, (code, good) in enumerate(sent)
    ]
    packets += [Packet(0, "teletext", line, 1, bytes(42), (True,)) for line in (9, 7, 8, 7, 320)]
    found = DataFindings.of(packets)
    assert found.aspect_ratio == "16:9"
    assert list(data_rows(found)) == [
        ("data", "wss on line 23: 4 read, 1 with a failed check"),
        ("data", "teletext on lines 7-9, 320: 5 read, 0 with a failed check"),
        ("aspect", "4:3 from 0 ms, 16:9 from 80 ms"),
    ]


def test_data_changes_only_its_own_lines():
    options = {"sample_rate_hz": 13.5e6, "start_line": 1, "duration_s": 0.04}
    data = [Data("wss", [b"\x07\x00"]), Data("captions", [b"ab"], lines=[18])]
    changed = Video("pal", data=data, **options).volts != Video("pal", **options).volts
    assert list(np.flatnonzero(changed.reshape(625, -1).any(axis=1)) + 1) == [18, 23]


def test_generate_runs_until_all_is_sent(syncsep):
    sent = [bytes([n + 1] * 42) for n in range(70)]
    Path("in.t42").write_bytes(b"".join(sent))
    assert syncsep("generate pal --rate 13.5M --wss 14:9 --teletext in.t42 -o a.f32")[0] == 0
    got = read("lm1881", np.fromfile("a.f32", np.float32))
    assert [each.payload for each in got if each.service == "teletext"][:70] == sent
    assert {each.payload for each in got if each.service == "wss"} == {b"\x0e\x00"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("ntsc --wss 16:9", "ntsc cannot carry wss; use pal"),
        ("vga --captions a", "vga cannot carry captions; use ntsc or pal"),
        ("pal --wss 5:4", "choose from 4:3, "),
        ("ntsc --captions €", "have no '€'"),
        ("ntsc --captions=", "1 to 4 rows"),
        ("pal --wss 4:3 --rate 4M", "at least 4.9 MHz"),
        ("pal --teletext short.t42", "short.t42 has 41 bytes"),
        ("pal --teletext missing.t42", "missing.t42"),
        ("pal --teletext a.s16", "a.s16"),
    ],
)
def test_generate_refuses(syncsep, arguments, message):
    Path("short.t42").write_bytes(bytes(41))
    Path("a.s16").write_bytes(bytes(42))
    status, _, errors = syncsep(f"generate {arguments} -o a.s16")
    assert (status, errors.count("\n")) == (2, 1) and message in errors
    assert read_t42(Path("a.s16")) == [bytes(42)]


@pytest.mark.parametrize(
    "data", [Data("wss", []), Data("wss", [b"a"]), Data("wss", [b"ab"], lines=[626])]
)
def test_video_refuses(data):
    with pytest.raises(ParameterError):
        Video("pal", data=[data])
