"""Every number of one paper, with its verdict."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from ...presentation.tables import Entry
from ..tally import Tally
from . import verdicts
from .keys import Exact, Key, key
from .printed import Printed, read_published

MARKS = "Reproduced values, with the published ones in brackets; † marks those that differ."


@dataclass(frozen=True)
class Cell:
    key: Key
    value: float
    se: float = 0.0
    replications: int | None = None
    printed: Printed | None = None
    z: float | None = None
    verdict: str = "new"

    @property
    def factors(self) -> dict[str, str]:
        return dict(pair.split("=") for pair in self.key.cell.split(";"))

    def entry(self, decimals: int = 3) -> Entry:
        """With as many decimals as were printed, if it was."""
        if self.printed and "." in self.printed.text and float(self.printed.text) != 1:
            decimals = self.printed.decimals
        tooltip = f"standard error {self.se:.2g}" if self.replications else "exact"
        tooltip += "" if self.z is None else f", z = {self.z:.1f}"
        aside = self.printed.text if self.printed else ""
        return Entry(f"{self.value:.{decimals}f}", aside, self.verdict == "differs", tooltip)


class Cells:
    def __init__(
        self, paper: str, tallies: Mapping[Key, Tally], exact: Mapping[Key, Exact]
    ) -> None:
        self.paper = paper
        published = read_published(paper)
        legible = {cell: printed for cell, printed in published.items() if printed.text}
        found = {cell: Cell(cell, t.mean, t.se, t.n) for cell, t in tallies.items()}
        found |= {cell: Cell(cell, float(number.value)) for cell, number in exact.items()}
        scores = {}
        for cell, printed in legible.items():
            if cell in exact:
                scores[cell] = verdicts.exact_z(exact[cell], printed)
            elif cell.statistic == "coverage":
                scores[cell] = verdicts.coverage_z(tallies[cell], printed)
            elif printed.replications == 1:
                share = tallies[percentile_of(cell)]
                scores[cell] = verdicts.single_sample_z(tallies[cell], share, printed)
            else:
                scores[cell] = verdicts.mean_z(tallies[cell], printed)
        self.critical_z = verdicts.critical_z(scores.values())
        for cell, z in scores.items():
            verdict = "differs" if abs(z) >= self.critical_z else "agrees"
            found[cell] = replace(found[cell], printed=legible[cell], z=z + 0.0, verdict=verdict)
        self._cells = {cell: found[cell] for cell in [*published, *found]}

    def __call__(self, table: int | str, statistic: str, **factors: object) -> Cell:
        return self._cells[key(table, statistic, **factors)]

    def where(
        self, statistic: str | None = None, *, tables: Iterable[object] = (), **factors: object
    ) -> list[Cell]:
        wanted, names = {name: str(value) for name, value in factors.items()}, set(map(str, tables))
        return [
            cell
            for cell in self._cells.values()
            if statistic in (None, cell.key.statistic)
            and (not names or cell.key.table in names)
            and wanted.items() <= cell.factors.items()
        ]

    def below(self, cells: Iterable[Cell], level: float) -> list[Cell]:
        """The coverages that fall short of `level` by more than Monte Carlo error explains."""
        listed = list(cells)
        margin = verdicts.bonferroni_z(len(listed)) * math.sqrt(level * (1 - level))
        return [c for c in listed if c.value < level - margin / math.sqrt(c.replications or 1)]

    def rows(self) -> list[list[str]]:
        """For cells.csv. Ten digits hide last-bit differences between math libraries."""
        return [
            [
                self.paper,
                *cell.key,
                f"{cell.value:.10g}",
                f"{cell.se:.4g}",
                str(cell.replications or ""),
                cell.printed.text if cell.printed else "",
                "" if cell.z is None else f"{cell.z:.3f}",
                cell.verdict,
            ]
            for cell in self._cells.values()
        ]


def percentile_of(cell: Key) -> Key:
    """The share of our samples whose statistic is at most the printed one."""
    return cell._replace(statistic=f"{cell.statistic}_share_below_published")


def average(cells: Iterable[Cell]) -> float:
    values = [cell.value for cell in cells]
    return sum(values) / len(values)
