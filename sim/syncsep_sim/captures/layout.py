"""Finds the columns of numbers in the first lines of a text export, and what is said of them."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

from .binary import MAX_CHANNELS
from .capture import CaptureError

_NUMBER = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|nan|inf(inity)?)", re.IGNORECASE)
# A number in brackets or with a unit. Its column is data, to be refused and not passed over.
_NEARLY_NUMBER = re.compile(
    r"\(?[+-]?(∞|\.?\d[\d.,e+-]*|\d{1,3}([ \u202f']\d{3})+[.,]\d+)\)? ?[a-zµ]{0,3}", re.IGNORECASE
)
_NO_VALUE = re.compile(r"#[A-Z/0]+[!?]|#N/A|(?i:n/a|null)")  # as spreadsheets write it
_PREFIXES = {"p": 1e-12, "n": 1e-9, "u": 1e-6, "µ": 1e-6, "μ": 1e-6, "m": 1e-3, "": 1.0}
_PREFIXES |= {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
_UNITS = {"s": r"s|secs?|seconds?", "V": r"v|volts?"}
_TIME_NAME = re.compile(r"\b(time|t|zeit|temps|tiempo|tempo|x-axis|seconds?)\b", re.IGNORECASE)
_SETTING = re.compile(r"#?\w+ ?= ?[+-]?\d+ ?\(.*\)")  # its unit is its own, not a column's
_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")
_INDEX_NAME = re.compile(r"\b(sequence|index|samples?|points?|n|no)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Dialect:
    delimiter: str | None  # None is any run of blanks
    decimal_comma: bool

    def normalise(self, text: str) -> str:
        """`text` with numbers as Python spells them."""
        if not text.isascii():
            text = text.replace("−", "-").replace("\xa0", " ").replace("\ufeff", "")
        if not self.decimal_comma:
            return text
        if self.delimiter != ",":
            return text.replace(",", ".")
        return re.sub(r'"([^",\n]*),([^",\n]*)"(?=,|$)', r'"\1.\2"', text, flags=re.MULTILINE)

    def cells(self, line: str) -> list[str]:
        if self.delimiter is None:  # a unit in brackets stays with its name
            return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+(?: [(\[]\w+[)\]])?', line)]
        rows = csv.reader([line], delimiter=self.delimiter, skipinitialspace=True)
        return [cell.strip() for cell in next(rows, [])]


@dataclass(frozen=True)
class Column:
    position: int
    labels: list[str]  # the cells above it in the heading rows

    @property
    def name(self) -> str:
        """The first label, less any unit in brackets."""
        first = self.labels[0] if self.labels else ""
        return re.sub(r"\s*[(\[][^()\[\]]*[)\]]$", "", first) or first

    @property
    def names_time(self) -> bool:
        return self.scale("s") is not None or bool(_TIME_NAME.search(self._words))

    @property
    def names_index(self) -> bool:
        return not self.names_time and bool(_INDEX_NAME.search(self._words))

    @property
    def _words(self) -> str:
        return " ".join(self.labels).replace("_", " ")

    def scale(self, unit: str) -> float | None:
        """How many of `unit`, which is ``s`` or ``V``, one in this column is, if it says."""
        pattern = rf"(?:^|[(\[/_ ])(?:in )?([pnuµμmk]?)(?i:{_UNITS[unit]})[)\]]?$"
        for label in self.labels:
            label = re.sub(r"(?i)micro", "u", label)
            label = re.sub(r"(?i)(m)illi|(n)ano", lambda match: match[0][0].lower(), label)
            label = re.sub(  # a prefix that stands apart, as in "(milli volts)" or "(M V)"
                rf"(?i)(?<=[(\[])([pnuµμmk])[ _-]+(?=({_UNITS[unit]})[)\]])",
                lambda match: match[1].lower(),
                label,
            )
            if label.isupper() and len(label) > 1:  # no capture is in megavolts or megaseconds
                label = label.lower()
            label = re.sub(r"(?<=[(\[])[MUN](?=[sSvV][)\]])", lambda match: match[0].lower(), label)
            if match := re.search(pattern, label):
                return _PREFIXES[match[1]]
        return None


@dataclass(frozen=True)
class Layout:
    dialect: Dialect
    first_row: int  # of the numbers, from 0
    columns: list[Column]
    notes: list[list[str]]  # the cells of the rows that may hold metadata

    @property
    def stated_rate_hz(self) -> float | None:
        interval = (
            r"((sampl\w*|time) (interval|period)|x?[ _]?inc(r|rement)?|delta[ _]?[tx]|tinc|dt)"
        )
        if seconds := self._stated(interval, "s"):
            return 1 / seconds
        return self._stated(r"sampl\w* ?(rate|frequency)", "Hz|Sa?/s|Sa|SPS")

    @property
    def stated_samples(self) -> float | None:
        return self._stated(r"record length|samples", "points")

    @property
    def stated_volts_per_division(self) -> float | None:
        """Hantek's setting, which is in µV whatever unit is written after it."""
        found = re.search(r"(?i)#voltbase ?= ?(\d{1,12})", " ".join(map(" ".join, self.notes)))
        return int(found[1]) * 1e-6 if found else None

    def stated_scale(self, key: str, unit: str) -> float | None:
        for row in self.notes:
            if row and row[0].lower() == key and len(row) > 1:
                return Column(0, [row[1].rpartition(":")[2]]).scale(unit)
        return None

    def _stated(self, key: str, unit: str) -> float | None:
        """The number that follows `key`: in its own cell, the next one, or the one below."""
        quantity = rf"(?:\w+: ?)?([\d.]+(?:[eE][+-]?\d+)?) ?([pnuµμmkKMG]?)(?i:{unit})?"
        heading = rf"[#;% ]*(?i:{key}) *(?:[(\[]([pnuµμmkKMG]?)[\w/]*[)\]])? *[:=]? *(?P<rest>.*)"
        for row, under in zip(self.notes, [*self.notes[1:], []], strict=False):
            for at, cell in enumerate(row):
                if not (found := re.fullmatch(heading, cell)):
                    continue
                heading_prefix = found.groups()[-2] or ""
                with_unit = " ".join(row[at + 1 : at + 3])
                for text in [found["rest"], with_unit, *row[at + 1 : at + 2], *under[at : at + 1]]:
                    value = re.fullmatch(quantity, text.lstrip("+"))
                    if value and is_number(value[1]) and 0 < float(value[1]) < 1e30:
                        return float(value[1]) * _PREFIXES[value[2] or heading_prefix]
        return None


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None and cell.isascii()


