"""Whether values that should be independent are correlated, or repeat."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import fdtrc, ndtr

from ..core.inputs import Floats
from ..core.series import Series
from ..estimands import Ratio
from ..one_run.low_frequency.mean import MINIMUM_LENGTH
from ..runs import Runs
from .diagnostics import Code, Diagnostic

_SIGNIFICANCE = 0.01
_MAX_SIGNIFICANCE = 0.1  # for the smallest samples, where the test has little power
# The batch test finds slow drift that the lag-1 test misses. It needs five values in a batch.
_BATCHES = 20
_MIN_BATCHED = 5 * _BATCHES
# The correlations between the series are estimated from at most this many values, to save time.
_MAX_CROSS_CORRELATED = 2000
_CHANCE_OF_A_TIE = 1e-4
_MAX_COMPARED = 100_000


def evidence_of_a_run(samples: Sequence[Runs]) -> Diagnostic | None:
    """Return the evidence that the samples are long runs, or None if they may be replications.

    `analyze` applies this rule to one sample, and `compare` to one sample from each system.
    The significance level is higher for few values, where the test is weak: a run taken for
    replications gets too narrow an interval, but replications taken for a run only get a wider one.
    """
    size = sum(len(sample.values) for sample in samples)
    return evidence_of_correlation(
        samples, min(_MAX_SIGNIFICANCE, max(_SIGNIFICANCE / 2, 4 / size))
    )


def evidence_of_correlation(
    samples: Sequence[Runs],
    significance: float = _SIGNIFICANCE / 2,
    transform: Callable[[Floats], Floats] = np.asarray,
) -> Diagnostic | None:
    """Test the samples' values, after `transform`. For a ratio, test its linearised values too."""
    values = [transform(sample.values) for sample in samples]
    evidence = _serial_correlation(values, significance)
    if evidence or samples[0].denominators is None:
        return evidence
    linearised = [transform(Ratio().linearised(sample).values) for sample in samples]
    return _serial_correlation([*values, *linearised], _SIGNIFICANCE / 2)


def _serial_correlation(samples: Sequence[Floats], significance: float) -> Diagnostic | None:
    """Return the evidence of serial correlation within the samples, or None.

    Positive correlation, which makes intervals too narrow, is tested in all the samples together
    at `significance`. Each sample is also tested alone, at lag 1 and between batches.
    """
    long_enough = [sample for sample in samples if len(sample) >= MINIMUM_LENGTH]
    checked = [Series.of(sample, minimum=2, method="analyze") for sample in long_enough]
    varying = [series for series in checked if not series.constant[0]]
    if not varying:
        return None
    lag1, ratios = np.array([_correlation_statistics(series) for series in varying]).T
    n = np.array([series.n for series in varying])
    scores = (lag1 + 1 / n) * np.sqrt(n)
    if ndtr(-scores.sum() / _sd_of_total_score(varying)) < significance:
        return Diagnostic(Code.LAG1_CORRELATION, {"lag1": lag1.mean()})

    # Among several samples, one may be a run alone. Its positive correlation gets the other half of
    # the 1% of false alarms, and the rarer signs of a run get less.
    alpha = _SIGNIFICANCE if len(varying) == 1 else _SIGNIFICANCE / (4 * len(varying))
    if ndtr(-scores.max()) < _SIGNIFICANCE / (2 * len(varying)):
        return Diagnostic(Code.LAG1_CORRELATION, {"lag1": lag1[scores.argmax()]})
    if ndtr(scores.min()) < alpha / 2:
        return Diagnostic(Code.LAG1_CORRELATION, {"lag1": lag1[scores.argmin()]})
    p_values = np.where(n >= _MIN_BATCHED, fdtrc(_BATCHES - 1, n - 1, ratios), 1)
    if p_values.min() < alpha:
        return Diagnostic(Code.BATCH_CORRELATION, {"ratio": ratios[p_values.argmin()]})
    return None


def _correlation_statistics(series: Series) -> tuple[float, float]:
    """The lag-1 correlation, and the batch means' variance over that of independent values."""
    z = series.standardised()[0]
    variance = series.moments()[0][0]
    lag1 = np.einsum("i,i", z[1:], z[:-1]) / (series.n - 1) / variance
    between_batches = series.n // _BATCHES * series.batch_means(_BATCHES).var(ddof=1)
    return lag1, between_batches / variance


def _sd_of_total_score(varying: list[Series]) -> float:
    """The sd of the summed lag-1 scores. Two scores correlate as their series do, squared."""
    if len(varying) == 1:
        return 1.0
    n = min(_MAX_CROSS_CORRELATED, *(series.n for series in varying))
    starts = Series.of([series.values[0, :n] for series in varying], minimum=2, method="compare")
    z = starts.standardised()
    z /= np.where(starts.constant, 1, np.linalg.norm(z, axis=1))[:, None]
    correlations = z @ z.T
    np.fill_diagonal(correlations, 1)
    return math.sqrt(np.sum(correlations**2))


def exact_repeats(values: Floats) -> int:
    """How many values repeat an earlier one, where chance and rounding cannot explain it."""
    values = values[:_MAX_COMPARED]
    distinct = np.unique(values)
    if len(distinct) in (1, len(values)):
        return 0
    if period := _period(values):
        return len(values) - period
    # Round numbers, such as a wait of 0, are atoms of the distribution and recur by themselves.
    unrounded = values[values != np.round(values, 3)]
    distinct = np.unique(unrounded)
    if len(distinct) < 3:
        return 0
    spacings = np.diff(distinct)
    chance = len(unrounded) * _resolution(distinct) / np.median(spacings)
    on_a_lattice = np.allclose(
        spacings / spacings.min(), np.round(spacings / spacings.min()), rtol=0, atol=1e-3
    )
    repeats = len(unrounded) - len(distinct)
    # Proportions of a fixed count lie on a lattice, however many digits they have.
    if on_a_lattice or repeats < max(1, len(unrounded) / 10):
        return 0
    return repeats if chance**repeats < _CHANCE_OF_A_TIE and chance < 1 else 0


def _period(values: Floats) -> int:
    """The period with which the values repeat, if three or more different ones do; otherwise 0."""
    for period in np.flatnonzero(values == values[0])[1:20]:
        again = values[period:]
        if len(np.unique(again)) >= 3 and np.array_equal(again, values[: len(again)]):
            return int(period) if len(again) >= min(period, 6) else 0
    return 0


def _resolution(values: Floats) -> float:
    """The last decimal place that the values use."""
    for digits in range(4, 15):
        if np.array_equal(np.round(values, digits), values):
            return 10.0**-digits
    return float(np.spacing(np.abs(values).max()))
