"""Proves, with Yosys, that exported Verilog is the design that Amaranth itself would build.

Both are flattened and cut at their registers and memories, which are paired by name. If the pairs
start equal, and the logic between them is equal for all inputs and states, the two are equal for
ever.
"""

import json
import re
from collections import Counter
from itertools import compress

from amaranth.back import rtlil

from syncsep.host.yowasp import yosys

PREPARE = "proc -norom; flatten; opt_expr -mux_undef; memory -nomap -nordff -nosat -norom; "
PREPARE += "memory_nordff; dffunmap; opt_clean"
MEMORY_KIND = ("SIZE", "WIDTH", "OFFSET", "INIT", "RD_CLK_ENABLE", "WR_CLK_POLARITY")


def plain(name):
    """A name, without what either side adds to it to make it legal or unique."""
    return re.sub(r"[._]+", "_", re.sub(r"\$\d+|_block(?=\.)", "", name)).strip("_")


def registers(module):
    """Takes the flip-flops out. Returns each one's output bit, and its input, clock and start."""
    starts = {}
    for net in module["netnames"].values():
        starts |= zip(net["bits"], net["attributes"].pop("init", "")[::-1], strict=False)
    found = {}
    for name, cell in list(module["cells"].items()):
        if cell["type"] == "$dff":
            links, edge = (
                module["cells"].pop(name)["connections"],
                cell["parameters"]["CLK_POLARITY"],
            )
            for q, d in zip(links["Q"], links["D"], strict=True):
                found[q] = d, links["CLK"][0], (starts.get(q, "x"), int(edge, 2))
    return found


def names_of_bits(module):
    names = {}
    for name, net in module["netnames"].items():
        for index, bit in enumerate(net["bits"]):
            spellings = [] if net["hide_name"] else [plain(name), name]
            names.setdefault(bit, set()).update((each, index) for each in spellings)
    return names


def cut_at_registers(gold, gate):
    theirs, ours = registers(gold), registers(gate)
    their_names, our_names = names_of_bits(gold), names_of_bits(gate)
    by_name = {}
    for bit in theirs:
        for name in their_names[bit]:
            by_name.setdefault(name, set()).add(bit)
    # Amaranth may give a name to a namesake too, so all the names vote, and sure pairs come first.
    votes = {
        bit: Counter(twin for name in sorted(our_names[bit]) for twin in by_name.get(name, ()))
        for bit in ours
    }
    pairs, taken = [], set()
    for bit in sorted(filter(votes.get, ours), key=lambda bit: len(votes[bit])):
        twin = max(votes[bit], key=lambda twin: (votes[bit][twin], twin not in taken))
        taken.add(twin)
        assert ours[bit][2] == theirs[twin][2], f"{our_names[bit]} starts otherwise"
        pairs.append((twin, bit))
    assert len({twin for twin, _ in pairs}) == len(pairs)
    for module, found, side in ((gold, theirs, 0), (gate, ours, 1)):
        bits = [pair[side] for pair in pairs]
        # A register with no twin stays as an input of its own, so it must not matter.
        spare = [bit for bit in found if bit not in bits]
        for name, direction, nets in (
            ("state", "input", bits),
            ("next", "output", [found[bit][0] for bit in bits]),
            ("clocks", "output", [found[bit][1] for bit in bits]),
        ):
            module["ports"] |= (
                {f"cut_{name}": {"direction": direction, "bits": nets}} if nets else {}
            )
        for bit in spare:
            connections = {"Y": [bit]}
            cell = {"type": "$anyconst", "parameters": {"WIDTH": 1}, "connections": connections}
            module["cells"][f"spare{bit}"] = cell | {"port_directions": {"Y": "output"}}


def cut_at_memories(gold, gate):
    """Two memories of one kind that are told the same give the same."""
    kinds, uncleared = [], None
    for module in (gold, gate):
        names = [name for name, cell in module["cells"].items() if cell["type"] == "$mem_v2"]
        cells = [module["cells"].pop(name) for name in sorted(names, key=plain)]
        # The design marks those whose first contents do not matter, and the export has none.
        uncleared = uncleared or ["written_before_read" in cell["attributes"] for cell in cells]
        for cell in compress(cells, uncleared):
            cell["parameters"]["INIT"] = None
        kinds.append([[cell["parameters"][key] for key in MEMORY_KIND] for cell in cells])
        for index, cell in enumerate(cells):
            for port in ("RD_ADDR", "RD_DATA", "WR_ADDR", "WR_DATA", "WR_EN", "WR_CLK"):
                direction = "input" if port == "RD_DATA" else "output"
                cut = {"direction": direction, "bits": cell["connections"][port]}
                module["ports"] |= {f"cut_{port}{index}": cut} if cut["bits"] else {}
    assert kinds[0] == kinds[1]


def is_equivalent(component, verilog, folder, name="syncsep"):
    for file, text in (("gold.il", rtlil.convert(component, emit_src=False)), ("gate.v", verilog)):
        (folder / file).write_text(text, encoding="utf-8", newline="\n")
    yosys(
        f"read_rtlil gold.il; hierarchy -top top; {PREPARE}; write_json gold.json; design -reset; "
        f"read_verilog gate.v; hierarchy -top {name}; {PREPARE}; check -assert; "
        "write_json gate.json",
        folder=folder,
    )
    gold, gate = (
        json.loads((folder / f"{side}.json").read_text(encoding="utf-8"))["modules"][top]
        for side, top in (("gold", "top"), ("gate", name))
    )
    cut_at_registers(gold, gate)
    cut_at_memories(gold, gate)
    for module in (gold, gate):
        module["netnames"] = {}
        for port in module["ports"].values():
            port.pop("signed", None)
    both = json.dumps({"modules": {"gold": gold, "gate": gate}})
    (folder / "both.json").write_text(both, encoding="utf-8", newline="\n")
    miter = "miter -equiv -flatten gold gate miter; hierarchy -top miter; opt_merge; opt_clean"
    # ABC merges equal gates from the inputs on, which is far quicker than SAT on the whole.
    sweep = "techmap; abc -g AND -script +strash;ifraig;map; opt_clean"
    prove = "tee -o verdict.txt sat -prove trigger 0"  # YoWASP prints nothing once ABC has run
    yosys(f"read_json both.json; {miter}; {sweep}; {prove}", folder=folder)
    verdict = (folder / "verdict.txt").read_text(encoding="utf-8")
    return re.search(r"SAT proof finished - .*: (SUCCESS|FAIL)!", verdict)[1] == "SUCCESS"
