"""Every number of one paper, with its verdict."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from ...presentation.tables import Entry
from ..tally import Tally
from .claims import PARTS
from .keys import PROPORTIONS, Exact, Key, key
from .printed import (
    Printed,
    critical_z,
    exact_z,
    mean_z,
    proportion_z,
    read_published,
    single_sample_z,
)

MARKS = "Reproduced values, with the published ones in square brackets; † marks those that differ."


@dataclass(frozen=True)
class Cell:
    key: Key
    value: float
    se: float = 0.0
    replications: int | None = None
    allowance: float = 0.0
    printed: Printed | None = None
    z: float | None = None
    verdict: str = "new"

    @property
    def sd(self) -> float:
        """The standard deviation of one replication."""
        return self.se * math.sqrt(self.replications or 0)

    def entry(self, decimals: int = 3) -> Entry:
        """Format the value with the published number's decimals, or else with `decimals`."""
        if self.printed and "." in self.printed.text:
            is_full_coverage = self.key.statistic == "coverage" and self.printed.value == 1
            decimals = decimals if is_full_coverage else self.printed.decimals
        tooltip = f"standard error {self.se:.2g}" if self.replications else "exact"
        if self.z is not None:
            tooltip += f", z = {self.z:.1f}"
        aside = self.printed.text if self.printed else ""
        if math.isnan(self.value):
            return Entry("none", aside, is_published=True)
        value = f"{self.value:z.{decimals}f}"
        return Entry(value, aside, self.verdict == "differs", tooltip, is_published=True)


class Cells:
    """A paper's cells, published ones first. Unless `judged`, none is marked as differing.

    The `published` numbers are by default those in the paper's folder.
    """

    def __init__(
        self,
        paper: str,
        tallies: Mapping[Key, Tally],
        exact: Mapping[Key, Exact],
        *,
        judged: bool = True,
        published: Mapping[Key, Printed] | None = None,
    ) -> None:
        self.paper = paper
        published = read_published(paper) if published is None else published
        legible = {cell: printed for cell, printed in published.items() if printed.text}
        found = _cells(tallies, exact)
        scores = {
            cell: _z(cell, printed, tallies, exact)
            for cell, printed in legible.items()
            if cell in found
        }
        self.critical_z = critical_z(scores.values())
        for cell in (
            legible.keys() - found.keys()
        ):  # such as the width of a method that always fails
            found[cell] = Cell(cell, math.nan, math.nan, printed=legible[cell], verdict="unjudged")
        for cell, z in scores.items():
            verdict = "differs" if abs(z) >= self.critical_z else "agrees"
            verdict = verdict if judged else "unjudged"
            found[cell] = replace(found[cell], printed=legible[cell], z=z + 0.0, verdict=verdict)
        self._cells = {cell: found[cell] for cell in [*published, *found]}
        self._factors = {cell: cell.factors for cell in self._cells}

    def __getitem__(self, cell: Key) -> Cell:
        return self._cells[cell]

    def __contains__(self, cell: Key) -> bool:
        return cell in self._cells

    def __call__(self, table: int | str, statistic: str, **factors: object) -> Cell:
        return self[key(table, statistic, **factors)]

    def where(
        self, statistic: str | None = None, *, tables: Iterable[object] = (), **factors: object
    ) -> list[Cell]:
        wanted = {name: str(value) for name, value in factors.items()}
        names = set(map(str, tables))
        return [
            cell
            for cell in self._cells.values()
            if statistic in (None, cell.key.statistic)
            and (not names or cell.key.table in names)
            and wanted.items() <= self._factors[cell.key].items()
        ]

    def sampling(self, table: int | str, **factors: object) -> str:
        """The replications and standard errors of a table, as a sentence for its caption."""
        return sampling(self.where(None, tables=[table], **factors))

    def rows(self) -> list[list[str]]:
        """Return the rows of cells.csv. Ten digits hide last-bit differences between platforms."""
        return [
            [
                self.paper,
                *cell.key,
                "" if math.isnan(cell.value) else f"{cell.value:.10g}",
                "" if math.isnan(cell.value) else f"{cell.se:.4g}",
                str(cell.replications or ""),
                cell.printed.text if cell.printed else "",
                "" if cell.z is None else f"{cell.z:.3f}",
                cell.verdict,
            ]
            for cell in self._cells.values()
        ]


def _cells(tallies: Mapping[Key, Tally], exact: Mapping[Key, Exact]) -> dict[Key, Cell]:
    simulated = {
        cell: Cell(cell, tally.mean, tally.se, tally.n)
        for cell, tally in tallies.items()
        if cell.table != PARTS
    }
    return simulated | {
        cell: Cell(cell, float(number.value), allowance=number.allowance)
        for cell, number in exact.items()
    }


def _z(
    cell: Key, printed: Printed, tallies: Mapping[Key, Tally], exact: Mapping[Key, Exact]
) -> float:
    if cell in exact:
        return exact_z(exact[cell], printed)
    if cell.statistic in PROPORTIONS:
        z = proportion_z(tallies[cell], printed)
        return z if printed.se is None else min(z, mean_z(tallies[cell], printed), key=abs)
    if printed.replications == 1:
        return single_sample_z(tallies[cell], tallies[percentile_of(cell)], printed)
    return mean_z(tallies[cell], printed)


def percentile_of(cell: Key) -> Key:
    """Name the cell for the proportion of our samples at or below the printed statistic."""
    return cell._replace(statistic=f"{cell.statistic}_share_below_published")


def sampling(cells: Iterable[Cell]) -> str:
    """Describe the standard errors: absolute for proportions, and relative for other means."""
    simulated = [cell for cell in cells if cell.replications]
    replications = replications_in_words(simulated)
    proportions = [cell.se for cell in simulated if _is_proportion(cell.key.statistic)]
    others = [
        cell.se / abs(cell.value)
        for cell in simulated
        if cell.value and not _is_proportion(cell.key.statistic)
    ]
    bounds = []
    if proportions:
        bounds.append(f"{rounded_up(max(proportions))} for a proportion")
    if others:
        bounds.append(f"{rounded_up(100 * max(others))}% of a mean")
    return f"From {replications} replications; standard errors are at most {' and '.join(bounds)}."


def replications_in_words(simulated: Iterable[Cell]) -> str:
    counts = [cell.replications or 0 for cell in simulated]
    return " to ".join(f"{count:,}" for count in sorted({min(counts), max(counts)}))


def _is_proportion(statistic: str) -> bool:
    return statistic in ("coverage", "relative_bias") or "share" in statistic


def rounded_up(error: float) -> str:
    """Round up to two significant digits."""
    if not error:
        return "0"
    decimals = max(0, 1 - math.floor(math.log10(error)))
    return f"{math.ceil(error * 10**decimals) / 10**decimals:.{decimals}f}"
