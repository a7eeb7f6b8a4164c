"""Draws each frame as `run` does, from the sync that was judged, and lays its colours in."""

import warnings
from functools import partial

import numpy as np

from syncsep import ParameterError

from ...arrays import Floats
from ...measure.composite.sliced import SlicedVideo
from ...measure.composite.stretch import stretches_of
from ...run.drawing.picture import COLUMNS, LEAD_LINES, MOST_LINES, in_grey, row_starts
from ..pictures import Frames


def frames_of(video: SlicedVideo) -> Frames:
    """Each whole frame, as RGBA; or if there is none, what there is."""
    survey, fields = video.survey, 1 + (video.survey.halves or 0) % 2
    verticals_s = [v.start_s for each in stretches_of(survey, video.sync) for v in each.verticals]
    tops_s = np.array(verticals_s) - LEAD_LINES * survey.line_s
    frames = [tops_s[at : at + fields + 1] for at in range(0, len(tops_s) - fields, fields)]
    if frames:
        draws = [partial(_draw, video, each, is_whole=True) for each in frames]
        return Frames(draws, frames[0][-1] - frames[0][0])
    if len(tops_s) < 2:
        tops_s = np.array([survey.sample_lines_s[0], video.sync.end_s])
    return Frames([partial(_draw, video, tops_s, is_whole=False)])


def _draw(video: SlicedVideo, tops_s: Floats, *, is_whole: bool) -> np.ndarray:
    scaled, line_s = video.survey.scaled, video.survey.line_s
    stop_s = min(tops_s[-1], tops_s[0] + MOST_LINES * line_s)
    falls_s = video.sync.between(tops_s[0] - 16 * line_s, stop_s)["sync"].falls_s
    starts_s = row_starts(tops_s, falls_s, line_s)
    picture = in_grey(scaled, starts_s if len(starts_s) else tops_s[:1].clip(0), line_s)
    if video.tone or video.is_secam:
        try:
            if video.is_secam:
                raise ParameterError("SECAM is not decoded")
            if not is_whole:
                raise ParameterError("there is no whole frame to decode")
            _lay_in_colour(picture, video, tops_s, starts_s)
        except ParameterError as error:
            warnings.warn(f"the picture is grey, though it has colour: {error}", stacklevel=2)
    return picture


def _lay_in_colour(
    picture: np.ndarray, video: SlicedVideo, tops_s: Floats, starts_s: Floats
) -> None:
    from ...run.drawing.decoding import decode_frame  # a grey picture is spared Amaranth

    survey, windows, line_s = video.survey, video.survey.windows, video.survey.line_s
    rows = range(int(windows.blank_after), int(survey.field_lines - windows.blank_before + 0.5))
    lines = decode_frame(survey.scaled, tops_s + LEAD_LINES * line_s, line_s, rows)
    middles = (COLUMNS[:-1] + COLUMNS[1:]) / 2
    shown = np.flatnonzero((middles >= lines.places[0]) & (middles <= lines.places[-1]))
    left, right = shown[0], shown[-1] + 1
    at = np.interp(middles[shown], lines.places, np.arange(len(lines.places)))
    before, part = at.astype(int).clip(0, len(lines.places) - 2), (at % 1)[:, None]
    repeats = len(picture) // len(starts_s)
    for start_s, rgb in zip(lines.starts_s, lines.rgb, strict=True):
        # A line whose sync is lost has no row.
        for row in np.flatnonzero(np.abs(starts_s - start_s) < line_s / 4) * repeats:
            pixels = rgb[before] * (1 - part) + rgb[before + 1] * part
            picture[row : row + repeats, left:right, :3] = np.rint(255 * pixels.clip(0, 1))
