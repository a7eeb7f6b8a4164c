"""Designs that the package builds for itself, which its source and their arguments describe.

Nothing tells whether any other design is what it was last time, so it has no recipe.
"""

import hashlib
import marshal
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from types import FunctionType
from typing import Any, ParamSpec, TypeVar

import amaranth
import numpy as np

import syncsep

Arguments = ParamSpec("Arguments")
Design = TypeVar("Design")

_FOLDERS = Path(syncsep.__file__).parent, Path(__file__).parents[1]


def built(
    kind: Callable[Arguments, Design], *args: Arguments.args, **kwargs: Arguments.kwargs
) -> Design:
    """``kind(...)``, with its recipe noted. It must not then be changed, nor given to a user."""
    design = kind(*args, **kwargs)
    arguments = _spelt([args, sorted(kwargs.items())])
    if arguments and _is_ours(kind):
        vars(design)["_syncsep_recipe"] = f"{kind.__module__}.{kind.__qualname__}{arguments}"
    return design


def recipe_of(design: object) -> str | None:
    """None unless it was `built`, from plain values and other such designs."""
    return getattr(design, "__dict__", {}).get("_syncsep_recipe")


def source_digest(kinds: Iterable[type]) -> str | None:
    """Of the code that makes `kinds`. None if a file has been edited since the import."""
    paths = [path for folder in _FOLDERS for path in sorted(folder.rglob("*.py"))]
    if not paths or any(path.stat().st_mtime > syncsep._IMPORTED_S for path in paths):
        return None
    versions = f"{sys.version} {amaranth.__version__} {np.__version__}".encode()
    words = [versions, *(path.read_bytes() for path in paths), *_as_loaded(kinds)]
    return hashlib.sha256(b"\0".join(words)).hexdigest()


def _spelt(value: object) -> str | None:
    if value is None or type(value) in (bool, int, float, str, np.float64):
        return repr(value)
    if type(value) is list or type(value) is tuple:
        words = list(filter(None, map(_spelt, value)))
        return f"({', '.join(words)})" if len(words) == len(value) else None
    return recipe_of(value)


def _as_loaded(kinds: Iterable[type]) -> Iterator[bytes]:
    """The functions and numbers that `kinds` can reach by name, since a script may patch one."""
    waiting, seen = list[Any](filter(_is_ours, kinds)), set()
    while waiting:
        if (owner := waiting.pop()) in seen:
            continue
        seen.add(owner)
        if callable(owner):
            waiting.append(sys.modules[owner.__module__])
        for name, value in vars(owner).items():
            if isinstance(value, FunctionType):
                yield marshal.dumps(value.__code__, 2)  # later versions vary from run to run
            elif isinstance(value, int | float):
                yield f"{name}={value!r}".encode()
            if isinstance(value, type | FunctionType) and _is_ours(value):
                waiting.append(value)


def _is_ours(code: Callable[..., object]) -> bool:
    return str(code.__module__).partition(".")[0] in ("syncsep", "syncsep_sim")
