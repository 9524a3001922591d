"""Imports run one way between layers, and never in a circle between files."""

import ast
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

from simcover._runtime.user_modules import LAYERS

ROOT = Path(__file__).parents[1]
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
    assert wrong_way(graph) == []
    TopologicalSorter(graph).prepare()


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