def find_layout(lines: list[str]) -> Layout:
    body = [line for line in lines if re.search(r"\d", line)][-40:]
    dialect, positions = _find_dialect(body[len(body) // 2 :])
    if len(positions) > MAX_CHANNELS:
        raise CaptureError(
            f"it has {len(positions)} columns, and the limit is {MAX_CHANNELS}; "
            "export one sample a row"
        )

    rows = [dialect.cells(dialect.normalise(line)) for line in lines]
    starts = (n for n, row in enumerate(rows) if _starts_numbers(row, positions))
    if len(positions) == 1 and not any(dialect.cells(body[-1])[: positions[0]]):
        starts = (n for n in starts if not any(rows[n][: positions[0]]))  # not a note's value
    first_row = next(starts, 0)
    while first_row and _is_spoilt(rows, first_row - 1, positions):
        first_row -= 1  # to be refused with its number, and not taken for the heading
    if any(row[:1] == ["x-axis"] for row in rows[:first_row]):  # a gap may have hidden a channel
        positions = sorted({*positions, *(n for n, c in enumerate(rows[first_row]) if _is_data(c))})

    # The heading is the last row of names, and a row of units under it if there is one.
    above = [
        dialect.cells(line.lstrip("#% ").translate(_WIDE_BRACKETS)) for line in lines[:first_row]
    ]
    above = [[_cell(row, at) for at in positions] for row in above if any(row)]
    heading = above[-1:] if above and all(above[-1][1:]) and any(above[-1]) else []
    if heading and len(above) > 1 and _is_units(above[-1]) and all(above[-2][1:]):
        heading = above[-2:]
    if heading and heading[0][0].lower() == "source" and len(heading) == 2:
        heading[0][0] = ""
    columns = [
        Column(at, [row[index] for row in heading if _is_label(row[index])])
        for index, at in enumerate(positions)
    ]
    beside = [row[: positions[0]] for row in rows[first_row : first_row + 40]]
    notes = rows[:first_row] + beside
    if dialect.delimiter is None:  # the numbers did not show what separates a note from its value
        notes = [re.split(r"\s*[,;\t]\s*", line.strip()) for line in lines[:first_row]]
    return Layout(dialect, first_row, columns, notes)


def _cell(row: list[str], position: int) -> str:
    return row[position] if position < len(row) else ""


def _starts_numbers(row: list[str], positions: list[int]) -> bool:
    first, *others = (_cell(row, at) for at in positions)
    if _is_data(first):
        return not others or not all(map(_is_word, others))
    return not first and bool(others) and all("." in cell and is_number(cell) for cell in others)


def _is_spoilt(rows: list[list[str]], index: int, positions: list[int]) -> bool:
    """Whether a row is one of the numbers but for its first cell, and so no heading or note."""
    first, *others = (_cell(rows[index], at) for at in positions)
    if not all(map(is_number, others)):
        return False
    if _NO_VALUE.fullmatch(first) or (first[:1].isdigit() and not first[:1].isascii()):
        return True
    if not others or len(rows[index]) != len(rows[index + 1]) or _TIME_NAME.search(first):
        return False
    # A heading may number its channels, but it does not stand under another.
    above = [_cell(rows[index - 1], at) for at in positions] if index else [""]
    return all(above) and not any(map(is_number, above)) and bool(_TIME_NAME.search(above[0]))


def _is_data(cell: str) -> bool:
    return is_number(cell) or bool(_NEARLY_NUMBER.fullmatch(cell))


def _is_label(cell: str) -> bool:
    return bool(cell) and not _SETTING.fullmatch(cell)


def _is_word(cell: str) -> bool:
    return bool(re.fullmatch(r"(?i)x-axis|time|t|ch ?\d|channel \w+", cell))


def _is_units(labels: list[str]) -> bool:
    words = "|".join([*_UNITS.values(), "a", "sequence", "value", "-"])
    return all(re.fullmatch(rf"(?i)[(\[]?[pnuµμmk]?({words})?[)\]]?", text) for text in labels)


def _find_dialect(lines: list[str]) -> tuple[Dialect, list[int]]:
    """The first dialect in which the same cells of most `lines` are numbers."""
    text = "\n".join(lines)
    for delimiter in ("\t", ";", "|", ",", None):
        if delimiter and text.count(delimiter) < len(lines) / 2:
            continue
        quoted_comma = re.search(r'(^|,)"\s*[+-]?\d+,\d+([eE][+-]?\d+)?\s*"', text, re.MULTILINE)
        commas = bool(quoted_comma) if delimiter == "," else bool(re.search(r"\d,\d", text))
        if delimiter == "," and re.search(r"\d,\d\S* +[+-]?\d", text) and "." not in text:
            continue  # decimal commas, between blanks
        # Beside decimal points a comma groups thousands, or is a mistake. Either way it is refused.
        dialect = Dialect(delimiter, commas and not re.search(r"\d\.\d", text))
        rows = [dialect.cells(dialect.normalise(line)) for line in lines]
        numeric = Counter(at for row in rows for at, cell in enumerate(row) if _is_data(cell))
        positions = sorted(at for at, count in numeric.items() if count > len(rows) / 2)
        words = sum(bool(cell) and not is_number(cell) for row in rows for cell in row)
        if positions and (delimiter or words <= len(rows) / 2):
            return dialect, positions
    raise CaptureError(
        "found no columns of numbers; export plain numbers, or give --format for a raw file"
    )
