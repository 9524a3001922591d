"""Spectra with a peak, for runs that oscillate about their mean.

A cycle averages out, but a decaying autocorrelation can fit it only as noise or as slow decay. So a
second family adds a damped oscillator, at the run's strongest frequency, to a decaying background.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ...core.inputs import Floats
from .posterior import Posterior, Spectra, posterior, spectrum_likelihoods, transform_variances

MIN_BAYES_FACTOR = 50.0
"""The Bayes factor below which a peak is ignored; see benchmarks/calibrate_oscillation.py."""

_MIN_HALF_CYCLES = 5
_SHARPEST_RATE = 1.5
_DAMPING_RATIOS = np.array([0.06, 0.2])
_HEIGHTS = 6.0 * 5.0 ** np.arange(5)
"""The heights of the peak, relative to the background at frequency 0."""
_BACKGROUND_RATES = 8.0 * 3.0 ** np.arange(4)
_BACKGROUND_NOISE = 0.01
# The background is as likely to be white as to have a decaying autocorrelation.
_WEIGHTS = np.repeat([1.0, 1.0, 1.0, 1.0, 4.0], len(_HEIGHTS) * (1 + len(_DAMPING_RATIOS)))


def allow_for_oscillation(
    decaying: Posterior, squares: Floats, min_bayes_factor: float = MIN_BAYES_FACTOR
) -> Posterior:
    """Mix in the peaked spectra where their Bayes factor is high and they give a smaller error."""
    peaked = _peaked_posterior(squares)
    log_odds = np.log(min_bayes_factor) + decaying.log_evidence - peaked.log_evidence
    weight = np.where(peaked.mean > decaying.mean, np.exp(np.minimum(log_odds, 0)), 1.0)
    return decaying._replace(
        mean=weight * decaying.mean + (1 - weight) * peaked.mean,
        mean_square=weight * decaying.mean_square + (1 - weight) * peaked.mean_square,
    )


def _peaked_posterior(squares: Floats) -> Posterior:
    strongest = _strongest_term(squares)
    found = np.empty((len(Posterior._fields), len(squares)))
    for term in np.unique(strongest).tolist():
        same = strongest == term
        spectra = _peaked_spectra(squares.shape[1], term)
        found[:, same] = posterior(spectrum_likelihoods(squares[same], spectra), _WEIGHTS)
    return Posterior(*found)


def _strongest_term(squares: Floats) -> NDArray[np.intp]:
    """The strongest frequency, in half cycles. A cycle's power leaks into neighbouring terms."""
    smoothed = 2 * squares
    smoothed[:, 1:] += squares[:, :-1]
    smoothed[:, :-1] += squares[:, 1:]
    return _MIN_HALF_CYCLES + smoothed[:, _MIN_HALF_CYCLES - 1 :].argmax(axis=1)


@lru_cache(maxsize=256)
def _peaked_spectra(terms: int, half_cycles: int) -> Spectra:
    frequency = np.pi * half_cycles
    damping = np.append(_SHARPEST_RATE, _DAMPING_RATIOS * frequency)
    # The covariance exp(-c t) (cos ωt + (c / ω) sin ωt) is the real part of a complex exponential.
    rates = damping - 1j * frequency
    amplitudes = 1 - 1j * damping / frequency
    peaks = ((amplitudes * rates)[:, None] * transform_variances(rates, terms)).real
    peaks /= peaks.max(axis=1, keepdims=True)

    decaying = transform_variances(_BACKGROUND_RATES, terms)
    backgrounds = np.vstack([decaying / decaying[:, :1] + _BACKGROUND_NOISE, np.ones(terms + 1)])
    variances = backgrounds[:, None, None, :] + _HEIGHTS[:, None, None] * peaks
    return Spectra.of(variances.reshape(-1, terms + 1))
