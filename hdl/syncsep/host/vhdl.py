"""A VHDL package that declares an export, for a tool that takes both languages."""

import re

from amaranth.hdl import Value
from amaranth.lib import wiring

from .writer.header import origin

_RESERVED = """
    abs access after alias all and architecture array assert assume assume_guarantee attribute begin
    block body buffer bus case component configuration constant context cover default disconnect
    downto else elsif end entity exit fairness file for force function generate generic group
    guarded if impure in inertial inout is label library linkage literal loop map mod nand new next
    nor not null of on open or others out package parameter port postponed private procedure process
    property protected pure range record register reject release rem report restrict
    restrict_guarantee return rol ror select sequence severity shared signal sla sll sra srl strong
    subtype then to transport type unaffected units until use variable view vmode vpkg vprop vunit
    wait when while with xnor xor std_logic std_logic_vector
"""


def vhdl_package(component: wiring.Component, name: str) -> str:
    """The package `name_pkg`."""
    ports = [("clk", "in  std_logic"), ("rst", "in  std_logic")]
    for path, member, value in component.signature.flatten(component):
        width, is_input = len(Value.cast(value)), member.flow == wiring.In
        kind = f"std_logic_vector({width - 1} downto 0)" if width > 1 else "std_logic"
        ports.append(("__".join(map(str, path)), f"{'in ' if is_input else 'out'} {kind}"))
    column = max(len(_identifier(port)) for port, _ in ports)
    declared = ";\n".join(f"      {_identifier(port):{column}} : {kind}" for port, kind in ports)
    package = _identifier(f"{name}_pkg")
    head = [f"The Verilog module {name}. The head of its file describes each port."]
    return "".join(f"-- {line}\n" for line in (*head, *origin(is_ours=True))) + (
        "\nlibrary ieee;\nuse ieee.std_logic_1164.all;\n\n"
        f"package {package} is\n  component {_identifier(name)} is\n"
        f"    port (\n{declared}\n    );\n  end component;\nend package;\n"
    )


def _identifier(name: str) -> str:
    """Between backslashes, if VHDL would not take it as it is."""
    is_plain = re.fullmatch(r"[A-Za-z](_?[A-Za-z0-9])*", name)
    return name if is_plain and name.lower() not in _RESERVED.split() else f"\\{name}\\"
