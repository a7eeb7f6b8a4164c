"""What a design makes of the core's work. Each says for itself whether a design has it."""

from ..feature import Feature
from .captions import Captions
from .display import DviOutput
from .genlock import GenlockPins
from .readings import Leds, LineRate, Rset, SelectedLine
from .snapshot import Snapshot
from .sync import Hsync, SyncPins

#: In the order of their fields in the status line. The input's fields come last.
OUTPUTS: list[type[Feature]] = [
    SyncPins,
    Hsync,
    GenlockPins,
    Leds,
    LineRate,
    SelectedLine,
    Rset,
    Captions,
    Snapshot,
    DviOutput,
]
