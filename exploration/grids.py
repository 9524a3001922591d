"""Grids over a region of parameters, and the shapes that a grid can test."""

import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import InputError, check_float, check_int

Region = Mapping[str, tuple[float, float]]

MIN_RESIDUAL_DF = 2
MAX_DEGREE = 6
EXTRA_DEGREES = 2
"""The degrees that correct a polynomial: one odd and one even, as symmetry can cancel either."""
MAX_GRID_POINTS = 1100
_BANDWIDTHS_IN_STEPS = 20, 14, 10, 7, 5, 3.5, 2.5


class Shape(NamedTuple):
    """A polynomial, which is fitted locally if it has a bandwidth."""

    degree: int
    bandwidth: float | None

    def residual_df(self, steps: NDArray) -> int:
        """Count the grid points minus the coefficients; negative if the grid is too coarse."""
        if self.degree > steps.min():
            return -1
        return int((steps + 1).prod()) - math.comb(self.degree + len(steps), self.degree)

    def suits(self, steps: NDArray, spare_degrees: int) -> bool:
        """Whether this grid can test the polynomial, and fit one with `spare_degrees` more.

        The larger one must not interpolate, or it would swing widely between the points.
        """
        larger = self._replace(degree=self.degree + spare_degrees)
        return self.residual_df(steps) >= MIN_RESIDUAL_DF and larger.residual_df(steps) > 0


def resolutions(region: Region, resolution: int | Mapping[str, int]) -> NDArray:
    if not region:
        raise InputError("the region needs at least one parameter, with its range")
    finest = []
    for name, (low, high) in region.items():
        check_float(
            f"the upper end of {name}", high, above=check_float(f"the lower end of {name}", low)
        )
        steps = resolution.get(name) if isinstance(resolution, Mapping) else resolution
        finest.append(check_int(f"the resolution of {name}", steps, 4, 256))
        if finest[-1].bit_count() != 1:
            raise InputError(f"the resolution of {name} must be a power of 2, not {steps}")
    check_int(
        "the number of grid points", math.prod(steps + 1 for steps in finest), 1, MAX_GRID_POINTS
    )
    return np.array(finest)


def shapes(finest: NDArray, spare_degrees: int) -> Iterator[Shape]:
    """Each shape that the finest grid can test, with some degrees to spare; simplest first."""
    for degree in range(1, MAX_DEGREE - spare_degrees + 1):
        polynomial = Shape(degree, None)
        if polynomial.suits(finest, spare_degrees):
            yield polynomial
    for steps in _BANDWIDTHS_IN_STEPS:
        if steps <= finest.min():
            yield Shape(2, steps / finest.min())


def unit_grid(steps: NDArray) -> NDArray:
    return np.array(list(product(*(np.arange(k + 1) / k for k in steps))))


def point_at(region: Region, unit: NDArray) -> dict:
    """Scale a unit point to the region. Rounding lets overlapping regions reuse a point's data."""
    places = {
        name: low + u * (high - low)
        for (name, (low, high)), u in zip(region.items(), unit, strict=True)
    }
    return places if unit.ndim > 1 else {name: float(f"{x:.14g}") for name, x in places.items()}
