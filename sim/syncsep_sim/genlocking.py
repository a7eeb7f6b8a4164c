"""The genlock, as `analyse` runs it."""

from typing import Literal, TypedDict

from syncsep import Genlock, ParameterError
from syncsep.genlock.formats import most_pixels
from syncsep.ports import Separator
from syncsep.rasters import raster_named

from .analysis.findings import Following
from .trace import Trace


class GenlockSettings(TypedDict, total=False):
    """Those of `Genlock`."""

    free_run: str
    relock: Literal["slew", "jump"]
    pixels: int


def genlock_for(core: Separator, settings: GenlockSettings, *, input_delay: int) -> Genlock:
    """No file has the pixels, so unless a count is asked for, a slow capture just gets fewer."""
    if unknown := settings.keys() - GenlockSettings.__annotations__.keys():
        raise ParameterError(f"the genlock has no setting {min(unknown)!r}")
    raster = raster_named(settings.get("free_run", "ntsc"))
    if (most := most_pixels(raster, core.sample_rate_hz)) < raster.window.pixels:
        settings = {"pixels": most, **settings}
    return Genlock(core, input_delay=input_delay, **settings)


def following(trace: Trace) -> Following:
    locked, holding = trace["gen_locked"], trace["gen_holding"]
    return Following(
        lock_time_s=float(locked.rises_s[0]) if len(locked.rises_s) else None,
        lock_losses=len(locked.falls_s),
        holdovers=len(holding.rises_s),
    )
