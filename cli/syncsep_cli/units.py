"""Numbers with SI prefixes, in and out."""

from typing import Any

import click


class Quantity(click.ParamType):
    """A number above zero, such as ``27MHz``."""

    def __init__(self, name: str, unit: str, example: str, *, large: bool, zero: bool = False):
        self.name, self._unit, self._example = name, unit, example
        self._large, self._zero = large, zero

    def convert(self, value: Any, param: click.Parameter | None, ctx: Any) -> float:
        from syncsep.host.units import parse_quantity

        if not isinstance(value, str):
            return float(value)
        number = parse_quantity(value, self._unit, large=self._large)
        if number is not None and (1e-15 < number < 1e13 or (self._zero and number == 0)):
            return number
        self.fail(f"{value!r} is not a positive number such as {self._example}", param, ctx)


HERTZ = Quantity("hz", "hz|sa?/s|sps", "27M", large=True)
OHMS = Quantity("ohms", "ω|ohms?|r", "680k", large=True)
SECONDS = Quantity("seconds", "s|sec", "40ms", large=False)
OFFSET = Quantity("seconds", "s|sec", "40ms", large=False, zero=True)
VOLTS = Quantity("volts", "v", "2V", large=False)


def si(value: float | None, unit: str, digits: int = 4) -> str:
    """Imported late, since `syncsep` brings Amaranth, which --help must not wait for."""
    from syncsep.host import units

    return units.si(value, unit, digits)


def missing_prefix(ohms: float | None, flag: str = "--rset ") -> str:
    """The end of a message, for a resistor so small that its k or M was surely left out."""
    if not ohms or not (ohms < 5 or 22 <= ohms < 5e3):
        return ""
    return f"; did you mean {flag}{ohms:.10g}{'M' if ohms < 5 else 'k'}?"
