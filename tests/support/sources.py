"""Whole video sources drawn at random, and how many of them the auto core gets wholly right.

python -m tests.support.sources [FIRST] [COUNT] [--jobs N] [--chip]
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from random import Random

from syncsep import LM1881
from syncsep_sim import STANDARDS, Standard, Video
from syncsep_sim import impairments as bad
from syncsep_sim.formats.standards import Vertical
from syncsep_sim.generator.pictures import PICTURES
from syncsep_sim.generator.score import Score
from tests.support.auto import ADC, SD_RATE_HZ, trace_of

TARGET_PERCENT = 99
HEAD_SWITCH_LINES = 4.5
# On short lines the chip's default delay is over two lines, and that is still one vertical a field.
CHIP_LINES = (0, 4)
# The troubles that come after the gain.
PICKED_UP = {"coupling", "hum", "ripple", "offset step", "noise", "clicks"}


def log_uniform(random, low, high):
    return low * (high / low) ** random.random()


def random_vertical(random, line_s, sync_s, interlaced):
    kinds = ["half-line", "half-line", "unserrated", "unserrated", "xor", "one pulse"]
    kind = random.choice(kinds if interlaced else [*kinds, "full-line", "full-line"])
    if kind == "half-line":
        count = random.choice([5, 6])
        return Vertical(
            kind=kind,
            first_line=4,
            lines=count / 2,
            broad_s=line_s / 2 - sync_s,
            equalizers=random.choice([count, count, 0]),
            equalizer_s=sync_s / 2,
        )
    if kind == "full-line":
        return Vertical(kind=kind, first_line=4, lines=3, broad_s=line_s - sync_s)
    if kind == "one pulse":
        return Vertical(kind="unserrated", first_line=4, lines=random.uniform(0.38, 0.44))
    if kind == "xor":
        return Vertical(kind=kind, first_line=4, lines=random.choice([2, 3]))
    # Later than a third of a line, it is a matter of opinion which field is the odd one.
    phase = random.choice([0, random.uniform(0, 1 / 3 if interlaced else 1)])
    return Vertical(kind=kind, first_line=4 + phase, lines=random.choice([2, 2.5, 3, 4, 8]))


def random_standard(random):
    television = random.random() < 0.6
    line_s = 1 / (random.uniform(15e3, 16.5e3) if television else log_uniform(random, 13e3, 33e3))
    sync_s = random.uniform(0.05, 0.12) * line_s
    porch_s = random.uniform(0.055, 0.11) * line_s
    interlaced, field_lines = random.random() < 0.5, random.randint(240, 320)
    colour = random.choice([STANDARDS["ntsc"].colour, STANDARDS["pal"].colour, None])
    if colour:
        colour = replace(colour, burst_start_s=sync_s + 0.15 * porch_s, burst_s=0.5 * porch_s)
    return Standard(
        name="random",
        line_s=line_s,
        lines=2 * field_lines + 1 if interlaced else field_lines,
        interlaced=interlaced,
        sync_s=sync_s,
        edge_s=random.uniform(0.05e-6, 0.25e-6),
        picture_start_s=sync_s + porch_s,
        front_porch_s=random.uniform(0.015, 0.06) * line_s,
        blank_lines=random.randint(16, 30),
        vertical=random_vertical(random, line_s, sync_s, interlaced),
        colour=colour if television else None,
    )


def random_troubles(random, standard, gain):
    """One to three, in the order of a real path: the source, the cable, then what is picked up."""
    uniform, either_way = random.uniform, random.choice([-1, 1])
    vertical = standard.vertical
    gated = vertical.kind in ("unserrated", "xor") and vertical.first_line % 1 == 0
    remaining = uniform(0.35, 0.9)
    depth = random.choice([uniform(0.65, 0.9), uniform(1.1, 2)])
    # Each takes the height of sync, since some are sized by it.
    makers = {
        "early vertical": lambda _: bad.EarlyVertical(uniform(1, 8) * standard.line_s / 800),
        "vertical depth": lambda _: bad.VerticalDepth(depth),
        "border": lambda _: bad.Border(
            uniform(0.2, 0.6), random.randint(8, 90), random.randrange(200)
        ),
        "copy protection": lambda _: bad.CopyProtection(
            random.randint(0, 6), 7, random.randint(3, 8)
        ),
        "head switch": lambda _: bad.HeadSwitch(uniform(-0.15, 0.15), uniform(4.8, 8)),
        "small sync": lambda _: random.choice([bad.CrushedSync, bad.SyncSag])(remaining),
        "bandwidth": lambda _: bad.Bandwidth(log_uniform(random, 0.6e6, 5e6)),
        "reflection": lambda _: bad.Echo(uniform(-0.2, 0.2), uniform(0.2e-6, 2e-6)),
        "ghost": lambda sync_v: bad.Echo(uniform(-0.5, 0.5) * sync_v / gain, uniform(2e-6, 15e-6)),
        "coupling": lambda _: bad.Coupling(log_uniform(random, 3e-3, 50e-3)),
        "hum": lambda _: bad.Hum(uniform(0.02, 0.3), random.choice([50, 60])),
        "ripple": lambda sync_v: bad.Hum(2 * uniform(0.1, 0.25) * sync_v, uniform(2e3, 48e3)),
        "offset step": lambda sync_v: bad.OffsetStep(
            either_way * uniform(0.15, 0.45) * sync_v, 0, uniform(1.5, 12)
        ),
        "noise": lambda _: bad.Noise(uniform(24, 34)),
        "clicks": lambda _: bad.Clicks(
            uniform(100, 2000), uniform(0.1, 0.6), uniform(0.1e-6, 1e-6)
        ),
    }
    if not gated:
        del makers["early vertical"]
    chosen = random.sample(list(makers), random.randint(1, 3))
    sync_v = standard.sync_v * gain * (remaining if "small sync" in chosen else 1)
    return {name: make(sync_v) for name, make in makers.items() if name in chosen}


def draw(seed):
    """The names of a source's troubles, and the options of its `Video`."""
    random = Random(seed)
    standard, gain = random_standard(random), log_uniform(random, 0.6, 1.6)
    troubles = random_troubles(random, standard, gain)
    sent = [each for name, each in troubles.items() if name not in PICKED_UP]
    picked_up = [each for name, each in troubles.items() if name in PICKED_UP]
    level, hiss = bad.Gain(gain, random.uniform(-0.15, 0.15)), bad.Noise(random.uniform(38, 50))
    return list(troubles), {
        "standard": standard,
        "picture": random.choice(sorted(PICTURES)),
        "impairments": [*sent, level, *picked_up, hiss],
        "start_line": -random.uniform(3.2e-3, 6e-3) / standard.line_s,
        "duration_s": 6e-3 + 2.5 * standard.field_s,
    }


