"""Video sync separators as Amaranth gateware."""

import time
from typing import TYPE_CHECKING

from .errors import ParameterError, ToolError
from .host.aliases import on_demand

if TYPE_CHECKING:
    from .auto.core import AutoSeparator
    from .host.verilog import to_verilog
    from .hv.combiner import SyncCombiner
    from .lib.register import Register
    from .lm1881.core import LM1881
    from .lm1881.timing import Timings
    from .parts.black_level.restorer import BlackLevel
    from .parts.data.slicer import DataSlicer
    from .parts.digitizer.digitizer import Digitizer
    from .parts.display.display import Display
    from .parts.genlock.genlock import Genlock
    from .parts.line_select.selector import LineSelector
    from .parts.part import Part
    from .peripheral import Peripheral
    from .ports import LINES, SYNC_PINS
    from .timing.line_counter import LineCounter
else:  # so that a part costs no time unless it is used, and --help does not wait for Amaranth
    __getattr__, __dir__ = on_demand(
        __name__,
        AutoSeparator=".auto.core",
        BlackLevel=".parts.black_level.restorer",
        DataSlicer=".parts.data.slicer",
        Digitizer=".parts.digitizer.digitizer",
        Display=".parts.display.display",
        Genlock=".parts.genlock.genlock",
        LINES=".ports",
        LM1881=".lm1881.core",
        LineCounter=".timing.line_counter",
        LineSelector=".parts.line_select.selector",
        Part=".parts.part",
        Peripheral=".peripheral",
        Register=".lib.register",
        SYNC_PINS=".ports",
        SyncCombiner=".hv.combiner",
        Timings=".lm1881.timing",
        to_verilog=".host.verilog",
    )

_IMPORTED_S = time.time()  # a file that is newer may not be the code that is running

__all__ = [
    "LINES",
    "LM1881",
    "SYNC_PINS",
    "AutoSeparator",
    "BlackLevel",
    "DataSlicer",
    "Digitizer",
    "Display",
    "Genlock",
    "LineCounter",
    "LineSelector",
    "ParameterError",
    "Part",
    "Peripheral",
    "Register",
    "SyncCombiner",
    "Timings",
    "ToolError",
    "to_verilog",
]
