"""The register map as a C header."""

from collections.abc import Sequence

from amaranth.hdl import Shape

from ..bus.register_map import FAILED, ID, VERSION, groups_with
from ..lib.register import Register
from ..parts.part import Part
from ..ports import Separator
from ..standards.services import SERVICES


def c_header(separator: Separator | None = None, parts: Sequence[Part] = ()) -> str:
    """The map for C. It suits every build, but for the lines that `separator` and `parts` add."""
    lines = [
        "/* syncsep's registers: byte offsets of 32-bit words. Made by `syncsep export --header`.",
        " * A register that a build lacks reads as 0 and ignores writes.",
        " * A value has _WIDTH bits, of which _FRACTION_BITS follow the binary point. Each mask is",
        " * a flag, one bit wide. Only the lines marked so depend on the build. */",
        "#ifndef SYNCSEP_REGISTERS_H",
        "#define SYNCSEP_REGISTERS_H",
        "",
        f"#define SYNCSEP_ID_VALUE 0x{ID:08X}u",
        f"#define SYNCSEP_VERSION_VALUE {VERSION}u",
        f"#define SYNCSEP_FAILED_VALUE 0x{FAILED:08X}u /* a failed read, with --bus-clock */",
    ]
    for core, group in groups_with(parts).items():
        for register in group:
            name = f"SYNCSEP_{register.name.upper()}"
            lines += ["", f"/* {register.access}, {core}. {register.meaning}. */"]
            lines.append(f"#define {name} 0x{register.address:02X}u")
            lines += [f"#define {name}_{line}" for line in _c_shape(register, separator)]
            for bit, flag in enumerate(register.flags):
                lines += [f"#define {name}_{flag.upper()} (1u << {bit})"] * bool(flag)
            for key, field in register.fields or ():
                shifted = f"((word) >> {field.offset}) & 0x{2**field.width - 1:X}u"
                lines.append(f"#define {name}_{str(key).upper()}(word) ({shifted})")
    lines += ["", "/* The services in data_word. */"]
    lines += [f"#define SYNCSEP_SERVICE_{name.upper()} {n}u" for n, name in enumerate(SERVICES)]
    return "\n".join([*lines, "", "#endif", ""])


def _c_shape(register: Register, separator: Separator | None) -> list[str]:
    lines = [f"FRACTION_BITS {register.fraction_bits}"]
    if register.width:
        return [f"WIDTH {register.width}", *lines]
    if separator is None:
        return lines
    members = separator.signature.members
    shape = Shape.cast(members[register.name].shape if register.name in members else 0)
    lines.insert(0, f"WIDTH {shape.width} /* in this build */")
    if register.name == "porch_level":
        lines.append(f"SIGNED {shape.signed:d} /* in this build; if 1, read it as int32_t */")
    return lines