def random_source(seed):
    return Video(sample_rate_hz=SD_RATE_HZ, seed=seed, **draw(seed)[1])


def faults_of(video, trace):
    """Every wrong output, but for `hsync_n` and `burst_n` just after a head switch.

    One displaced sync may as well be a glitch, so it is a matter of opinion how soon to follow it.
    """
    line_s, excused = video.standard.line_s, []
    for switch in (each for each in video.impairments if isinstance(each, bad.HeadSwitch)):
        # The step moves the vertical as well, and can cut into the sync before it.
        verticals_s = video.truth.verticals_s
        for vertical_s in (*verticals_s, verticals_s[-1] + video.standard.field_s):
            switch_s = vertical_s - switch.lines_before * line_s
            early = abs(switch.step) + video.standard.sync_s / line_s
            excused.append((switch_s - early * line_s, switch_s + HEAD_SWITCH_LINES * line_s))
    strict = Score(video, trace).faults()
    lenient = Score(video, trace, excused=excused).faults() if excused else strict
    return lenient | {kind: strict[kind] for kind in strict.keys() - {"hsync", "burst"}}


def chip_copes(seed):
    """Whether the LM1881 core gives exactly one vertical a field."""
    video = random_source(seed)
    trace = trace_of(video, core=LM1881, full_scale_v=ADC.full_scale_v)
    return len(Score(video, trace).vertical_errors(CHIP_LINES)) == 0


@dataclass(frozen=True)
class Verdict:
    seed: int
    faults: dict  # of the auto core

    def __str__(self):
        troubles, options = draw(self.seed)
        heading = f"seed {self.seed} ({', '.join(troubles)}): {self.faults}"
        return "\n".join([heading, *(f"    {key}={value!r}" for key, value in options.items())])


def judge(seed):
    video = random_source(seed)
    return Verdict(seed, faults_of(video, trace_of(video)))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("first", type=int, nargs="?", default=0)
    parser.add_argument("count", type=int, nargs="?", default=1000)
    parser.add_argument("--jobs", type=int, help="by default, one for each processor")
    parser.add_argument("--chip", action="store_true", help="count the LM1881 core's verticals too")
    options = parser.parse_args()

    seeds, right = range(options.first, options.first + options.count), 0
    with ProcessPoolExecutor(options.jobs) as pool:
        for verdict in pool.map(judge, seeds):
            right += not verdict.faults
            if verdict.faults:
                print(verdict, flush=True)
        if options.chip:
            print(f"The LM1881 core's verticals are right on {sum(pool.map(chip_copes, seeds))}.")

    met = 100 * right >= TARGET_PERCENT * len(seeds)
    percent = 1000 * right // len(seeds) / 10  # rounded down, so that a miss never reads as met
    print(
        f"The auto core is right on {percent:.1f} % of sources: {right:,} of "
        f"{len(seeds):,}. That {'meets' if met else 'misses'} the target of {TARGET_PERCENT} %."
    )
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
