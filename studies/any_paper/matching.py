"""Each published number with the error that it is allowed, and what may make a verdict mislead."""

import math
import statistics
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from scipy.special import chdtri, ndtri

from ..._runtime.checks import MAX_REPLICATIONS
from ..papers.cells import Cells
from ..papers.keys import PROPORTIONS, Key
from ..papers.printed import Printed, half_unit
from ..tally import Tally
from .reading.published import PublishedNumber

# A 90% half-width is 1.64 standard errors, and one estimate of an error is seldom off by so much.
MAX_ERROR_RATIO = 1.5
_SIGNED = "bias", "relative_bias"
_OVER_THE_IDEAL = "relative_half_width", "relative_score"
_CONFIDENCE_IN_ERROR = 0.999  # a tenth of the false discovery rate is risked on it


@dataclass(frozen=True)
class Matching:
    """The published numbers of a paper, beside the tallies of one run."""

    numbers: Mapping[Key, PublishedNumber]
    plus_minus: float | None
    """The level of the printed errors, if they are half-widths."""
    tallies: Mapping[Key, Tally]
    degrees_of_freedom: Mapping[Key, float]
    replications: int
    """Ours."""

    def cells(self, name: str, judged: bool, padded: bool = False) -> Cells:
        """Judge the numbers as they are printed, or else as if they were `padded` with zeros."""
        published = {
            key: self._printed(key, number.padded if padded else number.value)
            for key, number in self.numbers.items()
        }
        return Cells(name, self.tallies, {}, judged=judged, published=published)

    def remarks(self, cells: Cells, seed: int) -> Iterator[str]:
        if any(number.seed == seed for number in self.numbers.values()):
            yield (
                f"The table was made with seed {seed}, as this run was. Agreement then shows only "
                "that the code repeats itself; use another seed for an independent check."
            )
        yield from self._odd_errors()
        yield from self._saved_by_rounding(cells)
        if lacking := [number for key, number in self.numbers.items() if key not in self.tallies]:
            scenario, method, measure = lacking[0].place
            yield (
                f"No replication gives a value for {len(lacking)} of the published numbers, so "
                f'they are unjudged. The first is the {measure} of {method} in "{scenario}".'
            )

    def _printed(self, key: Key, value: Decimal) -> Printed:
        # An exact 0.125 may be printed as 0.12 or as 0.13, whatever the floats make of it.
        printed = Printed(f"{value:zf}", half_unit(value) * (1 + 1e-9))
        if key not in self.tallies:
            return printed
        printed = printed._replace(replications=self._their_count(key))
        if (bounds := self._error_bounds(key)) is None:
            is_skewed = key.statistic not in _SIGNED
            return printed._replace(is_skewed=is_skewed, df=self.degrees_of_freedom[key])
        # The error is itself rounded and estimated. Within those bounds, the one that our own
        # spread suggests is taken; but never one that is smaller than the printed one.
        _, stated, highest = bounds
        highest *= self._error_allowance(key)
        if key.statistic in _OVER_THE_IDEAL:  # it seldom includes the ideal's error
            highest = math.inf
        se = min(max(stated, self._expected_error(key)), highest)
        if key.statistic in PROPORTIONS and 0 < value < 1:
            count = round(printed.value * (1 - printed.value) / se**2)
            printed = printed._replace(replications=min(max(count, 1), MAX_REPLICATIONS))
        return printed._replace(se=se)

    def _their_count(self, key: Key) -> int:
        """A measure of some replications only is taken to rest on the same proportion of theirs."""
        replications = self.numbers[key].replications
        assert replications
        return max(2, round(replications * self.tallies[key].n / self.replications))

    def _expected_error(self, key: Key) -> float:
        """The standard error that the paper's replications would give."""
        p = float(self.numbers[key].value)
        sd = math.sqrt(p * (1 - p)) if key.statistic in PROPORTIONS else self.tallies[key].sd
        return sd / math.sqrt(self._their_count(key))

    def _error_allowance(self, key: Key) -> float:
        """By what factor a printed error may be off by chance. Heavy tails make it large."""
        if key.statistic in PROPORTIONS:
            return 1.0
        ours = min(self.degrees_of_freedom[key], self.tallies[key].n)
        df = ours * self._their_count(key) / self.tallies[key].n
        return math.sqrt(df / max(chdtri(df, _CONFIDENCE_IN_ERROR), sys.float_info.min))

    def _error_bounds(self, key: Key) -> tuple[float, float, float] | None:
        """The printed standard error, between the ends of its rounding."""
        error = self.numbers[key].error
        if error is None:
            return None
        multiplier = float(ndtri((1 + self.plus_minus) / 2)) if self.plus_minus else 1.0
        stated, rounding = float(error) / multiplier, half_unit(error) / multiplier
        return stated - rounding, stated, stated + rounding

    def _odd_errors(self) -> Iterator[str]:
        """Say so of each measure whose printed errors do not suit the paper's replications."""
        ratios: dict[str, list[list[float]]] = {}
        for key in filter(self.tallies.__contains__, self.numbers):
            if (bounds := self._error_bounds(key)) and (expected := self._expected_error(key)):
                lowest, stated, highest = (each / expected for each in bounds)
                chance = self._error_allowance(key)
                ratios.setdefault(key.statistic, []).append(
                    [lowest / chance, stated, highest * chance]
                )
        for measure, found in ratios.items():
            lowest, usual, highest = map(statistics.median, zip(*found, strict=True))
            opening = (
                f"The table's errors of {measure} are about {usual:.2g} times what its "
                "replications would give"
            )
            if lowest > MAX_ERROR_RATIO:
                yield (
                    f"{opening}, which makes agreement easier. If they are half-widths of 95% "
                    "intervals, give plus_minus=0.95. If they are standard deviations of single "
                    "replications, leave them out."
                )
            elif highest < 1 / MAX_ERROR_RATIO and measure not in _OVER_THE_IDEAL:
                yield f"{opening}. Check their unit, and the number of replications."

    def _saved_by_rounding(self, cells: Cells) -> Iterator[str]:
        short = [key for key, each in self.numbers.items() if str(each.padded) != str(each.value)]
        doubtful = [key for key in short if cells[key].verdict == "agrees"]
        if not doubtful:
            return
        strict = self.cells(cells.paper, judged=True, padded=True)
        if saved := [self.numbers[key] for key in doubtful if strict[key].verdict == "differs"]:
            yield (
                f"{len(saved)} of the numbers agree only because they have fewer digits than the "
                f"others, such as {saved[0].value:f} in row {saved[0].line}. If a spreadsheet "
                "dropped their last zeros, type those again."
            )
