"""Hex words in text, as `$readmemh` takes them, a block at a time."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..arrays import Flags, Ints
from .capture import CaptureError

BLOCK_CHARACTERS = 1 << 18
MOST_DIGITS = 8

_COMMENT = re.compile(r"(?://|#)[^\n]*|/\*.*?(?:\*/|(?P<open>\Z))", re.DOTALL)
_GAPS = " \t\n\f,\x1a"
_WORD = re.compile(f"[^{_GAPS}]+")

# What a character is, if it is not a digit with its own value.
_UNKNOWN, _ADDRESS, _GAP, _OTHER = range(16, 20)
_KINDS = np.full(256, _OTHER, np.uint8)
_KINDS[list(b"0123456789abcdefABCDEF")] = [*range(16), *range(10, 16)]
_KINDS[list(b"xXzZ")] = _UNKNOWN
_KINDS[ord("@")] = _ADDRESS
_KINDS[list(_GAPS.encode())] = _GAP


@dataclass(frozen=True)
class Passage:
    """Whole words, with no comments. `text` starts in the file's row `first_row`."""

    text: str
    first_row: int

    def error(self, word: int, fault: str) -> CaptureError:
        """About the word of that index."""
        found = list(_WORD.finditer(self.text))[word]
        row = self.first_row + self.text.count("\n", 0, found.start())
        return CaptureError(f"row {row}: {found[0][:24]!r} {fault}")


@dataclass(frozen=True)
class Words:
    values: Ints
    digits: Ints
    is_unknown: Flags  # it has an x or a z
    is_address: Flags

    @classmethod
    def of(cls, block: Passage) -> "Words":
        raw = np.frombuffer(f" {block.text}   ".encode("ascii", "replace"), np.uint8)
        if "_" in block.text:  # Verilog allows it after any digit
            raw = np.frombuffer(re.sub(rb"(?<=\w)_+", b"", raw.tobytes()), np.uint8)
        kinds = _KINDS.take(raw)
        bounds = 1 + np.flatnonzero(np.diff(kinds == _GAP))
        starts, stops = bounds[::2], bounds[1::2]
        is_address = kinds[starts] == _ADDRESS
        starts = starts + is_address
        if "x" in block.text or "X" in block.text:
            has_prefix = (raw[starts] == ord("0")) & (raw[starts + 1] | 0x20 == ord("x"))
            starts = starts + 2 * (has_prefix & (stops - starts > 2))
        digits = stops - starts

        values, worst = np.zeros(len(starts), np.int64), np.zeros(len(starts), np.uint8)
        for place in range(min(digits.max(initial=0), MOST_DIGITS)):
            digit = kinds.take(stops - 1 - place, mode="clip") * (place < digits)
            values |= digit.astype(np.int64) << 4 * place
            np.maximum(worst, digit, out=worst)
        is_bad = (worst > _UNKNOWN - is_address) | (digits < 1) | (digits > MOST_DIGITS)
        if is_bad.any():
            raise block.error(
                int(is_bad.argmax()),
                f"is not a hex word of 1 to {MOST_DIGITS} digits; mend it, or put // before a note",
            )
        return cls(values, digits, worst == _UNKNOWN, is_address)


def word_blocks(path: Path, encoding: str) -> Iterator[Passage]:
    """Rows may be of any length."""
    rest, row = "", 1
    with path.open(encoding=encoding, errors="replace") as file:
        while more := file.read(BLOCK_CHARACTERS):
            text, rest = _uncommented(rest + more.replace("\ufeff", " "))
            if not rest:  # its last word may go on
                whole = 1 + max(map(text.rfind, _GAPS))
                if len(text) - whole < BLOCK_CHARACTERS:
                    text, rest = text[:whole], text[whole:]
            yield Passage(text, row)
            row += text.count("\n")
    if rest.startswith("/*"):
        raise CaptureError("it ends inside a /* comment; close that, or copy it again")
    yield Passage(_uncommented(rest)[0], row)


def _uncommented(text: str) -> tuple[str, str]:
    """`text` with its rows but no comments; and what would carry on one that is still open."""
    carried = ""

    def blank(comment: re.Match[str]) -> str:
        nonlocal carried
        if comment["open"] is not None:
            carried = "/*" + "*" * comment[0][2:].endswith("*")
        elif comment.end() == len(text) and not comment[0].startswith("/*"):
            carried = "//"
        return " " + "\n" * comment[0].count("\n")

    bare = _COMMENT.sub(blank, text) if "/" in text or "#" in text else text
    return bare, carried
