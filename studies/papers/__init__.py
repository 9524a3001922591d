"""The five papers, a module each."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .design import Paper

NAMES = ("law", "macnair-welch", "lee-azadivar", "ockerman-goldsman", "matejcik")


def load(name: str) -> "Paper":
    return import_module(f".{name.replace('-', '_')}.study", __name__).PAPER
