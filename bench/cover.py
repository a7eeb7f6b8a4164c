"""python -m bench.cover: draws the README's picture and the colour page's, from simulation."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from amaranth.hdl import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from syncsep import LM1881, AutoSeparator, Genlock
from syncsep.standards.colour import BLUE_LUMA, RED_LUMA
from syncsep_boards.gateware.overlay import INPUTS, Overlay
from syncsep_sim import Video, simulate
from syncsep_sim.arrays import Floats, Ints
from syncsep_sim.formats.standards import NTSC
from syncsep_sim.generator.frame import rise, window
from syncsep_sim.impairments import Fade, Hum, Noise
from tests.support.colour import decode, with_colour
from tests.support.digitizer import ADC, Tape

from .frames import BLACK, WHITE, as_it_comes, digitized
from .page import PAGE

RATE_HZ = 27e6
PINS = ("csync_n", "vsync_n", "burst_n", "odd_even")
PIXELS_S = np.arange(720) / 13.5e6
INK, PIN_INK, KEY_INK = "#1f4e79", "#2e7d32", (1.0, 0.85, 0.1)


class Osd(wiring.Component):
    """What `build --genlock` draws, and the genlock's own bounds of the picture."""

    sample_rate_hz = RATE_HZ

    sample: In(ADC.bits)  # type: ignore[valid-type]
    key: Out(1)  # type: ignore[valid-type]
    de: Out(1)  # type: ignore[valid-type]

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.core = core = AutoSeparator(sample_rate_hz=RATE_HZ)
        m.submodules.genlock = genlock = Genlock(core)
        m.submodules.overlay = overlay = Overlay(genlock)
        genlock.follow(m, core)
        m.d.comb += [getattr(overlay, name).eq(getattr(genlock, f"gen_{name}")) for name in INPUTS]
        m.d.comb += core.sample.eq(self.sample)
        m.d.comb += self.key.eq(overlay.key)
        m.d.comb += self.de.eq(genlock.gen_de)
        return m


def landscape() -> Ints:
    """A frame of red, green and blue. `x` and `y` are square pixels from its top centre."""
    y, x = np.mgrid[:480, -360:360] * np.array([1, 10 / 11])[:, None, None]
    rgb = np.array([0.15, 0.35, 0.75]) + (y / 300)[..., None] * [0.75, 0.3, -0.3]

    def paint(cover: Floats, *colour: float) -> None:
        rgb[:] += cover[..., None] * (colour - rgb)

    paint(rise(48 - np.hypot(x - 130, y - 135), 4), 1, 0.9, 0.4)
    for top, height, pitch, colour in (
        (215, 50, 67, (0.45, 0.35, 0.6)),
        (262, 26, 43, (0.15, 0.3, 0.35)),
    ):
        ridge = top + height * (np.sin(x / pitch + 0.3) + np.sin(x / pitch * 2.7) / 3) / 1.5
        paint(rise(y - ridge, 3), *colour)
    depth = np.maximum(y - 299, 1)
    ground, band = rise(y - 300, 2), np.sin(1500 / (depth + 30)) > 0
    paint(ground, 0.15, 0.45, 0.15)
    paint(ground * band, 0.25, 0.6, 0.2)
    paint(ground * rise(1.12 * depth - abs(x), 3), 0.9, 0.9, 0.9)
    paint(ground * rise(1.12 * depth - abs(x), 3) * band, 0.8, 0.15, 0.15)
    paint(ground * rise(1.02 * depth - abs(x), 3), 0.14, 0.14, 0.14)
    paint(ground * rise(depth / 25 - abs(x), 3) * band, 0.95, 0.95, 0.95)
    for size in (22, 38, 70, 160):
        away = abs(abs(x) - 1.5 * size)
        paint(rise(size / 30 - away, 3) * window(y, 300 - size, 300 + size, 2), 0.1, 0.05, 0.03)
    return np.round(255 * rgb.clip(0, 1)).astype(np.uint8)


