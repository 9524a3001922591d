"""How a run is cut into batches, given either their number or their size."""

from typing import NamedTuple

from numpy.typing import ArrayLike

from ..._runtime.checks import InputError, check_int
from .inputs import Floats, as_series
from .series import Series


class Default(int):
    """The default of `batches`. Its type tells it from the same number given by a caller."""


class Batches(NamedTuple):
    """Adjacent batches of equal size, which end where the run does."""

    number: int
    size: int
    dropped: int
    """How many values come before the first batch."""


class Batching(NamedTuple):
    """A caller's checked choice of `batches` or `batch_size`."""

    batches: int
    """The number of batches; with a `batch_size`, the minimum number."""
    batch_size: int | None
    min_length: int
    method: str
    """The method and the choice, as the subject of an error message."""

    @classmethod
    def of(
        cls,
        batches: int,
        batch_size: int | None,
        method: str,
        *,
        min_batches: int = 2,
        min_size: int = 1,
        names_number: bool = True,
    ) -> "Batching":
        """Check the choice. `names_number` says whether errors give the number of `batches`."""
        if batch_size is None:
            batches = check_int("batches", batches, min_batches)
            subject = f"{method} with {batches} batches" if names_number else method
            return cls(batches, None, batches * min_size, subject)
        if not isinstance(batches, Default):
            raise InputError(f"{method} takes batches or batch_size, not both")
        return cls.of_size(batch_size, method, min_batches=min_batches, min_size=min_size)

    @classmethod
    def of_size(
        cls, batch_size: int, method: str, *, min_batches: int = 2, min_size: int = 1
    ) -> "Batching":
        """Check a `batch_size`."""
        size = check_int("batch_size", batch_size, min_size)
        subject = f"{method} with {min_batches} or more batches of size {size}"
        return cls(min_batches, size, min_batches * size, subject)

    def cut(self, n: int) -> Batches:
        """The batches of a run of n values."""
        size = self.batch_size or n // self.batches
        number = n // size if self.batch_size else self.batches
        return Batches(number, size, n - number * size)

    def series(self, x: ArrayLike) -> tuple[Series, Batches]:
        """The checked series, and their batches."""
        series = Series.of(x, minimum=self.min_length, method=self.method)
        return series, self.cut(series.n)

    def means(self, x: ArrayLike) -> tuple[Series, Batches, Floats]:
        """`series`, and the standardised batch means from the same pass over the data."""
        values = as_series(x)
        cut = self.cut(values.shape[-1])
        series, means = Series.batched(
            values, cut.number, cut.size, minimum=self.min_length, method=self.method
        )
        return series, cut, means
