"""What the colour decoder found, and why a picture is grey. The names are the JSON's keys."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from syncsep import AutoSeparator
from syncsep.parts.digitizer.colour.dimensions import LEAST_SAMPLES_A_CYCLE, SHORTEST_LINE_S
from syncsep.standards.colour import COLOUR_STANDARDS, PAL_HZ

from ...arrays import Floats
from ...formats.limits import SECAM_CARRIERS_HZ
from ...scaling import ScaledChannel
from ...spool import Spool
from ..grading.lines import Lines

NAMES = (None, *COLOUR_STANDARDS)
SHORTEST_LINES = 100  # a shorter spell is the decoder locking, or following a change
SECAM_PORCH_S = 6.6e-6, 9.4e-6  # its carrier is at rest here
SECAM_TOLERANCE_HZ, SECAM_SHARE = 60e3, 0.3
EXAMINED_LINES = 200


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
    return ColourFindings(
        standard=standard,
        why_grey=None if standard else _why_grey(core, scaled, outputs, asked),
        grey_part=lines[None] / lines.total() if standard else 1.0,
        changes=tuple(changes),
    )


def _why_grey(core: AutoSeparator, scaled: ScaledChannel, outputs: Spool, asked: str) -> str:
    tracked = (Lines.of(core, part).time_s for part in outputs.parts())
    starts_s = next((each for each in tracked if len(each) > SHORTEST_LINES), None)
    if starts_s is None:
        return "there are too few lines to lock to a burst"
    if np.median(np.diff(starts_s)) < SHORTEST_LINE_S:
        return "only video of 525 or 625 lines is decoded; leave out --colour"
    if _is_secam(scaled, starts_s[:-1][:EXAMINED_LINES]):
        return "it is SECAM, which is not decoded"
    if asked != "auto":
        return f"it has no burst of {asked}; --colour auto tries every standard"
    if outputs.count("colour_burst", 1):
        return "its burst is too noisy, or too far from any standard's"
    if scaled.rate_hz < LEAST_SAMPLES_A_CYCLE * PAL_HZ:
        return "it has no burst at 3.58 MHz, and one at 4.43 MHz needs a faster capture"
    return "it has no burst"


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
