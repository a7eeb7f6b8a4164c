"""The description of a part's options, from which each command makes its own."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

Kind = (
    Literal["flag", "number", "count", "real", "text", "volts", "hertz", "file"] | tuple[str, ...]
)


@dataclass(frozen=True)
class Option:
    """`parameter` is the one of the part's constructor that it sets, if not the `flag`'s own name.

    A tuple for `kind` lists the choices, and a count is not negative.
    `parse` tidies a value, or refuses it.
    """

    flag: str
    kind: Kind
    help: str
    metavar: str | None = None
    commands: str = "export build run"
    parameter: str | None = None
    parse: Callable[[str], str] | None = None
    other_spellings: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.flag.removeprefix("--").replace("-", "_")


@dataclass(frozen=True, kw_only=True)
class Options:
    """Any of the `switches` that a command has adds the part, and its `settings` need one.

    `part` is its name in a sentence, and `component` that of its class in `syncsep`.
    """

    part: str
    component: str
    needs_auto: bool
    switches: tuple[Option, ...]
    settings: tuple[Option, ...] = ()
