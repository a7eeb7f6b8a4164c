from collections.abc import Callable
from functools import partial
from pathlib import Path

import pytest

from tests.bitstreams.bench import Bench
from tests.bitstreams.boards import flash
from tests.support.serial import fake_port

pytest.register_assert_rewrite("tests.bitstreams.checks")


@pytest.fixture
def flashed(tmp_path: Path) -> Callable[..., Bench]:
    """Runs `syncsep build`, and gives a bench with the bitstream that it wrote."""
    return partial(flash, tmp_path)


@pytest.fixture
def monitor(syncsep: Callable) -> Callable[[bytes, str], tuple[int, list[str], bytes]]:
    """Plays bytes to `syncsep monitor`. Gives its exit status, its lines, and what it sent."""

    def play(data: bytes, options: str) -> tuple[int, list[str], bytes]:
        with fake_port(data) as (port, heard):
            status, out, _ = syncsep(f"monitor {port} {options}")
        return status, out.splitlines(), bytes(heard)

    return play
