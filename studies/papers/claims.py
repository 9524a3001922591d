"""A conclusion as inequalities, and the test by which it holds, fails or stays undecided.

Most inequalities are contrasts: weighted sums of cells. The cells of one experiment share their
paths, so their errors do not add in squares. Each experiment therefore also measures its own part
of every contrast, replication by replication. Experiments are independent, so the variances of
those parts do add.
"""

import hashlib
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtr, bdtrc, ndtr

from ..tally import Estimate, Tally
from .keys import Key

PARTS = "contrast"
"""The table name in the keys of the contrasts' parts, which are not reported as cells."""


@dataclass(frozen=True)
class Contrast:
    weights: Mapping[Key, float]
    constant: float = 0.0

    def __add__(self, other: "Contrast | float") -> "Contrast":
        if not isinstance(other, Contrast):
            return Contrast(self.weights, self.constant + other)
        weights = dict(self.weights)
        for cell, weight in other.weights.items():
            weights[cell] = weights.get(cell, 0.0) + weight
        return Contrast(weights, self.constant + other.constant)

    def __mul__(self, factor: float) -> "Contrast":
        weights = {cell: factor * weight for cell, weight in self.weights.items()}
        return Contrast(weights, factor * self.constant)

    def __sub__(self, other: "Contrast | float") -> "Contrast":
        return self + other * -1

    def __rsub__(self, other: float) -> "Contrast":
        return self * -1 + other

    @cached_property
    def name(self) -> str:
        return hashlib.sha256(repr(sorted(self.weights.items())).encode()).hexdigest()[:12]

    def part(self, experiment: str, values: Mapping[Key, NDArray]) -> Iterator[tuple[Key, NDArray]]:
        """Yield the sum of the terms that this experiment measures, if it measures any."""
        terms = [weight * values[cell] for cell, weight in self.weights.items() if cell in values]
        if terms:
            yield Key(PARTS, self.name, experiment), np.sum(terms, axis=0)

    def value(self, tallies: Mapping[Key, Tally]) -> float:
        terms = (weight * tallies[cell].mean for cell, weight in self.weights.items())
        return self.constant + math.fsum(terms)

    def estimate(self, tallies: Mapping[Key, Tally]) -> Estimate:
        parts = [tally for key, tally in tallies.items() if key[:2] == (PARTS, self.name)]
        assert parts, "the paper's experiments must be wrapped in `testing(claims, ...)`"
        return Estimate(self.value(tallies), math.hypot(*(part.se for part in parts)))


def mean_of(cells: Iterable[Key]) -> Contrast:
    listed = list(cells)
    return Contrast(dict.fromkeys(listed, 1 / len(listed)))


MAX_ERROR_PROBABILITY = 0.005
"""Bounds the probability of a wrong `holds`, and that of a wrong `fails`."""

COVERAGE_TOLERANCE = 0.01
"""No simulation can show that a coverage of exactly 95% is at least 95%. It can show 94%."""


class ProportionExceeds(NamedTuple):
    """The assertion that a cell, a proportion of replications, exceeds a bound."""

    cell: Key
    bound: float


Inequality = Contrast | ProportionExceeds
"""A contrast asserts that it is positive."""


class InequalityTest(NamedTuple):
    margin: float
    se: float
    p_holds: float
    """Small if the inequality is true."""
    p_fails: float


class Conclusion(NamedTuple):
    claim: str
    verdict: str
    evidence: str
    ours: bool
    margin: float
    """The margin and `se` are those of the weakest inequality."""
    se: float


@dataclass(frozen=True)
class Claim:
    text: str
    inequalities: Sequence[Inequality]
    """The claim is that all are true."""
    evidence: str = ""
    """A sentence, with a format field for each of `shown`."""
    shown: Sequence[Contrast] = ()
    _: KW_ONLY
    ours: bool = False
    """Whether the claim is our own, and not the paper's."""

    @property
    def contrasts(self) -> list[Contrast]:
        return [each for each in self.inequalities if isinstance(each, Contrast)]

    @property
    def cells(self) -> set[Key]:
        proportions = {
            each.cell for each in self.inequalities if isinstance(each, ProportionExceeds)
        }
        return proportions.union(*(contrast.weights for contrast in self.contrasts))

    def judge(self, tallies: Mapping[Key, Tally]) -> Conclusion:
        """A claim holds if every inequality is shown, and fails if one is refuted (Bonferroni)."""
        tests = [_test(inequality, tallies) for inequality in self.inequalities]
        shown = sum(test.p_holds <= MAX_ERROR_PROBABILITY for test in tests)
        refuted = sum(test.p_fails <= MAX_ERROR_PROBABILITY / len(tests) for test in tests)
        if refuted:
            verdict = "fails"
        elif shown == len(tests):
            verdict = "holds"
        else:
            verdict = "undecided"
        weakest = min(tests, key=lambda test: (-test.p_holds, test.p_fails, test.margin))
        margin = f"{weakest.margin:+.3g}, standard error {weakest.se:.2g}"
        if len(tests) == 1:
            margin = f"Margin {margin}."
        else:
            margin = (
                f"Of {len(tests)} comparisons, {shown} shown and {refuted} refuted; "
                f"the weakest has margin {margin}."
            )
        values = self.evidence.format(*(contrast.value(tallies) for contrast in self.shown))
        evidence = re.sub(r"(?<= )-(?=\d)", "−", f"{values} {margin}".strip())
        return Conclusion(self.text, verdict, evidence, self.ours, weakest.margin, weakest.se)


def at_least(cells: Iterable[Key], level: float) -> list[ProportionExceeds]:
    """Assert that each proportion is at least `level`, less `COVERAGE_TOLERANCE`."""
    return [ProportionExceeds(cell, level - COVERAGE_TOLERANCE) for cell in cells]


def _test(inequality: Inequality, tallies: Mapping[Key, Tally]) -> InequalityTest:
    if isinstance(inequality, ProportionExceeds):
        return _binomial_test(tallies[inequality.cell], inequality.bound)
    margin, se = inequality.estimate(tallies)
    if not se:  # replications that are all alike say nothing of the error
        return InequalityTest(margin, se, p_holds=0.5, p_fails=0.5)
    return InequalityTest(margin, se, p_holds=ndtr(-margin / se), p_fails=ndtr(margin / se))


def _binomial_test(proportion: Tally, bound: float) -> InequalityTest:
    successes = int(proportion.total)
    return InequalityTest(
        margin=proportion.mean - bound,
        se=math.sqrt(bound * (1 - bound) / proportion.n),
        p_holds=bdtrc(successes - 1, proportion.n, bound),
        p_fails=bdtr(successes, proportion.n, bound),
    )
