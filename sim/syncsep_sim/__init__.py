"""Test signals, a model of the analog chip, and engines that run the gateware."""

from syncsep.host.aliases import keep_importable

from .adc import Adc
from .engines import Simulation, simulate
from .generator import Data, Video
from .generator.programme import Field, Programme, Shot
from .generator.standards import STANDARDS, Standard
from .model import AnalogLM1881
from .report import Report
from .run import analyse
from .trace import Trace, Wave

__all__ = [
    "STANDARDS",
    "Adc",
    "AnalogLM1881",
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
    "simulate",
]

keep_importable(
    __name__,
    frame=".generator.frame",
    impairment=".generator.impairment",
    impairments=".generator.impairments",
    pictures=".generator.pictures",
    standards=".generator.standards",
)
