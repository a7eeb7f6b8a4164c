"""Files of hex words, and a board's snapshots."""

import json
import re

import numpy as np
import pytest

from syncsep_sim import Video
from syncsep_sim.captures import CaptureError, hex_words, open_capture

CODES = [0x6E, 0x0A, 0x100, 0x3FF, 0x25, 0xB7, 0x1C] * 9
HEADER = "// syncsep snapshot 1\n// rate_hz=24000000 bits=10 samples=63 trigger=none more=1\n"


def spelt(form, codes=CODES):
    return "".join(form.format(code, index) for index, code in enumerate(codes))


@pytest.fixture
def read(tmp_path):
    def codes_in(text, name="a.hex", encoding="utf-8", **options):
        (tmp_path / name).write_bytes(text.encode(encoding))
        (channel,) = open_capture(tmp_path / name, **options).channels
        return channel.read(0, channel.samples).tolist()

    return codes_in


SPELLINGS = {
    "padded": spelt("{:03x}\n"),
    "unpadded capitals": spelt("{:X}\r\n"),
    "prefixed": spelt("0x{:x}, "),
    "one row": spelt("{:03x} "),
    "no last newline": spelt("{:03x}\n").strip(),
    "commented": "// 0x00 ff\n" + spelt("{:03x} // word {}\n"),
    "block comments": spelt("{:03x}/* ab\n // {} **/"),
    "addressed": spelt("@{1:04x}\n{0:03x}\n"),
    "not from zero": "@100\n" + spelt("{:03x}\t"),
    "underscores": spelt("{:09_x}\n"),
}


@pytest.mark.parametrize("name", ["a.hex", "a.txt"])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_each_spelling_gives_the_codes(read, spelling, name):
    assert read(SPELLINGS[spelling], name) == CODES


@pytest.mark.parametrize("size", [11, 12, 13, 16, 50])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_block_may_end_anywhere(read, monkeypatch, spelling, size):
    monkeypatch.setattr(hex_words, "BLOCK_CHARACTERS", size)
    assert read(SPELLINGS[spelling]) == CODES


@pytest.mark.parametrize(
    ("name", "format", "base"),
    [("a.txt", None, 10), ("a.txt", "hex", 16), ("a.MEM", None, 16), ("a.vmem", None, 16)],
)
def test_digits_alone_are_decimal_unless_said(read, name, format, base):
    words = ["10", "25", "17"] * 9
    assert read("\n".join(words) + "\n", name, format=format) == [int(w, base) for w in words]


def test_decimal_that_is_spelt_in_hex_digits_stays_decimal(read):
    assert read("adc\n" + "10\n1e2\n25\n" * 9, "a.csv") == [10, 100, 25] * 9


def test_letters_are_looked_for_beyond_the_start(read):
    codes = [0x50] * 200_000 + CODES
    assert read(spelt("{:03x}\n", codes), "a.txt") == codes


@pytest.mark.parametrize("size", [4, 1000])
def test_unknown_words_keep_the_code_before(read, monkeypatch, size):
    monkeypatch.setattr(hex_words, "BLOCK_CHARACTERS", size)
    with pytest.warns(UserWarning, match="5 of 7 words have an x or a z"):
        assert read("xx\nxx\n1a\n1X\nzz\n2b\n0x\n") == [0x1A] * 5 + [0x2B] * 2


def test_signed_words(read):
    assert read("3ff\n001\n200\n1ff\n", signed=True) == [-1, 1, -512, 511]


WORDS = spelt("{:03x}\n")
REFUSED = {
    "Intel HEX": ":10010000214601360121470136007EFE09D2190140\n:00000001FF\n",
    "row 3: '6g' is not a hex word": "6e\n// a\n6g\n",
    "row 1: '-6e' is not a hex word": "-6e\n",
    "'123456789' is not a hex word": "123456789\n",
    "row 3: '@8' is not the next word's address": "@0\n6e 6f\n@8\n70\n",
    "every word has an x": "xx\nxx\n",
    "it is empty": "// nothing\n",
    "inside a /. comment": "6e /* 6f\n70\n",
    "binary": spelt("{:010b}\n"),
    "is a heading": "adc\n" + "6e\n" * 20,
    "column of times": spelt("{1} {0:03x}\n"),
    "row 63: '01' is cut short": WORDS[:-2],
    "cut short, with 62 of 63": HEADER + WORDS[:-4],
    "64 samples, but says 63": HEADER + WORDS + "000\n",
    "version 2; upgrade": HEADER.replace("snapshot 1", "snapshot 2") + WORDS,
    "no number for rate_hz": HEADER.replace("24000000", "fast") + WORDS,
    "3ff has over 8 bits": HEADER.replace("bits=10", "bits=8") + WORDS,
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_cannot_be_read_truly_is_refused(read, cause):
    with pytest.raises(CaptureError, match=cause):
        read(REFUSED[cause])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", ["a", "a.u8", "a.csv", "a.tbc"])
def test_a_snapshot_is_known_whatever_its_name(read, tmp_path, name, encoding):
    assert read(HEADER + WORDS, name, encoding) == CODES
    capture = open_capture(tmp_path / name)
    assert (capture.kind, capture.rate_hz, capture.channels[0].bits) == ("snapshot", 24e6, 10)


@pytest.mark.parametrize("bits", [6, 10, 16])
def test_generated_hex_reads_back_with_the_options_that_are_printed(syncsep, bits):
    said = syncsep(f"generate pal --rate 5M --duration 1ms --format hex --bits {bits} -o v")[1]
    unit_v = float(re.search(r"--volts-per-unit (\S+)", said)[1])
    volts = Video("pal", sample_rate_hz=5e6, duration_s=1e-3).volts
    codes = open_capture("v", format="hex").channels[0].read(0, len(volts))
    np.testing.assert_allclose(codes * unit_v - 0.75, volts, atol=0.51 * unit_v + 1e-5)
    assert json.loads(syncsep("info v --format hex --json")[1])["samples"] == len(volts)
