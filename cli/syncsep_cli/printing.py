"""Plain tables."""

from collections.abc import Iterable, Sequence

import click

from .streams import as_printed
from .units import si


def print_rows(rows: Iterable[Sequence[str]], *, err: bool = False) -> None:
    """Left-aligned columns, never wrapped, so that the output can be searched."""
    # Names come from files, and must not carry escape codes to the terminal.
    rows = [["".join(c if c.isprintable() else "?" for c in cell) for cell in row] for row in rows]
    rows = [[as_printed(cell) for cell in row] for row in rows]  # kohm is wider than kΩ
    columns = max(map(len, rows))
    widths = [max((len(r[n]) for r in rows if n < len(r) - 1), default=0) for n in range(columns)]
    for row in rows:
        click.echo("  ".join(map(str.ljust, row, widths)).rstrip(), err=err)


def ohms_range(span: Sequence[float] | None) -> str:
    return f"{si(span[0], 'Ω')} to {si(span[1], 'Ω')}" if span else "none"
