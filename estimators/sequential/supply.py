"""Where a sequential or two-stage procedure gets its observations."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._runtime.checks import MAX_RUN_LENGTH, InputError, check_int
from ..core.inputs import Floats, as_series, read_only, require_finite, require_length

Source = ArrayLike | Iterator[Any] | Callable[[np.random.Generator], Any]
"""Recorded observations (along the last axis), an iterator, or `model(rng)` for the next one."""

DEFAULT_CAP = 1_000_000


class Supply:
    """Observations on demand, up to `limit`. A model is never run more often than is asked."""

    def __init__(
        self,
        source: Source,
        *,
        minimum: int,
        method: str,
        max_samples: int | None,
        seed: int | None,
        systems: bool = False,
    ) -> None:
        """With `systems`, an observation is one number for each system."""
        cap = None
        if max_samples is not None:
            cap = check_int("max_samples", max_samples, minimum, MAX_RUN_LENGTH)
        self._systems = systems
        self._drawn = 0
        self._model: Callable[[], Any] | None = None
        if isinstance(source, Iterator):
            self._model = source.__next__
        elif callable(source):
            rng = np.random.default_rng(None if seed is None else check_int("seed", seed, 0))
            self._model = lambda: source(rng)
        else:
            self._values = as_series(source)[..., :cap]
            require_finite(self._values)
            cap = self._drawn = self._values.shape[-1]
        self.limit = cap or max(minimum, DEFAULT_CAP)
        if self._model:
            self._values = np.empty(0)
        require_length(self.take(minimum), minimum, method)
        if systems and self._values.shape[-2:-1] < (2,):
            raise InputError(f"{method} needs two or more systems, each observed equally often")

    @property
    def is_live(self) -> bool:
        return self._model is not None

    def take(self, n: int) -> Floats:
        """The first n observations, or as many as there are."""
        while self._model and self._drawn < min(n, self.limit):
            try:
                self._record(self._model())
            except StopIteration:
                self.limit = self._drawn
        return read_only(self._values[..., : min(n, self._drawn)])

    def _record(self, output: Any) -> None:
        value = np.asarray(output)
        place = f"observation {self._drawn} of the model (counted from 0)"
        shape_differs = self._drawn > 0 and value.shape != self._values.shape[:-1]
        axes = 1 if self._systems else 0
        if value.dtype.kind not in "biuf" or value.ndim != axes or shape_differs:
            wanted = "one number for each system" if self._systems else "one number"
            raise InputError(f"{place} must be {wanted}, not {output!r}")
        if not np.isfinite(value).all():
            raise InputError(f"{place} is {output!r}")
        if self._drawn == self._values.shape[-1]:
            grown = np.empty((*value.shape, 2 * self._drawn + 16))
            grown[..., : self._drawn] = self._values
            self._values = grown
        self._values[..., self._drawn] = value
        self._drawn += 1
