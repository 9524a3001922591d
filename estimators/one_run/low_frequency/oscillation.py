"""Spectra with a peak, for runs that swing about their mean.

A cycle averages out, but to candidates that only fade it looks like noise or a long memory. So a
second family puts a damped oscillator, at the run's strongest frequency, on a fading background.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ...core.inputs import Floats
from .posterior import Posterior, Spectra, posterior, transform_variances, weigh

CONVINCING = 50.0
"""The Bayes factor below which a peak is ignored; see benchmarks/calibrate_oscillation.py."""

_FEWEST_HALF_CYCLES = 5
_SHARPEST_RATE = 1.5
_DAMPING_RATIOS = np.array([0.06, 0.2])
_HEIGHTS = 6.0 * 5.0 ** np.arange(5)
"""Of the peak, over the background at frequency 0."""
_BACKGROUND_RATES = 8.0 * 3.0 ** np.arange(4)
_BACKGROUND_NOISE = 0.01
# The background is as likely to be white as to fade.
_WEIGHTS = np.repeat([1.0, 1.0, 1.0, 1.0, 4.0], len(_HEIGHTS) * (1 + len(_DAMPING_RATIOS)))


def allow_for_oscillation(
    fading: Posterior, squares: Floats, convincing: float = CONVINCING
) -> Posterior:
    """`fading`, mixed with the peaked spectra where those are convincing and more precise."""
    peaked = _peaked_posterior(squares)
    doubt = np.exp(np.minimum(np.log(convincing) + fading.log_evidence - peaked.log_evidence, 0))
    kept = np.where(peaked.mean > fading.mean, doubt, 1.0)
    return fading._replace(
        mean=kept * fading.mean + (1 - kept) * peaked.mean,
        mean_square=kept * fading.mean_square + (1 - kept) * peaked.mean_square,
    )


def _peaked_posterior(squares: Floats) -> Posterior:
    strongest = _strongest_term(squares)
    found = np.empty((len(Posterior._fields), len(squares)))
    for term in np.unique(strongest).tolist():
        same = strongest == term
        spectra = _peaked_spectra(squares.shape[1], term)
        found[:, same] = posterior(weigh(squares[same], spectra), _WEIGHTS)
    return Posterior(*found)


def _strongest_term(squares: Floats) -> NDArray[np.intp]:
    """Counted in half cycles. A cycle's phase shares its power among neighbouring terms."""
    smoothed = 2 * squares
    smoothed[:, 1:] += squares[:, :-1]
    smoothed[:, :-1] += squares[:, 1:]
    return _FEWEST_HALF_CYCLES + smoothed[:, _FEWEST_HALF_CYCLES - 1 :].argmax(axis=1)


@lru_cache(maxsize=256)
def _peaked_spectra(terms: int, half_cycles: int) -> Spectra:
    frequency = np.pi * half_cycles
    damping = np.append(_SHARPEST_RATE, _DAMPING_RATIOS * frequency)
    # The covariance exp(-c t) (cos ωt + (c / ω) sin ωt) is the real part of a complex exponential.
    rates = damping - 1j * frequency
    amplitudes = 1 - 1j * damping / frequency
    peaks = ((amplitudes * rates)[:, None] * transform_variances(rates, terms)).real
    peaks /= peaks.max(axis=1, keepdims=True)

    fading = transform_variances(_BACKGROUND_RATES, terms)
    backgrounds = np.vstack([fading / fading[:, :1] + _BACKGROUND_NOISE, np.ones(terms + 1)])
    variances = backgrounds[:, None, None, :] + _HEIGHTS[:, None, None] * peaks
    return Spectra.of(variances.reshape(-1, terms + 1))
