"""The auto core's timestamps as CSV."""

from collections.abc import Iterable
from pathlib import Path

from ..analysis.lines import Lines


def write_lines(path: Path, parts: Iterable[Lines]) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write("time_s,line,odd,coasted\n")
        for lines in parts:
            columns = (lines.time_s, lines.number, lines.odd, lines.coasted)
            for time_s, number, odd, coasted in zip(*(c.tolist() for c in columns), strict=True):
                file.write(f"{time_s:.12f},{number},{odd:d},{coasted:d}\n")
