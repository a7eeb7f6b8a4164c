"""The command group, and the one place where errors become a line and an exit status."""

import gc
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

import click

from syncsep.host.temporary import TemporaryFolderFull

from .boards import boards
from .build import build
from .check import check
from .demo import demo
from .export import export
from .generate import generate
from .info import info
from .monitor import monitor
from .rset import rset
from .run import run
from .snapshot import snapshot
from .streams import readable_streams

COLLECT_EVERY = 200_000  # new objects
_STOPS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


@click.group(
    commands=[demo, run, check, info, generate, export, rset, boards, build, monitor, snapshot],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="syncsep")
def syncsep() -> None:
    """Video sync separators as FPGA gateware: simulate them, export them, build them.

    Numbers take SI suffixes and units: 27e6, 27M, 27MHz, 680k. The exit status is 0 when done,
    1 when the answer is no, and 2 for bad arguments or input.
    """


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    if arguments is None:  # the process is ours, and most of what it makes lives as long
        gc.set_threshold(COLLECT_EVERY)
        for number in _STOPS:
            if signal.getsignal(number) != signal.SIG_IGN:  # as nohup leaves it
                signal.signal(number, _stop)
    with readable_streams(), warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
        warnings.filterwarnings("ignore", message=".* created but never used")
        status = _run(arguments)
    if arguments is None:
        gc.freeze()
    sys.exit(status)


def _stop(number: int, frame: object) -> NoReturn:
    """As an exception, so that unfinished files are cleared away."""
    for each in _STOPS:  # a closing terminal may hang up twice, which would cut that short
        signal.signal(each, lambda *_: None)
    sys.exit(128 + number)


def _run(arguments: Sequence[str] | None) -> int:
    try:
        return syncsep.main(arguments, "syncsep", standalone_mode=False) or 0
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "syncsep"
        _say(f"{error.format_message().rstrip('.')}; see {command} --help")
    except click.ClickException as error:
        _say(error.format_message())
    except click.Abort:
        _say("interrupted")
        return 130
    except TemporaryFolderFull as error:
        _say(str(error))
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        more = "" if isinstance(error, FileNotFoundError) else ", its permissions and free space"
        _say(f"{where}{error.strerror or error}; check the path{more}")
    except (ValueError, RuntimeError) as error:
        from syncsep import ParameterError, ToolError

        if not isinstance(error, ParameterError | ToolError):
            raise
        _say(str(error))
    return 2


def _say(message: str) -> None:
    click.echo("syncsep: " + " ".join(message.split()), err=True)
