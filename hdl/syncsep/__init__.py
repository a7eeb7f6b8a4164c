"""Video sync separators as Amaranth gateware."""

from .applications.black_level import BlackLevel
from .applications.line_counter import LineCounter
from .applications.line_selector import LineSelector
from .auto.core import AutoSeparator
from .digitizer.digitizer import Digitizer
from .errors import ParameterError, ToolError
from .genlock.genlock import Genlock
from .host.aliases import keep_importable
from .host.verilog import to_verilog
from .hv.combiner import SyncCombiner
from .lm1881.core import LM1881
from .lm1881.timing import Timings
from .peripheral import Peripheral
from .ports import LINES, SYNC_PINS

__all__ = [
    "LINES",
    "LM1881",
    "SYNC_PINS",
    "AutoSeparator",
    "BlackLevel",
    "Digitizer",
    "Genlock",
    "LineCounter",
    "LineSelector",
    "ParameterError",
    "Peripheral",
    "SyncCombiner",
    "Timings",
    "ToolError",
    "to_verilog",
]

keep_importable(__name__, files=".host.files", verilog=".host.verilog", yowasp=".host.yowasp")
