"""Temporary files and folders, which say so when there is no room for them."""

import errno
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class TemporaryFolderFull(OSError):
    def __str__(self) -> str:
        return (
            f"the temporary folder {self.filename} is full ({self.strerror}); "
            "free some space there, or set TMPDIR to another folder"
        )


@contextmanager
def temporary_folder() -> Iterator[Path]:
    """An empty one, which lasts as long as the block."""
    with _naming_the_folder(), tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        yield Path(name)


def append_to(file: IO[bytes], data: bytes | memoryview) -> None:
    """Add to the end of a temporary `file`. Nothing is left in its buffer to fail later."""
    with _naming_the_folder():
        try:
            file.seek(0, os.SEEK_END)
            file.write(data)
            file.flush()
        except OSError:
            with suppress(OSError):  # or its finalizer would try again, and print a traceback
                file.close()
            raise


@contextmanager
def _naming_the_folder() -> Iterator[None]:
    """A failed write has no path, so it would be blamed on whichever output is open."""
    try:
        yield
    except OSError as error:
        folder = tempfile.gettempdir()
        is_elsewhere = error.filename and not Path(error.filename).is_relative_to(folder)
        if error.errno not in NO_ROOM or is_elsewhere:
            raise
        raise TemporaryFolderFull(error.errno, error.strerror, folder) from None
