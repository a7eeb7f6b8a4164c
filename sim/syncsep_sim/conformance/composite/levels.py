"""Judges the heights of sync, white and black."""

from ...formats.limits import FAIL_TOLERANCES, Band, CompositeFormat
from ...measure.composite.survey import Survey
from .gauges import Check, Gauge, PeakGauge

NO_UNIT = "the capture has no unit, so only ratios are judged; give --volts-per-unit"
OF_SYNC = "% of sync"


def level_limits(survey: Survey, format: CompositeFormat, band: Band) -> tuple[Band, str]:
    """And their unit. A ratio to sync has sync's tolerance as well as its own."""
    if not survey.scaled.scale_assumed:
        return band, "V"
    sync = format.sync_v
    more = band.nominal * (sync.high / sync.nominal - 1)
    low, high = band.low - more, band.high + more
    fail_low = min(band.fail_low, band.nominal - FAIL_TOLERANCES * (band.nominal - low))
    fail_high = max(band.fail_high, band.nominal + FAIL_TOLERANCES * (high - band.nominal))
    if band is format.black_v:
        fail_low = band.fail_low
    return Band(band.nominal, low, high, fail_low, fail_high).times(100 / sync.nominal), OF_SYNC


class LevelCheck(Check):
    def __init__(self, survey: Survey, format: CompositeFormat) -> None:
        is_assumed, sync = survey.scaled.scale_assumed, level_limits(survey, format, format.sync_v)
        advice = "change the level of sync; if it is twice too high, end the cable in 75 Ω"
        super().__init__(Gauge("sync height", format.sync_v, "V", advice))
        if format.raster.tri_level:
            advice = "follow the low half of each sync with a high half of the same height"
            self.include(
                Gauge("positive sync height", *sync, advice),
                Gauge(
                    "positive sync width", format.sync_s, "s", "move the end of sync's high half"
                ),
            )
        self.include(
            Gauge("vertical sync's height", *sync, "take it to the same level as the line syncs"),
            PeakGauge(
                "white level",
                *level_limits(survey, format, format.white_v),
                "change the level of white" + ", or sync's" * is_assumed,
                "nothing in the picture is as bright as white; show some white to have it judged",
            ),
            PeakGauge(
                "black level",
                *level_limits(survey, format, format.black_v),
                "keep the picture from going below blanking",
                "nothing in the picture is as dark as black; show some black to have it judged",
                sign=-1,
            ),
        )
        if not survey.has_luma:
            self.explain(
                "the sample rate is too low to show each level apart from colour and edges"
            )
        if is_assumed:
            self.explain(NO_UNIT, "sync height")
