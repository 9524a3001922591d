"""A named list of scenarios, and functions that build such lists."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ....processes import Process
from ..scenario import Scenario

DEVELOPMENT = "This is not a held-out suite: simcover's methods were developed on its families."
_SYMBOLS = {"rho": "ρ", "phi": "φ", "theta": "θ", "sigma": "σ"}


@dataclass(frozen=True)
class Suite:
    name: str
    scenarios: Sequence[Scenario]
    baselines: Sequence[str]
    focus: int = 0
    """The scenario of the zip plot and the coverage function."""
    kind: str = ""
    """The one kind of plug-in that it is for. If it is empty, a plug-in's arguments decide."""
    note: str = ""
    """What a reader should know before trusting the rank of simcover's own methods here."""


def with_symbols(label: str) -> str:
    """Turn a label such as "M/M/1 rho=0.9" into "M/M/1, ρ = 0.9"."""
    spaced = re.sub(r" (\w+)=", lambda found: f", {_SYMBOLS.get(found[1], found[1])} = ", label)
    return spaced.replace("= -", "= \N{MINUS SIGN}")


def scenario(label: str, process: Process, n: int = 0, **question: Any) -> Scenario:
    return Scenario(process, n, label=label, display_label=with_symbols(label), **question)


def grid(
    processes: Mapping[str, Process], lengths: Sequence[int], **question: Any
) -> list[Scenario]:
    """Every process at every length."""
    return [
        scenario(label, process, n, **question)
        for label, process in processes.items()
        for n in lengths
    ]


def quantile_grid(
    processes: Mapping[str, Process],
    lengths: Sequence[int],
    quantiles: Sequence[float],
    **question: Any,
) -> list[Scenario]:
    """Every process at every length and quantile."""
    return [
        scenario(label, process, n, quantile=quantile, **question)
        for label, process in processes.items()
        for quantile in quantiles
        for n in lengths
    ]


def grid_of_runs(
    processes: Mapping[str, Process], designs: Sequence[Sequence[int]], **question: Any
) -> list[Scenario]:
    """Every process in every design, which lists its runs' lengths."""
    return [
        scenario(label, process, runs=lengths, **question)
        for label, process in processes.items()
        for lengths in designs
    ]


def goal_grid(
    processes: Mapping[str, Process], cap: int, precisions: Sequence[float], **question: Any
) -> list[Scenario]:
    """Every process at every relative precision, to be reached within `cap` values."""
    return [
        scenario(label, process, cap, precision=precision, **question)
        for label, process in processes.items()
        for precision in precisions
    ]
