"""The body of a VCD, parsed a block at a time with numpy.

Two frames of VGA with their clock and counters are five million words. A tokenizer in Python takes
half a minute over those, and pywellen holds them all in memory.
"""

import re
import warnings
from decimal import Decimal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Flags, Ints
from .capture import CaptureError
from .change_store import CHANGE
from .dump import BIT_MASKS, CUT_SHORT, MAX_BITS, Dump, Variable
from .dump_recorder import DumpRecorder

_INVALID, _TIME, _KEYWORD, _SCALAR, _VECTOR, _REAL, _STRING = range(7)
_LOW, _HIGH, _UNKNOWN = b"0lL", b"1hH", b"xXzZuUwW-"  # with VHDL's levels
_KINDS = np.zeros(256, np.uint8)
for _kind, _firsts in enumerate([b"#", b"$", _LOW + _HIGH + _UNKNOWN, b"bB", b"rR", b"sS"], _TIME):
    _KINDS[list(_firsts)] = _kind
_PLAIN_LEVELS = bytes.maketrans(b"lLhH", b"0011")
_MARGIN = b" " * 128  # so that a word's neighbours can be read along with it
_MOST_DIGITS = 19
_COMMENT = re.compile(r"\$comment\s.*?(\$end|\Z)", re.DOTALL)
_TIME_WORD = re.compile(rb"\d{1,19}(\.\d{0,30})?")


class FractionalTime(Exception):
    """A time lies between two ticks, so the file must be read again with finer ones."""


