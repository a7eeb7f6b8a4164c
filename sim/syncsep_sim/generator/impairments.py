"""What happens to video on its way to a separator. Each one combines with any standard."""

import re
from dataclasses import fields
from typing import Any

from syncsep import ParameterError

from .bursts import ColourStripes, LostBursts
from .distortion import Bandwidth, Coupling, CrushedSync, Echo, Gain, Overdrive, SyncSag
from .extra_pulses import (
    Border,
    BurstOnTips,
    CopyProtection,
    DataUndershoot,
    RaisedBurst,
    SoundInSync,
    StrayEqualizer,
    VerticalDepth,
)
from .impairment import Impairment
from .interference import (
    Clicks,
    Dropout,
    Fade,
    Hum,
    LostLines,
    Noise,
    OffsetStep,
    SoundCarrier,
    Static,
)
from .time_base import (
    ClockError,
    EarlyVertical,
    HeadSwitch,
    LineJitter,
    ShortLine,
    VerticalWobble,
    Wander,
)

__all__ = [
    "Bandwidth",
    "Border",
    "BurstOnTips",
    "Clicks",
    "ClockError",
    "ColourStripes",
    "CopyProtection",
    "Coupling",
    "CrushedSync",
    "DataUndershoot",
    "Dropout",
    "EarlyVertical",
    "Echo",
    "Fade",
    "Gain",
    "HeadSwitch",
    "Hum",
    "Impairment",
    "LineJitter",
    "LostBursts",
    "LostLines",
    "Noise",
    "OffsetStep",
    "Overdrive",
    "RaisedBurst",
    "ShortLine",
    "SoundCarrier",
    "SoundInSync",
    "Static",
    "StrayEqualizer",
    "SyncSag",
    "VerticalDepth",
    "VerticalWobble",
    "Wander",
    "impairment_named",
]

_SIGNED = ("factor", "offset_v", "level_v", "step_v", "step", "snr_db", "strength")
# What a parameter may be on the command line, where that is not 0 to 200.
_RANGES: dict[str, tuple[float, float]] = {
    **dict.fromkeys(_SIGNED, (-200, 200)),
    **dict.fromkeys(("lines", "every", "hertz", "per_second"), (0, 99_999)),
    **dict.fromkeys(("lag_s", "width_s"), (0, 1e-3)),
    "rms_s": (0, 1e-6),
    "ppm": (-99_999, 99_999),
    "time_constant_s": (1e-9, 200),
    "corner_hz": (1e4, 1e9),
    "late": (0, 1),
    "lead_s": (0, 5e-6),
    "ratio": (0.55, 10),
}


def impairment_named(text: str) -> Impairment:
    """From a name and its first few parameters: ``lost-lines:64,0.01`` is `LostLines(64, 0.01)`."""
    kinds: dict[str, Any] = {
        re.sub(r"\B([A-Z])", r"-\1", name).lower(): globals()[name]
        for name in __all__
        if name not in ("Impairment", "impairment_named")
    }
    name, _, numbers = text.partition(":")
    if name not in kinds:
        raise ParameterError(f"there is no impairment {name!r}; choose from {', '.join(kinds)}")
    parameters = fields(kinds[name])
    given = numbers.split(",") if numbers else []
    try:
        pairs = zip(parameters[: len(given)], given, strict=True)
        values = {each.name: (int if each.type is int else float)(number) for each, number in pairs}
    except ValueError:
        names = ",".join(each.name for each in parameters)
        raise ParameterError(
            f"{name} takes the numbers {names or '(none)'}, not {numbers!r}"
        ) from None
    for key, value in values.items():
        least, most = _RANGES.get(key, (0, 200))
        if not least <= value <= most:
            raise ParameterError(f"{name}: {key} cannot be {value:g}")
    return kinds[name](**values)
