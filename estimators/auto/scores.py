"""One number for each independent run, for comparing systems."""

from ..._runtime.checks import InputError
from ..core.inputs import Floats
from ..estimands import Estimand, Ratio
from ..runs import Runs
from .cutting import summaries


def scores(runs: Runs, estimand: Estimand) -> Floats:
    """Values whose mean is the estimate, and whose variance is that of one run.

    For a ratio they are its linearisation, ``ratio + (y - ratio x) / mean(x)``.
    """
    each = summaries(runs, estimand)
    if not isinstance(estimand, Ratio) or each.denominators is None:
        return each.values
    if each.denominators.sum() == 0:
        raise InputError("the denominators add up to 0")
    ratio = estimand.estimate(each)
    return ratio + (each.values - ratio * each.denominators) / each.denominators.mean()