class ChangeParser:
    """Fills `recorder` from the text that it is fed, which starts on the row `row`."""

    def __init__(
        self, codes: dict[str, int], variables: list[Variable], row: int, recorder: DumpRecorder
    ) -> None:
        self._recorder, self._now = recorder, 0
        self._start: int | None = None
        self._codes = {name.encode(): code for name, code in codes.items()}
        short = {int.from_bytes(n, "little"): c for n, c in self._codes.items() if len(n) <= 8}
        self._keys = np.array([0, *sorted(short)], np.uint64)
        self._keyed = np.array([-1, *(short[key] for key in sorted(short))])
        self._by_letter = np.array([short.get(letter, -1) for letter in range(256)])
        reals = [each.code for each in variables if each.kind == "real"]
        self._is_real = np.isin(np.arange(len(codes)), reals)
        self._row, self._held, self._data = row, "", b""
        self._last_word = ""

    def feed(self, text: str) -> None:
        """`text` is whole lines, or else the end of the file."""
        if (text := text.rstrip("\0")) and not text[-1].isspace():
            self._last_word = text.rsplit(maxsplit=1)[-1]
            text = text.removesuffix(self._last_word)
        text, self._held = self._held + text, ""
        if "$comment" in text:
            text = _COMMENT.sub(self._without_comment, text)
        self._data = _MARGIN + text.encode() + _MARGIN
        data = np.frombuffer(self._data, np.uint8)
        starts, stops = _word_bounds(data)
        kinds = _KINDS.take(data.take(starts))

        # A code can look like anything, so in a run of words that could be values, half are codes.
        has_code = (kinds >= _VECTOR) | ((kinds == _SCALAR) & (stops - starts == 1))
        if (has_code[1:] & has_code[:-1]).any():
            index = np.arange(len(kinds))
            has_code &= (index - np.maximum.accumulate(np.where(has_code, -1, index))) & 1 == 1
        kinds[1:][has_code[:-1]] = _KEYWORD
        if len(kinds) and has_code[-1]:
            self._held = self._data[starts[-1] : stops[-1]].decode() + " " + self._held
            kinds[-1] = _KEYWORD
        self._require(kinds != _INVALID, starts)

        stamps: Ints = np.flatnonzero(kinds == _TIME)
        words = np.flatnonzero(kinds >= _SCALAR)
        code_words = words + (is_apart := has_code.take(words))
        codes = self._look_up(starts.take(code_words) + ~is_apart, stops.take(code_words))
        if not self._recorder.is_kept.all():
            kept = np.flatnonzero(self._recorder.is_kept.take(codes))
            words, codes = words.take(kept), codes.take(kept)
            stamps = _last_before(stamps, words)
        times = self._times(data, starts.take(stamps) + 1, stops.take(stamps))
        if len(words):
            changes = self._values(kinds.take(words), starts.take(words), stops.take(words), codes)
            counts = np.diff(words.searchsorted(stamps), prepend=0, append=len(words))
            changes["tick"] = times.repeat(counts)
            self._recorder.add(codes, changes, self._start)
        self._row += int(np.count_nonzero(data == ord("\n")))

    def finish(self) -> Dump:
        """A simulator that is killed may stop in the middle of a word, which is left out."""
        is_whole = self._is_whole(self._last_word)
        if is_whole and self._last_word:
            self.feed(self._last_word + "\n")
        if self._held or not is_whole:
            warnings.warn(CUT_SHORT, stacklevel=2)
        return self._recorder.finish(self._start or 0, self._now)

    def _is_whole(self, last: str) -> bool:
        """Whether the file's last word, with no newline after it, can be taken as it stands."""
        word = last.encode()
        if not word or self._held.startswith("$comment"):
            return True
        if self._held or _KINDS[word[0]] == _SCALAR:
            code = word if self._held else word[1:]
            return [each for each in self._codes if each.startswith(code)] == [code]
        if word.startswith(b"#"):
            return self._tick(word[1:]) >= self._now
        return word == b"$end"

    def _tick(self, word: bytes) -> int:
        """Of a time, which may be written as a float; or -1."""
        if not _TIME_WORD.fullmatch(word):
            return -1
        ticks = Decimal(word.decode()) * self._recorder.subticks
        if self._recorder.subticks == 1 and ticks % 1:
            raise FractionalTime
        return round(ticks) if ticks < 2**63 - 1 else -1

    def _without_comment(self, found: re.Match[str]) -> str:
        self._held = "" if found[1] else "$comment "
        return " " + "\n" * found[0].count("\n")

    def _require(self, is_valid: Flags, places: Ints, fault: str = " is not valid VCD") -> None:
        if not is_valid.all():
            row = self._row + self._data.count(b"\n", 0, places[np.argmin(is_valid)])
            raise CaptureError(f"row {row}{fault}; export again")

    def _times(self, data: np.ndarray, starts: Ints, stops: Ints) -> Ints:
        """The time before this block, and then each one in it."""
        lengths, times = stops - starts, np.full(len(starts) + 1, self._now)
        for length in np.flatnonzero(np.bincount(lengths)).tolist():
            which = np.flatnonzero(lengths == length)
            if 0 < length < _MOST_DIGITS and self._recorder.subticks == 1:
                digits = sliding_window_view(data, length)[starts[which]] - np.uint8(ord("0"))
                if digits.max() <= 9:
                    times[which + 1] = np.einsum("ij,j", digits, 10 ** np.arange(length)[::-1])
                    continue
            times[which + 1] = [self._tick(self._data[at : at + length]) for at in starts[which]]
        self._require(times[1:] >= 0, starts)
        self._require(np.diff(times) >= 0, starts, ": time runs backwards")
        if self._start is None and len(starts):
            self._start = int(times[1])
        self._now = int(times[-1])
        return times

    def _look_up(self, starts: Ints, stops: Ints) -> Ints:
        lengths = stops - starts
        if lengths.max(initial=1) == 1:
            codes = self._by_letter.take(np.frombuffer(self._data, np.uint8).take(starts))
        else:
            keys = _words(self._data, "<u8")[starts] & BIT_MASKS.take(8 * np.minimum(lengths, 8))
            places = self._keys.searchsorted(keys, "right") - 1
            codes = np.where(self._keys.take(places) == keys, self._keyed.take(places), -1)
        for at in np.flatnonzero(lengths > 8):
            codes[at] = self._codes.get(self._data[starts[at] : stops[at]], -1)
        self._require(codes >= 0, starts)
        return codes

    def _values(self, kinds: np.ndarray, starts: Ints, stops: Ints, codes: Ints) -> np.ndarray:
        changes = _levels(self._data, kinds, starts, stops)
        if changes["unknown"].any():  # seldom, so only then are VHDL's weak levels looked for
            changes = _levels(self._data.translate(_PLAIN_LEVELS), kinds, starts, stops)
        if (is_real := self._is_real.take(codes)).any():  # a real may be given as bits
            changes["value"][is_real] = changes["value"][is_real].astype(float).view(np.uint64)
        if len(reals := np.flatnonzero((kinds == _REAL) & is_real)):
            spans = zip((starts[reals] + 1).tolist(), stops[reals].tolist(), strict=True)
            numbers = [_number(self._data[start:stop]) for start, stop in spans]
            self._require(np.array([each is not None for each in numbers]), starts[reals])
            changes["value"][reals] = (floats := np.array(numbers)).view(np.uint64)
            changes["unknown"][reals] = ~np.isfinite(floats)
        return changes


