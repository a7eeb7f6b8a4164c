"""The genlock's options, which `export`, `run` and `build` share."""

from typing import Any

import click

from .options import Command

_OPTIONS = (
    click.option("--genlock", is_flag=True, help="Auto: Add clean sync, x, y and holdover."),
    click.option("--free-run", metavar="STANDARD", help="Genlock: Until a lock.  [default: ntsc]"),
    click.option(
        "--relock",
        type=click.Choice(["slew", "jump"], case_sensitive=False),
        help="Genlock: When the signal returns.  [default: slew]",
    ),
    click.option(
        "--pixels",
        type=int,
        metavar="N",
        help="Genlock: In a whole line. Digitizer: In the picture.  [default: the format's]",
    ),
)


def genlock_options(command: Command) -> Command:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def genlock_settings(core: str, options: dict[str, Any]) -> dict[str, Any] | None:
    """Takes them out of `options`. With ``--genlock``, returns them as `Genlock` takes them."""
    wanted = options.pop("genlock")
    values = {name: options.pop(name) for name in ("free_run", "relock", "pixels")}
    given = {name: value for name, value in values.items() if value is not None}
    if given and not wanted:
        flag = next(iter(given)).replace("_", "-")
        raise click.ClickException(f"--{flag} is a setting of the genlock; add --genlock")
    if wanted and core != "auto":
        raise click.ClickException("--genlock follows the auto core; add --core auto")
    return given if wanted else None
