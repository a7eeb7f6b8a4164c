"""Reads a module of amaranth-boards as if it were a board file."""

import inspect
import pkgutil
import warnings
from importlib import import_module
from typing import Any

import amaranth_boards
from amaranth.build import DiffPairs, Platform, Subsignal
from amaranth.vendor import GowinPlatform, LatticePlatform, SiliconBluePlatform

from syncsep import ParameterError


def module_names() -> list[str]:
    return [each.name for each in pkgutil.iter_modules(amaranth_boards.__path__) if not each.ispkg]


def classes_in(module: str) -> list[type[Platform]]:
    """Its boards, first to last."""
    found = vars(import_module(f"amaranth_boards.{module}"))
    return [
        each
        for name, each in found.items()
        if inspect.isclass(each) and issubclass(each, Platform) and not inspect.isabstract(each)
        if not name.startswith("_") and each.__module__ == found["__name__"]
    ]


def settings_of(name: str) -> dict[str, Any]:
    """`name` is a module, or a module and a class, such as ``ulx3s.ULX3S_85F_Platform``."""
    platform = _platform(name)
    settings = chip_of(platform)
    if not settings:
        raise ParameterError(f"{name}'s FPGA is not an iCE40, an ECP5 or a Gowin; choose another")
    resources, found = platform.resources, {}
    if clock := resources.get((platform.default_clk, 0)):
        found["clk"], settings["clock"] = clock, platform.default_clk_frequency
    else:
        settings["clock"] = "internal"
    if uart := resources.get(("uart", 0)):
        found |= {f"uart_{each.name}": each for each in uart.ios if each.name in ("rx", "tx")}

    # A board may light an LED with a pin that has another job.
    taken = {_site(platform, each) for each in found.values()}
    leds = [each for (kind, _), each in resources.items() if kind == "led"]
    leds = leds or getattr(resources.get(("rgb_led", 0)), "ios", [])[1::-1]  # green, then red
    leds = [each for each in leds if _site(platform, each) not in taken]
    leds = [each for each in leds if each.ios[0].invert == leds[0].ios[0].invert][:2]
    found |= {f"led_{n}": each for n, each in enumerate(leds)}

    parents = {"uart": uart, "led": resources.get(("rgb_led", 0))}
    standards = {
        port: _standard(platform, each) or _standard(platform, parents.get(port.split("_")[0]))
        for port, each in found.items()
    }
    return settings | {
        "pins": {port: _site(platform, each) for port, each in found.items()},
        "io_standards": {port: each for port, each in standards.items() if each},
        "leds_active_low": bool(leds) and leds[0].ios[0].invert,
    }


def chip_of(platform: Platform) -> dict[str, Any]:
    """Empty if it is of no family that the builder has."""
    if isinstance(platform, GowinPlatform):
        return {"family": "gowin", "device": platform.part}
    if isinstance(platform, SiliconBluePlatform):
        return {"family": "ice40", "device": platform.device, "package": platform.package}
    if isinstance(platform, LatticePlatform) and platform.family == "ecp5":
        chip = {"device": platform.device, "package": platform.package, "speed": platform.speed}
        return {"family": "ecp5", **chip}
    return {}


def _platform(name: str) -> Platform:
    module, _, chosen = name.partition(".")
    classes = {each.__name__: each for each in classes_in(module)}
    if chosen and chosen not in classes:
        raise ParameterError(f"{module} has no {chosen!r}; choose from {', '.join(classes)}")
    try:
        first, *others = classes
        platform = classes[chosen or first]()
    except (ValueError, TypeError) as error:
        raise ParameterError(f"Amaranth cannot describe {name} ({error}); choose another") from None
    if others and not chosen and chip_of(platform):
        warnings.warn(
            f"{module} is taken as {first}; for another, name it, as in {module}.{others[-1]}",
            stacklevel=2,
        )
    return platform


def _site(platform: Platform, signal: Subsignal) -> str:
    pins = signal.ios[0].p if isinstance(signal.ios[0], DiffPairs) else signal.ios[0]
    site: str = pins.names[0]
    while ":" in site:  # a connector's pin
        site = dict(pair for each in platform.connectors.values() for pair in each)[site]
    return site


def _standard(platform: Platform, signal: Subsignal | None) -> str | None:
    standard = signal and signal.attrs.get("IO_TYPE")
    return standard(platform) if callable(standard) else standard
