"""A simulator's dump: its signals by name, bits and slices of them, and their exact changes."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from .capture import CaptureError, no_such_channel
from .change_store import ChangeStore, History

MAX_BITS = 64
#: So many ones, by their number.
BIT_MASKS = np.array([(1 << bits) - 1 for bits in range(MAX_BITS + 1)], np.uint64)

_SELECTION = re.compile(r"(.*?) ?\[ ?(-?\d{1,9}) ?(?:: ?(-?\d{1,9}) ?)?\]")


@dataclass(frozen=True, kw_only=True)
class Variable:
    """A signal, or `width` bits of one from bit `low` up. Several names may share a `code`."""

    name: str
    path: str
    code: int
    width: int
    kind: Literal["unsigned", "signed", "real"] = "unsigned"
    indices: tuple[int, int] | None = None  # a bus's, as declared: left and right
    low: int = 0
    is_set: bool = True  # it is not X or Z throughout

    @property
    def is_bus(self) -> bool:
        """A bus, or a part of one."""
        return self.indices is not None

    @property
    def bits(self) -> tuple[int, int, int]:
        """The same for every name of the same wires."""
        return self.code, self.low, MAX_BITS if self.kind == "real" else self.width

    def numbers(self, values: np.ndarray) -> np.ndarray:
        """What the stored `values` mean."""
        if self.kind == "real":
            return values.copy().view(float)
        if self.width == 1:
            return values != 0
        if self.kind == "signed":
            spare = MAX_BITS - self.width
            return (values << np.uint64(spare)).view(np.int64) >> spare
        return values.astype(np.int64 if self.width < MAX_BITS else float)


def declared(name: str, scope: str, code: int, width: int, kind: str) -> Variable | None:
    """From a declaration of the type `kind`. None for a string, or a bus that is too wide."""
    indices = None
    if "real" in kind:
        width = 1
    elif kind == "string" or not 1 <= width <= MAX_BITS:
        return None
    if found := _SELECTION.fullmatch(name):
        stem, left, right = found.groups()
        if right and abs(int(left) - int(right)) + 1 == width > 1:
            name, indices = stem, (int(left), int(right))
        else:
            name = f"{stem}[{left}:{right}]" if right else f"{stem}[{left}]"
    is_signed = kind in ("integer", "int", "shortint", "longint", "byte")
    return Variable(
        name=name,
        path=f"{scope}.{name}" if scope else name,
        code=code,
        width=width,
        kind="real" if "real" in kind else "signed" if is_signed else "unsigned",
        indices=indices or ((width - 1, 0) if width > 1 else None),
    )


@dataclass(frozen=True, kw_only=True)
class Dump:
    """Times are in ticks of `unit_s`, which is None if the file does not say.

    The changes of the signals that are not buses lie on multiples of `grid` from `start`.
    `sampled_hz` is the rate of the logic analyser that it came from, if it is not a simulation.
    """

    store: ChangeStore = field(repr=False)
    declarations: list[Variable]
    unit_s: float | None
    start: int
    stop: int
    grid: int = 0
    sampled_hz: float | None = None

    @cached_property
    def variables(self) -> dict[str, Variable]:
        """Buses come last. The first of a name has it, and the others have their paths."""
        named: dict[str, Variable] = {}
        for each in sorted(self.declarations, key=lambda each: each.is_bus):
            name = each.path if each.name in named else each.name
            named.setdefault(name, replace(each, name=name))
        return named

    def find(self, name: str) -> Variable:
        """By its name or the end of its path, with or without a selection such as ``[7:4]``."""
        if whole := self._whole(name):
            return whole
        found = _SELECTION.fullmatch(name)
        if not (found and (bus := self._whole(found[1]))):
            raise no_such_channel(name, list(self.variables))
        left, right = bus.indices or (0, 0)
        ends = int(found[2]), int(found[3] or found[2])
        high, low = ((end - right) * (1 if left >= right else -1) for end in ends)
        if bus.kind == "real" or not 0 <= low <= high < bus.width:
            has = f"the bits [{left}:{right}]" if bus.is_bus else "no bits to choose from"
            raise CaptureError(f"there is no channel {name!r}; {bus.name!r} has {has}")
        return replace(
            bus,
            name=bus.name + name[len(found[1]) :].strip(),
            low=low,
            width=high - low + 1,
            kind=bus.kind if high == bus.width - 1 else "unsigned",
        )

    def history(self, variable: Variable) -> History:
        return self.store.history(*variable.bits)

    def as_signed(self) -> "Dump":
        """With every bus in two's complement."""
        signed = [replace(v, kind="signed") if v.is_bus else v for v in self.declarations]
        return replace(self, declarations=signed)

    def _whole(self, name: str) -> Variable | None:
        if name in self.variables:
            return self.variables[name]
        every = self.variables.values()
        for fold in (str, str.casefold):
            wanted = fold(name)
            if match := _only(v for v in every if fold(v.name) == wanted) or _only(
                v for v in every if f".{fold(v.path)}".endswith((f".{wanted}", f".{wanted}[0:0]"))
            ):
                return match
        return None


#: Given a dump's declarations, picks the signals whose changes are needed, or none for all.
Wanted = Callable[[Dump], Sequence[Variable]]


def _only(variables: Iterable[Variable]) -> Variable | None:
    distinct = {each.bits: each for each in reversed(list(variables))}
    return next(iter(distinct.values())) if len(distinct) == 1 else None
