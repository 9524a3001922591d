"""Fit a response curve or surface to a resolution and an accuracy (MacNair and Welch, 4 and 5)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._runtime.arguments import argument
from .._runtime.checks import InputError
from .estimation import MAX_REPLICATIONS
from .explorer import Explorer
from .grids import EXTRA_DEGREES, Region, point_at, resolutions, shapes, unit_grid
from .intervals import longer_half_width
from .models import Point
from .smoothing import Fit
from .snapshot import MAX_GROWTH, Goal, Snapshot, SnapshotRow, chosen_response

_LACK_OF_FIT_SIGNIFICANCE = 0.05
_MODEL_BIAS = "The goal is for the mean of the model's output, including any warm-up bias."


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
    paper_rules: bool = False,
) -> Iterator[Snapshot]:
    """Fit the mean response over a region of the parameters.

    It tries polynomials of rising degree, and then local quadratics of falling bandwidth, on a
    grid that it refines up to `resolution` steps on each axis. The first fit that passes its
    lack-of-fit test is corrected for the lack of fit that the test cannot detect. It then gets
    replications until its confidence band meets the goal everywhere. If no fit passes, each grid
    point is sampled until its own interval meets the goal. The goal is not reached while the output
    at some point has not varied, since a rare event may be missing.

    Parameters
    ----------
    explorer : Explorer
        The model, and the data so far. It must not have common random numbers.
    region : mapping
        It maps each parameter that varies to its ``(low, high)``.
    parameters : mapping, optional
        The parameters that stay fixed.
    resolution : int or mapping, optional
        The most steps along each axis: a power of 2, from 4 to 256.
    precision : float, optional
        The half-width wanted, as a proportion of the estimate.
    half_width : float, optional
        The half-width wanted, in the response's units. With both goals, either suffices.
    response : str, optional
        The response to use, which must be given if the model has several.
    level : float, optional
        The confidence level of the band at each point.
    initial : int, optional
        The initial number of replications at each point; at least 6.
    max_replications : int, optional
        The largest number of replications at each point.
    paper_rules : bool, optional
        Use MacNair and Welch's own rules, as `reproduce` does. Their band ignores lack of fit.

    Yields
    ------
    Snapshot
        One for each stage; the last is `done`.

    Examples
    --------
    >>> from simcover.exploration import Explorer, fit_response
    >>> explorer = Explorer(lambda rng, x: 2 * x + rng.normal(0, 0.1), seed=1)
    >>> *_, last = fit_response(explorer, {"x": (0, 1)}, half_width=0.05)
    >>> round(float(last.fit(x=0.5).estimate), 1)
    1.0
    """
    goal = Goal.of(precision, half_width, level, initial, max_replications, paper_rules)
    if explorer.common_random_numbers:
        raise InputError(
            "a fit's test and band need independent errors at the points of its grid; "
            f"leave out {argument('common_random_numbers', True)}"
        )
    finest = resolutions(region, resolution)
    fixed = dict(parameters or {})
    if both := fixed.keys() & region.keys():
        raise InputError(f"{', '.join(both)} cannot be both fixed and varied")
    corner = fixed | point_at(region, np.zeros(len(region)))
    name, index = chosen_response(explorer, response, corner)
    search = _ResponseSearch(explorer, goal, region, fixed, finest, name, index, n=goal.initial)
    for snapshot in search.smooth():
        yield snapshot
        if snapshot.done:
            return
    yield from search.point_by_point()


@dataclass
class _ResponseSearch:
    explorer: Explorer
    goal: Goal
    region: Region
    fixed: dict
    finest: NDArray
    response: str
    response_index: int
    n: int
    """The replications that every point of the grid gets."""
    rejected: Fit | None = None
    """The last fit that failed its test. It is cleared once a snapshot has shown it."""
    larger_sizes: dict[tuple[float, ...], int] = field(default_factory=dict)
    """The sample sizes of the points that got extra replications because they had not varied."""

    def smooth(self) -> Iterator[Snapshot]:
        """Try each shape in turn. If none passes its test, no snapshot is `done`."""
        steps = np.full(len(self.region), 2)
        spare_degrees = 0 if self.goal.paper_rules else EXTRA_DEGREES
        for shape in shapes(self.finest, spare_degrees):
            while True:
                grid = unit_grid(steps)
                rows = self._measure(grid, [self.n] * len(grid))
                means, errors = _means_and_errors(rows)
                if not errors.any():
                    return
                fit = Fit(self.region, *shape, self.goal.level, grid, means, errors, self.n)
                residual_df = shape.residual_df(steps)
                if shape.bandwidth:
                    testable = fine_enough = (steps == self.finest).all()
                else:
                    testable = residual_df > 0
                    fine_enough = shape.suits(steps, spare_degrees)
                if testable and fit.lack_of_fit < _LACK_OF_FIT_SIGNIFICANCE:
                    self.rejected = fit
                    break
                if fine_enough:
                    yield self._sample_for_accuracy(fit, grid, rows)
                else:
                    shown = fit if residual_df >= 0 and not shape.bandwidth else None
                    yield self._snapshot(rows, "Refining the grid.", fit=shown)
                    steps = np.minimum(2 * steps, self.finest)

    def point_by_point(self) -> Iterator[Snapshot]:
        grid = unit_grid(self.finest)
        sizes = [self.n] * len(grid)
        while True:
            rows = self._measure(grid, sizes)
            sizes = [row.n if row.precise else self.goal.grown(row.n, 0.2) for row in rows]
            if sizes == [row.n for row in rows]:
                break
            yield self._snapshot(rows, "No smooth fit passed; sampling point by point.")
        if all(row.precise for row in rows):
            message = "Goal reached point by point: no smooth fit passed."
            yield self._snapshot(rows, message, done=True, reached=True)
        else:
            yield self._snapshot(rows, self.goal.shortfall(rows), done=True)

    def _sample_for_accuracy(self, fit: Fit, grid: NDArray, rows: list[SnapshotRow]) -> Snapshot:
        """Finish with a fit that has passed its test, or raise the sizes for the next stage."""
        if not self.goal.paper_rules:
            fit = replace(fit, _asymmetries=_asymmetries(rows), _corrected=True)
        accurate = self._accurate(fit)
        if not accurate and self.n < self.goal.cap:
            self.n = self.goal.grown(self.n, MAX_GROWTH)
            return self._snapshot(rows, f"Sampling for accuracy, with a {fit}.", fit=fit)
        constant = {
            tuple(unit): row.n for unit, row in zip(grid, rows, strict=True) if not row.has_varied
        }
        if accurate and not constant:
            message = f"Goal reached with a {fit}."
            return self._snapshot(rows, message, fit=fit, done=True, reached=True)
        if any(n < self.goal.cap for n in constant.values()):
            self.larger_sizes |= {unit: self.goal.grown(n, 1.0) for unit, n in constant.items()}
            return self._snapshot(
                rows, f"Sampling where nothing has varied, with a {fit}.", fit=fit
            )
        self.rejected = None
        return self._snapshot(
            rows, f"{self.goal.shortfall(rows)} The fit is a {fit}.", fit=fit, done=True
        )

    def _accurate(self, fit: Fit) -> bool:
        """Whether the band meets the goal at the grid points and, in 1 or 2 dimensions, between."""
        subdivisions = {1: 8, 2: 2}.get(len(self.region), 1)
        band = fit(**point_at(self.region, unit_grid(self.finest * subdivisions).T))
        return self.goal.met(band.estimate, longer_half_width(*band)).all()

    def _measure(self, grid: NDArray, sizes: list[int]) -> list[SnapshotRow]:
        points = [self.fixed | point_at(self.region, unit) for unit in grid]
        sizes = [
            max(n, self.larger_sizes.get(tuple(unit), 0))
            for unit, n in zip(grid, sizes, strict=True)
        ]
        self.explorer.collect(points, sizes)
        samples = [
            (point, self.response, self.explorer.outputs(point, n)[self.response_index])
            for point, n in zip(points, sizes, strict=True)
        ]
        return self.goal.rows(samples, edelman=True)

    def _snapshot(self, rows: list[SnapshotRow], message: str, **state: Any) -> Snapshot:
        notes = [_MODEL_BIAS] if state.get("done") else []
        snapshot = Snapshot(
            rows, message, rejected=self.rejected, varied=tuple(self.region), notes=notes, **state
        )
        self.rejected = None
        return snapshot


def _asymmetries(rows: list[SnapshotRow]) -> NDArray:
    above = np.array([row.high - row.estimate for row in rows])
    below = np.array([row.estimate - row.low for row in rows])
    shorter = np.minimum(above, below)
    return (above - below) / np.where(shorter > 0, shorter, np.inf)


def _means_and_errors(rows: list[SnapshotRow]) -> tuple[NDArray, NDArray]:
    """A point without variation gets the smallest error of the others, not an infinite weight."""
    errors = np.array([row.se for row in rows])
    floor = errors[errors > 0].min() if errors.any() else 0.0
    return np.array([row.estimate for row in rows]), np.maximum(errors, floor)
