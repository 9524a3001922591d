"""A conclusion as inequalities, and the test by which it holds, fails or stays undecided."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

from scipy.special import bdtr, bdtrc, ndtr

from ..tally import Tally
from .contrasts import Contrast
from .keys import Key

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
