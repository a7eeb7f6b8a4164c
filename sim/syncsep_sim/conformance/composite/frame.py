"""Draws the grey frame that `run` does, from the sync that was judged and with no core."""

from pathlib import Path

import numpy as np

from ...measure.fields import true_verticals
from ...measure.pulses import Pulses
from ...run.drawing.picture import write_picture
from ...spool import Spool
from ...trace import Trace, Wave
from .sliced import FRAME_S, SlicedVideo


def draw_frame(path: Path, video: SlicedVideo) -> None:
    survey = video.survey
    from_s = float(survey.sample_lines_s[0])
    trace = video.sync.between(from_s, from_s + 2 * FRAME_S)
    pulses = Pulses(trace["sync"], survey.line_s)
    verticals_s = np.ravel([pulses.span_s(each) for each in true_verticals(pulses)])
    pins = Trace({"csync_n": trace["sync"], "vsync_n": Wave(1, verticals_s)}, trace.end_s)
    is_interlaced = survey.field_lines % 1 > 0
    write_picture(
        path,
        survey.scaled,
        Spool([pins]),
        line_s=survey.line_s,
        interlaced=is_interlaced,
        from_s=from_s,
    )
