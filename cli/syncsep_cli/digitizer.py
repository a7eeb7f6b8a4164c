"""The digitizer's options, for `export` and for `run`."""

from typing import TYPE_CHECKING, Any

import click

from .ignored import warn
from .options import OUTPUT, Command
from .units import VOLTS

if TYPE_CHECKING:
    from pathlib import Path

    from syncsep_sim.outputs.y4m import Footage

_NOTCH = click.option(
    "--notch",
    type=click.Choice(["ntsc", "pal"], case_sensitive=False),
    help="Digitizer: Take out this colour subcarrier.",
)
_FOR_EXPORT = (
    click.option("--digitize", is_flag=True, help="Auto: Add line-locked pixels, on AXI4-Stream."),
    click.option(
        "--channels",
        type=int,
        metavar="1|3",
        help="Digitizer: Luma from the sync's channel, or RGB beside it.  [default: 1]",
    ),
    click.option("--ypbpr", is_flag=True, default=None, help="Digitizer: The three are YPbPr."),
    click.option(
        "--white", type=int, metavar="CODES", help="Digitizer: Fix the gain; this is over blanking."
    ),
    _NOTCH,
)
_FOR_RUN = (
    click.option(
        "--video", type=OUTPUT, metavar="F.y4m", help="Auto: Save the pixels. No colour is decoded."
    ),
    click.option("--white", type=VOLTS, help="Digitizer: Fix the gain; this is over blanking."),
    _NOTCH,
)


def digitize_options(command: Command) -> Command:
    for option in reversed(_FOR_EXPORT):
        command = option(command)
    return command


def video_options(command: Command) -> Command:
    for option in reversed(_FOR_RUN):
        command = option(command)
    return command


def digitizer_settings(core: str, options: dict[str, Any]) -> dict[str, Any] | None:
    """Takes them out of `options`. With ``--digitize``, returns them as `Digitizer` takes them."""
    wanted = options.pop("digitize")
    values = {name: options.pop(name) for name in ("channels", "ypbpr", "white", "notch")}
    given = {name: value for name, value in values.items() if value is not None}
    if given and not wanted:
        flag = next(iter(given))
        raise click.ClickException(f"--{flag} is a setting of the digitizer; add --digitize")
    if wanted and core != "auto":
        raise click.ClickException("--digitize follows the auto core; add --core auto")
    pixels = pixels_for(options, "--digitize", wanted)
    return given | {"pixels": pixels} if wanted else None


def pixels_for(options: dict[str, Any], flag: str, given: bool) -> int | None:
    """``--pixels``, if the digitizer's `flag` is `given`. It stays in `options` for a genlock."""
    pixels: int | None = options["pixels"]
    if not options["genlock"]:
        if pixels is not None and not given:
            raise click.ClickException(f"--pixels has nothing to set; add --genlock or {flag}")
        options["pixels"] = None
    return pixels if given else None


def tell_of(footage: "Footage", path: "Path") -> None:
    if not footage.frames:
        warn(f"{path} has no frames, since no whole field came that the digitizer could take")
        return
    if footage.incomplete:
        warn(f"lines that never came are black, in {footage.incomplete} of the frames")
    if footage.other_fields:
        warn(
            f"{path} lacks {footage.other_fields} of the fields, which are of another format; "
            "choose them with --start"
        )
    frames = f"{footage.frames} frame{'s' * (footage.frames != 1)}"
    size = f"{footage.width} x {footage.height}"
    click.echo(f"Wrote {frames} of {size} to {path}, with no colour decoded", err=True)
