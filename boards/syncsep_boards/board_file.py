"""Board files. Every word that reaches a constraint file or a command is checked here."""

import re
import tomllib
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from importlib.resources.abc import Traversable
from typing import Any

from syncsep import ParameterError
from syncsep.host.units import parse_quantity

from .board import Board
from .families import FAMILIES
from .families.fpga import one_of
from .outputs.genlock import TAKES_PIN_OF
from .top import ALL_PINS

Settings = dict[str, Any]

MOST_BYTES = 2**16
NO_PIN = "none"
_TABLES = ("pins", "io_standards", "drive_high", "pull_up")
_WORDS = ("platform", "based_on", "family", "device", "package", "speed", "loader")
_KEYS = (*_WORDS, "clock", "leds_active_low", *_TABLES)
_BUS_BITS = {name: pin.shape for name, pin in ALL_PINS.items() if pin.shape > 1}
_WHOLE_PORTS = ("clk", *ALL_PINS)
_PORTS = (
    *_WHOLE_PORTS,
    *(f"{bus}[{n}]" for bus, bits in _BUS_BITS.items() for n in range(bits)),
)


def read(file: Traversable) -> Settings:
    with file.open("rb") as opened:
        data = opened.read(MOST_BYTES + 1)
    try:
        if len(data) > MOST_BYTES:
            raise ValueError("it is too long")
        settings = tomllib.loads(data.decode("utf-8-sig"))
    except (ValueError, RecursionError) as error:
        raise ParameterError(f"this is not a TOML board file: {error}") from None
    return checked(settings)


def checked(settings: Mapping[str, Any]) -> Settings:
    """`settings`, with each name known and each value of its kind. A bus becomes its bits."""
    result: Settings = {}
    for key, value in settings.items():
        known("key", key, _KEYS)
        if key in _TABLES and not isinstance(value, Mapping):
            raise ParameterError(f"{key} must be a table, under [{key}]")
        if key == "leds_active_low" and not isinstance(value, bool):
            raise ParameterError(f"{key} must be true or false, not {value!r}")
        if key in _WORDS:
            value = _word(key, value, r"\w[\w./-]*")
        elif key in ("drive_high", "pull_up"):
            value = {_spare_port(port): _site(port, site) for port, site in value.items()}
        elif key == "io_standards":
            value = {known("port", p, _WHOLE_PORTS): _word(p, v) for p, v in value.items()}
        elif key == "pins":
            value = {bit: site for port, sites in value.items() for bit, site in _bits(port, sites)}
        elif key == "clock":
            value = _clock(value)
        result[key] = value
    return result


def merged(base: Settings, changes: Settings) -> Settings:
    if changes.get("clock") == "internal":  # which frees the pin of the base's clock
        base = merged(base, {"pins": {"clk": NO_PIN}})
    return base | changes | {key: base.get(key, {}) | changes.get(key, {}) for key in _TABLES}


def board_of(name: str, settings: Settings) -> Board:
    family = one_of("family", settings.get("family", ""), FAMILIES)
    fpga = FAMILIES[family](*(settings.get(key, "") for key in ("device", "package", "speed")))
    if "clock" not in settings:
        raise ParameterError('give the clock, as in clock = "12M" or clock = "internal"')
    clock_hz = None if settings["clock"] == "internal" else settings["clock"]

    pins = dict(settings.get("pins", {}))
    pins |= {new: pins[old] for new, old in TAKES_PIN_OF.items() if old in pins and new not in pins}
    if not clock_hz and pins.pop("clk", NO_PIN) != NO_PIN:
        raise ParameterError("clk has a pin, but the clock is internal; give its rate with --clock")
    drive_high, pull_up = (
        {port: site for port, site in settings.get(key, {}).items() if site != NO_PIN}
        for key in ("drive_high", "pull_up")
    )
    return Board(
        name=name,
        fpga=fpga,
        clock_hz=clock_hz,
        pins={port: site for port, site in pins.items() if site != NO_PIN} | drive_high | pull_up,
        leds_active_low=settings.get("leds_active_low", False),
        io_standards=settings.get("io_standards", {}),
        drive_high=tuple(drive_high),
        pull_up=tuple(pull_up),
        loader=settings.get("loader"),
    )


def known(kind: str, name: str, choices: Collection[str], otherwise: str = "") -> str:
    if name in choices:
        return name
    near = get_close_matches(name, choices, 1)
    plain = ", ".join(each for each in choices if "[" not in each)
    remedy = f"did you mean {near[0]}?" if near else otherwise or f"choose from {plain}"
    raise ParameterError(f"there is no {kind} {name!r}; {remedy}")


def _word(key: str, value: object, pattern: str = r"\w+") -> str:
    if type(value) not in (str, int) or not re.fullmatch(pattern, str(value), re.ASCII):
        raise ParameterError(f"{key} must be a name of letters and digits, not {value!r}")
    return str(value)


def _site(port: str, value: object) -> str:
    site = _word(f"{port}'s pin", value)
    return NO_PIN if site.lower() == NO_PIN else site.upper()


def _bits(port: str, sites: object) -> list[tuple[str, str]]:
    if port in _KEYS:
        raise ParameterError(f"{port} is under [pins]; move it to the top of the file")
    if known("port", port, _PORTS) not in _BUS_BITS:
        return [(port, _site(port, sites))]
    sites = sites.split(",") if isinstance(sites, str) else sites
    if not isinstance(sites, list) or len(sites) > _BUS_BITS[port]:
        raise ParameterError(f"{port} must be a list of up to {_BUS_BITS[port]} pins, from bit 0")
    whole = [*sites, *[NO_PIN] * (_BUS_BITS[port] - len(sites))]
    return [(f"{port}[{bit}]", _site(f"{port}[{bit}]", site)) for bit, site in enumerate(whole)]


def _spare_port(port: str) -> str:
    """It becomes a port of the top module, beside the design's own."""
    if port in (*_PORTS, "rst", "top", "clock", "clock_hz", "tolerance", "ports", "signature"):
        raise ParameterError(f"the name {port} is taken; choose another for that pin")
    return _word("a port", port, r"[a-z]\w*")


def _clock(value: object) -> float | str:
    if value == "internal":
        return "internal"
    hz = parse_quantity(str(value), "hz", large=True)
    if not hz or not 1e5 <= hz <= 1e9:
        raise ParameterError(
            f'the clock must be a rate such as "12M", or "internal", not {value!r}'
        )
    return hz
