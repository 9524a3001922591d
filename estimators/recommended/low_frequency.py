"""The standard error of a run's mean, averaged over the spectra that its slow movements allow.

The first cosine transforms of a run are nearly independent and normal, with variances that trace
its spectrum near 0. Each candidate spectrum is an Ornstein-Uhlenbeck process that forgets its past
c times over the run, plus a share of white noise; pure white noise is a candidate too. Bayes's rule
weighs them, with the overall scale integrated out.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..inputs import Floats
from ..one_run.spectral import cosine_transforms
from ..series import NEGLIGIBLE_VARIANCE

_RATES = 2 ** np.arange(1, 9.5, 0.5)
_NOISE_SHARES = np.array([0, 0.03, 0.1, 0.3])
_TERMS_PER_BIN = 0.4


class Evidence(NamedTuple):
    """One row for each series, one column for each candidate spectrum."""

    likelihood: Floats
    precision: Floats
    """The expected reciprocal of the variance of the mean, under that candidate."""
    terms: int


def weigh(bins: Floats) -> Evidence:
    terms = int(_TERMS_PER_BIN * bins.shape[1])
    reciprocal, log_determinant = _candidates(terms)
    squares = cosine_transforms(bins.copy(), terms) ** 2 / bins.shape[1]
    fit = np.maximum(np.einsum("rj,cj->rc", squares, reciprocal), NEGLIGIBLE_VARIANCE**2)
    log_likelihood = -(terms * np.log(fit) + log_determinant) / 2
    likelihood = np.exp(log_likelihood - log_likelihood.max(axis=1, keepdims=True))
    return Evidence(likelihood, terms / fit, terms)


def prior(peak: float, decline: float, noisy: float, white: float) -> Floats:
    """Weights c^-`decline` that fade below c = `peak`; the odds of added noise, and of white."""
    rates = _RATES**-decline / (1 + (peak / _RATES) ** 3)
    shares = np.where(_NOISE_SHARES > 0, noisy / (len(_NOISE_SHARES) - 1), 1.0)
    return np.append(np.outer(rates / rates.sum(), shares), white)


def standard_error(evidence: Evidence, weights: Floats) -> tuple[Floats, Floats]:
    """With its degrees of freedom: those of the chi-square that has the posterior's two moments."""
    likelihood, precision, terms = evidence
    total = np.einsum("rc,c->r", likelihood, weights)
    first = np.einsum("rc,rc,c->r", likelihood, precision, weights) / total
    second = np.einsum("rc,rc,rc,c->r", likelihood, precision, precision, weights) / total
    return first**-0.5, 2 / (second * (1 + 2 / terms) / first**2 - 1)


@lru_cache(maxsize=64)
def _candidates(terms: int) -> tuple[Floats, Floats]:
    """The variance of the mean over that of each transform, and the log determinants."""
    j, c = np.arange(terms + 1), _RATES[:, None]
    spectrum = 1 / (c * c + (np.pi * j) ** 2)
    # The bracket is the exact correction for a run's two ends.
    exact = spectrum * (1 - np.minimum(j + 1, 2) * c * (1 - (-1.0) ** j * np.exp(-c)) * spectrum)
    mixed = (exact / exact[:, :1])[:, None, :] + _NOISE_SHARES[:, None]
    variances = np.vstack([mixed.reshape(-1, terms + 1), np.ones(terms + 1)])
    reciprocal = variances[:, :1] / variances[:, 1:]
    return reciprocal, -np.log(reciprocal).sum(axis=1)
