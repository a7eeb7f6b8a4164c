"""Numbers with SI prefixes, in and out."""

import math
import re

_EXPONENTS = {"p": -12, "n": -9, "u": -6, "µ": -6, "μ": -6, "m": -3, "": 0, "k": 3, "g": 9}
_NUMBER = r"\+?(\d+\.?\d*|\.\d+)(?:e([+-]?\d{1,3}))? ?(meg|[pnuµμmkg]?)"


def parse_quantity(text: str, unit: str, *, large: bool) -> float | None:
    """Such as ``27MHz``, where `unit` is a pattern in lower case.

    ``m`` in either case is mega where `large`, since nothing here is in millihertz or milliohms,
    and milli elsewhere.
    """
    if not (match := re.fullmatch(f"{_NUMBER}(?:{unit})?", text.strip().lower())):
        return None
    digits, exponent, prefix = match.groups()
    mega = prefix == "meg" or (prefix == "m" and large)
    return float(f"{digits}e{int(exponent or 0) + (6 if mega else _EXPONENTS[prefix])}")


def missing_mega(flag: str, hertz: float) -> str:
    """The end of a message, for a rate so low that it was surely meant in megahertz."""
    return f"; did you mean {flag} {hertz:.10g}M?" if hertz < 1e3 else ""


def si(value: float | None, unit: str, digits: int = 4) -> str:
    """Such as ``63.56 µs``, or a dash for None."""
    if value is None:
        return "-"
    if value and not 1e-12 <= abs(value) < 1e12:  # an exponent in place of a prefix, not as well
        return f"{value:.{digits}g} {unit}"
    value = float(f"{value:.{digits}g}")
    largest = 0 if unit == "s" else 3  # nobody reads kiloseconds
    group = min(largest, max(-4, math.floor(math.log10(abs(value)) / 3))) if value else 0
    return f"{value / 1000**group:.{max(3, digits)}g} {'pnµm kMG'[group + 4].strip()}{unit}"
