"""A file of hex words as one channel of codes."""

import re
import warnings
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from .binary import Table
from .capture import Capture, CaptureError
from .hex_words import Passage, Words, word_blocks

HEX_SUFFIXES = ("hex", "mem", "memh", "vmem")

_HEADING_ROWS = 2  # of a decimal table, whose names may be `adc` or `a`
_FEWEST_LETTERED = 3  # fewer such words are more likely slips in a decimal table
_LETTERED = re.compile(r"(?i)\b(?!\d+e\d+\b)(?:0x[\da-f]+|\d*[a-f][\da-f]*)\b")
_INTEL_RECORD = re.compile(r"\s*:[\dA-Fa-f]{10}")
_COUNTED_ROWS = 16  # a first column that rises evenly for so long is not video


@dataclass(frozen=True, kw_only=True)
class HexCapture(Capture):
    def as_signed(self) -> Capture:
        """Unless the file gives its width, the sign is the highest bit that is ever set."""
        (plain,) = self.channels
        sign = 1 << (plain.bits or int(self.extremes(plain.name)[1]).bit_length() or 1) - 1
        signed = replace(plain, fetch=lambda *at: (plain.read(*at).astype(np.int64) ^ sign) - sign)
        return replace(self, channels=[signed])


def is_hex(path: Path, encoding: str) -> bool:
    """Whether it starts as hex words that cannot be decimal, or as Intel HEX."""
    lettered = 0
    try:
        for index, block in enumerate(word_blocks(path, encoding)):
            text = block.text
            if not index:
                if _INTEL_RECORD.match(text):
                    return True
                text = "".join(text.lstrip().split("\n", _HEADING_ROWS)[_HEADING_ROWS:]) or text
            if not text.encode().translate(None, b"0123456789 \t\n,") and "@" not in block.text:
                continue
            # Damage further on is for the reader to name.
            if Words.of(Passage(" ".join(block.text.split(None, 64)[:64]), 1)).is_address.any():
                return True
            for _ in _LETTERED.finditer(text.replace("_", "")):
                if (lettered := lettered + 1) == _FEWEST_LETTERED:
                    return True
    except CaptureError:
        pass
    return False


def read_hex(path: Path, encoding: str) -> HexCapture:
    """A word with an x or a z keeps the code before it, as in a dump."""
    table = Table.scratch("u4")
    count = unknown = widest = 0
    origin: int | None = None  # the first word's address
    last: int | None = None
    width = 0  # of every word in the block before, if they are alike
    for block in word_blocks(path, encoding):
        if not count:
            _check_layout(block)
        words = Words.of(block)
        is_sample = ~words.is_address
        if len(at := np.flatnonzero(words.is_address)):
            origins = words.values[at] - (count + at - np.arange(len(at)))
            if origin is None:
                origin = 0 if count + at[0] else int(origins[0])
            if (origins != origin).any():
                fault = "is not the next word's address; write the samples in order, with no gaps"
                raise block.error(at[np.argmax(origins != origin)], fault)
        codes, digits = words.values[is_sample], words.digits[is_sample]
        if not len(codes):
            continue
        if block.text[-1].isalnum() and digits[-1] < width:
            raise block.error(-1, "is cut short; delete it, or copy the file again")
        width = digits[0] if len(digits) > _COUNTED_ROWS and not np.ptp(digits) else 0
        is_known = ~words.is_unknown[is_sample]
        if last is None and is_known.any():
            last = int(codes[is_known.argmax()])
            for start in range(0, count, len(block.text)):  # those before it were all unknown
                table.append(np.full(min(len(block.text), count - start), last))
        if last is not None:
            if not is_known.all():
                latest = np.maximum.accumulate(np.where(is_known, np.arange(len(codes)), -1))
                codes = np.where(latest < 0, last, codes[latest])
            table.append(codes)
            last = int(codes[-1])
        count, unknown = count + len(codes), unknown + int(np.sum(~is_known))
        widest = max(widest, int(digits.max()))
    if unknown == count > 0:
        raise CaptureError("every word has an x or a z; write it once the samples are driven")
    if unknown:
        message = f"{unknown} of {count} words have an x or a z, and keep the code before them"
        warnings.warn(message, stacklevel=2)
    # More digits leave the width open: three may be 9 bits, or 12.
    channel = replace(table.channel(0, "1"), bits=4 if widest == 1 else None)
    return HexCapture(kind="raw hex", rate_hz=None, channels=[channel])


def _check_layout(first: Passage) -> None:
    """Refuse what is spelt in hex digits, but is not just samples."""
    if _INTEL_RECORD.match(first.text):
        raise CaptureError(
            "it is Intel HEX, not a list of words; convert it with "
            "`objcopy -I ihex -O binary`, and give --format for the raw samples"
        )
    if re.fullmatch(r"(?:\s*[01]{6,}\b)++\s*", first.text) and re.search("1[01]{4}", first.text):
        raise CaptureError("its words are binary; write them with $writememh or %h")
    lines = first.text.replace(",", " ").lstrip().split("\n", _COUNTED_ROWS)[:_COUNTED_ROWS]
    if len(rows := [row for line in lines if (row := line.split())]) < _COUNTED_ROWS // 2:
        return
    if re.fullmatch("(?i)[ad]{2}c", rows[0][0]) and len(rows[1][0]) != len(rows[0][0]):
        raise first.error(0, "is a heading; delete it, or put // before it")
    if min(map(len, rows)) > 1 and _counts([r[0] for r in rows]) > _counts([r[1] for r in rows]):
        raise first.error(0, "starts a column of times or addresses; write only the samples")


def _counts(column: list[str]) -> bool:
    """Whether it rises in even steps, in decimal or in hex."""
    for base in (10, 16):
        try:
            steps = np.diff([int(word, base) for word in column])
        except ValueError:
            continue
        if steps.min() > 0 and np.ptp(steps) <= (steps.min() > 4):  # times are rounded
            return True
    return False