def _word_bounds(data: np.ndarray) -> tuple[Ints, Ints]:
    """Where each word starts, and where it stops. `data` has a space at each end."""
    is_word, is_bound = data > ord(" "), np.zeros(len(data), bool)
    np.not_equal(is_word[1:], is_word[:-1], out=is_bound[1:])
    starts, stops = np.flatnonzero(is_bound).reshape(-1, 2).T.copy()
    return starts, stops


def _last_before(stamps: Ints, words: Ints) -> Ints:
    """Of `stamps`, those that time one of `words`, with the first and the last."""
    is_needed = np.zeros(len(stamps) + 1, bool)
    is_needed[stamps.searchsorted(words)] = is_needed[1:2] = is_needed[-1] = True
    return stamps.compress(is_needed[1:])


def _levels(text: bytes, kinds: np.ndarray, starts: Ints, stops: Ints) -> np.ndarray:
    """The bits of the words of `text`. All but 0 and 1 are unknown, and so is a string."""
    data, changes = np.frombuffer(text, np.uint8), np.empty(len(kinds), CHANGE)
    vectors = np.flatnonzero(kinds == _VECTOR)
    lefts, rights = starts[vectors] + 1, stops[vectors]
    lengths = np.minimum(rights - lefts, MAX_BITS)
    for name, flags in (("value", data == ord("1")), ("unknown", data | 1 != ord("1"))):
        column = flags.take(starts).astype(np.uint64)
        if len(vectors):
            bits = _bits_before(flags, rights, lengths)
            if name == "unknown" and bits.any():  # an X or a Z at the left stands for all above it
                bits |= ~BIT_MASKS.take(lengths) * flags.take(lefts)
            column[vectors] = bits
        changes[name] = column
    return changes


def _number(word: bytes) -> float | None:
    try:
        return float(word)
    except ValueError:
        return None


def _words(data: bytes, dtype: str) -> np.ndarray:
    """The eight bytes from each byte of `data` on, as a number."""
    return np.ndarray(len(data) - 7, dtype, data, strides=(1,))


def _bits_before(flags: np.ndarray, stops: Ints, lengths: Ints) -> np.ndarray:
    """The `lengths` flags before each of `stops`, as a binary number."""
    words = _words(np.packbits(flags).tobytes(), ">u8")

    def half(ends: Ints) -> np.ndarray:
        return words[(ends + 7 >> 3) - 8] >> (-ends & 7).astype(np.uint64) & BIT_MASKS[32]

    bits = half(stops)
    if lengths.max() > 32:
        bits |= half(stops - 32) << np.uint64(32)
    return bits & BIT_MASKS.take(lengths)
