"""What `run`, `check` and `info` share: naming a capture, and its errors."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
import cloup

from .options import SAMPLE_FORMAT
from .units import HERTZ, OFFSET, SECONDS, VOLTS

SIGNAL_OPTIONS = [
    cloup.option("--hsync", metavar="NAME", help="The channel of H, if the syncs are separate."),
    cloup.option("--vsync", metavar="NAME", help="The channel of V."),
    cloup.option("--tiny-vga", metavar="BUS", help="A bus in the TinyVGA Pmod's pin order."),
    cloup.option("--volts-per-unit", type=VOLTS, help="[default: the file's, or a 1 V signal]"),
    cloup.option("--invert", is_flag=True, help="Turn the signal upside down."),
]


def span_options(start: str, duration: str) -> list[Callable[..., Any]]:
    """--start and --duration, with these words of help."""
    return [
        cloup.option("--start", type=OFFSET, help=start),
        cloup.option("--duration", type=SECONDS, help=duration),
    ]


def capture_options(*more: Callable[..., Any]) -> Callable[..., Any]:
    """The file, and a group of options on how to read it, with `more` at its end."""
    file = click.argument("file", type=click.Path(path_type=Path, allow_dash=True))
    group = cloup.option_group(
        "Capture",
        cloup.option("--rate", type=HERTZ, help="The sample rate; overrides the file's."),
        cloup.option(
            "--format", type=SAMPLE_FORMAT, help="Read raw little-endian samples, or hex words."
        ),
        cloup.option(
            "--channel", metavar="NAME", help="By name, such as dac or bus[7:4]; `info` lists them."
        ),
        cloup.option("--signed", is_flag=True, help="Buses or hex words are two's complement."),
        *more,
    )
    return lambda command: file(group(command))


@contextmanager
def reading(file: Path) -> Iterator[None]:
    """Samples are read on demand, so any step can find that the file is bad."""
    from syncsep_sim.captures import CaptureError

    try:
        yield
    except CaptureError as error:
        name = "standard input" if str(file) == "-" else file
        raise click.ClickException(f"{name}: {error}") from None
