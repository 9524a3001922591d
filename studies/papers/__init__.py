"""The papers, a folder each. A folder with a `study.py` is a paper; docs/extending.md says more."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .design import Paper

_FIRST = "law", "macnair-welch", "lee-azadivar", "ockerman-goldsman", "matejcik"
_QUICKEST_FIRST = "law", "matejcik", "lee-azadivar", "ockerman-goldsman", "macnair-welch"


def discover(folder: Path) -> tuple[str, ...]:
    """The papers' names, found without importing any."""
    found = {study.parent.name.replace("_", "-") for study in folder.glob("*/study.py")}
    return *(name for name in _FIRST if name in found), *sorted(found.difference(_FIRST))


NAMES = discover(Path(__file__).parent)


def slowness(name: str) -> int:
    """A rank. Starting the slowest papers first leaves no core idle for long at the end."""
    return _QUICKEST_FIRST.index(name) if name in _QUICKEST_FIRST else 0


def package(name: str) -> str:
    return f"{__name__}.{name.replace('-', '_')}"


def load(name: str) -> "Paper":
    return import_module(f"{package(name)}.study").PAPER
