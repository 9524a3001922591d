"""A conclusion as inequalities, and the test by which it holds, fails or stays undecided."""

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

from ..tally import Tally
from .keys import Key

PARTS = "contrast"
"""The table of the keys that hold the parts. They are no results, so no cell is made of them."""


class Estimate(NamedTuple):
    value: float
    se: float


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
        """The sum of the terms that this experiment measures, if it measures any."""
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


RISK = 0.005
"""The most that the chance of a wrong `holds` can be; likewise of a wrong `fails`."""

SLACK = 0.01
"""No simulation can show that a coverage of exactly 95% is at least 95%. It can show 94%."""


class ShareAbove(NamedTuple):
    """The assertion that a cell, a proportion of replications, exceeds a bound."""

    cell: Key
    bound: float


Inequality = Contrast | ShareAbove
"""A contrast asserts that it is positive."""


class Test(NamedTuple):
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
    """Of the weakest inequality, as is `se`."""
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
    """It is not one of the paper's."""

    @property
    def contrasts(self) -> list[Contrast]:
        return [each for each in self.inequalities if isinstance(each, Contrast)]

    @property
    def cells(self) -> set[Key]:
        shares = {each.cell for each in self.inequalities if isinstance(each, ShareAbove)}
        return shares.union(*(contrast.weights for contrast in self.contrasts))

    def judge(self, tallies: Mapping[Key, Tally]) -> Conclusion:
        """To hold, every inequality must be shown. To fail, one must be refuted, by Bonferroni."""
        tests = [_test(inequality, tallies) for inequality in self.inequalities]
        shown = sum(test.p_holds <= RISK for test in tests)
        refuted = sum(test.p_fails <= RISK / len(tests) for test in tests)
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


def reach(cells: Iterable[Key], level: float) -> list[ShareAbove]:
    """Each of these proportions is at least `level`, to within the slack."""
    return [ShareAbove(cell, level - SLACK) for cell in cells]


def _test(inequality: Inequality, tallies: Mapping[Key, Tally]) -> Test:
    if isinstance(inequality, ShareAbove):
        return _binomial_test(tallies[inequality.cell], inequality.bound)
    margin, se = inequality.estimate(tallies)
    if not se:  # replications that are all alike say nothing of the error
        return Test(margin, se, p_holds=0.5, p_fails=0.5)
    return Test(margin, se, p_holds=ndtr(-margin / se), p_fails=ndtr(margin / se))


def _binomial_test(share: Tally, bound: float) -> Test:
    successes = int(share.total)
    return Test(
        margin=share.mean - bound,
        se=math.sqrt(bound * (1 - bound) / share.n),
        p_holds=bdtrc(successes - 1, share.n, bound),
        p_fails=bdtr(successes, share.n, bound),
    )
