"""Small dumps, written from the values that pins have on each clock."""

from pathlib import Path

import numpy as np


def write_vcd(path, pins, ticks, widths=None, unit="1ps", first="", extra=""):
    """`ticks` has the time of each clock, and of the end. `first` comes before the changes."""
    widths, rows = widths or {}, []
    text = f"$timescale {unit} $end $scope module tb $end\n{extra}"
    for index, (name, values) in enumerate(pins.items()):
        text += f"$var wire {widths.get(name, 1)} c{index} {name} $end\n"
        values = np.asarray(values, int)
        at = np.flatnonzero(np.diff(values, prepend=-1))
        form = f"b{{:b}} c{index}" if name in widths else f"{{}}c{index}"
        rows += zip(at.tolist(), map(form.format, values[at].tolist()), strict=True)
    ticks = np.asarray(ticks).tolist()
    body = "".join(f"#{ticks[at]}\n{change}\n" for at, change in sorted(rows))
    text += f"$upscope $end $enddefinitions $end\n{first}{body}#{ticks[-1]}\n"
    Path(path).write_text(text, encoding="utf-8")
    return path


def vga_pins(frames=2.3):
    """640 × 480, a pixel to each 39,722 ps, with three bits of colour."""
    n = np.arange(int(frames * 800 * 525)) + 477 * 800
    x, y, v_line = n % 800, n // 800 % 525, (n + 144) // 800 % 525
    de = (x < 640) & (y < 480)
    syncs = {"hsync": (x < 656) | (x >= 752), "vsync": (v_line < 490) | (v_line >= 492)}
    return {**syncs, "de": de, "rgb": de * (1 + (x // 80 + y // 60) % 7)}


def vga_ticks(pins):
    return 39_722 * np.arange(len(pins["hsync"]) + 1)


def console_pins(lines=900):
    """262 lines of 858 clocks at 13.5 MHz, in black and white."""
    n = np.arange(lines * 858)
    x, y = n % 858, (n // 858 + 232) % 262
    lit = (y > 24) & (y < 258) & (x >= 150) & (x < 820) & (x // 32 % 2 != y // 16 % 2)
    return {"sync": x >= np.where(y < 3, 858 - 63, 63), "video": lit}
