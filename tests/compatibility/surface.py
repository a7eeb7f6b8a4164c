"""Lists the public surface of whichever syncsep is importable, as a fact a line.

A release's list is made by running this on that release's tree:

    PYTHONPATH=$TREE/hdl:$TREE/sim:$TREE/boards:$TREE/cli python surface.py > VERSION.txt
"""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import click

MODULES = [
    "syncsep",
    "syncsep_sim",
    "syncsep_sim.captures",
    "syncsep_sim.cocotb",
    "syncsep_sim.impairments",
]
# In no `__all__`, but the manual imports them or a public name gives them.
OTHERS = {
    "syncsep.bus.register_map": ["c_header", "markdown_table"],
    "syncsep_sim.conformance.item": ["Item"],
    "syncsep_sim.conformance.monitor": ["VideoMonitor"],
}
# Each core and input, and each option that adds ports, alone and with the others.
EXPORTS = [
    f"--core {core} {options}"
    for core in ("lm1881", "auto")
    for options in (
        "--input adc",
        "--input logic",
        "--bits 8 --line-select",
        "--input logic --line-select",
        "--restore",
        "--bus wishbone",
        "--input logic --bus axi-lite",
        "--bits 12 --restore --bus axi-lite",
    )
]
EXPORTS += ["--registers", "--input logic --registers", "--registers --restore"]
EXPORTS += [
    "--input hv",
    "--input hv --registers",
    "--input hv --bus wishbone --bus-clock",
    "--bus axi-lite --bus-clock",
    "--signed --restore",
    "--data captions",
    "--data captions,wss,teletext --bus wishbone",
    "--core auto --input hv",
    "--core auto --signed --restore",
    "--core auto --genlock",
    "--core auto --input hv --genlock --pixels 640 --bus axi-lite",
    "--core auto --digitize",
    "--core auto --digitize --channels 3",
    "--core auto --digitize --channels 3 --ypbpr --signed --bus axi-lite",
    "--core auto --genlock --digitize --pixels 640 --data wss",
    "--core auto --genlock --digitize --data captions --restore --bus wishbone --bus-clock",
]
EXPORTS += [
    "--core auto --digitize --colour auto",
    "--core auto --digitize --color pal --signed --bus axi-lite",
    "--core auto --genlock --digitize --colour ntsc --data captions --bus wishbone --bus-clock",
]


def names() -> Iterator[str]:
    for module_name in MODULES:
        module = importlib.import_module(module_name)
        own = [n for n, v in vars(module).items() if getattr(v, "__module__", "") == module_name]
        for name in getattr(module, "__all__", [n for n in own if not n.startswith("_")]):
            yield from _describe(f"{module_name}.{name}", getattr(module, name))
    for module_name, others in OTHERS.items():
        module = importlib.import_module(module_name)
        for name in others:
            yield from _describe(f"{module_name}.{name}", getattr(module, name))


def _describe(path: str, thing: Any) -> Iterator[str]:
    yield f"name {path}"
    if inspect.isclass(thing):
        ours = [base for base in thing.__mro__ if base.__module__.startswith("syncsep")]
        if any("__init__" in vars(base) for base in ours):
            yield from _arguments(path, thing.__init__)
        members = {name for base in ours for name in vars(base) if not name.startswith("_")}
        if dataclasses.is_dataclass(thing):
            members |= {field.name for field in dataclasses.fields(thing)}
        for name in sorted(members - {"elaborate"}):
            yield f"name {path}.{name}"
            if inspect.isroutine(method := getattr(thing, name, None)) and callable(method):
                yield from _arguments(f"{path}.{name}", method)
    elif callable(thing):
        yield from _arguments(path, thing)
    elif isinstance(thing, dict):
        yield from (f"name {path}[{key}]" for key in thing)
    else:
        yield from (f"name {path}.{name} {each!r}" for name, each in thing.members.items())


def _arguments(path: str, function: Any) -> Iterator[str]:
    """What must be given is one fact, so a new argument passes only if it is optional."""
    found = [
        each for each in inspect.signature(function).parameters.values() if each.name != "self"
    ]
    needed = [each.name for each in found if each.default is each.empty]
    yield f"call {path} needs ({', '.join(needed)})"
    for place, each in enumerate(found):
        plain = isinstance(each.default, int | float | str | tuple | None)
        if each.kind not in (each.KEYWORD_ONLY, each.VAR_KEYWORD):
            yield f"call {path} takes {each.name} in place {place}"
        yield f"call {path} takes {each.name}" + (f"={each.default!r}" if plain else "")


def options() -> Iterator[str]:
    from syncsep_cli.main import syncsep

    for name, command in syncsep.commands.items():
        needed = [each.opts[-1] for each in command.params if each.required]
        yield f"command {name} needs ({', '.join(needed)})"
        for each in command.params:
            facts = each.to_info_dict()
            kind = "flag" if facts.get("is_flag") else each.type.name
            kind += " repeated" * each.multiple
            for flag in each.opts:
                yield f"command {name} {flag} is {kind}, by default {facts['default']}"
            if isinstance(each.type, click.Choice):
                yield from (f"command {name} {flag} takes {one}" for one in each.type.choices)
            if isinstance(each.type, click.IntRange):
                yield f"command {name} {flag} takes {each.type.min} to {each.type.max}"


