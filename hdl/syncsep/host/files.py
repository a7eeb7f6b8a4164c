"""Output files that are whole or absent."""

import os
import platform
import secrets
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ..errors import ParameterError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch file beside `path` that takes its place if the block succeeds."""
    if path.is_char_device() or path.is_fifo():  # such as /dev/null, which must not be replaced
        yield path
        return
    target = path.resolve()
    scratch = target.with_name(f".partial-{secrets.token_hex(4)}{path.suffix}")
    try:
        if target.is_dir():
            raise IsADirectoryError(0, "Is a directory", str(scratch))
        scratch.touch(exist_ok=False)
        yield scratch
        move_over(scratch, target)
    except OSError as error:
        if error.filename is None or os.fspath(error.filename) == str(scratch):
            error.filename = str(path)
        raise
    finally:
        if scratch.exists():
            scratch.unlink()


def move_over(source: Path, target: Path) -> None:
    """Rename `source` to `target`, which may exist.

    Windows refuses while either is open, as a new file briefly is in a virus scanner.
    """
    for wait_s in (0.05, 0.15, 0.3, 0.5, None):
        try:
            source.replace(target)
            return
        except PermissionError as error:
            if platform.system() != "Windows":
                raise
            if wait_s is None:
                cause = "it is read-only, or open in another program"
                raise PermissionError(error.errno, cause, error.filename) from None
            time.sleep(wait_s)


def check_outputs(outputs: Sequence[Path | None], inputs: Sequence[Path]) -> None:
    """Refuse, before any work is done, outputs that cannot be written or would destroy a file."""
    taken = list(inputs)
    for path in filter(None, outputs):
        if path.is_char_device() or path.is_fifo():
            continue
        for other in taken:
            same_file = path.exists() and other.exists() and path.samefile(other)
            if same_file or path.resolve() == other.resolve():
                role = "an input" if other in inputs else "another output"
                raise ParameterError(f"{path} is also {role}; choose another name")
        folder = path.resolve().parent
        if not folder.is_dir():
            raise ParameterError(f"cannot write {path}; choose a folder that exists")
        if not os.access(folder, os.W_OK):
            raise ParameterError(f"cannot write {path}; choose a folder that you can write to")
        taken.append(path)
