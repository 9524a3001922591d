"""Write docs/methods.md from the registry; `make docs` runs this."""

from collections.abc import Iterable
from itertools import groupby
from pathlib import Path

from simcover.estimators.entry import MethodEntry
from simcover.estimators.estimands import Mean, Quantile, Ratio, ShareAbove, TimeAverage
from simcover.estimators.registry import ENTRIES, PROCEDURES
from simcover.estimators.runs import Layout

_HEAD = """# Methods

<!-- Written from the registry by `make docs`; do not edit. -->

These are the names that `--baselines` takes. `method=` and `--method` take all but the sequential
procedures. The recommended are in bold: `simcover.confidence_interval` picks among those for a
fixed sample. Every method is simcover's own implementation. The [reference](reference.md) has the
formulas of those that can be imported, and [Estimators](estimators.md) says where ours may differ
from the original.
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


def page() -> str:
    ordered = sorted(ENTRIES, key=lambda entry: list(_DATA.values()).index(_heading(entry)))
    sections = [_section(heading, entries) for heading, entries in groupby(ordered, _heading)]
    sequential = _section("Sequential procedures", PROCEDURES.values())
    return "\n".join([_HEAD, *sections, sequential, _MISSING])


def _heading(entry: MethodEntry) -> str:
    return _DATA[entry.takes, entry.timed]


def _section(heading: str, entries: Iterable[MethodEntry]) -> str:
    head = (
        "| name | shown as | estimates | fewest values | source |\n| :-- | :-- | :-- | --: | :-- |"
    )
    return "\n".join([f"## {heading}\n", head, *map(_row, entries), ""])


def _row(entry: MethodEntry) -> str:
    names = ", ".join(f"`{name}`" for name in (entry.name, *entry.aliases))
    cells = [
        f"**{names}**" if entry.recommended else names,
        entry.display_name,
        ", ".join(_ESTIMANDS[estimand] for estimand in entry.estimates),
        f"{entry.least_length:,}",
        entry.citation,
    ]
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    Path(__file__).with_name("methods.md").write_text(page(), encoding="utf-8")
