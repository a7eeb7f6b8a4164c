"""No text depends on the system's defaults.

Ruff has no rule for line endings or pipes, and misses an encoding unless it can infer a path.
"""

import ast

import pytest

from tests.support.tools import ROOT

FOLDERS = ["hdl", "sim", "boards", "cli", "bench", "tools", "examples"]


def left_out(call):
    """The keywords that `call` needs and lacks."""
    *owners, name = ast.unparse(call.func).split(".")
    given = {keyword.arg: keyword.value for keyword in call.keywords}
    needed = set()
    if name == "write_text":
        needed = {"encoding", "newline"}
    elif name == "read_text" and not call.args:
        needed = {"encoding"}
    elif name == "open" and owners not in (["archive"], ["tarfile"], ["Image"], ["Clip"]):
        modes = [*call.args[0 if owners else 1 :], given.get("mode", ast.Constant("r"))]
        mode = set(getattr(modes[0], "value", "w"))
        if "b" not in mode:
            needed = {"encoding", "newline"} if mode & set("wax+") else {"encoding"}
    elif owners == ["subprocess"] and given.keys() & {"text", "errors", "universal_newlines"}:
        needed = {"encoding"}
    return sorted(needed - given.keys())


@pytest.mark.parametrize(
    ("code", "wanted"),
    [
        ("(a / 'b').write_text(t, encoding='utf-8')", ["newline"]),
        ("a.read_text()", ["encoding"]),
        ("open(a, 'w')", ["encoding", "newline"]),
        ("a.open()", ["encoding"]),
        ("a.open('wb')", []),
        ("subprocess.run(a, text=True)", ["encoding"]),
    ],
)
def test_the_check_finds_what_is_left_out(code, wanted):
    assert left_out(ast.parse(code, mode="eval").body) == wanted


@pytest.mark.parametrize("folder", FOLDERS)
def test_encodings_and_line_endings_are_explicit(folder):
    paths = sorted((ROOT / folder).rglob("*.py"))
    faults = [
        f"{path.relative_to(ROOT)}:{node.lineno} lacks {' and '.join(missing)}"
        for path in paths
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and (missing := left_out(node))
    ]
    assert paths and not faults, "\n".join(faults)
