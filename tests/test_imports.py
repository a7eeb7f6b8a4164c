"""Imports point one way, and released paths still lead somewhere."""

import ast
import importlib
import re
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name

import pytest

from syncsep.host.moved import MOVED
from tests.support.tools import ROOT

MAY_IMPORT = {
    "syncsep": set(),
    "syncsep_sim": {"syncsep"},
    "syncsep_boards": {"syncsep"},
    "syncsep_cli": {"syncsep", "syncsep_sim", "syncsep_boards"},
}
#: Inside `syncsep`, from the bottom up.
LAYERS = [
    "errors",
    "lib",
    "standards",
    "ports",
    "lm1881 auto hv",
    "timing",
    "parts.part parts.options",
    "parts.genlock parts.digitizer parts.display parts.data parts.line_select parts.black_level",
    "bus",
    "peripheral",
    "host",
    "__init__",
]
#: Inside `syncsep_sim`, likewise.
SIM_LAYERS = [
    "arrays",
    "adc threads trace",
    "formats model spool",
    "captures engines generator",
    "scaling",
    "data outputs",
    "source",
    "measure",
    "run",
    "conformance runner",
    "__init__ cocotb",
]
RELEASED = (ROOT / "tests/compatibility/modules.list").read_text("utf-8").split()


def imports_in(sources):
    """Each importer and imported, wherever the statement is. A package is its ``__init__``."""
    for module, text in sources.items():
        for node in ast.walk(ast.parse(text)):
            choices = []
            if isinstance(node, ast.Import):
                choices = [[each.name] for each in node.names]
            elif isinstance(node, ast.ImportFrom):
                base = "." * node.level + (node.module or "")
                base = resolve_name(base, module.rpartition(".")[0])
                choices = [[f"{base}.{each.name}", base] for each in node.names]
            for names in choices:
                files = [MOVED.get(name, name) + end for name in names for end in ("", ".__init__")]
                yield from [(module, file) for file in files if file in sources][:1]


def circle_in(imports):
    """Among the files and folders of any one folder, each folder taken as a whole."""
    graph = defaultdict(set)
    for pair in imports:
        importer, imported = (name.split(".") for name in pair)
        depth = next(n for n in range(1, len(importer) + 1) if importer[:n] != imported[:n])
        graph[".".join(importer[:depth])].add(".".join(imported[:depth]))
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return set(error.args[1])
    return None


def against_the_layers(imports):
    """The imports in a package that lead neither to their own unit nor to a lower layer."""
    for package, layers in (("syncsep", LAYERS), ("syncsep_sim", SIM_LAYERS)):
        heights = {unit: height for height, layer in enumerate(layers) for unit in layer.split()}
        for pair in imports:
            if all(found := [re.match(rf"{package}\.((parts\.)?\w+)", name) for name in pair]):
                importer, imported = (each[1] for each in found)
                if importer != imported and heights[importer] <= heights[imported]:
                    yield pair


@pytest.fixture(scope="module")
def sources():
    return {
        ".".join(path.relative_to(folder).with_suffix("").parts): path.read_bytes()
        for folder in (ROOT / name for name in ("hdl", "sim", "boards", "cli"))
        for path in folder.rglob("*.py")
    }


@pytest.fixture(scope="module")
def imports(sources):
    return set(imports_in(sources))


def test_packages_import_one_way(imports):
    found = {package: set() for package in MAY_IMPORT}
    for importer, imported in imports:
        found[importer.partition(".")[0]].add(imported.partition(".")[0])
    assert {package: others - {package} for package, others in found.items()} == MAY_IMPORT


def test_gateware_imports_no_host_tool(imports):
    users = {importer for importer, imported in imports if imported.startswith("syncsep.host.")}
    inside = {name for name in users if name.startswith("syncsep.") and ".host." not in name}
    assert inside == {"syncsep.__init__"}


def test_each_layer_imports_only_from_those_below(imports):
    assert sorted(against_the_layers(imports)) == []


@pytest.mark.parametrize(
    "pair",
    [
        ("syncsep.parts.digitizer.notch", "syncsep.parts.genlock.holdover"),
        ("syncsep.timing.stage", "syncsep.parts.part"),
        ("syncsep.lm1881.core", "syncsep.auto.sizes"),
        ("syncsep_sim.measure.slicing", "syncsep_sim.run.pairing"),
    ],
)
def test_the_check_finds_an_import_that_leads_up_or_across(pair):
    assert list(against_the_layers([pair])) == [pair]


def test_no_two_classes_share_a_name(sources):
    homes = defaultdict(list)
    for module, text in sources.items():
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.ClassDef):
                homes[node.name].append(module)
    assert {name: modules for name, modules in homes.items() if len(modules) > 1} == {}


def test_there_is_no_circle(imports):
    assert circle_in(imports) is None


@pytest.mark.parametrize(
    ("module", "text"),
    [
        ("p.b.one", "if TYPE_CHECKING:\n    from ..a import A"),
        ("p.b.one", "def late():\n    import p.a"),
        ("p.b.two", "from .. import a"),
    ],
)
def test_the_check_finds_a_circle(module, text):
    sources = {"p.a": "from .b.one import B", "p.b.one": "", module: text}
    assert circle_in(imports_in(sources)) == {"p.a", "p.b"}


def test_measuring_knows_no_core(imports):
    used = {imported for name, imported in imports if name.startswith("syncsep_sim.measure.")}
    assert "syncsep_sim.trace" in used
    assert not [name for name in used if re.search(r"\.(engines|auto|lm1881)\.", name)]


def test_check_plays_a_core_only_to_draw(imports):
    users = {importer for importer, imported in imports if imported.startswith("syncsep_sim.run.")}
    assert {name for name in users if ".conformance." in name} == {
        "syncsep_sim.conformance.composite.frame"
    }


@pytest.mark.parametrize("old", RELEASED)
def test_a_released_path_still_leads_to_its_module(old):
    package, _, name = old.rpartition(".")
    if package in MAY_IMPORT:  # these give their modules with no import
        assert getattr(importlib.import_module(package), name) is importlib.import_module(old)
    module = importlib.import_module(old)
    assert getattr(importlib.import_module(package), name) is module
    assert module is importlib.import_module(module.__name__)
    assert module.__name__ == (MOVED.get(old) or module.__name__)


def test_every_moved_path_was_released():
    assert MOVED.keys() <= set(RELEASED)
