"""The standard error of a run's mean, averaged over the spectra that its slow movements allow.

The first cosine transforms of a run are nearly independent and normal, with variances that trace
its spectrum near 0. Each candidate spectrum is an Ornstein-Uhlenbeck process that forgets its past
c times over the run, plus a share of white noise; pure white noise is a candidate too. Bayes's rule
weighs them, with the overall scale integrated out.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.inputs import Floats
from ...core.series import NEGLIGIBLE_VARIANCE
from ..spectrum.spectral import cosine_transforms

_RATES = 2 ** np.arange(1, 9.5, 0.5)
_NOISE_SHARES = np.array([0, 0.03, 0.1, 0.3])
_TERMS_PER_BIN = 0.4


class Spectra(NamedTuple):
    """Candidates, one in each row."""

    reciprocal: Floats
    """The variance of the mean over that of each transform."""
    log_determinant: Floats

    @classmethod
    def of(cls, variances: Floats) -> "Spectra":
        """From the variances of the mean, in column 0, and of each transform."""
        reciprocal = variances[:, :1] / variances[:, 1:]
        return cls(reciprocal, -np.log(reciprocal).sum(axis=1))


class Evidence(NamedTuple):
    """One row for each series, one column for each candidate spectrum."""

    likelihood: Floats
    """Over that of the likeliest candidate."""
    log_greatest: Floats
    """The log likelihood of the likeliest candidate."""
    precision: Floats
    """The expected reciprocal of the variance of the mean, under that candidate."""
    terms: int


class Posterior(NamedTuple):
    """What each series says of its precision, the reciprocal of the variance of its mean."""

    mean: Floats
    mean_square: Floats
    log_evidence: Floats
    """The log likelihood of the whole family of candidates."""

    @property
    def error(self) -> Floats:
        return self.mean**-0.5

    @property
    def df(self) -> Floats:
        """The degrees of freedom of the chi-square that has the same two moments."""
        return 2 / (self.mean_square / self.mean**2 - 1)


def squared_transforms(bins: Floats) -> Floats:
    terms = int(_TERMS_PER_BIN * bins.shape[1])
    return cosine_transforms(bins.copy(), terms) ** 2 / bins.shape[1]


def weigh(squares: Floats, spectra: Spectra) -> Evidence:
    terms = squares.shape[1]
    fit = np.maximum(np.einsum("rj,cj->rc", squares, spectra.reciprocal), NEGLIGIBLE_VARIANCE**2)
    log_likelihood = -(terms * np.log(fit) + spectra.log_determinant) / 2
    greatest = log_likelihood.max(axis=1)
    return Evidence(np.exp(log_likelihood - greatest[:, None]), greatest, terms / fit, terms)


class Prior(NamedTuple):
    """Fitted on the development scenarios alone, by benchmarks/calibrate_interval.py."""

    peak: float = 25.1
    """The weights fade below this rate c."""
    decline: float = 2.03
    """Above it they fall as c to this power."""
    noisy: float = 3.62
    """The odds of added white noise."""
    white: float = 16.3
    """The weight of white noise alone."""

    @property
    def weights(self) -> Floats:
        """The weight of each of the `fading_spectra`."""
        rates = _RATES**-self.decline / (1 + (self.peak / _RATES) ** 3)
        shares = np.where(_NOISE_SHARES > 0, self.noisy / (len(_NOISE_SHARES) - 1), 1.0)
        return np.append(np.outer(rates / rates.sum(), shares), self.white)


_WEIGHTS = Prior().weights


def fading_posterior(squares: Floats) -> Posterior:
    """The posterior over the `fading_spectra`, given the `squared_transforms`."""
    return posterior(weigh(squares, fading_spectra(squares.shape[1])), _WEIGHTS)


def posterior(evidence: Evidence, weights: Floats) -> Posterior:
    likelihood, log_greatest, precision, terms = evidence
    total = np.einsum("rc,c->r", likelihood, weights)
    first = np.einsum("rc,rc,c->r", likelihood, precision, weights) / total
    second = np.einsum("rc,rc,rc,c->r", likelihood, precision, precision, weights) / total
    return Posterior(first, second * (1 + 2 / terms), log_greatest + np.log(total / weights.sum()))


@lru_cache(maxsize=64)
def fading_spectra(terms: int) -> Spectra:
    """The candidates whose autocorrelation only fades, and white noise."""
    exact = transform_variances(_RATES, terms)
    mixed = (exact / exact[:, :1])[:, None, :] + _NOISE_SHARES[:, None]
    return Spectra.of(np.vstack([mixed.reshape(-1, terms + 1), np.ones(terms + 1)]))


def transform_variances(rates: NDArray, terms: int) -> NDArray:
    """The variances of transforms 0 to `terms`, over 2c, if the covariance is exp(-c lag)."""
    j = np.arange(terms + 1)
    c = rates[:, None]
    spectrum = 1 / (c * c + (np.pi * j) ** 2)
    two_ends = np.minimum(j + 1, 2) * c * (1 - (-1.0) ** j * np.exp(-c)) * spectrum
    return spectrum * (1 - two_ends)
