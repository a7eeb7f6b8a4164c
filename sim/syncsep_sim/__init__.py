"""Test signals, a model of the analog chip, and engines that run the gateware."""

from typing import TYPE_CHECKING

from syncsep.host.aliases import on_demand

from .adc import Adc
from .formats.standards import STANDARDS, Standard
from .model import AnalogLM1881
from .trace import Trace, Wave

if TYPE_CHECKING:
    from .conformance.checker import check
    from .conformance.result import Conformance
    from .engines import Simulation, simulate
    from .generator.data import Data
    from .generator.programme import Field, Programme, Shot
    from .generator.video import Video
    from .run import analyse
    from .run.report import Report
else:  # whoever makes signals need not wait for the readers, nor the other way about
    __getattr__, __dir__ = on_demand(
        __name__,
        Conformance=".conformance.result",
        check=".conformance.checker",
        Simulation=".engines",
        simulate=".engines",
        Data=".generator.data",
        Field=".generator.programme",
        Programme=".generator.programme",
        Shot=".generator.programme",
        Video=".generator.video",
        Report=".run.report",
        analyse=".run",
    )

__all__ = [
    "STANDARDS",
    "Adc",
    "AnalogLM1881",
    "Conformance",
    "Data",
    "Field",
    "Programme",
    "Report",
    "Shot",
    "Simulation",
    "Standard",
    "Trace",
    "Video",
    "Wave",
    "analyse",
    "check",
    "simulate",
]
