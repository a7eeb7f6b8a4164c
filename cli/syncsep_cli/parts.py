"""Makes each command's options for the parts, from the parts' own descriptions of them."""

from collections.abc import Callable, Iterator
from typing import Any

import click
import cloup

from syncsep.parts.data.options import OPTIONS as DATA
from syncsep.parts.digitizer.options import OPTIONS as DIGITIZER
from syncsep.parts.display.options import OPTIONS as DISPLAY
from syncsep.parts.genlock.options import OPTIONS as GENLOCK
from syncsep.parts.options import Option, Options

from .options import OUTPUT, Command
from .units import HERTZ, VOLTS

PARTS = (GENLOCK, DIGITIZER, DATA, DISPLAY)  # in the order of their ports in an export

_KINDS: dict[str, dict[str, Any]] = {
    "flag": {"is_flag": True},
    "number": {"type": int},
    "count": {"type": click.IntRange(0)},
    "real": {"type": float},
    "hertz": {"type": HERTZ},
    "text": {},
    "volts": {"type": VOLTS},
    "file": {"type": OUTPUT},
}


def part_options(name: str) -> Callable[[Command], Command]:
    """A group of options for each part that the command of that `name` can add."""

    def decorate(command: Command) -> Command:
        for part in reversed(PARTS):
            options = [_declared(each, is_switch=True) for each in _offered(part.switches, name)]
            options += [_declared(each) for each in _offered(part.settings, name)]
            if part is GENLOCK:
                options.append(_pixels_option(name))
            if options:
                title = part.part.capitalize() + " (with --core auto)" * part.needs_auto
                command = cloup.option_group(title, *options)(command)
        return command

    return decorate


def chosen_parts(core: str, values: dict[str, Any]) -> dict[Options, dict[str, Any]]:
    """Takes the parts' options out of `values`. Returns the parameters of each part asked for."""
    command = click.get_current_context().command.name or ""
    pixels, pixel_switches = values.pop("pixels"), []
    chosen = {}
    for part in PARTS:
        switches, settings = (list(_offered(e, command)) for e in (part.switches, part.settings))
        switched, given = (_taken(each, values) for each in (switches, settings))
        if given and not switched:
            flag = next(iter(given)).flag
            raise click.ClickException(
                f"{flag} is a setting of the {part.part}; add {switches[0].flag}"
            )
        if switched and part.needs_auto and core != "auto":
            flag = next(iter(switched)).flag
            raise click.ClickException(f"{flag} follows the auto core; add --core auto")
        has_pixels = any(each.parameter == "pixels" for each in settings)
        pixel_switches += [each.flag for each in switches[:has_pixels]]
        if switched:
            given |= {each: value for each, value in switched.items() if each.kind != "flag"}
            chosen[part] = {"pixels": pixels} if has_pixels and pixels is not None else {}
            chosen[part] |= {each.parameter or each.name: value for each, value in given.items()}
    if pixels is not None and not any("pixels" in each for each in chosen.values()):
        raise click.ClickException(
            f"--pixels has nothing to set; add {' or '.join(pixel_switches)}"
        )
    return chosen


def _pixels_option(command: str) -> Callable[[Command], Command]:
    """--pixels is the default of each part's own count of them."""
    settings = (each for part in PARTS for each in _offered(part.settings, command))
    flags = " and ".join(each.flag for each in settings if each.parameter == "pixels")
    return cloup.option("--pixels", type=int, metavar="N", help=f"Sets {flags}.")


def _offered(options: tuple[Option, ...], command: str) -> Iterator[Option]:
    return (each for each in options if command in each.commands.split())


def _taken(options: list[Option], values: dict[str, Any]) -> dict[Option, Any]:
    """Those that were given. A count of 0 asks for nothing."""
    taken = {each: values.pop(each.name) for each in options}
    return {
        each: value
        for each, value in taken.items()
        if value or (value is not None and each.kind not in ("flag", "count"))
    }


def _declared(option: Option, *, is_switch: bool = False) -> Callable[[Command], Command]:
    if isinstance(option.kind, tuple):
        details: dict[str, Any] = {"type": click.Choice(option.kind, case_sensitive=False)}
    else:
        details = _KINDS[option.kind] | ({} if is_switch else {"default": None})
    if parse := option.parse:
        details["callback"] = lambda _context, _option, text: None if text is None else parse(text)
    names = (*option.other_spellings, option.flag, option.name)
    return cloup.option(*names, help=option.help, metavar=option.metavar, **details)
