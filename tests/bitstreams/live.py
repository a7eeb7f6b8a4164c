"""A bench that runs behind a pseudo-terminal, so that a real command can talk to it."""

import os
import select
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from types import SimpleNamespace

import pytest
from numpy.typing import ArrayLike

from syncsep_sim import Trace
from tests.support.serial import BIT_S, decode

from .bench import Bench


@contextmanager
def serial_port(bench: Bench, video: ArrayLike) -> Iterator[str]:
    """The port's name. `video` is played over and over.

    What is typed waits for the video to begin again. So it arrives at the same place in the
    picture, however fast the host is.
    """
    tty = pytest.importorskip("tty", reason="Windows has no pseudo-terminals")
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    os.set_blocking(ours, False)
    done = threading.Event()

    def serve() -> None:
        said = 0
        with bench.running() as run_on:
            while not done.is_set():
                typed = os.read(ours, 256) if select.select([ours], [], [], 0)[0] else b""
                data = _whole_bytes(run_on(video, bench.typing(typed)))
                with suppress(BlockingIOError):  # nobody is reading
                    said += os.write(ours, data[said:])

    with ThreadPoolExecutor(1) as pool:
        server = pool.submit(serve)
        try:
            yield os.ttyname(theirs)
        finally:
            done.set()
            server.exception()
            os.close(ours)
            os.close(theirs)
    server.result()


def _whole_bytes(trace: Trace) -> bytes:
    wave = trace["uart_tx"]
    begun_s = wave.falls_s[wave.falls_s < trace.end_s - 10 * BIT_S]
    return decode(SimpleNamespace(falls_s=begun_s, at=wave.at))
