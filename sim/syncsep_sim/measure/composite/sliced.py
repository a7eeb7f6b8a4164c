"""A capture's sync as the host slices it, the right way up."""

from dataclasses import dataclass, replace

import numpy as np

from syncsep.standards.colour import NTSC_HZ, PAL_HZ

from ...captures import Channel
from ...scaling import ScaledChannel
from ...spool import Spool
from ..likeness import is_upside_down
from ..slicing import sync_parts
from .carrier import Tone, find_tone, is_secam, sample_porches
from .survey import Survey, survey_of

FRAME_S = 64e-3  # is sure to hold a whole frame of PAL
_SAME_BAND_HZ = 100e3


@dataclass(frozen=True)
class SlicedVideo:
    """`is_inverted` if the survey's signal is the capture's, turned upside down."""

    survey: Survey
    sync: Spool
    is_inverted: bool
    tone: Tone | None = None  # on the back porch
    is_secam: bool = False

    @property
    def shows_polarity(self) -> bool:
        """Where sync is faint, a bright bar in the picture can pass for sync that goes high."""
        return self.survey.scaled.channel.is_logic or not self.survey.obstacle


def slice_video(scaled: ScaledChannel) -> SlicedVideo | None:
    """None if it has no lines."""

    def sliced(invert: bool) -> SlicedVideo | None:
        upright = replace(scaled, channel=scaled.channel.inverted()) if invert else scaled
        sync = Spool(sync_parts(upright.channel, upright.rate_hz, either_way_up=False))
        survey = survey_of(upright, sync)
        return _with_colour(SlicedVideo(survey, sync, invert)) if survey else None

    is_inverted = is_upside_down(_liveliest(scaled), scaled.rate_hz)
    video = sliced(is_inverted)
    if is_inverted and not (video and video.shows_polarity):
        return sliced(False) or video
    return video


def _with_colour(video: SlicedVideo) -> SlicedVideo:
    """Either subcarrier may be on either system's lines, and luma must be free of that one."""
    survey = video.survey
    if not survey.shows_colour(NTSC_HZ):
        return video
    tone = find_tone(survey, porches := sample_porches(survey))
    video = replace(video, is_secam=survey.shows_colour(PAL_HZ) and is_secam(survey, porches))
    for hertz in (NTSC_HZ, PAL_HZ):
        if tone and abs(tone.hertz - hertz) < _SAME_BAND_HZ:
            survey = replace(survey, windows=replace(survey.windows, subcarrier_hz=hertz))
    return replace(video, survey=survey, tone=tone)


def _liveliest(scaled: ScaledChannel) -> Channel:
    """A frame at the start, the middle or the end: a design may be in reset for much of a run."""
    channel = scaled.channel
    count = min(channel.samples, round(FRAME_S * scaled.rate_hz))
    parts = [channel.part((channel.samples - count) * n // 2, count) for n in (1, 2, 0)]
    glimpse = round(200e-6 * scaled.rate_hz) + 1  # holds a line or more

    def changing(part: Channel) -> int:
        places = np.linspace(0, max(0, count - glimpse), 16).astype(int)
        return sum(len(np.unique(part.read(each, glimpse))) > 1 for each in places.tolist())

    return max(parts, key=changing)
