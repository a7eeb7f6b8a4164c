"""How straight the digitizer's picture is, beside that of cvbs-decode; and its size."""

import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

import numpy as np
import platformdirs
from matplotlib.figure import Figure

from syncsep import AutoSeparator, Digitizer, Peripheral
from syncsep_sim.arrays import Floats, Ints
from syncsep_sim.formats.standards import NTSC
from syncsep_sim.generator.frame import window
from syncsep_sim.generator.impairment import Impairment
from syncsep_sim.impairments import Hum, Noise
from tests.support.digitizer import (
    ADC,
    EDGE,
    EDGES,
    BlankingNoise,
    Card,
    Tape,
    digitize,
    edge_places,
)

from . import size
from .frames import BLACK, WHITE, as_it_comes, digitized
from .page import PAGE, table

TITLE = "The digitizer"
RATE_HZ, FRAMES = 25e6, 8
SOURCES: dict[str, list[Impairment]] = {
    "Crystal, 40 dB": [BlankingNoise(40)],
    "Crystal, 20 dB": [BlankingNoise(20)],
    "Tape, 40 dB": [Tape(), BlankingNoise(40)],
}
RIVAL = ["vhs-decode==0.3.8", "numpy<2.3"]
RIVAL_LIMIT_S = 120
TBC_FIELD = (263, 910)


def wobble(lines: Ints, first: float, pitch: float) -> Floats:
    """In nanoseconds, for each frame of 480 `lines`."""
    places = edge_places(lines[: len(lines) // 480 * 480], first, pitch)
    return np.sqrt(places.reshape(len(EDGES), -1, 480).var(2).mean(0)) * NTSC.line_s * 1e9


def rms(values: Floats) -> str:
    return f"{np.sqrt(np.mean(values**2)):.2f} ns"


def ours(card: Card) -> list[str]:
    digitize(card)  # compiles it, and draws the card
    start_s = time.perf_counter()
    fields, _ = digitize(card)
    speed = FRAMES / (time.perf_counter() - start_s)
    each = wobble(np.concatenate([field.lines for field in fields]), 122 / 858, 1 / 858)
    return [rms(each[:1]), rms(each[1:]), f"{speed:.1f}"]


def rival() -> Path:
    """$CVBS_DECODE, or one installed in the user's cache: it needs an older numpy than we do."""
    if given := os.environ.get("CVBS_DECODE"):
        return Path(given)
    folder = platformdirs.user_cache_path("syncsep") / "cvbs-decode"
    if not (program := folder / "bin/cvbs-decode").exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        subprocess.run([folder / "bin/pip", "install", "--quiet", *RIVAL], check=True)
    return program


def theirs(card: Card) -> list[str]:
    command = [str(rival()), "--system", "NTSC", "-f", f"{RATE_HZ / 1e6:g}", "in.s16", "out"]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        ((ADC.convert(card.volts).astype(int) - 512) * 64).astype("<i2").tofile(folder / "in.s16")
        with (folder / "log").open("wb") as log:
            # It can spin when it finds no sync, and it has processes of its own.
            job = subprocess.Popen(
                command, cwd=folder, stdout=log, stderr=log, start_new_session=True
            )
            try:
                job.wait(RIVAL_LIMIT_S)
            except subprocess.TimeoutExpired:
                os.killpg(job.pid, signal.SIGKILL)
                job.wait()
                return [f"stopped after {RIVAL_LIMIT_S} s", ""]
        speed = re.search(rb"([\d.]+) FPS post-setup", (folder / "log").read_bytes())
        output = folder / "out.tbc"
        output.touch()
        fields = np.fromfile(output, "<u2").reshape(-1, *TBC_FIELD)
    if len(fields) < 4 or not speed:
        return ["gives no frames", ""]
    lines = np.concatenate([field[21:261] for field in fields])
    # Its lines do not begin exactly at the sync's edge.
    middle = lines[100, 150:].astype(float)
    rise = 150 + np.argmax(middle > (middle.max() + np.median(middle[:20])) / 2)
    pitch = 1 / TBC_FIELD[1]
    return [rms(wobble(lines, EDGES[0] - rise * pitch, pitch)[1:]), f"{float(speed[1]):.1f}"]


def draw() -> None:
    def luma(place: Floats, line: Floats) -> Floats:
        across, down = (place - 0.562) * 858 * 10 / 11, 2 * (line % 262.5 - 141)
        ring = window(np.hypot(across, down), 192, 200, 2.5)
        grid = window(across % 64, 30, 34, 2) + window(down % 64, 30, 34, 1)
        greys = np.where(np.hypot(across, down) < 196, (across // 56 + 4) / 8, 0.3)
        return np.maximum(np.minimum(ring + 0.9 * grid, 1), greys) * window(place, 0.16, 0.97, EDGE)

    trouble = Tape(), Hum(0.3), Noise(40)
    card = Card("ntsc", *trouble, luma=luma, sample_rate_hz=RATE_HZ)
    figure = Figure(figsize=(10, 4), layout="constrained")
    pictures = {
        "Cut at the nominal line rate": as_it_comes(card),
        "From the digitizer": digitized(card),
    }
    for axes, (title, picture) in zip(figure.subplots(1, 2), pictures.items(), strict=True):
        axes.imshow(picture, cmap="gray", vmin=BLACK, vmax=WHITE, aspect=11 / 10)
        axes.set(title=title, xticks=[], yticks=[])
    figure.savefig(PAGE.with_name("digitizer.png"), dpi=90)


def sizes() -> list[tuple[object, ...]]:
    rows: list[tuple[object, ...]] = []
    for channels, rate_hz, device in ((1, 27e6, "UP5K"), (3, 74.25e6, "ECP5")):
        core = AutoSeparator(sample_rate_hz=rate_hz)
        whole = Peripheral(core, parts=[Digitizer(core, channels=channels)], line_select=False)
        with patch.object(size, "SEEDS", [1]):  # a full UP5K takes minutes to route
            cells, mhz = size.place(whole, device)
        rows.append((channels, f"{rate_hz / 1e6:g} MHz", device, cells, f"{mhz:.1f} MHz"))
    return rows


def measure() -> str:
    draw()
    rows = []
    for name, impairments in SOURCES.items():
        duration_s = (FRAMES + 0.125) * NTSC.frame_s
        card = Card("ntsc", *impairments, sample_rate_hz=RATE_HZ, duration_s=duration_s, seed=1)
        rows.append([name, *ours(card), *theirs(card)])
    heading = ["Source", "First frame", "Later frames", "Frames a second"]
    heading += ["cvbs-decode, later frames", "Its frames a second"]
    return f"""
The RMS wobble of four vertical edges about their places in each frame, over {FRAMES} frames of
NTSC at 25 MS/s and 10 bits (seed 1). The first frame begins 60 lines after reset. Noise is in the
blanking only. The tape has 150 ns RMS of new error on every line, and wanders by 0.15 of a line in
each frame. The digitizer's figures include its rounding to 8 bits; its speed is the engine's.
cvbs-decode is that of vhs-decode 0.3.8, on the same codes; its speed is its own figure, without its
start-up.

{table(heading, rows)}

With the auto core and 10 bits, measured as under [Size and clock](#size-and-clock) but with seed 1
alone. It uses block RAM, and no DSPs.

{table(["Channels", "Built for", "FPGA", "Cells", "Highest clock"], sizes())}
"""
