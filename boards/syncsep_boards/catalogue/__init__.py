"""Finds a board: a file in this folder, a module of amaranth-boards, or the user's own file."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from importlib import resources
from pathlib import Path

from syncsep import ParameterError

from .. import board_file, platforms
from ..board import Board
from ..board_file import Settings, merged

_FILES = {
    file.name.removesuffix(".toml"): file
    for file in sorted(resources.files(__name__).iterdir(), key=lambda file: file.name.split("."))
    if file.name.endswith(".toml")
}
_SEE_LIST = "`syncsep boards` lists them, and a board file's name ends in .toml"


def board_named(
    name: str | Path, *, pins: Mapping[str, object] | None = None, clock: float | str | None = None
) -> Board:
    """`pins` and `clock` replace the board's own, and are as a board file gives them."""
    changes = board_file.checked({"pins": pins or {}} | ({"clock": clock} if clock else {}))
    path = Path(name)
    if path.suffix.lower() == ".toml":
        try:
            settings = merged(_with_base(board_file.read(path)), changes)
            return board_file.board_of(path.stem, settings)
        except ParameterError as error:
            raise ParameterError(f"{path}: {error}") from None
    name = _spelling(str(name))
    if name in BOARDS and not (pins or clock):
        return BOARDS[name]
    own = {"based_on": name} if name in _FILES else {"platform": name}
    return board_file.board_of(name.partition(".")[0], merged(_with_base(own), changes))


def platform_boards() -> Iterator[Board]:
    """Each of amaranth-boards that can be built for, under a name that `board_named` takes."""
    for module in platforms.module_names():
        classes = platforms.classes_in(module)
        for name in [f"{module}.{each.__name__}" for each in classes] if classes[1:] else [module]:
            if _spelling(name) not in BOARDS and module not in BOARDS:
                with suppress(ParameterError):
                    yield board_file.board_of(name, _with_base({"platform": name}))


def _spelling(name: str) -> str:
    """A name from the catalogue comes before a module's."""
    board, dot, chosen = name.partition(".")
    dashed, module = board.lower().replace("_", "-"), board.lower().replace("-", "_")
    if dashed in _FILES and not dot:
        return dashed
    if module not in (modules := platforms.module_names()):
        board_file.known("board", name, [*_FILES, *modules], _SEE_LIST)
    return module + dot + chosen


def _with_base(settings: Settings) -> Settings:
    if "based_on" in settings and "platform" in settings:
        raise ParameterError("based_on and platform each name the board; keep one")
    if base := settings.get("based_on"):
        file = _FILES[board_file.known("board in the catalogue", base, _FILES)]
        return merged(_with_base(board_file.read(file)), settings)
    if base := settings.get("platform"):
        board_file.known("platform", base.partition(".")[0], platforms.module_names(), _SEE_LIST)
        return merged(board_file.checked(platforms.settings_of(base)), settings)
    return settings


BOARDS: dict[str, Board] = {
    name: board_file.board_of(name, _with_base({"based_on": name})) for name in _FILES
}
