"""Polynomials, global or local, fitted to sample means by weighted least squares.

Both kinds are linear in the means, so they use the same lack-of-fit test and confidence band. The
weights are estimated from few replications, so the test and the band use Welch's correction.

A fit that passes its test may still be biased by a standard error or two. A corrected fit estimates
that bias from the residuals and removes it, and its band includes the variance of the correction.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander
from numpy.typing import ArrayLike, NDArray
from scipy.special import fdtrc, stdtrit

from .._runtime.checks import InputError
from .grids import EXTRA_DEGREES


class ConfidenceBand(NamedTuple):
    estimate: NDArray[np.float64]
    low: NDArray[np.float64]
    high: NDArray[np.float64]


def terms(unit: NDArray, degree: int) -> NDArray:
    """Products of Legendre polynomials on the unit cube, which unlike powers are not collinear."""
    axes = [legvander(2 * column - 1, degree) for column in unit.T]
    orders = [o for o in product(range(degree + 1), repeat=len(axes)) if sum(o) <= degree]
    return np.column_stack(
        [np.prod([a[:, i] for a, i in zip(axes, o, strict=True)], axis=0) for o in orders]
    )


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted curve or surface. Call it with a value, or an array, for each parameter.

    Attributes
    ----------
    region : mapping
        It maps each parameter to the ``(low, high)`` within which the fit holds.
    degree : int
        The degree of the polynomial.
    bandwidth : float or None
        A local fit's bandwidth, as a proportion of each parameter's range; None for a global fit.
    level : float
        The confidence level of the pointwise band.

    Notes
    -----
    `degree` and `bandwidth` describe the fit that was tested. The values and the band of the final
    fit are corrected for lack of fit: a polynomial gets two more degrees, and a local fit adds its
    own fit of its residuals.
    """

    region: Mapping[str, tuple[float, float]]
    degree: int
    bandwidth: float | None
    level: float
    _grid: NDArray
    _means: NDArray
    _errors: NDArray
    _replications: int
    _asymmetries: NDArray | None = None
    """For each mean, its upper half-width minus its lower one, over the shorter of them."""
    _corrected: bool = False

    def __str__(self) -> str:
        if self.bandwidth:
            correction = ", corrected for lack of fit" if self._corrected else ""
            return f"local quadratic, bandwidth {self.bandwidth:.2g} of the range{correction}"
        correction = f", raised to {self.degree + EXTRA_DEGREES} for lack of fit"
        return f"polynomial of degree {self.degree}{correction if self._corrected else ''}"

    def __call__(self, **parameters: ArrayLike) -> ConfidenceBand:
        """The fit and its pointwise confidence band.

        Parameters
        ----------
        **parameters : array_like
            A value, or an array, for each parameter of the region.

        Returns
        -------
        estimate, low, high : ndarray
            A named tuple.
        """
        if parameters.keys() != self.region.keys():
            raise InputError(f"the fit takes {', '.join(self.region)}")
        columns = np.broadcast_arrays(
            *(np.asarray(parameters[name], float) for name in self.region)
        )
        low, high = np.array(list(self.region.values())).T
        unit = (np.stack(columns, axis=-1).reshape(-1, len(low)) - low) / (high - low)
        if not (np.abs(unit - 0.5) <= 0.5 + 1e-9).all():
            raise InputError("the fit holds only inside the region that was explored")
        return ConfidenceBand(*(part.reshape(columns[0].shape) for part in self._band(unit)))

    @property
    def lack_of_fit(self) -> float:
        """The p-value of the lack-of-fit test."""
        residual = (
            np.eye(len(self._grid))
            - self._hat * self._relative_errors / self._relative_errors[:, None]
        )
        form = residual.T @ residual
        scale = np.trace(form) / (form * form).sum()
        df = scale * np.trace(form)
        statistic = scale * (((self._means - self._hat @ self._means) / self._errors) ** 2).sum()
        noise = ((scale * np.diag(form)) ** 2).sum() / (self._replications - 1)
        divisor = df + 2 * noise - 6 * noise / (df + 2)
        return float(fdtrc(df, df * (df + 2) / (3 * noise), statistic / divisor))

    @cached_property
    def _relative_errors(self) -> NDArray:
        return self._errors / self._errors.max()

    @cached_property
    def _hat(self) -> NDArray:
        return self._weights(self._grid)

    def _weights(self, unit: NDArray) -> NDArray:
        """Row i gives the fit at unit[i] as a weighted sum of the means."""
        design = terms(self._grid, self.degree)
        wanted = terms(unit, self.degree)
        if self.bandwidth is None:
            return (
                wanted
                @ np.linalg.pinv(design / self._relative_errors[:, None])
                / self._relative_errors
            )
        rows = []
        for start in range(0, len(unit), 64):
            distance = np.abs(unit[start : start + 64, None] - self._grid) / self.bandwidth
            root = (
                np.sqrt(((1 - distance.clip(0, 1) ** 3) ** 3).prod(axis=2)) / self._relative_errors
            )
            solve = np.linalg.pinv(root[..., None] * design)
            rows.append(np.einsum("pt,ptg->pg", wanted[start : start + 64], solve) * root)
        return np.concatenate(rows)

    def _band_weights(self, unit: NDArray) -> NDArray:
        """The weights of the fit, with any correction for lack of fit."""
        if not self._corrected:
            return self._weights(unit)
        if self.bandwidth is None:
            return replace(self, degree=self.degree + EXTRA_DEGREES)._weights(unit)
        # A neighbourhood may hold too few points for a higher degree, so use Tukey's twicing.
        weights = self._weights(unit)
        return weights + (weights - weights @ self._hat)

    @cached_property
    def _leverages(self) -> NDArray:
        return np.diag(self._band_weights(self._grid) if self._corrected else self._hat)

    def _band(self, unit: NDArray) -> ConfidenceBand:
        weights = self._band_weights(unit)
        df = self._replications - 1
        variance_terms = (weights * self._relative_errors) ** 2
        # Estimated weights make the fit more variable, and its usual variance too small.
        variance = (variance_terms * (1 + 4 * (1 - self._leverages).clip(0) / df)).sum(axis=1)
        t = stdtrit(
            df * variance_terms.sum(axis=1) ** 2 / (variance_terms**2).sum(axis=1),
            (1 + self.level) / 2,
        )
        estimate = weights @ self._means
        half = t * np.sqrt(variance) * self._errors.max()
        asymmetry = self._asymmetry(weights)
        below = half * (1 + (-asymmetry).clip(0))
        above = half * (1 + asymmetry.clip(0))
        return ConfidenceBand(estimate, estimate - below, estimate + above)

    def _asymmetry(self, weights: NDArray) -> NDArray:
        """Combine the means' asymmetries as the skewnesses of a weighted sum combine."""
        if self._asymmetries is None:
            return np.zeros(len(weights))
        errors = weights * self._relative_errors
        return errors**3 @ self._asymmetries / np.linalg.norm(errors, axis=1) ** 3
