"""Options that several commands share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click
import cloup

from .units import HERTZ, OHMS, SECONDS, VOLTS, missing_prefix

if TYPE_CHECKING:
    from syncsep import LM1881, AutoSeparator

Command = TypeVar("Command", bound=Callable[..., Any])

OUTPUT = click.Path(dir_okay=False, path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)
RAW_FORMAT = click.Choice(["u8", "s8", "u16", "s16", "f32"], case_sensitive=False)
SAMPLE_FORMAT = click.Choice([*RAW_FORMAT.choices, "hex"], case_sensitive=False)


def _corner(context: click.Context, option: click.Parameter, value: str | None) -> float | None:
    if value is None:
        return None
    return 0.0 if value.lower() in ("off", "0") else HERTZ.convert(value, option, context)


# Each is named for the parameter of LM1881 that it sets.
_TUNING: dict[str, tuple[str, dict[str, Any], str]] = {
    "rset_ohms": ("--rset", {"type": OHMS}, "The resistor at pin 6.  [default: 680k]"),
    "filter_hz": (
        "--filter",
        {"callback": _corner, "metavar": "HZ|off"},
        "The input filter's corner.  [default: 500k]",
    ),
    "threshold_v": ("--threshold", {"type": VOLTS}, "The slice above the tip.  [default: 70mV]"),
    "v1_s": ("--v1", {"type": SECONDS}, "The shortest pulse that counts as vertical."),
    "v2_s": ("--v2", {"type": SECONDS}, "The default vertical delay."),
    "vertical_s": ("--vertical", {"type": SECONDS}, "The vertical pulse's width."),
    "burst_s": ("--burst", {"type": SECONDS}, "The burst gate's width."),
    "gap_s": ("--gap", {"type": SECONDS}, "The gap that odd/even takes for a whole line."),
}

core_option = cloup.option(
    "--core",
    type=click.Choice(["lm1881", "auto"], case_sensitive=False),
    default="lm1881",
    show_default=True,
    help="The chip, or the core that needs no settings.",
)


TUNING_OPTIONS = [
    cloup.option(flag, name, help=text, **kind) for name, (flag, kind, text) in _TUNING.items()
]


def settings_for(core: str, tuning: dict[str, float | None]) -> dict[str, Any]:
    """Those of the tuning options that were given, as `LM1881` takes them."""
    given = {name: value or None for name, value in tuning.items() if value is not None}
    if given and core != "lm1881":
        flag = _TUNING[next(iter(given))][0]
        raise click.ClickException(f"the auto core has no settings; leave out {flag}")
    return given


@contextmanager
def suggesting_rset(tuning: dict[str, float | None]) -> Iterator[None]:
    """Adds the likely value to a refusal that blames RSET."""
    from syncsep import ParameterError

    try:
        yield
    except ParameterError as error:
        if "RSET" not in str(error):
            raise
        raise ParameterError(f"{error}{missing_prefix(tuning['rset_ohms'])}") from None


def make_core(
    core: str, tuning: dict[str, float | None], **common: Any
) -> "LM1881 | AutoSeparator":
    from syncsep import LM1881, AutoSeparator

    settings = settings_for(core, tuning)
    if core == "lm1881":
        with suggesting_rset(tuning):
            return LM1881(**common, **settings)
    return AutoSeparator(
        **{k: v for k, v in common.items() if k in ("sample_rate_hz", "input", "bits", "signed")}
    )
