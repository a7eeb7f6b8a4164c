"""Where in a line and a field each part is looked for."""

import math
from dataclasses import dataclass

import numpy as np

from syncsep.standards.rasters import US

from ...arrays import Floats
from ...formats.limits import COMPOSITE, USUAL, CompositeFormat
from ...scaling import ScaledChannel
from ..excerpt import Excerpt

PORCH_SAMPLES = 5  # in a porch, for its level to be read
_LONGEST_PORCH_S = 1.5 * US
_TELEVISION_LINES_S = 52 * US, 80 * US
_BETWEEN_525_AND_625 = 575
_LIT = 0.25  # of sync's height


@dataclass(frozen=True, kw_only=True)
class Windows:
    """Television's are those of NTSC or PAL, since a burst or a mistake may fill its porches."""

    sync_s: float
    narrowest_s: float  # of any pulse
    front_s: float
    back_s: float  # from the end of sync, to the picture or to a tri-level broad pulse
    picture_s: float  # from the start of the line
    field_lines: float = math.inf
    # Unless more is known, there is room for NTSC's equalizers.
    blank_before: float = 3  # lines about the start of vertical sync that have no picture
    blank_after: float = 6
    equalizers: int = 6
    subcarrier_hz: float = 0.0  # only television has one
    tri_level: bool = False

    @classmethod
    def of(cls, format: CompositeFormat) -> "Windows":
        sync_s = format.sync_s.nominal
        return cls(
            sync_s=sync_s,
            narrowest_s=(format.equalizer_s or format.sync_s).nominal,
            front_s=format.front_porch_s.nominal,
            back_s=(format.broad_delay_s or format.picture_start_s).nominal - sync_s,
            picture_s=format.picture_start_s.nominal,
            field_lines=format.raster.halves / 2,
            blank_before=format.blank_before,
            blank_after=format.blank_after,
            equalizers=format.raster.vertical.equalizers,
            subcarrier_hz=format.burst.subcarrier_hz.nominal if format.burst else 0.0,
            tri_level=format.raster.tri_level,
        )

    @property
    def porch_s(self) -> float:
        """How much blanking should lie on each side of a sync pulse, at least."""
        return min(self.front_s, self.sync_s, _LONGEST_PORCH_S)


def television_windows(line_s: float, halves: int | None) -> Windows | None:
    """None if the lines are far from television's."""
    if not _TELEVISION_LINES_S[0] < line_s < _TELEVISION_LINES_S[1]:
        return None
    ntsc, pal = COMPOSITE["ntsc"], COMPOSITE["pal"]
    is_pal = line_s > (ntsc.raster.line_s + pal.raster.line_s) / 2
    return Windows.of(pal if (halves > _BETWEEN_525_AND_625 if halves else is_pal) else ntsc)


def tri_level_windows(line_s: float, halves: int | None) -> Windows:
    def distance(format: CompositeFormat) -> float:
        fields = abs(math.log((halves or format.raster.halves) / format.raster.halves))
        return abs(math.log(line_s / format.raster.line_s)) + fields / 4

    return Windows.of(min((each for each in USUAL if each.raster.tri_level), key=distance))


def own_windows(scaled: ScaledChannel, starts_s: Floats, sync_s: float, height_v: float) -> Windows:
    """From the syncs at `starts_s`: each porch runs until the mean line is lit."""
    sample_s, porches_s = 1 / scaled.rate_hz, []
    line = mean_line(scaled, starts_s, sync_s)
    third = len(line) // 3
    for porch, most in ((line[:third][::-1], 0.5), (line[-third:], 0.8)):
        dark = np.argmax(np.append(porch > (1 + _LIT) * height_v, True))
        porches_s.append(min(most * sync_s, max(float(dark), PORCH_SAMPLES + 1) * sample_s))
    front_s, back_s = porches_s
    return Windows(
        sync_s=sync_s, narrowest_s=sync_s, front_s=front_s, back_s=back_s, picture_s=sync_s + back_s
    )


def mean_line(scaled: ScaledChannel, starts_s: Floats, sync_s: float) -> Floats:
    """Volts above the tip, in three parts as long as sync: before it, in it and after it."""
    rows = [
        Excerpt(scaled, each - sync_s, each + 2 * sync_s).rows(
            np.array([each - sync_s]), 3 * sync_s
        )
        for each in starts_s
    ]
    line = np.mean([row[0] for row, _ in rows], axis=0)
    return np.asarray(line - line[len(line) // 2])
