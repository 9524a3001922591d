"""The papers, a folder each. A folder with a `study.py` is a paper; docs/extending.md says more."""

from importlib import import_module
from pathlib import Path
from typing import Any

_FIRST = "law", "macnair-welch", "lee-azadivar", "ockerman-goldsman", "matejcik"
_SECONDS = {
    "flegal-jones": 25,
    "macnair-welch": 16,
    "ockerman-goldsman": 10,
    "lee-azadivar": 7,
    "matejcik": 6,
}


def discover(folder: Path) -> tuple[str, ...]:
    """List the papers' names without importing them."""
    found = {study.parent.name.replace("_", "-") for study in folder.glob("*/study.py")}
    return *(name for name in _FIRST if name in found), *sorted(found.difference(_FIRST))


NAMES = discover(Path(__file__).parent)


def cost(name: str) -> int:
    """Return rough seconds at the paper's own size, to order jobs and weight the progress bar."""
    return _SECONDS.get(name, 5)


def package(name: str) -> str:
    return f"{__name__}.{name.replace('-', '_')}"


def load(name: str) -> Any:
    """Return the paper's `simcover.Paper`, or its `PaperStudy`."""
    return import_module(f"{package(name)}.study").PAPER
