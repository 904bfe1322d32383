"""Each folder imports only what the development page allows it, and no modules import each other in a circle."""

import ast
import re
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import footfall
from tests.support import page_named

PACKAGE = Path(footfall.__file__).parent
FILES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}
TREES = {module: ast.parse(path.read_text("utf-8")) for module, path in FILES.items()}
MOST_ENGINE_MODULES, MOST_KERNEL_ARGUMENTS = 15, 6


def documented_layers():
    """The table's first column, and the names in its last."""
    section = page_named("architecture.md").read_text("utf-8").partition("## Layout")[2].partition("\n## ")[0]
    rows = [line.split("|") for line in section.splitlines() if line.startswith("| `")]
    return {name: set(re.findall("`(.+?)`", row[3])) for row in rows for name in re.findall("`(.+?)`", row[1])}


MAY_IMPORT = documented_layers()


def place_of(module):
    return FILES[module].relative_to(PACKAGE).as_posix()


@cache
def layer_of(module):
    """The narrowest row that holds it."""
    return max((layer for layer in MAY_IMPORT if place_of(module).startswith(layer)), key=len)


def is_allowed(layer, other):
    """A name allows the rows under it too, unless it is the importer's own parent."""
    return other == layer or any(
        other == name or (other.startswith(name) and not layer.startswith(name)) for name in MAY_IMPORT[layer]
    )


@cache
def imports_of(module):
    """Those inside functions and for type checks too."""
    names = set()
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, module
            inner = (f"{node.module}.{alias.name}" for alias in node.names)
            names |= {name if name in FILES else node.module for name in inner}
    return names & FILES.keys()


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_a_folder_imports_only_what_it_may(layer):
    modules = [module for module in FILES if layer_of(module) == layer]
    assert modules
    assert [
        (one, other) for one in modules for other in imports_of(one) if not is_allowed(layer, layer_of(other))
    ] == []


def test_every_subsystem_and_subject_has_a_row():
    folders = [
        path.parent for pattern in ("*", "engine/**", "nodes/*") for path in PACKAGE.glob(f"{pattern}/__init__.py")
    ]
    assert {f"{folder.relative_to(PACKAGE).as_posix()}/" for folder in folders} - {"nodes/"} <= set(MAY_IMPORT)


def test_no_modules_import_each_other_in_a_circle():
    assert set(TopologicalSorter({module: imports_of(module) for module in FILES}).static_order()) == set(FILES)


def test_no_folders_may_import_each_other_in_a_circle():
    allowed = {
        layer: {other for other in MAY_IMPORT if other != layer and is_allowed(layer, other)} for layer in MAY_IMPORT
    }
    assert set(TopologicalSorter(allowed).static_order()) == set(MAY_IMPORT)


def test_the_engines_folders_are_small():
    for marker in PACKAGE.glob("engine/**/__init__.py"):
        assert len(list(marker.parent.glob("*.py"))) <= MOST_ENGINE_MODULES, marker.parent


def test_a_nodes_kernels_take_few_arguments():
    """Beside the board that any of them may tell a notice on."""
    counts = {
        (module, node.name): sum(each.arg != "board" for each in node.args.args)
        for module, tree in TREES.items()
        for node in tree.body
        if module.startswith("footfall.nodes.") and isinstance(node, ast.FunctionDef)
        if "kernel" in map(ast.unparse, node.decorator_list)
    }
    assert counts
    assert {name: count for name, count in counts.items() if count > MOST_KERNEL_ARGUMENTS} == {}


@pytest.mark.parametrize(("folder", "other"), [("tests", "benchmarks"), ("benchmarks", "tests")])
def test_tests_and_benchmarks_import_nothing_of_each_other(folder, other):
    paths = [path for path in (Path(__file__).parents[1] / folder).rglob("*.py") if ".peers" not in path.parts]
    assert [path for path in paths if re.search(rf"^\s*(from|import) {other}\b", path.read_text("utf-8"), re.M)] == []
