"""The numbers that the papers print, and whether ours agree with them; see docs/reproduce.md.

The numbers in each paper's published.csv were model-transcribed.
"""

import csv
import math
from collections.abc import Collection, Mapping
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, logsumexp, ndtri, ndtri_exp, stdtr

from ..tally import Tally
from .keys import Exact, Key


class Printed(NamedTuple):
    text: str
    """As printed; empty where the scan is illegible."""
    rounding: float = 0.0
    """Half a unit of the last digit that counts."""
    replications: int | None = None
    plus_minus: float | None = None
    """A 90% half-width, whose variance is pooled with ours."""
    se: float | None = None
    """A standard error, which is taken as it stands."""
    is_skewed: bool = False
    """It is a mean of positive values, so a large one is likely to have a large error too."""
    df: float = math.inf
    """The degrees of freedom of our variance, where that stands in for the paper's."""

    @property
    def value(self) -> float:
        return float(self.text)

    @property
    def decimals(self) -> int:
        return -int(Decimal(self.text).as_tuple().exponent)


def half_unit(number: Decimal) -> float:
    """Half a unit of the number's last digit."""
    return 0.5 * 10.0 ** int(number.as_tuple().exponent)


def read_published(paper: str) -> dict[Key, Printed]:
    file = Path(__file__).with_name(paper.replace("-", "_")) / "published.csv"
    if not file.exists():
        return {}
    with file.open(encoding="utf-8", newline="") as rows:
        return {
            Key(row["table"], row["cell"], row["statistic"]): Printed(
                row["published"],
                _rounding(row),
                int(row["replications"]) if row["replications"] else None,
                float(row["plus_minus"]) if row["plus_minus"] else None,
            )
            for row in csv.DictReader(rows)
        }


def _rounding(row: Mapping[str, str]) -> float:
    text = row["published"]
    if "three significant digits" in row["note"]:
        return 0.5 * 10.0 ** (Decimal(text).adjusted() - 2)
    is_whole = "." not in text or (row["statistic"] == "coverage" and float(text) == 1)
    return 0.0 if is_whole else half_unit(Decimal(text))


FALSE_DISCOVERY_RATE = 0.01
"""The expected proportion of false alarms among a paper's `differs`. If the paper is reproduced
correctly throughout, it is the probability of any false alarm."""


def critical_z(scores: Collection[float]) -> float:
    """Return the |z| from which a number differs, by Benjamini and Hochberg's step-up rule."""
    if not len(scores):
        return math.inf
    sizes = np.sort(np.abs(list(scores)))[::-1]
    bounds = -ndtri(FALSE_DISCOVERY_RATE * np.arange(1, len(sizes) + 1) / (2 * len(sizes)))
    return float(bounds[sizes >= bounds].min(initial=bounds[0]))


def exact_z(ours: Exact, printed: Printed) -> float:
    difference = _excess(ours.value - printed.value, printed.rounding + ours.allowance + 1e-12)
    return _infinite_z(difference)


def mean_z(ours: Tally, printed: Printed) -> float:
    """Divide the difference beyond rounding by its standard error."""
    difference = _excess(ours.mean - printed.value, printed.rounding)
    if printed.is_skewed and difference < 0 < ours.mean:
        # The paper may have met a rare large value that we did not, so compare logarithms.
        difference = -ours.mean * math.log1p(-difference / ours.mean)
    error = difference_se(ours, printed)
    return _normal_score(difference / error, printed.df) if error else _infinite_z(difference)


def _normal_score(t: float, df: float) -> float:
    """The z with the same tail probability as Student's t; t itself if that is below any float."""
    tail = stdtr(df, -abs(t)) if math.isfinite(df) else 0
    return math.copysign(ndtri(tail), t) if tail else t


def difference_se(ours: Tally, printed: Printed) -> float:
    """The standard error of our mean minus the printed one."""
    if printed.se is not None:
        return math.hypot(ours.se, printed.se)
    variance = ours.sd**2
    theirs = printed.replications
    if theirs and printed.plus_minus:
        their_variance = theirs * (printed.plus_minus / 1.645) ** 2
        variance = (ours.n * variance + theirs * their_variance) / (ours.n + theirs)
    return math.sqrt(variance * (1 / ours.n + (1 / theirs if theirs else 0)))


def proportion_z(ours: Tally, printed: Printed) -> float:
    """Fisher's exact test as a normal score; the normal approximation fails near 0 and 1."""
    size = printed.replications or 1
    covered = _nearest_count(printed, size, ours.mean)
    both = covered + int(ours.total)
    counts = np.arange(max(0, both - ours.n), min(size, both) + 1)
    logs = -sum(
        gammaln(k + 1) for k in (counts, size - counts, both - counts, ours.n - both + counts)
    )
    logs = logs - logsumexp(logs)
    fewer, more = (logsumexp(logs[side]) for side in (counts <= covered, counts >= covered))
    return max(0.0, -ndtri_exp(min(fewer, 0.0))) + min(0.0, ndtri_exp(min(more, 0.0)))


def _nearest_count(printed: Printed, size: int, ours: float) -> int:
    """Of the counts that would be printed so, find the one whose proportion is nearest to ours."""
    lowest = math.ceil((printed.value - printed.rounding) * size - 1e-6)
    highest = math.floor((printed.value + printed.rounding) * size + 1e-6)
    if lowest > highest:
        return round(printed.value * size)
    return min(max(round(ours * size), lowest), highest)


def single_sample_z(ours: Tally, proportion_below: Tally, printed: Printed) -> float:
    """Score a printed statistic by its rank among ours; outside their range, by its distance."""
    z = float(-ndtri((proportion_below.mean * ours.n + 0.5) / (ours.n + 1)))
    outside = proportion_below.mean in (0, 1)
    return max(z, (ours.mean - printed.value) / ours.sd, key=abs) if outside else z


def _infinite_z(difference: float) -> float:
    return math.copysign(math.inf, difference) if difference else 0.0


def _excess(difference: float, allowance: float) -> float:
    return math.copysign(max(0.0, abs(difference) - allowance), difference)
