"""`syncsep monitor`"""

import sys
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING

import click

from .ignored import warn_of_ignored
from .streams import as_printed
from .units import OHMS, SECONDS, missing_prefix, si

if TYPE_CHECKING:
    from syncsep_boards.protocol import StatusLine

TIMEOUT_S = 5.0  # the longest self-test reports its verdict after 0.5 s


@click.command()
@click.argument("port")
@click.option("--rset", type=OHMS, help="First set the LM1881's RSET.")
@click.option("--line", type=click.IntRange(0, 2046), help="First select this line.")
@click.option("--count", type=click.IntRange(1), help="Stop after so many reports.")
@click.option("--verdict", is_flag=True, help="Stop when the self-test passes or fails.")
@click.option("--timeout", type=SECONDS, help=f"For --verdict.  [default: {TIMEOUT_S:g}s]")
def monitor(
    port: str,
    rset: float | None,
    line: int | None,
    count: int | None,
    verdict: bool,
    timeout: float | None,
) -> int:
    """Show a board's status live, until Ctrl-C.

    With --count, the exit status is 1 if the last report has no sync or a failed self-test.

    With --verdict, it is 0 only if the self-test passes, and 1 if that fails or is still running
    at the time-out.
    """
    from syncsep_boards.monitor import PortError, statuses

    if timeout and not verdict:
        raise click.ClickException("--timeout is how long --verdict waits; add --verdict")
    if verdict and count:
        raise click.ClickException("--verdict and --count each say when to stop; give only one")
    if verdict and rset:
        raise click.ClickException("the self-test checks the timings at 680 kΩ; leave out --rset")

    for_s = (timeout or TIMEOUT_S) if verdict else None
    reports = statuses(port, send=_commands(line, rset), for_s=for_s)
    try:
        last = _show(_until_verdict(reports) if verdict else islice(reports, count))
    except PortError as error:
        raise click.ClickException(str(error)) from None
    except KeyboardInterrupt:
        if verdict:  # a script must not take this for a pass
            raise
        return 0
    if not verdict:
        return int(not last.sync or last.test == "fail")
    if last.test == "wait":
        click.echo(f"syncsep: no verdict after {for_s:g} s; try a longer --timeout", err=True)
    return int(last.test != "pass")


def _commands(line: int | None, rset: float | None) -> bytes:
    from syncsep_boards import protocol

    send = b"" if line is None else protocol.command("l", line)
    if rset:
        if round(rset / 1e3) not in protocol.RSET_KOHMS:
            raise click.ClickException(
                f"RSET must be from 22k to 4095k, not {si(rset, 'Ω')}{missing_prefix(rset)}"
            )
        send += protocol.command("r", round(rset / 1e3))
    return send


def _until_verdict(reports: Iterable["StatusLine"]) -> Iterator["StatusLine"]:
    for status in reports:
        if status.test is None:
            raise click.ClickException(
                "this bitstream has no self-test; build one with --input selftest"
            )
        yield status
        if status.test != "wait":
            return


def _show(reports: Iterable["StatusLine"]) -> "StatusLine":
    """Prints each of one or more reports, and returns the last."""
    from syncsep_boards.status_hints import status_hint

    live, width, faults = sys.stdout.isatty(), 0, set[str]()
    try:
        for status in reports:
            if not width and status.core == "auto":
                warn_of_ignored(["--rset"], "the board has the auto core")
            lines = [_describe(status)]
            if status.bits:
                lines.append(f"ADC: codes {status.least} to {status.greatest} of {2**status.bits}")
            text = as_printed(("; " if live else "\n").join(lines))
            # Spaces rub out the last report, since not every Windows console takes escape codes.
            click.echo(f"\r{text.ljust(width)}" if live else text, nl=not live)
            width = len(text)
            if (fault := status_hint(status)) and fault.kind not in faults:
                faults.add(fault.kind)
                click.echo("\n" * live + f"hint: {fault.message}")
    finally:
        click.echo(nl=live)
    return status


def _describe(status: "StatusLine") -> str:
    parts = [si(status.line_hz, "Hz") if status.sync else "no sync"]
    if status.sync and status.frame:
        parts.append(f"{status.frame}{status.scan}")
    parts.append(f"line {status.line} selected")
    if status.rset_kohms:
        parts.append(f"RSET {si(status.rset_kohms * 1e3, 'Ω')}")
    if status.threshold is not None:
        parts.append(f"threshold {status.threshold}")
    if status.test:
        parts.append(f"self-test {status.test}" + ", jumper good" * bool(status.jumper))
    return f"{status.core}: {', '.join(parts)}"
