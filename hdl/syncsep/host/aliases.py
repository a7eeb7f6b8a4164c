"""Names of a package that lead elsewhere, and are imported only when they are asked for."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from .moved import MOVED


class _MovedFinder:
    """Makes each path in `MOVED`, and each inside one, the very module that is at the new path."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        loader: Any = self
        is_lost_folder = name in MOVED and not MOVED[name]
        return ModuleSpec(name, loader, is_package=True) if is_lost_folder or _home(name) else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if home := _home(module.__name__):
            sys.modules[module.__name__] = import_module(home)
        else:
            vars(module)["__getattr__"] = on_demand(module.__name__)[0]


def _home(name: str) -> str | None:
    old = name
    while old and old not in MOVED:
        old = old.rpartition(".")[0]
    return MOVED[old] + name.removeprefix(old) if old and MOVED[old] else None


sys.meta_path.insert(0, _MovedFinder())


def on_demand(package: str, **homes: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """``__getattr__`` and ``__dir__`` for `package`: its modules, and each name from its home."""

    def get(name: str) -> Any:
        if name in homes:
            return getattr(import_module(homes[name], package), name)
        if name.isidentifier() and not name.startswith("_") and find_spec(f"{package}.{name}"):
            return import_module(f"{package}.{name}")
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return get, lambda: sorted({*vars(sys.modules[package]), *homes})
