"""Standard input, or a named pipe. Readers go over a capture more than once, so it is copied."""

import math
import shutil
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO
from weakref import finalize

from syncsep.host.temporary import temporary_folder

BLOCK_BYTES = 1 << 18  # a whole number of any kind of sample


def is_pipe(path: Path) -> bool:
    return str(path) == "-" or path.is_fifo()


class Stream:
    """`copy` is a file that holds what has been kept so far."""

    def __init__(self, source: BinaryIO, copy: Path) -> None:
        self._source, self.copy = source, copy
        self.bytes_read, self.has_ended = 0, False
        copy.touch()

    def blocks(self, stop: float = math.inf, *, keep: bool = True) -> Iterator[bytes]:
        """As they come, until the stream ends or has given `stop` bytes in all."""
        while not self.has_ended and (wanted := int(min(BLOCK_BYTES, stop - self.bytes_read))) > 0:
            block = self._source.read(wanted)
            self.bytes_read, self.has_ended = self.bytes_read + len(block), len(block) < wanted
            if keep:
                with self.copy.open("ab") as file:
                    file.write(block)
            yield block

    def fill(self, stop: float = math.inf) -> None:
        for _ in self.blocks(stop):
            pass


@contextmanager
def open_stream(path: Path) -> Iterator[Stream]:
    """Readers that open the copy meanwhile can go on using it afterwards."""
    with temporary_folder() as scratch, ExitStack() as opened:
        # Windows keeps an open file. At exit, this runs after the readers' finalizers close it.
        finalize(open_stream, shutil.rmtree, scratch, ignore_errors=True)
        source = sys.stdin.buffer if str(path) == "-" else opened.enter_context(path.open("rb"))
        yield Stream(source, scratch / "stream")
