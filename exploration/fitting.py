"""Fit a response curve or surface to a resolution and an accuracy (MacNair and Welch, 4 and 5)."""

import math
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import product

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import InputError, count, number
from .estimation import MAX_REPLICATIONS
from .explorer import Explorer
from .models import Point
from .smoothing import Fit
from .snapshot import Goal, Row, Snapshot, chosen_response

Region = Mapping[str, tuple[float, float]]

_TEST_SIZE, _HIGHEST_DEGREE, _SPARE_POINTS, _MOST_POINTS = 0.05, 6, 2, 1100
_BANDWIDTHS_IN_STEPS = 20, 14, 10, 7, 5, 3.5, 2.5


def fit_response(
    explorer: Explorer,
    region: Region,
    parameters: Point | None = None,
    *,
    resolution: int | Mapping[str, int] = 8,
    precision: float | None = None,
    half_width: float | None = None,
    response: str | None = None,
    level: float = 0.95,
    initial: int = 10,
    max_replications: int = MAX_REPLICATIONS,
) -> Iterator[Snapshot]:
    """Fit the mean response over `region`, {parameter: (low, high)}; `parameters` stay fixed.

    Polynomials of rising degree are tried on a grid that is halved, down to `resolution` steps an
    axis; then local quadratics of falling bandwidth. One that passes its lack-of-fit test gets
    replications until its band is accurate everywhere. If none passes, each point does.
    """
    goal = Goal.of(precision, half_width, level, initial, max_replications)
    finest = _resolutions(region, resolution)
    fixed = dict(parameters or {})
    if both := fixed.keys() & region.keys():
        raise InputError(f"{', '.join(both)} cannot be both fixed and varied")
    name, index = chosen_response(explorer, response, fixed | _point(region, np.zeros(len(region))))

    def measure(grid: NDArray, sizes: list[int]) -> list[Row]:
        points = [fixed | _point(region, unit) for unit in grid]
        explorer.collect(points, sizes)
        return [
            goal.row(point, name, explorer.outputs(point, n)[index], edelman=True)
            for point, n in zip(points, sizes, strict=True)
        ]

    snapshot = partial(Snapshot, varied=tuple(region))
    shapes, steps, n = _shapes(finest), np.full(len(region), 2), goal.initial
    shape, rejected = next(shapes, None), None
    while shape:
        (degree, bandwidth), grid = shape, _grid(steps)
        spare = len(grid) - math.comb(degree + len(region), degree) if degree <= steps.min() else -1
        rows = measure(grid, [n] * len(grid))
        means, errors = _means_and_errors(rows)
        if not errors.any():
            break
        fit = Fit(region, degree, bandwidth, goal.level, grid, means, errors, n)
        testable = (steps == finest).all() if bandwidth else spare > 0
        if testable and fit.lack_of_fit < _TEST_SIZE:
            shape, rejected = next(shapes, None), fit
            continue
        if not testable or (spare < _SPARE_POINTS and not bandwidth):
            shown = fit if spare >= 0 and not bandwidth else None
            yield snapshot(rows, "Refining the grid.", fit=shown, rejected=rejected)
            steps, rejected = np.minimum(2 * steps, finest), None
            continue
        between = {1: 8, 2: 2}.get(len(region), 1)  # accuracy is checked between the points too
        band = fit(**_point(region, _grid(finest * between).T))
        if goal.met(band.estimate, band.high - band.estimate):
            yield snapshot(rows, f"Goal reached with a {fit}.", True, True, fit, rejected)
            return
        if n == goal.cap:
            yield snapshot(rows, f"{goal.shortfall(rows)} The fit is a {fit}.", True, False, fit)
            return
        yield snapshot(rows, f"A {fit} fits; sampling for accuracy.", fit=fit, rejected=rejected)
        n, rejected = goal.grown(n, 0.5), None

    grid = _grid(finest)
    sizes = [n] * len(grid)
    while True:
        rows = measure(grid, sizes)
        sizes = [row.n if row.precise else goal.grown(row.n, 0.2) for row in rows]
        if sizes == [row.n for row in rows]:
            reached = all(row.precise for row in rows)
            message = (
                "Goal reached point by point: no smooth fit passed."
                if reached
                else goal.shortfall(rows)
            )
            yield snapshot(rows, message, True, reached, None, rejected)
            return
        yield snapshot(rows, "No smooth fit passed; sampling point by point.", rejected=rejected)
        rejected = None


def _resolutions(region: Region, resolution: int | Mapping[str, int]) -> NDArray:
    if not region:
        raise InputError("the region needs at least one parameter, with its range")
    finest = []
    for name, (low, high) in region.items():
        number(f"the upper end of {name}", high, above=number(f"the lower end of {name}", low))
        steps = resolution.get(name) if isinstance(resolution, Mapping) else resolution
        finest.append(count(f"the resolution of {name}", steps, 4, 256))
        if finest[-1].bit_count() != 1:
            raise InputError(f"the resolution of {name} must be a power of 2, not {steps}")
    count("the number of grid points", math.prod(steps + 1 for steps in finest), 1, _MOST_POINTS)
    return np.array(finest)


def _shapes(finest: NDArray) -> Iterator[tuple[int, float | None]]:
    """Each (degree, bandwidth) that the finest grid can test, simplest first."""
    for degree in range(1, min(_HIGHEST_DEGREE, finest.min()) + 1):
        if math.comb(degree + len(finest), degree) + _SPARE_POINTS <= (finest + 1).prod():
            yield degree, None
    yield from (
        (2, steps / finest.min()) for steps in _BANDWIDTHS_IN_STEPS if steps <= finest.min()
    )


def _grid(steps: NDArray) -> NDArray:
    return np.array(list(product(*(np.arange(k + 1) / k for k in steps))))


def _point(region: Region, unit: NDArray) -> dict:
    """Rounded, so that a point shared by two regions is recognised and its data are reused."""
    places = {
        name: low + u * (high - low)
        for (name, (low, high)), u in zip(region.items(), unit, strict=True)
    }
    return places if unit.ndim > 1 else {name: float(f"{x:.14g}") for name, x in places.items()}


def _means_and_errors(rows: list[Row]) -> tuple[NDArray, NDArray]:
    """A point without variation gets the smallest error of the others, not an infinite weight."""
    errors = np.array([row.se for row in rows])
    floor = errors[errors > 0].min() if errors.any() else 0.0
    return np.array([row.estimate for row in rows]), np.maximum(errors, floor)
