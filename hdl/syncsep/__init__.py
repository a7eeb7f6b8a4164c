"""Video sync separators as Amaranth gateware."""

from typing import TYPE_CHECKING

from .applications.black_level import BlackLevel
from .applications.line_counter import LineCounter
from .applications.line_selector import LineSelector
from .auto.core import AutoSeparator
from .errors import ParameterError, ToolError
from .host.aliases import keep_importable, on_demand
from .lm1881.core import LM1881
from .lm1881.timing import Timings
from .ports import LINES, SYNC_PINS

if TYPE_CHECKING:
    from .data.slicer import DataSlicer
    from .digitizer.digitizer import Digitizer
    from .genlock.genlock import Genlock
    from .host.verilog import to_verilog
    from .hv.combiner import SyncCombiner
    from .peripheral import Peripheral
else:  # an optional part costs no time at start-up either
    __getattr__ = on_demand(
        __name__,
        DataSlicer=".data.slicer",
        Digitizer=".digitizer.digitizer",
        Genlock=".genlock.genlock",
        to_verilog=".host.verilog",
        SyncCombiner=".hv.combiner",
        Peripheral=".peripheral",
    )

__all__ = [
    "LINES",
    "LM1881",
    "SYNC_PINS",
    "AutoSeparator",
    "BlackLevel",
    "DataSlicer",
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
