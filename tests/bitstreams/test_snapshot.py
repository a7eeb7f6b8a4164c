"""From the ADC's pins to the hint that `syncsep run` gives, by way of `syncsep snapshot`."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest

from syncsep_boards.snapshot import fetch
from syncsep_sim import Adc, Video
from syncsep_sim.arrays import Ints
from syncsep_sim.impairments import Bandwidth, Noise
from tests.bitstreams import checks
from tests.bitstreams.bench import Bench
from tests.bitstreams.boards import flash
from tests.bitstreams.live import serial_port
from tests.support.miswiring import reverse

RATE_HZ = 24_000_000
BLOCK = 1024  # samples, which take 89 ms on the serial port
BEFORE_TRIGGER = 128 * 1024 // 8  # an eighth of the UltraPlus's large RAM


@pytest.fixture(scope="module")
def bench(tmp_path_factory: pytest.TempPathFactory) -> Bench:
    return flash(tmp_path_factory.mktemp("snapshot"), "icebreaker", "adc", "--snapshot")


@pytest.fixture(scope="module")
def frame() -> Video:
    """It begins in the picture. Its noise makes each line's codes unlike any other's."""
    impairments = [Bandwidth(5e6), Noise(46)]
    return Video(
        sample_rate_hz=RATE_HZ, duration_s=1001 / 30000, start_line=100, impairments=impairments
    )


@pytest.fixture(scope="module")
def codes(frame: Video) -> Ints:
    """A ±5 V module's."""
    return Adc(bits=8, full_scale_v=10, bottom_v=-5).convert(frame.volts)


@pytest.fixture
def snapshot(bench: Bench, syncsep: Callable, monkeypatch: pytest.MonkeyPatch) -> Callable:
    """Given what is on the ADC's pins, returns the file's header and codes, and the hints."""
    # A simulated tenth of a second can take longer than the command would wait.
    monkeypatch.setitem(fetch.__kwdefaults__, "patience_s", 60)

    def take(pins: Ints, blocks: int) -> tuple[list[str], bytes, list[str]]:
        with serial_port(bench, pins) as port:
            duration_us = blocks * BLOCK * 1_000_000 // RATE_HZ
            status, out, error = syncsep(f"snapshot {port} -o seen.hex --duration {duration_us}us")
        assert status == 0, out + error
        _, header, *words = Path("seen.hex").read_text("utf-8").splitlines()
        assert len(words) == blocks * BLOCK
        _, out, error = syncsep("run seen.hex")
        assert "24 MS/s" in out, out + error
        rows = (line.partition(" ") for line in out.splitlines())
        hints = [text.strip() for name, _, text in rows if name == "hint"]
        return header.split(), bytes.fromhex("".join(words)), hints

    return take


def start_of(seen: bytes, pins: Ints) -> int:
    """The one place in the frame where the pins had those codes."""
    fed = pins.astype(np.uint8).tobytes()
    assert fed.count(seen) == 1
    return fed.index(seen)


def test_sound_wiring(snapshot: Callable, frame: Video, codes: Ints) -> None:
    header, seen, hints = snapshot(codes, blocks=6)  # four lines, for `run` to find sync
    assert {f"rate_hz={RATE_HZ}", "bits=8", "trigger=vertical"} <= set(header)
    trigger_s = (start_of(seen, codes) + BEFORE_TRIGGER) / RATE_HZ
    delays_s = trigger_s - (frame.truth.verticals_s + checks.BROAD_S)
    assert ((delays_s > 0) & (delays_s < checks.ADC_DELAY_S)).any()
    assert hints == []


@pytest.mark.parametrize(
    ("miswired", "hint"),
    [
        (lambda codes: reverse(codes, 8), "bits are in reverse order; add --reverse-bits"),
        (lambda codes: codes | 1 << 2, "bit 2 is stuck high"),
    ],
    ids=["reversed", "stuck"],
)
def test_miswiring(snapshot: Callable, codes: Ints, miswired: Callable, hint: str) -> None:
    pins = miswired(codes)
    _, seen, hints = snapshot(pins, blocks=2)
    start_of(seen, pins)
    assert len(hints) == 1
    assert hint in hints[0]


def test_a_dead_input_needs_no_trigger(snapshot: Callable, codes: Ints) -> None:
    header, seen, hints = snapshot(np.full_like(codes, 90), blocks=1)
    assert "trigger=none" in header
    assert set(seen) == {90}
    assert len(hints) == 1
    assert "the input is dead: every sample is 90" in hints[0]
