"""A quick look at a plug-in's manners before the study."""

import warnings
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..._runtime.checks import InputError
from ...processes.base import paths
from ...processes.streams import Streams
from .methods import Method, caller
from .suites import Scenario
from .trials import HIGH, LOW, Draws, read_result

_PATHS = 3


def probe(method: Method, scenario: Scenario, level: float) -> Iterator[str]:
    """Warnings: that the method is random, alters its input, or is not equivariant."""
    call, streams = caller(method, level, scenario.precision), Streams.of(_PATHS, 0, "probe")
    x = paths(
        scenario.process, streams, min(scenario.n, 2048) if scenario.precision else scenario.n
    )
    sequential, altered = method.kind == "sequential", False

    def ends(shift: float, scale: float) -> NDArray:
        nonlocal altered
        found = np.full((_PATHS, 2), np.nan)
        for row, path in enumerate(x):
            data, draws = shift + scale * path, Draws(scenario, streams[row : row + 1], path)
            block = method.vectorised and not sequential
            given = (
                (lambda k=1, draws=draws: scale * draws(k))
                if sequential
                else data[None]
                if block
                else data
            )
            try:
                with warnings.catch_warnings(action="ignore"):
                    fields = read_result(method.kind, call(given), (1,) if block else ())
            except (Exception, SystemExit):  # the study itself counts and reports failures
                continue
            found[row] = np.ravel(fields[LOW : HIGH + 1])
            altered |= not np.array_equal(data, shift + scale * path)
        return found / scale**2 if method.kind == "variance" else (found - shift) / scale

    plain, spread = ends(0, 1), float(x.std()) or 1.0

    def moves(other: NDArray) -> bool:
        size = np.abs(plain[:, 1:] if method.kind == "variance" else np.diff(plain))
        with np.errstate(invalid="ignore"):
            return bool((np.abs(other - plain) > 1e-4 * size + 1e-9 * spread).any())

    if moves(ends(0, 1)):
        yield (
            f"{method.name} gives different answers on the same data, so its scores cannot be "
            "replayed exactly"
        )
    else:
        # A relative goal depends on where zero is, so a sequential method is spared the shift.
        if not sequential and moves(ends(100 * spread, 1)):
            yield (
                f"{method.name} is not shift equivariant: adding a constant to the data changes "
                "its answer"
            )
        if moves(ends(0, 1 / 1024)) or moves(ends(0, 1024)):
            yield f"{method.name} is not scale equivariant: a change of units changes its answer"
    if altered:
        yield f"{method.name} alters its input; it was given a copy each time"


def require_fit(kind: str, scenario: Scenario) -> None:
    if (kind == "sequential") != (scenario.precision is not None):
        needs = "has no precision goal" if kind == "sequential" else "is for sequential procedures"
        raise InputError(
            f"the scenario {scenario.name} {needs}, but the estimator is of the {kind} kind"
        )
