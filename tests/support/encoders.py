"""Seeded composite encoders as people build them: counters on any clock, and a DAC of any width."""

from dataclasses import dataclass, replace

import numpy as np

US = 1e-6
#: The line; the lines in a field; the broad pulses; the subcarrier; and sync's part of the whole.
SYSTEMS = {
    "ntsc": (63.5556 * US, [262.5], 6, 315e6 / 88, 0.286),
    "pal": (64 * US, [312.5], 5, 4433618.75, 0.3),
    "240p": (63.5556 * US, [262, 263], 6, 315e6 / 88, 0.286),
    "288p": (64 * US, [312, 313, 314], 5, 4433618.75, 0.3),
}


@dataclass(frozen=True)
class Encoder:
    system: str
    clock_hz: float
    lines: float
    bits: int = 8  # with 1, it is a sync pin
    vertical: str = "broadcast"  # or bare, serrated, unserrated, xor or none
    colour: bool = False
    picture: str = "checks"
    noise: float = 0.0  # RMS, of the whole range
    sync_s: float = 4.7 * US
    speed: float = 1.0
    inverted: bool = False
    stuck: slice | None = None  # of the samples

    @property
    def name(self):
        return self.system + "-mono" * (not self.colour)

    def samples(self):
        line_s, _, broad, subcarrier_hz, black = SYSTEMS[self.system]
        line = round(line_s * self.clock_hz / self.speed)
        fields = 1 if self.system.endswith("p") else 2
        n = np.arange(int((fields * self.lines + 60) * line))
        x_s, row = n % line / self.clock_hz, n // line
        since = (2 * n // line - 60) % round(2 * self.lines)  # half lines, from vertical sync
        half_s, in_half_s = line / self.clock_hz / 2, 2 * n % line / 2 / self.clock_hz
        low = x_s < self.sync_s
        if self.vertical == "broadcast":
            near = (since < 2 * broad) | (since >= 2 * self.lines - broad)
            low = np.where(near, in_half_s < 2.33 * US, low)
        whole = since < 6
        low = {
            "serrated": np.where(whole, x_s < 2 * half_s - 4.7 * US, low),
            "unserrated": low | whole,
            "xor": low ^ whole,
            "none": low,
        }.get(self.vertical, np.where(since < broad, in_half_s < half_s - 4.7 * US, low))

        shown = (since > 50) & (since < 2 * self.lines - 10)
        shown &= (x_s > 11 * US) & (x_s < 2 * half_s - 2 * US)
        luma = {"black": 0, "white": 1, "checks": (x_s // (4 * US) + row // 16) % 2}[self.picture]
        level = black + (1 - black) * luma * shown
        if self.colour:
            start_s = (5.3 if broad == 6 else 5.6) * US
            gate = (x_s > start_s) & (x_s < start_s + (15 - broad) / subcarrier_hz)
            turns = subcarrier_hz * n / self.clock_hz + (broad == 5) * (row % 2) / 4
            level = level + black / 2 * np.sin(2 * np.pi * turns) * gate * (since > 2 * broad)
        level = np.where(low, 0, level) if self.bits > 1 else 1.0 * ~low
        if self.stuck:
            level[self.stuck] = level[self.stuck][0]
        level = 1 - level if self.inverted else level
        if self.bits == 1:
            return level > 0
        noise = np.random.default_rng(line).normal(0, self.noise, len(n))
        if self.bits < 5:  # the resistors are chosen to give the right levels
            return level + noise
        return np.rint((level + noise) * (2**self.bits - 1))


def sound(rng):
    system = str(rng.choice(list(SYSTEMS)))
    lines, bits = float(rng.choice(SYSTEMS[system][1])), int(rng.integers(1, 11))
    colour = bits > 5 and rng.random() < 0.6
    habits = ["bare", "serrated", "unserrated", "xor"] * (lines % 1 == 0)
    return Encoder(
        system,
        rng.uniform(11e6 if colour else 4e6, 30e6),
        lines,
        bits,
        str(rng.choice(["broadcast", *habits])),
        colour,
        str(rng.choice(["black", "white", "checks"])),
        float(rng.choice([0, 0, 0.002, 0.01])),
    )


def broken(rng):
    design, sign = sound(rng), int(rng.choice([-1, 1]))
    start = int(rng.uniform(3e-3, 12e-3) * design.clock_hz)
    mistakes = [
        {"speed": 1 + sign * rng.uniform(0.016, 0.45)},
        {"lines": design.lines + sign * int(rng.integers(3, 90))},
        {"lines": design.lines + sign / 2},
        {"sync_s": float(rng.choice([0, 0.3, 2.5, 7, 20, 40])) * US},
        {"inverted": True},
        {"vertical": "none"},
        {"stuck": slice(0, None)},
        {"stuck": slice(start, None)},
        {"stuck": slice(start, start + int(rng.uniform(0.2e-3, 2e-3) * design.clock_hz))},
    ]
    return replace(design, **mistakes[rng.integers(len(mistakes))])
