"""Programmes drawn at random, to hold the report's account of a signal to the truth.

python -m tests.support.programmes [FIRST COUNT]
"""

import sys
from random import Random

import numpy as np

from syncsep_sim import STANDARDS, Field, Programme, Shot
from syncsep_sim import impairments as bad
from syncsep_sim.generator.pictures import PICTURES
from syncsep_sim.measure.quality import Quality, quality_of
from syncsep_sim.measure.slicing import sync_of
from syncsep_sim.measure.structure import SyncStructure
from syncsep_sim.scaling import ScaledChannel

RATE_HZ = 10e6
NAMES = ["ntsc", "pal", "240p", "288p", "nes", "unserrated", "neogeo", "xor-interlaced", "bbc"]
NAMES += ["electron", "zx80", "480p", "576p", "vga", "819", "mac"]


def random_programme(seed):
    """With the standard of each segment, when it starts, and whether any lines are lost."""
    random, names, parts, firsts = Random(seed), [], [], []
    uniform, cut = random.uniform, random.random() < 0.5
    for _ in range(random.randint(1, 3)):
        last = STANDARDS[names[-1]] if names else None
        name = random.choice([n for n in NAMES if not last or STANDARDS[n].lines != last.lines])
        standard = STANDARDS[name]
        names.append(name)
        firsts.append(len(parts))
        if cut:
            start, lines = uniform(0.3, 0.7), uniform(2.9, 3.1)
            start, lines = start * standard.field_lines, lines * standard.field_lines
            parts.append(Shot(name, start_line=start, lines=lines, gain=uniform(0.6, 1.4)))
        else:
            parts += [Field(name)] * (4 if standard.interlaced else 3)
    broadcast = set(names) <= {"ntsc", "pal"}
    lost = bad.LostLines(random.randint(1, 40), uniform(4e-3, 30e-3), 0.0, random.choice([0, 0.1]))
    chances = [
        (0.7 * broadcast, bad.CopyProtection()),
        (0.2, bad.CrushedSync(uniform(0.5, 0.9))),
        (0.2, bad.Wander()),
        (0.3, bad.Bandwidth(uniform(1e6, 4e6))),
        (0.3, bad.Coupling(uniform(10e-3, 50e-3))),
        (0.3, bad.Hum(uniform(0.02, 0.3), 50)),
        (0.25, lost),
        (1.0, bad.Noise(uniform(20, 50))),
        (0.2, bad.Clicks(uniform(100, 1000), uniform(0.1, 0.6), uniform(0.1e-6, 1e-6))),
    ]
    impairments = [each for chance, each in chances if random.random() < chance]
    picture = random.choice(sorted(PICTURES))
    programme = Programme(
        parts, sample_rate_hz=RATE_HZ, picture=picture, impairments=impairments, seed=seed
    )
    return programme, names, np.append(0, programme.cuts_s)[firsts], lost in impairments


def untruths(seed):
    """What the host gets wrong. None if it says that the signal is too poor."""
    programme, names, starts_s, has_gap = random_programme(seed)
    scaled = ScaledChannel.of_volts(programme.volts, RATE_HZ)
    structure = SyncStructure(sync_of(scaled.channel, RATE_HZ), programme.duration_s)
    if (quality := quality_of(structure, scaled)) is Quality.POOR:
        return None
    wrong, segments = [], structure.segments
    frames = [(STANDARDS[name].lines, STANDARDS[name].interlaced) for name in names]
    found = [(each.timing.lines, each.timing.interlaced) for each in segments]
    # At one line rate, a change may show only in where the next vertical comes.
    lines_s = np.array([STANDARDS[name].line_s for name in names])
    slack_s = np.where(np.abs(np.diff(lines_s, prepend=0)) < 0.1e-6, 20.1e-3, 1e-3 + 3e-3 * has_gap)
    if found != frames and not (has_gap and found == [(None, None), *frames[1:]]):
        wrong.append(f"{names} taken for {found}")
    elif np.any(np.abs([each.start_s for each in segments] - starts_s) > slack_s):
        wrong.append(f"{names} start at {starts_s}, not {[each.start_s for each in segments]}")
    lost = np.sum(programme.truth.verticals_s < programme.duration_s - 1e-4)
    lost -= len(structure.verticals_s)
    if not 0 <= lost <= has_gap:
        wrong.append(f"{lost} too few verticals in {names}")
    if (
        quality is Quality.CLEAN
        and not has_gap
        and len(structure.faults.missing_s) > 2 * len(names)
    ):
        wrong.append(f"{len(structure.faults.missing_s)} syncs of {names} called missing")
    return wrong


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:] or (0, 200))
    for seed in range(first, first + count):
        if (wrong := untruths(seed)) != []:
            print(seed, wrong or "too poor", flush=True)
