"""Designs with the habits of real ones, drawn a clock at a time, and their dumps."""

from dataclasses import dataclass

import numpy as np

from .vga import Timing


@dataclass(frozen=True)
class Design:
    """`timing`, with the picture `right` pixels and `down` lines from its place."""

    timing: Timing
    right: int = 0
    down: int = 0
    frames: float = 2.3

    def picture(self, frame=0):
        """Three bits a pixel: a white border, stripes of one pixel, and a mark for the frame."""
        picture = np.full((self.timing.v[0], self.timing.h[0]), 7)
        picture[1:-1, 1:-1] = 0
        picture[2, 1:-1] = 1 + np.arange(self.timing.h[0] - 2) % 6
        picture[4, 2 + frame] = 4
        return picture

    def pins(self):
        """From two lines before a V. Frame 0 is the one after that V."""
        (width, h_start, h_stop, total), (height, v_start, v_stop, lines) = (
            self.timing.h,
            self.timing.v,
        )
        n = np.arange(round(self.frames * total * lines)) - 2 * total  # V and H start at 0
        x = (n + h_start - self.right) % total
        line = (n + h_start - self.right) // total + v_start - 1 - self.down
        y, frame = line % lines, line // lines - 1
        h = n % total < h_stop - h_start
        v = (n - self.timing.v_late) // total % lines < v_stop - v_start
        de = (x < width) & (y < height)
        pictures = np.array([self.picture(each) for each in range(int(self.frames) + 1)])
        rgb = de * pictures[frame.clip(0), y.clip(0, height - 1), x.clip(0, width - 1)]
        h_high, v_high = self.timing.positive
        return {"hsync": h == h_high, "vsync": v == v_high, "de": de, "rgb": rgb}

    def write(self, path, names="hsync vsync de rgb", **options):
        pins = self.pins()
        return write_vcd(
            path, {n: pins[n] for n in names.split()}, self.timing.megahertz, **options
        )


def as_bytes(picture):
    """Three bits a pixel, as red, green and blue."""
    return (255 * (picture[..., None] >> np.array([2, 1, 0]) & 1)).astype(np.uint8)


def write_vcd(path, pins, megahertz, *, tick_ps=1, rounded=False, start_s=0):
    """A value for each clock. The clock is whole ticks, unless its times are `rounded`."""
    period, header, rows = 1e6 / megahertz / tick_ps, f"$timescale {tick_ps} ps $end\n", []
    period = period if rounded else round(period)
    for code, (name, values) in enumerate(pins.items()):
        values = np.asarray(values, int)
        width = {"rgb": 3, "lan": 10, "uo_": 8}.get(name[:3], 1)
        header += f"$var wire {width} s{code} {name} $end\n"
        at = np.flatnonzero(np.diff(values, prepend=-1))
        rows += [
            (n, f"b{v:b} s{code}") for n, v in zip(at.tolist(), values[at].tolist(), strict=True)
        ]
    first = round(start_s * 1e12 / tick_ps)
    body = "".join(
        f"#{first + round(n * period)}\n{row}\n" for n, row in [*sorted(rows), (len(values), "")]
    )
    path.write_text(f"{header}$enddefinitions $end\n{body}", encoding="utf-8")
    return path


def dvi_symbols(data, de, control, *, balanced=True):
    """One lane, by the flow chart of DVI 1.0."""
    symbols, count = [], 0
    for byte, is_shown, code in zip(data.tolist(), de.tolist(), control.tolist(), strict=True):
        if not is_shown:
            symbols.append((0b1101010100, 0b0010101011, 0b0101010100, 0b1010101011)[code])
            count = 0
            continue
        is_xor = not (byte.bit_count() > 4 or (byte.bit_count() == 4 and not byte & 1))
        word = byte & 1
        for bit in range(1, 8):
            word |= ((word >> bit - 1 ^ byte >> bit ^ (not is_xor)) & 1) << bit
        excess = 2 * word.bit_count() - 8
        inverts = not is_xor if not (count and excess) else (count > 0) == (excess > 0)
        symbols.append(inverts << 9 | is_xor << 8 | word ^ 0xFF * inverts)
        count += (2 * symbols[-1].bit_count() - 10) * balanced
    return np.array(symbols)
