"""The standard error of a run's mean, averaged over the spectra that fit its low frequencies.

The first cosine transforms of a run are nearly independent and normal, with variances that trace
its spectrum near 0. Each candidate spectrum is an Ornstein-Uhlenbeck process whose autocorrelation
time is 1/c of the run, plus a proportion of white noise; pure white noise is a candidate too.
Bayes's rule weighs them, with the overall scale integrated out.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.inputs import Floats
from ...core.series import NEGLIGIBLE_VARIANCE
from ..spectrum.cosine_transform import cosine_transforms

_RATES = 2 ** np.arange(1, 9.5, 0.5)
_NOISE_PROPORTIONS = np.array([0, 0.03, 0.1, 0.3])
_TERMS_PER_BIN = 0.4


class Spectra(NamedTuple):
    """The candidate spectra, one in each row."""

    reciprocal: Floats
    """The variance of the mean over that of each transform."""
    log_determinant: Floats

    @classmethod
    def of(cls, variances: Floats) -> "Spectra":
        """Build them from the variances of the mean, in column 0, and of each transform."""
        reciprocal = variances[:, :1] / variances[:, 1:]
        return cls(reciprocal, -np.log(reciprocal).sum(axis=1))


class SpectrumLikelihoods(NamedTuple):
    """The likelihoods, with a row for each series and a column for each candidate spectrum."""

    likelihood: Floats
    """The likelihood relative to that of the likeliest candidate."""
    log_greatest: Floats
    """The log likelihood of the likeliest candidate."""
    precision: Floats
    """The expected reciprocal of the variance of the mean, under that candidate."""
    terms: int


class Posterior(NamedTuple):
    """The posterior moments of each series' precision: 1 over the variance of its mean."""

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


def spectrum_likelihoods(squares: Floats, spectra: Spectra) -> SpectrumLikelihoods:
    terms = squares.shape[1]
    fit = np.maximum(np.einsum("rj,cj->rc", squares, spectra.reciprocal), NEGLIGIBLE_VARIANCE**2)
    log_likelihood = -(terms * np.log(fit) + spectra.log_determinant) / 2
    greatest = log_likelihood.max(axis=1)
    relative = np.exp(log_likelihood - greatest[:, None])
    return SpectrumLikelihoods(relative, greatest, terms / fit, terms)


class Prior(NamedTuple):
    """These constants were fitted on development scenarios by benchmarks/calibrate_interval.py."""

    peak: float = 25.1
    """The weights fall away below this rate c."""
    decline: float = 2.03
    """Above the peak, the weights fall as c to this power."""
    noisy: float = 3.62
    """The odds of added white noise."""
    white: float = 16.3
    """The weight of white noise alone."""

    @property
    def weights(self) -> Floats:
        """The weight of each of the `decaying_spectra`."""
        rates = _RATES**-self.decline / (1 + (self.peak / _RATES) ** 3)
        noise = np.where(_NOISE_PROPORTIONS > 0, self.noisy / (len(_NOISE_PROPORTIONS) - 1), 1.0)
        return np.append(np.outer(rates / rates.sum(), noise), self.white)


_WEIGHTS = Prior().weights


def decaying_posterior(squares: Floats) -> Posterior:
    """The posterior over the `decaying_spectra`, given the `squared_transforms`."""
    return posterior(spectrum_likelihoods(squares, decaying_spectra(squares.shape[1])), _WEIGHTS)


def posterior(likelihoods: SpectrumLikelihoods, weights: Floats) -> Posterior:
    likelihood, log_greatest, precision, terms = likelihoods
    total = np.einsum("rc,c->r", likelihood, weights)
    first = np.einsum("rc,rc,c->r", likelihood, precision, weights) / total
    second = np.einsum("rc,rc,rc,c->r", likelihood, precision, precision, weights) / total
    return Posterior(first, second * (1 + 2 / terms), log_greatest + np.log(total / weights.sum()))


@lru_cache(maxsize=64)
def decaying_spectra(terms: int) -> Spectra:
    """The candidates whose autocorrelation only decays, and white noise."""
    exact = transform_variances(_RATES, terms)
    mixed = (exact / exact[:, :1])[:, None, :] + _NOISE_PROPORTIONS[:, None]
    return Spectra.of(np.vstack([mixed.reshape(-1, terms + 1), np.ones(terms + 1)]))


def transform_variances(rates: NDArray, terms: int) -> NDArray:
    """The variances of transforms 0 to `terms`, over 2c, if the covariance is exp(-c lag)."""
    j = np.arange(terms + 1)
    c = rates[:, None]
    spectrum = 1 / (c * c + (np.pi * j) ** 2)
    two_ends = np.minimum(j + 1, 2) * c * (1 - (-1.0) ** j * np.exp(-c)) * spectrum
    return spectrum * (1 - two_ends)
