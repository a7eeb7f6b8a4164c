"""An output that is a file, or - for standard output."""

import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

STANDARD_OUTPUT = Path("-")


@contextmanager
def writing(output: Path) -> Iterator[Path]:
    """Yield a scratch file whose bytes become `output` if the block succeeds."""
    from syncsep.host.files import replacing
    from syncsep.host.temporary import temporary_folder

    if output != STANDARD_OUTPUT:
        with replacing(output) as path:
            yield path
        return
    with temporary_folder() as scratch:
        yield (path := scratch / "output")
        try:
            with path.open("rb") as file:  # as bytes, past the stream's encoding and line ending
                shutil.copyfileobj(file, sys.stdout.buffer)
            sys.stdout.buffer.flush()
        except OSError as error:
            error.filename = name_of(output)  # it is not the temporary folder that is full
            raise


def name_of(output: Path) -> str:
    return "standard output" if output == STANDARD_OUTPUT else str(output)
