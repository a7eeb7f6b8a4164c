"""Separate H and V, from their timing alone."""

from dataclasses import dataclass

import numpy as np

from syncsep_sim.captures import Capture, Channel


@dataclass(frozen=True, kw_only=True)
class Port:
    """Times are in clocks. Line 0 starts at `start`, and so does field 1's V, but for `skew`."""

    line: float
    h_width: float
    v_width: float
    halves: int  # of a line, in a field; odd if interlaced
    start: float
    skew: float = 0
    h_high: bool = False
    v_high: bool = False
    h_in_v: str = "runs"  # or is idle, active or inverted

    @classmethod
    def random(cls, seed, rate_hz):
        random = np.random.default_rng(seed)
        interlaced = random.random() < 0.5
        # The LM1881 at 680 kΩ tells fields only where half a line is under 39 µs, and a line over.
        line = rate_hz / random.uniform(14e3, 19e3 if interlaced else 35e3)
        square = random.random() < 0.25
        h_width = line * (0.5 if square else random.uniform(0.045, 0.4))
        with_h_ending = h_width < line / 9 and random.random() < 0.3
        return cls(
            line=line,
            h_width=h_width,
            v_width=line * random.choice([2, 2.5, 3, 5, 6, 8, 16]) + random.integers(-1, 2),
            halves=2 * int(random.integers(200, 320)) + interlaced,
            start=random.uniform(1e-3, 4e-3) * rate_hz,
            skew=h_width * with_h_ending + random.uniform(-1.5, 1.5),
            h_high=not square and random.random() < 0.5,
            v_high=random.random() < 0.5,
            h_in_v=random.choice(["runs", "runs", "idle", "active"]),
        )

    @property
    def field(self):
        return self.halves * self.line / 2

    def verticals(self, clocks):
        return np.arange(self.start + self.skew, clocks, self.field)

    def active(self, clocks):
        time = np.arange(clocks) - self.start
        h, v = time % self.line < self.h_width, (time - self.skew) % self.field < self.v_width
        return {"runs": h, "idle": h & ~v, "active": h | v, "inverted": h ^ v}[self.h_in_v], v

    def pins(self, clocks):
        h, v = self.active(clocks)
        return (h == self.h_high).astype(np.uint8), (v == self.v_high).astype(np.uint8)

    def samples(self, clocks):
        h, v = self.pins(clocks)
        return h + 2 * v


def capture_of(rate_hz, **rows):
    channels = [
        Channel(
            name=name,
            samples=len(row),
            fetch=lambda start, count, row=row: row[start : start + count],
            is_logic=row.dtype.kind != "f",
        )
        for name, row in rows.items()
    ]
    return Capture(kind="test", rate_hz=rate_hz, channels=channels)