def ports() -> Iterator[str]:
    """One fact for each export: a new port would break an instance that connects by position."""
    for export in EXPORTS:
        _run(f"export --clock 27M {export} -o x.v")
        text = re.sub(r"//.*|\(\*.*?\*\)", "", Path("x.v").read_text("utf-8"))
        top = re.search(r"module syncsep\s*\((.*?)\);(.*?)endmodule", text, re.DOTALL)
        declaration = r"\b(input|output)\s+(?:wire |reg )?(signed )?(?:\[(\d+):0\] *)?(\w+)"
        declared = {
            name: f"{way} {sign}{name}[{int(top_bit or 0) + 1}]"
            for way, sign, top_bit, name in re.findall(declaration, top[0])
        }
        order = [each.partition("=")[0].split()[-1] for each in top[1].split(",")]
        yield f"export {export}: {', '.join(declared[name] for name in order)}"


def registers() -> Iterator[str]:
    _run("export --clock 27M --input logic --bus wishbone --header x.h -o x.v")
    header = Path("x.h").read_text("utf-8")
    for access, name in re.findall(r"/\* (\w+), .*\n#define (\w+)", header):
        yield f"register {name} is {access}"
    yield from (f"register {each}" for each in re.findall(r"#define (\w+ .*)", header))


def reports() -> Iterator[str]:
    _run("generate ntsc --rate 27M -o v.s16")
    for command in ("info", "run --events e.csv", "run --core auto --lines l.csv"):
        report = json.loads(_run(f"{command} v.s16 --rate 27M --json"))
        yield from (f"json {command}: {key}" for key in _keys(report))
    for option, file in (("--events", "e.csv"), ("--lines", "l.csv")):
        yield f"csv {option}: {Path(file).read_text('utf-8').splitlines()[0]}"

    _run("generate pal --rate 27M --duration 70ms --captions Hello --wss 16:9 -o v.s16")
    command = "run --core auto --genlock --video v.y4m --captions c.scc --events e.csv"
    report = json.loads(_run(f"{command} v.s16 --rate 27M --json"))
    yield from (f"json {command}: {key}" for key in _keys(report))
    signals = {row.split(",")[1] for row in Path("e.csv").read_text("utf-8").splitlines()[1:]}
    yield from (f"csv {command}: {signal}" for signal in sorted(signals))
    for option, file, lines in (("--video", "v.y4m", 2), ("--captions", "c.scc", 1)):
        yield f"header {option}: {Path(file).read_bytes().splitlines()[:lines]}"

    command = "run --core auto --video v.y4m --colour auto"
    report = json.loads(_run(f"{command} v.s16 --rate 27M --json"))
    yield from (f"json {command}: {key}" for key in _keys(report))
    yield f"header --video --colour: {Path('v.y4m').read_bytes().splitlines()[:2]}"


def checks() -> Iterator[str]:
    """Scripts pick an item by its name, and read its value in its unit."""
    commands = []
    for standard in ("ntsc", "pal", "240p"):
        _run(f"generate {standard} --rate 27M --duration 90ms -o {standard}.f32")
        commands.append(f"check {standard}.f32 --rate 27M --volts-per-unit 1 --expect {standard}")
    Path("vga.vcd").write_text("\n".join(_vga_dump()), "utf-8")
    pins = "check vga.vcd --hsync hsync --vsync vsync"
    commands += [pins, f"{pins} --rgb rgb --picture vga.png"]
    commands += [f"{pins} --rgb rgb --de de --expect 640x480@60 --match vga.png"]
    failing = [f"{pins} --expect 800x600@60", "check ntsc.f32 --rate 27M --expect pal"]
    for command in commands + failing:
        result = json.loads(_run(f"{command} --json --junit x.xml", int(command in failing)))
        yield from (f"verdict {command}: {key}" for key in _keys(result))
        yield from (f"junit {command}: {each}" for each in _shape(ElementTree.parse("x.xml")))
        if command not in failing:
            yield f"verdict {command}: format is {result['format']}"
            for item in result["items"]:
                yield f"item {command}: {item['name']}"
                if item["value"] is not None:
                    yield f"item {command}: {item['name']}, in {item['unit']!r}"


def _vga_dump() -> Iterator[str]:
    """Three white frames of 640 x 480, timed by DMT."""
    yield "$timescale 1ps $end $var wire 1 h hsync $end $var wire 1 v vsync $end"
    yield "$var wire 1 d de $end $var wire 3 c rgb $end $enddefinitions $end"
    for line in range(3 * 525):
        for x in (0, 640, 656, 752):
            y = (line + (x >= 656)) % 525  # V changes as H falls
            lit = x < 640 and y < 480
            yield f"#{(800 * line + x) * 39722}"
            yield f"{x != 656:d}h\n{not 490 <= y < 492:d}v\n{lit:d}d\nb{7 * lit:03b} c"


def _shape(tree: ElementTree.ElementTree) -> list[str]:
    """Each element under its parent, and each of its attributes."""
    facts = {f"/{tree.getroot().tag}"}
    for element in tree.iter():
        facts |= {f"{element.tag}/{child.tag}" for child in element}
        facts |= {f"{element.tag}@{name}" for name in element.attrib}
    return sorted(facts)


def _keys(report: dict[str, Any]) -> Iterator[str]:
    for key, value in report.items():
        yield key
        first = value[0] if value and isinstance(value, list) else value
        if isinstance(first, dict):
            yield from (f"{key}.{inner}" for inner in _keys(first))


def _run(command: str, status: int = 0) -> str:
    from syncsep_cli.main import main

    with contextlib.redirect_stdout(io.StringIO()) as printed:
        try:
            main(command.split())
        except SystemExit as stop:
            assert stop.code == status, command
    return printed.getvalue()


#: Each part, with the words that its facts start with. They write in the current folder.
PARTS = {
    names: ("name", "call"),
    options: ("command",),
    ports: ("export",),
    registers: ("register",),
    reports: ("json", "csv", "header"),
    checks: ("verdict", "item", "junit"),
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        sys.stdout.buffer.write("".join(f"{fact}\n" for part in PARTS for fact in part()).encode())
