"""What differs from one make of FPGA to another: a file for each."""

from .ecp5 import Ecp5
from .fpga import Fpga
from .gowin import Gowin
from .ice40 import Ice40

FAMILIES: dict[str, type[Fpga]] = {"ice40": Ice40, "ecp5": Ecp5, "gowin": Gowin}
