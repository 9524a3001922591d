"""Write docs/methods.md from the registry; `make docs` runs this."""

from collections.abc import Iterable
from itertools import groupby
from pathlib import Path

from simcover.estimators.entry import MethodEntry, RegistryEntry
from simcover.estimators.estimands import Mean, Quantile, Ratio, ShareAbove, TimeAverage
from simcover.estimators.registry import (
    BIAS_TESTS,
    ENTRIES,
    PROCEDURES,
    SELECTION_PROCEDURES,
    WARMUP_RULES,
)
from simcover.estimators.runs import Layout

_HEAD = """# Methods

<!-- Written from the registry by `make docs`; do not edit. -->

These are the names that `--baselines` takes. `method=` and `--method` take the intervals for a
fixed sample, which come before the sequential procedures. The recommended are in bold:
`simcover.confidence_interval` picks among those for a fixed sample. Every method is simcover's own
implementation. The [reference](reference.md) has the formulas of those that can be imported, and
[Estimators](estimators.md) says where ours may differ from the original.
"""
_MISSING = """## Procedures that are missing

ASAP3, SBatch, WASSP, SPSTS and Sequest are well known, and are on no leaderboard. We lack an exact
definition of each, and a guessed version would be unfair to its authors. If you have one, you can
[benchmark it](benchmark.md) on [the classic suites](suites.md#test-problems-from-the-literature),
or [contribute it](extending.md#an-estimator).
"""
_DATA = {
    (Layout.REPLICATIONS, False): "Independent replications",
    (Layout.ONE_RUN, False): "One correlated run",
    (Layout.ONE_RUN, True): "One state log",
    (Layout.SEVERAL_RUNS, False): "Several runs",
    (Layout.SEVERAL_RUNS, True): "Several state logs",
}
_ESTIMANDS = {
    Mean: "mean",
    TimeAverage: "time average",
    ShareAbove: "proportion",
    Quantile: "quantile",
    Ratio: "ratio",
}
_OTHER_KINDS = {
    "Sequential procedures": PROCEDURES,
    "Warm-up rules": WARMUP_RULES,
    "Tests for initialization bias": BIAS_TESTS,
    "Selection procedures": SELECTION_PROCEDURES,
}


def page() -> str:
    ordered = sorted(ENTRIES, key=lambda entry: list(_DATA.values()).index(_heading(entry)))
    sections = [_section(heading, entries) for heading, entries in groupby(ordered, _heading)]
    sections += [_section(heading, named.values()) for heading, named in _OTHER_KINDS.items()]
    return "\n".join([_HEAD, *sections, _MISSING])


def _heading(entry: MethodEntry) -> str:
    return _DATA[entry.takes, entry.timed]


def _section(heading: str, entries: Iterable[RegistryEntry]) -> str:
    rows = [_cells(entry) for entry in entries]
    alignments = ["--:" if column == "fewest values" else ":--" for column in rows[0]]
    lines = [rows[0].keys(), alignments, *(row.values() for row in rows)]
    return "\n".join([f"## {heading}\n", *(f"| {' | '.join(line)} |" for line in lines), ""])


def _cells(entry: RegistryEntry) -> dict[str, str]:
    names = ", ".join(f"`{name}`" for name in (entry.name, *entry.aliases))
    cells = {"name": f"**{names}**" if entry.recommended else names, "shown as": entry.display_name}
    if isinstance(entry, MethodEntry):
        cells["estimates"] = ", ".join(_ESTIMANDS[estimand] for estimand in entry.estimates)
    return cells | {"fewest values": f"{entry.least_length:,}", "source": entry.citation}


if __name__ == "__main__":
    Path(__file__).with_name("methods.md").write_text(page(), encoding="utf-8")
