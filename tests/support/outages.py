"""Random outages and cuts, and the rules that the genlock must keep through them.

python -m tests.support.outages [COUNT] plays that many.
"""

import sys
from random import Random

import numpy as np

from syncsep_sim import STANDARDS

from .genlock import SLOW_HZ, On, Played, between, errors, off


def jolts(played, standard, from_s):
    """Lines over 0.5 % from the standard's, fields over 2 lines, and pulses that are cut short."""
    standard, clock_s = STANDARDS[standard], 1 / played.rate_hz
    lines_s, fields_s = (between(played[pin].falls_s, from_s) for pin in ("hsync_n", "vsync_n"))
    counted = np.diff(np.interp(fields_s, lines_s, np.arange(len(lines_s))))
    starts_s, pictures_s = played["de"].pulses(1)
    heights = np.diff(np.searchsorted(starts_s, fields_s))
    found = {
        "line": np.abs(np.diff(lines_s) / standard.line_s - 1).max() > 0.005,
        "field": np.abs(counted - standard.field_lines).max() > 2.01,
        "width": np.ptp(pictures_s[starts_s > from_s]) > 0.01 * standard.line_s + 2 * clock_s,
        "height": np.ptp(heights) > 0,
    }
    if standard.interlaced:  # nothing else can always be in step within 3 s at 2 lines a field
        found["time"] = (
            np.abs(np.diff(fields_s) / standard.line_s - standard.field_lines).max() > 2.02
        )
    return [name for name, wrong in found.items() if wrong]


def out_of_step(played, from_s, to_s=np.inf, index=-1):
    """Whether the first field, or any line or vertical between those times, is wrong."""
    verticals_s = played.truth("verticals_s", index)
    latest_s = verticals_s[verticals_s < from_s][-1:]
    is_odd = abs(errors(latest_s, played.truth("lines_s", index))[0]) < 1e-6
    if played["odd_even"].at(from_s + 1 / played.rate_hz) != is_odd:
        return True
    limit_s = 100e-9 + 1 / played.rate_hz
    pins = {"hsync_n": "lines_s", "vsync_n": "verticals_s"}
    return any(
        len(times_s := between(played[pin].falls_s, from_s, to_s))
        and np.abs(errors(times_s, played.truth(name, index))).max() > limit_s
        for pin, name in pins.items()
    )


def faults(seed):
    """A source goes, in some way, and it or one like it comes back within 40 lines of its place."""
    random = Random(seed)
    standard = random.choice(["ntsc", "ntsc", "pal", "240p", "unserrated", "neogeo", "288p"])
    snr_db = random.choice([40, 40, 30])
    first = On(random.uniform(0.06, 0.14), standard, random.uniform(0, 625), snr_db=snr_db)
    late = first.late + random.choice([0, 0.01, 0.4, 3, 40]) * random.uniform(-1, 1)
    late += random.choice([0, STANDARDS[standard].field_lines])
    gap = random.choice(
        [
            [],
            [off(random.uniform(0, 0.008))],
            [off(random.uniform(0.005, 0.04), random.choice([40, 6]))],
            [On(0.05, standard, first.late, snr_db=(snr_db, 0)), off(0.01, 0)],
        ]
    )
    ppm = random.choice([37, 37, -40])
    # Another crystal is taken to have been in step as the first source went.
    late += (37 - ppm) * 1e-6 * first.seconds / STANDARDS[standard].line_s
    back = On(0.6, standard, late, ppm, snr_db)
    played = Played(first, *gap, back, rate_hz=SLOW_HZ, seed=seed)

    rises_s, back_s = played["locked"].rises_s, played.ends_s[-2]
    found = jolts(played, standard, rises_s[0] + 0.02)
    if not played["locked"].at(played.trace.end_s):
        return [*found, "never in step"]
    # With no gap, a cut to the same line phase shows only when a vertical does not come.
    if out_of_step(played, max(rises_s[-1], back_s + 0.025)):
        found.append("locked while out of step")
    return found


if __name__ == "__main__":
    seeds = range(100, 100 + int(sys.argv[1]) if sys.argv[1:] else 300)
    wrong = {seed: found for seed in seeds if (found := faults(seed))}
    print(f"{len(wrong)} of {len(seeds)} broke a rule", wrong)
    sys.exit(bool(wrong))
