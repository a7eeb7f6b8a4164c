"""Verilog by way of Yosys, for components that use what the writer does not know."""

import re
from importlib import resources

from amaranth.back import rtlil
from amaranth.lib import wiring

from ..temporary import temporary_folder
from ..yowasp import yosys

# Amaranth's own recipe leaves `always @*` blocks, which stay X under Icarus until an input moves.
_SCRIPT = """
    read_rtlil design.il; proc -norom; flatten; opt_expr -keepdc -mux_bool; opt_dff; opt_clean
    memory_collect; wreduce -keepdc; pmuxtree; techmap -map widths.v
    splitnets -driver w:$*; opt_clean -purge
    check -assert; rename -unescape; write_verilog design.v
"""


def through_yosys(component: wiring.Component, name: str, above_ports: dict[str, list[str]]) -> str:
    """One flat module, whose inner wires are numbered. See `write_modules` for `above_ports`."""
    files = {
        "design.il": rtlil.convert(component, name=name, emit_src=False),
        "widths.v": resources.files(__package__).joinpath("widths.v").read_text(encoding="utf-8"),
    }
    with temporary_folder() as folder:
        for file, text in files.items():
            (folder / file).write_text(text, encoding="utf-8", newline="\n")
        yosys(_SCRIPT.strip(), folder=folder)
        text = (folder / "design.v").read_text(encoding="utf-8")
    body = text[text.index(f"module {name}(") :]
    body = re.sub(r"\(\* (?!ASYNC_REG|no_rw_check)[^\n]*?\*\)\s*", "", body)

    def declare(port: re.Match[str]) -> str:
        return "".join(f"  {line}\n" for line in above_ports.get(port[2], [])) + f"  {port[1]} "

    # Yosys gives a port's direction on one line, and its net type on the next.
    return re.sub(r"(?m)^  (input|output) .*?(\w+);\n  (?=(?:wire|reg) .*\b\2\b)", declare, body)
