"""Colour bars from random consoles, tapes and discs, and how many the decoder gets wholly right.

python -m tests.support.colour_sources [FIRST] [COUNT]
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from random import Random

import numpy as np

from syncsep_sim import STANDARDS
from syncsep_sim import impairments as bad
from tests.support.colour import bar_errors, decode, source, with_colour

TARGET_PERCENT = 99
COUNT = 200
NAMES = ["ntsc", "ntsc", "ntsc", "pal", "pal", "pal", "pal-m", "pal-n", "pal-60", "ntsc-443"]
#: Of a console: the raster that it is near, the standard of its colour, and its cycles in a line.
CONSOLES = [
    ("240p", "ntsc", 228),
    ("240p", "ntsc", 227 + 1 / 3),
    ("288p", "pal", 283.5),
    ("288p", "pal", 284 + 1 / 6),
]
SOURCE_TROUBLES = ["moved burst", "chroma level", "other crystal", "tape"]


def random_standard(random, troubles):
    standard = STANDARDS[random.choice(NAMES)]
    if random.random() < 0.4:
        raster, name, cycles = random.choice(CONSOLES)
        colour = STANDARDS[name].colour
        standard = replace(STANDARDS[raster], colour=colour, line_s=cycles / colour.subcarrier_hz)
    hertz = standard.colour.subcarrier_hz + random.uniform(-400, 400)
    if "other crystal" in troubles:
        hertz += random.choice([-1, 1]) * random.uniform(30e3, 120e3)
    changes = {"subcarrier_hz": hertz, "steady": "tape" in troubles}
    if "moved burst" in troubles:
        standard = replace(standard, sync_s=random.uniform(3.2e-6, 5.6e-6))
        changes["burst_start_s"] = standard.sync_s + random.uniform(0.3e-6, 1.1e-6)
        room_s = standard.picture_start_s - 0.5e-6 - changes["burst_start_s"]
        changes["burst_s"] = min(random.randint(8, 12) / hertz, room_s)
    if "chroma level" in troubles:
        changes["gain"] = random.choice([random.uniform(0.25, 0.5), random.uniform(1.2, 1.5)])
    return with_colour(standard, **changes)


def draw(seed):
    """The names of a source's troubles, and its `Video`."""
    random = Random(seed)
    uniform = random.uniform
    impairments = {
        "stripes": bad.ColourStripes(*random.choice([(2, 17), (4, 21)]), random.choice([0.5, 1])),
        "lost bursts": bad.LostBursts(1, random.randint(25, 70), uniform(0, 0.15)),
        "no bursts": bad.LostBursts(random.randint(20, 128), 400),
        "lopsided burst": bad.RaisedBurst(uniform(0.02, 0.05)),
        "tape": bad.LineJitter(uniform(20e-9, 60e-9), seed),
        "disc": bad.Wander(uniform(0.01, 0.05)),
        "bandwidth": bad.Bandwidth(uniform(3.5e6, 6e6)),
        "hum": bad.Hum(uniform(0.02, 0.2)),
        "noise": bad.Noise(uniform(32, 40)),
    }
    troubles = random.sample(sorted({*SOURCE_TROUBLES, *impairments}), random.randint(1, 3))
    if "no bursts" in troubles and "disc" in troubles:  # nothing could know that subcarrier
        troubles.remove("disc")
    chosen = [each for name, each in impairments.items() if name in troubles]
    video = source(random_standard(random, troubles), *chosen, snr_db=50, fields=3.3, seed=seed)
    return troubles, video


def faults_of(seed):
    """In the last field. Another crystal must give grey."""
    troubles, video = draw(seed)
    field = decode(video)[0][-1]
    if "other crystal" in troubles:
        return ["not grey"] * bool(field.chroma.any())
    hue, saturation, luma = bar_errors(field, each_line=True)
    odd_rows = np.mean(((abs(hue) > 12) | (abs(saturation) > 0.2)).any(axis=1))
    hue, saturation, luma = (abs(np.median(each, 0)).max() for each in (hue, saturation, luma))
    found = {
        f"hue {hue:.0f} degrees out": hue > 5,
        f"saturation {saturation:.0%} out": saturation > 0.1,
        f"luma {luma:.0f} codes out": luma > 8,
        f"{odd_rows:.0%} of rows in another colour": odd_rows > 0.01,
    }
    return [text for text, is_so in found.items() if is_so]


def count_right(seeds):
    right = 0
    with ProcessPoolExecutor() as pool:
        for seed, faults in zip(seeds, pool.map(faults_of, seeds), strict=True):
            right += not faults
            if faults:
                print(f"seed {seed} ({', '.join(draw(seed)[0])}): {'; '.join(faults)}", flush=True)
    return right


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("first", type=int, nargs="?", default=0)
    parser.add_argument("count", type=int, nargs="?", default=COUNT)
    options = parser.parse_args()
    right = count_right(range(options.first, options.first + options.count))
    met = 100 * right >= TARGET_PERCENT * options.count
    print(
        f"The decoder is right on {right} of {options.count} sources. "
        f"That {'meets' if met else 'misses'} the target of {TARGET_PERCENT} %."
    )
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
