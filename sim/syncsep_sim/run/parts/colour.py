"""What the colour decoder found, and why a picture is grey. The names are the JSON's keys."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from syncsep import AutoSeparator
from syncsep.parts.digitizer.colour.dimensions import LEAST_SAMPLES_A_CYCLE, SHORTEST_LINE_S
from syncsep.standards.colour import COLOUR_STANDARDS, NTSC_HZ, PAL_HZ

from ...arrays import Floats
from ...formats.limits import SECAM_CARRIERS_HZ
from ...measure.composite.carrier import best_frequencies, envelopes
from ...scaling import ScaledChannel
from ...spool import Spool
from ..grading.lines import Lines

NAMES = (None, *COLOUR_STANDARDS)
SHORTEST_LINES = 100  # a shorter spell is the decoder locking, or following a change
SECAM_PORCH_S = 6.6e-6, 9.4e-6  # its carrier is at rest here
SECAM_TOLERANCE_HZ, SECAM_SHARE = 60e3, 0.3
EXAMINED_LINES = 200
BURSTS_S = 3e-6, 9.4e-6  # holds any console's, and no picture
FURTHEST_HZ = 3e3  # from a standard's subcarrier


@dataclass(frozen=True, kw_only=True)
class ColourSpell:
    start_s: float
    standard: str | None


@dataclass(frozen=True, kw_only=True)
class ColourFindings:
    standard: str | None  # the commonest, or None if the picture is grey throughout
    why_grey: str | None
    grey_part: float  # of the lines since the first that had colour
    changes: tuple[ColourSpell, ...]  # each in turn, from the first
    subcarrier_hz: float | None = None  # if the picture is grey because that is no standard's


def colour_findings(
    core: AutoSeparator, scaled: ScaledChannel, outputs: Spool, asked: str
) -> ColourFindings:
    """`asked` is the digitizer's `colour`."""
    lines, changes = Counter[str | None](), list[ColourSpell]()
    spell, length = ColourSpell(start_s=0.0, standard=None), 0
    for part in outputs.parts():
        numbers, times_s = part.records["colour_standard"], part.records["time_s"]
        starts = np.flatnonzero(np.diff(numbers, prepend=len(NAMES)))
        for start, count in zip(starts, np.diff(starts, append=len(numbers)), strict=True):
            if (name := NAMES[numbers[start]]) != spell.standard:
                spell, length = ColourSpell(start_s=float(times_s[start]), standard=name), 0
            length += count
            if length >= SHORTEST_LINES and (not changes or changes[-1].standard != name):
                changes.append(spell)
            lines[name] += int(count) * bool(name or lines.total())
    found = [each.standard for each in changes if each.standard]
    standard = max(found, key=lines.__getitem__, default=None)
    why_grey, hertz = (None, None) if standard else _why_grey(core, scaled, outputs, asked)
    return ColourFindings(
        standard=standard,
        why_grey=why_grey,
        subcarrier_hz=hertz,
        grey_part=lines[None] / lines.total() if standard else 1.0,
        changes=tuple(changes),
    )


def _why_grey(
    core: AutoSeparator, scaled: ScaledChannel, outputs: Spool, asked: str
) -> tuple[str, float | None]:
    """And the subcarrier, if that is why."""
    tracked = (Lines.of(core, part).time_s for part in outputs.parts())
    starts_s = next((each for each in tracked if len(each) > SHORTEST_LINES), None)
    if starts_s is None:
        return "there are too few lines to lock to a burst", None
    if np.median(np.diff(starts_s)) < SHORTEST_LINE_S:
        return "only video of 525 or 625 lines is decoded; leave out --colour", None
    starts_s = starts_s[:-1][:EXAMINED_LINES]
    if _is_secam(scaled, starts_s):
        return "it is SECAM, which is not decoded", None
    has_tone = outputs.count("colour_burst", 1)
    if has_tone and (hertz := _odd_subcarrier_hz(scaled, starts_s)):
        return f"its subcarrier is {hertz / 1e6:.3f} MHz, which is no standard's", hertz
    if asked != "auto":
        return f"it has no burst of {asked}; --colour auto tries every standard", None
    if has_tone:
        return "its burst is too noisy, or too far from any standard's", None
    if scaled.rate_hz < LEAST_SAMPLES_A_CYCLE * PAL_HZ:
        return "it has no burst at 3.58 MHz, and one at 4.43 MHz needs a faster capture", None
    return "it has no burst", None


def _odd_subcarrier_hz(scaled: ScaledChannel, starts_s: Floats) -> float | None:
    """The tone within these lines' bursts, if it is surely not a standard's."""
    rate_hz, (from_s, to_s) = scaled.rate_hz, BURSTS_S
    count = round((to_s - from_s) * rate_hz)
    rows = np.array([scaled.volts(each + from_s, each + to_s)[1][:count] for each in starts_s])
    bands = [(each, abs(envelopes(rows, each / rate_hz))) for each in (NTSC_HZ, PAL_HZ)]
    near_hz, heights = max(bands, key=lambda band: np.median(band[1], axis=0).max())
    usual = np.median(heights, axis=0)
    columns = np.flatnonzero(usual > 0.85 * usual.max())
    strong = heights[:, columns].mean(axis=1) > usual.max() / 2
    if columns[-1] - columns[0] < 3 * rate_hz / near_hz:
        return None
    each_hz = best_frequencies(rows[strong, columns[0] : columns[-1] + 1], near_hz, rate_hz)
    hertz, doubt_hz = float(np.median(each_hz)), 5 * np.std(each_hz) / len(each_hz) ** 0.5
    off_hz = min(abs(hertz - each.subcarrier_hz) for each in COLOUR_STANDARDS.values())
    return round(hertz, -3) if off_hz > FURTHEST_HZ + doubt_hz else None


def _is_secam(scaled: ScaledChannel, starts_s: Floats) -> bool:
    """Whether many of these lines have each of its two carriers on their back porch."""
    peaks_hz = []
    hertz = np.fft.rfftfreq(points := 4096, 1 / scaled.rate_hz)
    for start_s in starts_s:
        _, volts = scaled.volts(*(start_s + each for each in SECAM_PORCH_S))
        spectrum = np.fft.rfft((volts - volts.mean()) * np.hanning(len(volts)), points)
        peaks_hz.append(hertz[np.argmax(abs(spectrum))])
    near = abs(np.subtract.outer(SECAM_CARRIERS_HZ, peaks_hz)) < SECAM_TOLERANCE_HZ
    return bool(near.mean(axis=1).min() > SECAM_SHARE)
