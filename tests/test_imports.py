"""Imports run one way between layers, and never in a circle between files."""

import ast
from collections import Counter
from graphlib import CycleError, TopologicalSorter
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path

import pytest

from simcover._runtime.user_modules import LAYERS

ROOT = Path(__file__).parents[1]
WORKED_EXAMPLE = "simcover.studies.papers.flegal_jones.paper"
HEIGHTS = {
    "cli": 4,
    "studies": 3,
    "analysis": 2,
    "exploration": 2,
    "processes": 1,
    "estimators": 1,
    "presentation": 1,
    "_runtime": 0,
}


def sources():
    files = [file for layer in HEIGHTS for file in (ROOT / layer).rglob("*.py")]
    return {
        ".".join(["simcover", *file.relative_to(ROOT).with_suffix("").parts]): file.read_text(
            "utf-8"
        )
        for file in files
    }


def imports(texts):
    """Each file's imports of the others, those inside functions and for type checking too."""
    graph = {name: set() for name in texts}
    for name, text in texts.items():
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Import):
                graph[name] |= {a.name for a in node.names if a.name.startswith("simcover")}
            elif isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), name.rpartition(".")[0])
                if base.startswith("simcover"):
                    graph[name] |= {file_of(base, alias.name, texts) for alias in node.names}
    return graph


def file_of(base, name, texts):
    candidates = f"{base}.{name}", f"{base}.{name}.__init__", base
    return next((file for file in candidates if file in texts), f"{base}.__init__")


def wrong_way(graph):
    layer = {name: name.split(".")[1] for name in set(graph).union(*graph.values())}
    return [
        (name, target)
        for name, targets in graph.items()
        for target in targets
        if layer[target] != layer[name] and HEIGHTS.get(layer[target], 9) >= HEIGHTS[layer[name]]
    ]


def test_imports_run_one_way_and_in_no_circle():
    assert set(HEIGHTS) == set(LAYERS)
    graph = imports(sources())
    graph[WORKED_EXAMPLE].remove("simcover.__init__")  # it is written as a user would write it
    assert wrong_way(graph) == []
    TopologicalSorter(graph).prepare()


def test_the_worked_example_uses_only_public_names():
    for node in ast.walk(ast.parse(sources()[WORKED_EXAMPLE])):
        if isinstance(node, ast.ImportFrom) and (node.level or node.module.startswith("simcover")):
            assert {alias.name for alias in node.names} <= set(import_module(node.module).__all__)


def test_no_class_name_is_defined_twice():
    classes = (node for text in sources().values() for node in ast.walk(ast.parse(text)))
    names = Counter(node.name for node in classes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


@pytest.mark.parametrize("script", sorted(ROOT.glob("benchmarks/*.py")), ids=lambda file: file.name)
def test_what_a_script_imports_from_simcover_exists(script):
    """The scripts are too slow to run here, but they use private names, which change."""
    for node in ast.walk(ast.parse(script.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("simcover"):
            exec(ast.unparse(node), {})


def test_both_faults_would_be_seen():
    graph = imports(
        {
            "simcover.processes.a": "from ..estimators import b",
            "simcover.estimators.b": "def f():\n    from .c import g",
            "simcover.estimators.c": "from . import b",
        }
    )
    assert wrong_way(graph) == [("simcover.processes.a", "simcover.estimators.b")]
    with pytest.raises(CycleError):
        TopologicalSorter(graph).prepare()
