"""Value change dumps, in the dialects that simulators really write."""

import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from .capture import CaptureError
from .dump import Dump, Variable, Wanted, declared
from .dump_capture import DumpCapture, from_dump
from .dump_recorder import DumpRecorder
from .lines import blocks
from .vcd_changes import ChangeParser, FractionalTime

BLOCK_CHARACTERS = 1 << 18  # small enough to stay in the processor's cache
LONGEST_COMMAND = 1 << 22
SUBTICKS = 1000  # to a unit of time, in a file that has fractions of one

_TIME_UNITS = {"s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "ps": 1e-12, "fs": 1e-15, "as": 1e-18}
_COMMAND = re.compile(r"\s*\$(\w+)(?=\s)(.*?)\s\$end(?!\S)", re.DOTALL)
_BODY = re.compile(r"\s*(#\d|\$dumpvars)")  # Migen leaves out $enddefinitions
_VARIABLE = re.compile(r"(\S+)\s+(\d{1,9})\s+(\S+)\s+(.+)", re.DOTALL)
_SIGROK_RATE = re.compile(r"Acquisition with \S+ channels at (\d+\.?\d*) ([kMG]?)Hz")


class _Header:
    """Reads the declarations from `texts`. `rest` is what follows them, from the row `row`."""

    def __init__(self, texts: Iterator[str]) -> None:
        self.codes: dict[str, int] = {}
        self.variables: list[Variable] = []
        self.unit_s: float | None = None
        self.sampled_hz: float | None = None
        self.row, self._scopes = 1, list[str]()
        text, at = "", 0
        while not _BODY.match(text, at):
            if found := _COMMAND.match(text, at):
                self.row += text.count("\n", at, found.start(1))
                self._take(found[1], found[2].strip())
                self.row += text.count("\n", found.start(1), at := found.end())
                if found[1] == "enddefinitions":
                    break
            elif len(text) - at < LONGEST_COMMAND and (more := next(texts, "")):
                text, at = text[at:] + more, 0
            else:
                self.row += text.count("\n", at, len(text) - len(text[at:].lstrip()))
                raise self._invalid()
        self.rest = text[at:]

    def _take(self, command: str, words: str) -> None:
        if command == "scope":
            self._scopes.append(words.split(maxsplit=1)[-1] if words else "")
        elif command == "upscope":
            self._scopes = self._scopes[:-1]
        elif command == "timescale":
            found = re.fullmatch(r"(\d{1,12}(?:\.\d*)?)\s*([munpfa]?s)", words.lower())
            if not found:
                raise self._invalid()
            self.unit_s = float(found[1]) * _TIME_UNITS[found[2]]
        elif command == "comment" and (found := _SIGROK_RATE.search(words)):
            self.sampled_hz = float(found[1]) * 1000 ** ["", "k", "M", "G"].index(found[2])
        elif command == "var":
            if not (found := _VARIABLE.fullmatch(words)):
                raise self._invalid()
            code = self.codes.setdefault(found[3], len(self.codes))
            name, scope = " ".join(found[4].split()).removeprefix("\\"), ".".join(self._scopes)
            if variable := declared(name, scope, code, int(found[2]), found[1]):
                self.variables.append(variable)

    def _invalid(self) -> CaptureError:
        return CaptureError(f"row {self.row} is not valid VCD; export again")


def read_vcd(
    path: Path, encoding: str, rate_hz: float | None, wanted: Wanted | None = None
) -> DumpCapture:
    try:
        dump = _read(path, encoding, wanted, 1)
    except FractionalTime:
        dump = _read(path, encoding, wanted, SUBTICKS)
    return from_dump("VCD", dump, rate_hz)


def _read(path: Path, encoding: str, wanted: Wanted | None, subticks: int) -> Dump:
    texts = blocks(path, encoding, BLOCK_CHARACTERS)
    header = _Header(texts)
    recorder = DumpRecorder(
        header.variables,
        len(header.codes),
        wanted,
        unit_s=header.unit_s,
        sampled_hz=header.sampled_hz,
        subticks=subticks,
    )
    parser = ChangeParser(header.codes, header.variables, header.row, recorder)
    for text in chain([header.rest], texts):
        parser.feed(text)
    return parser.finish()
