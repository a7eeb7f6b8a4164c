"""Runs the genlock, and counts how well it kept step."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal, TypedDict

from syncsep import ParameterError
from syncsep.parts.part import Part
from syncsep.standards.rasters import raster_named

from ...engines.recipes import built
from ...spool import Spool
from ..grading.findings import Findings, GenlockFindings
from ..playback import Playback
from .adapter import Adapter


class GenlockSettings(TypedDict, total=False):
    """Those of `Genlock`."""

    free_run: str
    relock: Literal["slew", "jump"]
    pixels: int


class GenlockAdapter(Adapter):
    unwatched = ("gen_pixel", "gen_x", "gen_y")

    def __init__(self, settings: GenlockSettings) -> None:
        if unknown := settings.keys() - GenlockSettings.__annotations__.keys():
            raise ParameterError(f"the genlock has no setting {min(unknown)!r}")
        self._settings = settings

    @contextmanager
    def attach(self, playback: Playback) -> Iterator[Part]:
        """No file has the pixels, so unless a count is asked for, a slow capture gets fewer."""
        from syncsep import Genlock
        from syncsep.parts.genlock.raster.table import most_pixels

        core, settings = playback.core, self._settings
        raster = raster_named(settings.get("free_run", "ntsc"))
        if (most := most_pixels(raster, core.sample_rate_hz)) < raster.window.pixels:
            settings = {"pixels": most, **settings}
        yield built(Genlock, core, input_delay=playback.input_delay, **settings)

    def report(self, playback: Playback, outputs: Spool, findings: Findings) -> dict[str, Any]:
        genlock = GenlockFindings(
            lock_time_s=next(iter(outputs.times_s("gen_locked", 1).tolist()), None),
            lock_losses=outputs.count("gen_locked", 0),
            holdovers=outputs.count("gen_holding", 1),
        )
        return {"genlock": genlock}
