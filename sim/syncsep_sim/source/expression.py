"""What a user may write for a channel: a name, ``~name``, or a sum such as ``0.3*a + 0.7*~b``."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from syncsep import ParameterError

from ..arrays import Floats
from ..captures import Capture, Channel
from ..captures.dump import Dump
from ..captures.merge import Steps, summed
from ..captures.pin import Changes, Pin, Timebase

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_NAME = r"(?:\[[^]]*\]|\([^)]*\)|[^-+*~[\]()])+"  # a sign in brackets is part of it
_TERM = re.compile(rf"\s*([-+]|^)\s*(?:({_NUMBER})\s*\*)?([~\s]*+)({_NAME})")
_SIGN_BIT = np.uint64(1 << 63)


@dataclass(frozen=True)
class Term:
    """One of a capture's own channels. `weight` is None if it is not part of a sum."""

    name: str
    is_inverted: bool = False
    weight: float | None = None

    def channel(self, capture: Capture, read: Callable[[str], Channel]) -> Channel:
        plain = read(self.name)
        if not self.is_inverted:
            return plain
        channel = replace(plain.inverted(), name=f"~{plain.name}")
        if plain.is_logic or not (ones := capture.all_ones(self.name)):
            return channel
        return replace(channel, fetch=lambda *span: ones - plain.read(*span))

    def pin(self, capture: Capture, timebase: Timebase) -> Pin:
        pin = capture.pin(self.name, timebase)
        if not self.is_inverted:
            return pin
        if pin.is_real:
            negated = lambda: ((t, v ^ _SIGN_BIT, x) for t, v, x in pin.parts())  # noqa: E731
            return replace(pin, name=f"~{pin.name}", parts=negated)
        return replace(pin.inverted(), name=f"~{pin.name}")

    def share(self, capture: Capture, timebase: Timebase) -> Iterator[Steps]:
        """What a dump's signal adds to a sum."""
        pin, is_signed = self.pin(capture, timebase), capture.all_ones(self.name) < 0
        for times_s, values, unknown in pin.parts():
            numbers = values.copy().view(float) if pin.is_real else values.astype(float)
            if is_signed:
                numbers -= 2.0**pin.width * (values >> (pin.width - 1))
            yield times_s, numbers * self.weight, unknown


@dataclass(frozen=True)
class Expression:
    """`text`, as the terms that it adds up."""

    text: str
    terms: tuple[Term, ...]

    @classmethod
    def parse(cls, text: str, within: Capture | Dump) -> "Expression":
        """A channel that has the very name comes before any other meaning."""
        if not re.search("[-+*~]", text) or within.has(text):
            return cls(text, (Term(text),))
        if text.startswith("~") and within.has(text[1:]):
            return cls(text, (Term(text[1:], True),))
        terms, at = [], 0
        while found := _TERM.match(text, at):
            sign, number, tildes, name = found.groups()
            weight = float(number or 1) * (-1 if sign == "-" else 1)
            if not math.isfinite(weight):
                break
            is_alone = not (sign or number) and found.span() == (0, len(text))
            terms.append(
                Term(name.strip(), tildes.count("~") % 2 > 0, None if is_alone else weight)
            )
            at = found.end()
        if not re.search("[+*~]", text) and not all(within.has(each.name) for each in terms):
            return cls(text, (Term(text),))  # more likely a wrong name with a hyphen in it
        if at < len(text):
            raise ParameterError(
                f"cannot read {text!r} from {text[at:].strip()!r} on; "
                "write a channel as name, ~name, or a sum such as 0.3*sync+0.7*video"
            )
        return cls(text, tuple(terms))

    @property
    def names(self) -> list[str]:
        return [each.name for each in self.terms]

    @property
    def is_sum(self) -> bool:
        return self.terms[0].weight is not None

    def channel(self, capture: Capture, timebase: Timebase | None = None) -> Channel:
        """Its samples in that time, or all of them. A sum has no unit."""

        def read(name: str) -> Channel:
            return capture.part(name, timebase) if timebase else capture.channel(name)

        parts = [each.channel(capture, read) for each in self.terms]
        if not self.is_sum:
            return parts[0]

        def fetch(start: int, count: int) -> Floats:
            total = np.zeros(count)
            for term, part in zip(self.terms, parts, strict=True):
                total += part.read(start, count) * ((term.weight or 0) * (part.volts_per_unit or 1))
            return total

        return Channel(name=self.text, samples=min(each.samples for each in parts), fetch=fetch)

    def pin(self, capture: Capture, timebase: Timebase) -> Pin:
        """In a dump, a sum is a real that is unknown while any of its terms is."""
        if not self.is_sum:
            return self.terms[0].pin(capture, timebase)
        if not capture.is_exact:
            assert capture.rate_hz
            return self.channel(capture, timebase).pin(capture.rate_hz, timebase.start_s)

        def parts() -> Iterator[Changes]:
            for times_s, total, unknown in summed(t.share(capture, timebase) for t in self.terms):
                yield times_s, total.view(np.uint64), unknown

        return Pin(self.text, 1, parts, is_real=True)

    def extremes(self, capture: Capture) -> tuple[float, float]:
        """The least and the greatest of its values."""
        if not self.is_sum:
            (term,) = self.terms
            (low, high), ones = capture.extremes(term.name), capture.all_ones(term.name)
            return (ones - high, ones - low) if term.is_inverted else (low, high)
        if capture.is_exact:
            parts = (each.view(float) for _, each, _ in self.pin(capture, capture.timebase).parts())
        else:
            if capture.rate_hz:  # which refuses a time that is too long to sample
                self.channel(capture, capture.timebase)
            parts = (each for each in self.channel(capture).chunks())
        ends = [float(end) for each in parts for end in (each.min(), each.max())]
        return min(ends), max(ends)
