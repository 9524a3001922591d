"""A user's own model, with the true values that the user supplies."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import InputError, check_float
from .._runtime.interrupts import reraise_if_interrupt
from .base import ColumnProcess, Columns
from .streams import Streams

_TruthLookup = Mapping[float, float] | Callable[[float], float]


class CustomProcess(ColumnProcess):
    """Your own model, with at least one true value.

    Parameters
    ----------
    function : callable
        ``function(rng, n)`` returns one path of n values. With `timed` it returns
        ``(values, times)``, and with `ratio` ``(numerators, denominators)``, n of each.
    mean : float, optional
        The steady-state mean; with `timed`, the time average.
    variance_parameter : float, optional
        σ², the limit of n times the variance of the average of n values.
    quantiles : mapping or callable, optional
        It maps p to the p-quantile.
    shares_above : mapping or callable, optional
        It maps a threshold to the proportion of values, or of time, strictly above it.
    ratio : float, optional
        The long-run ratio of the numerators' total to the denominators'.
    timed : bool, optional
        The model gives a state log: each value holds from its time until the next.

    Examples
    --------
    >>> from simcover.processes import CustomProcess
    >>> uniform = CustomProcess(lambda rng, n: rng.random(n), mean=0.5, quantiles={0.9: 0.9})
    >>> uniform.sample(3, 100, seed=1).shape
    (3, 100)
    """

    def __init__(
        self,
        function: Callable[[np.random.Generator, int], Any],
        *,
        mean: float | None = None,
        variance_parameter: float | None = None,
        quantiles: _TruthLookup | None = None,
        shares_above: _TruthLookup | None = None,
        ratio: float | None = None,
        timed: bool = False,
    ) -> None:
        if not callable(function):
            raise InputError(f"function must be callable as function(rng, n), not {function!r}")
        if all(truth is None for truth in (mean, quantiles, shares_above, ratio)):
            raise InputError("a process needs a truth: give mean, quantiles, shares_above or ratio")
        if timed and ratio is not None:
            raise InputError("a process gives a state log (timed) or pairs (ratio), not both")
        if variance_parameter is not None:
            variance_parameter = check_float("variance_parameter", variance_parameter, above=0)
        self._function = function
        self._mean = None if mean is None else check_float("mean", mean)
        self._variance_parameter = variance_parameter
        self._quantiles = _checked_known("quantiles", quantiles)
        self._shares_above = _checked_known("shares_above", shares_above)
        self._ratio = None if ratio is None else check_float("ratio", ratio)
        self._timed = bool(timed)

    def __repr__(self) -> str:
        name = getattr(self._function, "__name__", "model")
        if self._mean is None:
            return f"CustomProcess({name})"
        return f"CustomProcess({name}, mean={self._mean})"

    @property
    def mean(self) -> float:
        if self._mean is None:
            raise InputError(f"the mean of {self!r} is not known; give it as mean=")
        return self._mean

    @property
    def variance_parameter(self) -> float:
        return self._variance_parameter or super().variance_parameter

    @property
    def ratio(self) -> float:
        return super().ratio if self._ratio is None else self._ratio

    @property
    def timed(self) -> bool:
        return self._timed

    @property
    def paired(self) -> bool:
        return self._ratio is not None

    def _quantile(self, p: float) -> float:
        return self._look_up("quantiles", self._quantiles, p)

    def _share_above(self, threshold: float) -> float:
        proportion = self._look_up("shares_above", self._shares_above, threshold)
        if not 0 <= proportion <= 1:
            raise InputError(f"a proportion must lie between 0 and 1, not {proportion:g}")
        return proportion

    def _look_up(self, name: str, known: _TruthLookup, key: float) -> float:
        if callable(known):
            return check_float(f"{name}({key:g})", known(key))
        if key not in known:
            raise InputError(f"{self!r} lacks a truth: give it as {name}={{{key!r}: ...}}")
        return check_float(f"{name}[{key:g}]", known[key])

    def _columns(self, streams: Streams, n: int) -> Columns:
        two_columns = self.timed or self.paired
        shape = (2, n) if two_columns else (n,)
        out = np.empty((len(streams), *shape))
        for row, rng in enumerate(streams.generators()):
            place = f"{self!r}, in replication {streams.replications[row]},"
            out[row] = self._checked_path(rng, shape, place)
        if not two_columns:
            return Columns(out)
        values, beside = np.ascontiguousarray(out.swapaxes(0, 1))
        return Columns(values, times=beside) if self.timed else Columns(values, denominators=beside)

    def _checked_path(
        self, rng: np.random.Generator, shape: tuple[int, ...], place: str
    ) -> NDArray[np.float64]:
        n = shape[-1]
        try:
            path = np.asarray(self._function(rng, n), dtype=float)
        except Exception as error:
            reraise_if_interrupt(error)
            raise InputError(f"{place} raised {type(error).__name__}: {error}") from error
        if path.shape != shape:
            wanted = f"{n} values" if len(shape) == 1 else f"two arrays of {n} values"
            raise InputError(f"{place} returned shape {path.shape} when asked for {wanted}")
        if not np.isfinite(path).all():
            position = np.argmin(np.isfinite(path))
            raise InputError(f"{place} returned {path.flat[position]} at position {position % n}")
        if self.timed and (np.diff(path[1]) < 0).any():
            raise InputError(f"{place} returned times that fall; it must return (values, times)")
        return path


def _checked_known(name: str, known: _TruthLookup | None) -> _TruthLookup:
    if known is None:
        return {}
    if not (callable(known) or isinstance(known, Mapping)):
        raise InputError(f"{name} must be a mapping or a function, not {known!r}")
    return known
