"""A simulator's dump: its signals by name, bits and slices of them, and their exact changes."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from .capture import CaptureError, no_such_channel
from .change_store import ChangeStore, History, Source

CUT_SHORT = "the dump is cut short, as when a simulator is killed; it is read up to there"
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
    is_selected: bool = False  # it is declared as a bit of a bus, and not just named like one
    wires: tuple[int, ...] = ()  # the codes of a bus that is dumped bit by bit, the lowest first

    @property
    def is_bus(self) -> bool:
        """A bus, or a part of one."""
        return self.indices is not None

    @property
    def bits(self) -> tuple[Source, int, int]:
        """The same for every name of the same wires."""
        return self.wires or self.code, self.low, MAX_BITS if self.kind == "real" else self.width

    @property
    def codes(self) -> tuple[int, ...]:
        return self.wires or (self.code,)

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
    indices, is_selected = None, " [" in name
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
        is_selected=is_selected,
    )


def _joined_buses(declarations: Iterable[Variable]) -> Iterator[Variable]:
    """Those that are declared a bit at a time, as ``rgb [2]``, ``rgb [1]`` and ``rgb [0]``."""
    buses = defaultdict[str, dict[int, Variable]](dict)
    for each in declarations:
        if each.bits[2] == 1 and (found := _SELECTION.fullmatch(each.path)) and not found[3]:
            buses[found[1]].setdefault(int(found[2]), each)
    for path, bits in buses.items():
        order = sorted(bits)
        if not 1 < len(order) == order[-1] - order[0] + 1 <= MAX_BITS:
            continue
        # A simulator declares the leftmost bit first. Wires that are only named so have any order.
        if order != list(bits) or not bits[order[0]].is_selected:
            order.reverse()
        wires = [bits[index] for index in reversed(order)]
        yield Variable(
            name=wires[0].name.rpartition("[")[0],
            path=path,
            code=wires[0].code,
            width=len(wires),
            indices=(order[0], order[-1]),
            is_set=any(each.is_set for each in wires),
            wires=tuple(each.code for each in wires),
        )


@dataclass(frozen=True, kw_only=True)
class Dump:
    """Times are in ticks of `unit_s`, which is None if the file does not say.

    The changes of the signals that are not buses lie on multiples of `grid` from `start`.
    `sampled_hz` is the rate of the logic analyser that it came from, if it is not a simulation.
    The file's own unit of time has `subticks` ticks. If it opens with a long silence, that lasts
    for `silence` ticks.
    """

    store: ChangeStore = field(repr=False)
    declarations: list[Variable]
    unit_s: float | None
    start: int
    stop: int
    grid: int = 0
    sampled_hz: float | None = None
    subticks: int = 1
    silence: int = 0
    is_signed: bool = False  # every bus is in two's complement

    @property
    def tick_s(self) -> float:
        """If the file has no unit of time, that is taken to be a second."""
        return self.unit_s or 1 / self.subticks

    @cached_property
    def variables(self) -> dict[str, Variable]:
        """Buses come last. The first of a name has it, and the others have their paths."""
        named: dict[str, Variable] = {}
        whole = sorted(self.declarations, key=lambda each: each.is_bus)
        for each in (*whole, *_joined_buses(whole)):
            if each.name in named:
                each = replace(each, name=each.path)
            if self.is_signed and each.is_bus:
                each = replace(each, kind="signed")
            named.setdefault(each.name, each)
        return named

    @cached_property
    def _by_last_part(self) -> dict[str, list[Variable]]:
        index = defaultdict(list)
        for each in self.variables.values():
            index[_last_part(each.path)].append(each)
        return index

    def has(self, name: str) -> bool:
        """Whether it names a signal, or bits of one, even bits that it does not have."""
        found = _SELECTION.fullmatch(name)
        return bool(self._whole(name) or (found and self._whole(found[1])))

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
            indices=bus.indices and ends,
            low=low,
            width=high - low + 1,
            kind=bus.kind if high == bus.width - 1 else "unsigned",
        )

    def history(self, variable: Variable) -> History:
        return self.store.history(*variable.bits)

    def _whole(self, name: str) -> Variable | None:
        if name in self.variables:
            return self.variables[name]
        every = self._by_last_part.get(_last_part(name), [])
        for fold in (str, str.casefold):
            wanted = fold(name)
            if match := _only(v for v in every if fold(v.name) == wanted) or _only(
                v for v in every if f".{fold(v.path)}".endswith((f".{wanted}", f".{wanted}[0:0]"))
            ):
                return match
        return None


#: Given a dump's declarations, picks the signals whose changes are needed, or none for all.
Wanted = Callable[[Dump], Sequence[Variable]]


def _last_part(path: str) -> str:
    return path.rpartition(".")[2].removesuffix("[0:0]").casefold()


def _only(variables: Iterable[Variable]) -> Variable | None:
    distinct = {each.bits: each for each in reversed(list(variables))}
    return next(iter(distinct.values())) if len(distinct) == 1 else None