def in_colour(video: Video) -> Floats:
    """The decoder's first frame, as red, green and blue."""
    fields = decode(video)[0][:2]
    luma, chroma = (
        np.stack([getattr(each, name) for each in fields], axis=1).reshape(480, -1)
        for name in ("luma", "chroma")
    )
    luma, chroma = (luma - BLACK) / (WHITE - BLACK), chroma.repeat(2, axis=1) / 224
    red, blue = luma + 1.402 * chroma.imag, luma + 1.772 * chroma.real
    green = (luma - RED_LUMA * red - BLUE_LUMA * blue) / (1 - RED_LUMA - BLUE_LUMA)
    return np.stack([red, green, blue], axis=-1).clip(0, 1)


def cut(video: Video, times_s: Floats) -> Floats:
    return video.volts[np.round(times_s * RATE_HZ).astype(int)] / NTSC.white_v


def draw_pins(rows: list[Axes], video: Video) -> None:
    trace = simulate(LM1881(sample_rate_hz=RATE_HZ), ADC.convert(video.volts))
    first_s, last_s = video.truth.verticals_s[2] + np.array([-8.3, 11.7]) * NTSC.line_s
    times_s = np.arange(first_s, last_s, 1 / RATE_HZ)
    rows[0].plot(times_s, cut(video, times_s), color=INK, linewidth=0.5)
    for axes, name in zip(rows[1:], PINS, strict=True):
        axes.plot(times_s, trace[name].at(times_s), color=PIN_INK, linewidth=1.1)
        axes.set_ylim(-0.2, 1.2)
    for axes, name in zip(rows, ("sample", *PINS), strict=True):
        axes.set(xlim=(first_s, last_s), xticks=[], yticks=[], frame_on=False)
        axes.set_ylabel(name, rotation=0, ha="right", va="center", family="monospace")


def overlaid() -> Floats:
    """One field, in which the signal fades out. The genlock places every row."""
    trouble = Noise(26), Fade(start_s=0.1085, duration_s=0.009)
    grey = replace(NTSC, colour=None)
    video = Video(grey, picture=landscape(), impairments=trouble, duration_s=0.1207)
    trace = simulate(Osd(), ADC.convert(video.volts))
    times_s = trace["de"].pulses(1)[0][-240:, None] + PIXELS_S
    luma = cut(video, times_s).clip(0, 1)
    return np.where(trace["key"].at(times_s)[..., None], KEY_INK, luma[..., None])


def draw() -> None:
    trouble = Tape(), Hum(0.25), Noise(34)
    tape = Video(with_colour("ntsc", steady=True), picture=landscape(), impairments=trouble)
    figure = Figure(figsize=(11, 5.6), layout="constrained")
    grid = figure.add_gridspec(2, height_ratios=[2.5, 3.1])
    above, below = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
    rows = list(above.subplots(5, height_ratios=[4, 1, 1, 1, 1]))
    rows[0].set_title("LM1881: the chip's four pins, from a worn tape", weight="bold")
    draw_pins(rows, tape)
    pictures = {
        "That tape, with no line lock": as_it_comes(tape),
        "Digitizer and colour decoder": in_colour(tape),
        "Genlock: overlay as a link fades": overlaid(),
    }
    show(below.subplots(1, 3), pictures)
    figure.savefig(PAGE.with_name("cover.png"), dpi=100)


def draw_colour() -> None:
    video = Video(picture=landscape())
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    show(
        figure.subplots(1, 2),
        {"--video": digitized(video), "--video --colour auto": in_colour(video)},
    )
    figure.savefig(PAGE.with_name("colour.png"), dpi=100)


def show(row: Iterable[Axes], pictures: dict[str, np.ndarray]) -> None:
    for axes, (title, picture) in zip(row, pictures.items(), strict=True):
        axes.imshow(picture, cmap="gray", vmin=BLACK, vmax=WHITE, extent=(0, 4, 0, 3))
        axes.set_title(title, weight="bold")
        axes.set_axis_off()


if __name__ == "__main__":
    draw()
    draw_colour()
