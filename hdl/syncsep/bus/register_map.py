"""The register map. The gateware, the C header and the manual come from it."""

from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING

from ..errors import ParameterError
from ..lib.register import Register
from ..parts.data import registers as data
from ..parts.digitizer import registers as digitizer
from ..parts.genlock import registers as genlock
from ..ports import LINE_BITS

if TYPE_CHECKING:
    from ..parts.part import Part

ID = 0x53594E43  # "SYNC"
VERSION = 1
FAILED = 0xDEAD0000  # what a failed read gives: no register can hold it, and it sets no flag
ADDRESS_BITS = 8

#: What this package will never take, so that a user's own parts can.
USER_ADDRESSES, USER_EVENT_BITS = range(0x60, 0x80, 4), range(8, 16)

EVENTS = {"vertical": 0, "selected": 1, "lock_change": 2, **data.EVENTS}
_EVENTS = tuple(EVENTS)
_FORMAT = ("locked", "odd", "interlaced", "tri_level", "coasted", "confirmed")

SHARED = (
    Register(0x00, "id", "R", f"0x{ID:08X}, which is SYNC in ASCII", bits=32),
    Register(0x04, "version", "R", f"The version of this map: {VERSION}", bits=32),
    Register(0x08, "build", "R", "Which core and input this is", ("auto", "logic", "signed")),
    Register(0x0C, "sample_rate", "R", "The rate that it was built for, in hertz", bits=32),
    Register(
        0x10, "status", "R", "The state at this moment", ("locked", "odd", "vertical", "selected")
    ),
    Register(0x14, "irq_enable", "RW", "The events that raise irq", _EVENTS),
    Register(0x18, "irq_pending", "W1C", "The events since each was cleared", _EVENTS),
    Register(0x20, "select_line", "RW", "The line to select; 0 for none", bits=LINE_BITS),
    Register(0x24, "select_count", "RW", "How many lines to select", bits=LINE_BITS),
    Register(0x28, "select_fields", "RW", "The fields to select in", ("odd", "even")),
)
LM1881_SETTINGS = (
    Register(0x40, "rset_kohms", "RW", "RSET in kilohms, from 22 to 4095", bits=12),
    Register(0x44, "v1", "RW", "The shortest pulse that arms vertical, in samples at 680k"),
    Register(0x48, "v2", "RW", "The default vertical delay, in samples at 680k"),
    Register(0x4C, "oscillator", "RW", "An eighth of the vertical width, in samples at 680k"),
    Register(0x50, "burst", "RW", "The burst gate's width, in samples at 680k"),
    Register(0x54, "gap", "RW", "The gap that is a whole line to odd/even, in samples at 680k"),
    Register(0x58, "threshold", "RW", "ADC input: the slice above the tip, in codes"),
    Register(0x5C, "invert", "RW", "Logic input: 1 if sync is active high", bits=1),
)
HOLD = Register(0x80, "hold", "RW", "While 1, the registers below keep one line's values", bits=1)
AUTO_MEASUREMENTS = (
    Register(0x84, "format", "R", "The flags of the latest line", _FORMAT),
    Register(0x88, "line", "R", "As the standard counts it; 0 if not yet known", bits=LINE_BITS),
    Register(0x8C, "lines_per_frame", "R", "0 if not yet known", bits=LINE_BITS),
    Register(0x90, "line_period", "R", "In samples, with 8 fraction bits", fraction_bits=8),
    Register(0x94, "timestamp", "R", "In samples, with 8 fraction bits; wraps", fraction_bits=8),
    Register(
        0x98, "sync_height", "R", "ADC input: in codes, with 4 fraction bits", fraction_bits=4
    ),
    Register(
        0x9C, "porch_level", "R", "ADC input: in codes, with 4 fraction bits", fraction_bits=4
    ),
    Register(0xA0, "coasted_lines", "R", "Since reset; stops at 65535", bits=16),
    Register(0xA4, "lock_losses", "R", "Since reset; stops at 255", bits=8),
)

GROUPS = {
    "both": SHARED,
    "LM1881": LM1881_SETTINGS,
    "auto": (HOLD, *AUTO_MEASUREMENTS),
    "genlock": genlock.REGISTERS,
    "digitizer": digitizer.REGISTERS,
    "data": data.REGISTERS,
    "colour": digitizer.COLOUR_REGISTERS,
}
REGISTERS = {register.name: register for group in GROUPS.values() for register in group}
_OF_PARTS = (*genlock.REGISTERS, *digitizer.REGISTERS, *digitizer.COLOUR_REGISTERS, *data.REGISTERS)


def groups_with(parts: "Sequence[Part]") -> dict[str, tuple[Register, ...]]:
    """`GROUPS`, with the registers and the events of any of a user's own `parts`."""
    groups, events = dict(GROUPS), dict(EVENTS)
    for part in parts:
        for name, bit in sorted(part.EVENTS.items() - data.EVENTS.items()):
            if name in events or bit in events.values() or bit not in USER_EVENT_BITS:
                raise ParameterError(
                    f"the event {name!r} needs a name and a bit of its own, from "
                    f"{USER_EVENT_BITS[0]} to {USER_EVENT_BITS[-1]}; it has bit {bit}"
                )
            events[name] = bit
        for new in (each for each in part.REGISTERS if each not in _OF_PARTS):
            taken = (each for group in groups.values() for each in group)
            clash = any(new.name == each.name or new.address == each.address for each in taken)
            if clash or new.address not in USER_ADDRESSES:
                raise ParameterError(
                    f"the register {new.name!r} needs a name and a word of its own, from "
                    f"{USER_ADDRESSES[0]:#x} to {USER_ADDRESSES[-1]:#x}; it is at {new.address:#x}"
                )
            if not 1 <= new.width <= 32:
                raise ParameterError(
                    f"the register {new.name!r} needs bits=, flags= or fields=, "
                    f"for 1 to 32 bits; it has {new.width}"
                )
            groups[part.NAME] = (*groups.get(part.NAME, ()), new)
    names = {bit: name for name, bit in events.items()}
    flags = tuple(names.get(bit, "") for bit in range(max(names) + 1))
    groups["both"] = tuple(
        replace(r, flags=flags) if r.flags is _EVENTS else r for r in groups["both"]
    )
    return groups


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """The writers were released under this path. Only whoever asks for one loads the host."""
        homes = {"c_header": "register_header", "markdown_table": "register_table"}
        if name not in homes:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"syncsep.host.{homes[name]}"), name)
