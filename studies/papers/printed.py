"""The numbers that the papers print, and whether ours agree with them; see docs/reproduce.md.

The printed numbers were model-transcribed from scans.
"""

import csv
import math
from collections.abc import Collection
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, logsumexp, ndtri, ndtri_exp

from ..tally import Tally
from .keys import Exact, Key


class Printed(NamedTuple):
    text: str
    """As printed; empty where the scan is illegible."""
    plus_minus: float | None
    replications: int | None
    note: str

    @property
    def value(self) -> float:
        return float(self.text)

    @property
    def decimals(self) -> int:
        return -int(Decimal(self.text).as_tuple().exponent)

    @property
    def rounding(self) -> float:
        """Half a unit of the last digit that counts."""
        if "three significant digits" in self.note:
            return 0.5 * 10.0 ** (Decimal(self.text).adjusted() - 2)
        return 0.5 * 10.0**-self.decimals if "." in self.text else 0.0


def read_published(paper: str) -> dict[Key, Printed]:
    file = Path(__file__).with_name(paper.replace("-", "_")) / "published.csv"
    if not file.exists():
        return {}
    with file.open(encoding="utf-8", newline="") as rows:
        return {
            Key(row["table"], row["cell"], row["statistic"]): Printed(
                row["published"],
                float(row["plus_minus"]) if row["plus_minus"] else None,
                int(row["replications"]) if row["replications"] else None,
                row["note"],
            )
            for row in csv.DictReader(rows)
        }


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
    variance = ours.sd**2
    theirs = printed.replications
    if theirs and printed.plus_minus:
        their_variance = theirs * (printed.plus_minus / 1.645) ** 2
        variance = (ours.n * variance + theirs * their_variance) / (ours.n + theirs)
    error = math.sqrt(variance * (1 / ours.n + (1 / theirs if theirs else 0)))
    return difference / error if error else _infinite_z(difference)


def coverage_z(ours: Tally, printed: Printed) -> float:
    """Fisher's exact test as a normal score; the normal approximation fails near 1."""
    size = printed.replications or 1
    covered = round(printed.value * size)
    both = covered + int(ours.total)
    counts = np.arange(max(0, both - ours.n), min(size, both) + 1)
    logs = -sum(
        gammaln(k + 1) for k in (counts, size - counts, both - counts, ours.n - both + counts)
    )
    logs = logs - logsumexp(logs)
    fewer, more = (logsumexp(logs[side]) for side in (counts <= covered, counts >= covered))
    return max(0.0, -ndtri_exp(min(fewer, 0.0))) + min(0.0, ndtri_exp(min(more, 0.0)))


def single_sample_z(ours: Tally, proportion_below: Tally, printed: Printed) -> float:
    """Score a printed statistic by its rank among ours; outside their range, by its distance."""
    z = float(-ndtri((proportion_below.mean * ours.n + 0.5) / (ours.n + 1)))
    outside = proportion_below.mean in (0, 1)
    return max(z, (ours.mean - printed.value) / ours.sd, key=abs) if outside else z


def _infinite_z(difference: float) -> float:
    return math.copysign(math.inf, difference) if difference else 0.0


def _excess(difference: float, allowance: float) -> float:
    return math.copysign(max(0.0, abs(difference) - allowance), difference)
