"""Warnings that a command works, but not as its arguments suggest.

Commands give them once the work is done, so that an error is still the only line.
"""

from collections.abc import Collection
from pathlib import Path

import click
from click.core import ParameterSource

ADC_OPTIONS = ("--bits", "--signed", "--full-scale", "--volts-per-unit", "--filter", "--threshold")

_SUFFIXES = {
    "Verilog": ".v .vh .sv .svh",
    "C": ".h .c .hh .hpp .cc .cpp .cxx",
    "VHDL": ".vhd .vhdl .vho .vht",
    "RTLIL": ".il .rtlil",
    "EDIF": ".edf .edif .edn",
    "BLIF": ".blif",
    "FIRRTL": ".fir",
    "AHDL": ".tdf",
    "JSON": ".json",
    "Python": ".py",
    "Rust": ".rs",
    "Scala": ".scala",
    "Y4M": ".y4m",
    "compressed video": ".mp4 .mkv .avi .mov .webm",
    "SCC": ".scc",
    "subtitles as text": ".srt .vtt .ass .txt",
    "T42": ".t42",
    "teletext pages": ".tti",
}


def warn(message: str) -> None:
    click.echo(f"syncsep: warning: {message}", err=True)


def warn_of_ignored(flags: Collection[str], reason: str) -> None:
    """Name each of `flags` that the user gave, even at its default value."""
    context = click.get_current_context()
    for option in context.command.params:
        source = context.get_parameter_source(option.name or "")
        if option.opts[-1] in flags and source is ParameterSource.COMMANDLINE:
            warn(f"{option.opts[-1]} is ignored, since {reason}")


def warn_of_format(kind: str) -> None:
    """`kind` is how a capture was read."""
    if not kind.startswith("raw"):
        warn_of_ignored(["--format"], f"the file says that it is {kind}")


def warn_of_suffix(path: Path, language: str) -> None:
    for other, suffixes in _SUFFIXES.items():
        if other != language and path.suffix.lower() in suffixes.split():
            usual = _SUFFIXES[language].split()[0]
            warn(f"{path} holds {language}, not {other}; end its name in {usual}")
