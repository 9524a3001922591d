"""Kim and Nelson's fully sequential procedure, KN."""

import numpy as np
from numpy.typing import NDArray

from ..._runtime.jit import kernel
from ..core.inputs import Floats
from .sampling import Sampler, draw_one_each, first_stage


def kn(sample: Sampler, systems: int, delta: float, level: float, *, initial: int = 10) -> int:
    """Select the largest mean by KN, which draws one more value of each survivor at each stage.

    Parameters
    ----------
    sample : callable
        ``sample(i, m)`` returns an array of m more values of system i, counted from 0.
    systems : int
        The number of systems; at least 2.
    delta : float
        The indifference zone: the least difference in means that matters.
    level : float
        The probability of a correct selection.
    initial : int
        The size of each system's first stage.

    Returns
    -------
    int
        The index of the selected system.

    Notes
    -----
    With k systems, a first stage of m, and S² the first-stage variance of a pair's differences, a
    system is dropped when its mean of n trails another's by more than::

        max(0, δ / (2 n) (h² S² / δ² - n)),  h² = (m - 1) ((2 α / (k - 1))^(-2 / (m - 1)) - 1)

    For normal outputs, the selection is correct with probability at least `level` if the best
    leads by `delta`. Common random numbers are allowed, and make it stop sooner.

    References
    ----------
    Kim and Nelson (2001). Written from a second-hand statement of the procedure.

    Examples
    --------
    >>> import numpy as np
    >>> from simcover.estimators import kn
    >>> rng = np.random.default_rng(1)
    >>> means = [0, 1, 0.5]
    >>> kn(lambda i, m: rng.normal(means[i], size=m), 3, delta=0.5, level=0.95)
    1
    """
    first = first_stage(sample, systems, delta, level, initial)
    systems, n = first.shape
    screening = Screening(systems, delta, level)
    screening.end_first_stage(first, np.ones(systems, bool))
    screening.totals = first.sum(axis=1)
    while not screening.screen(n):
        screening.totals += draw_one_each(sample, screening.survivors)
        n += 1
    return screening.survivors[0]


class Screening:
    """The systems still in contention, and the triangular boundary of each pair."""

    def __init__(self, systems: int, delta: float, level: float) -> None:
        self.survivors = list(range(systems))
        self.totals = np.zeros(systems)
        """The sum of each survivor's values. The caller brings it up to date before `screen`."""
        self._delta = float(delta)
        self._alpha_per_pair = (1 - level) / (systems - 1)
        # The n at which two survivors' boundary closes; infinite during that pair's first stage.
        self._closing_sizes = np.full((systems, systems), np.inf)
        self._kept = np.empty(systems, bool)

    def end_first_stage(self, values: Floats, ready: NDArray[np.bool_]) -> None:
        """Fix the boundary of each pair that has none yet, if both of its systems are `ready`.

        Both arguments have a row for each survivor.
        """
        df = values.shape[1] - 1
        h_squared = df * ((2 * self._alpha_per_pair) ** (-2 / df) - 1)
        _fix_boundaries(values, ready, self._delta, h_squared, self._closing_sizes)

    def screen(self, n: int) -> bool:
        """Drop the survivors that trail too far after n values, and say whether that is the end."""
        count, closed = _screen(self.totals, n, self._delta, self._closing_sizes, self._kept)
        if count < len(self.survivors):
            kept = self._kept[: len(self.survivors)].nonzero()[0]
            self.survivors = [self.survivors[place] for place in kept.tolist()]
            self.totals = self.totals[kept]
            self._closing_sizes = self._closing_sizes.take(kept, axis=0).take(kept, axis=1)
        return count == 1 or closed


@kernel
def _fix_boundaries(
    values: Floats, ready: NDArray, delta: float, h_squared: float, closing_sizes: Floats
) -> None:
    systems, n = values.shape
    for i in range(systems):
        for j in range(i + 1):
            if closing_sizes[i, j] < np.inf or not (ready[i] and ready[j]):
                continue
            mean = squares = 0.0
            for t in range(n):
                mean += (values[i, t] - values[j, t]) / n
            for t in range(n):
                squares += ((values[i, t] - values[j, t] - mean) / delta) ** 2
            closing_sizes[i, j] = closing_sizes[j, i] = h_squared * squares / (n - 1)


@kernel
def _screen(
    totals: Floats, n: int, delta: float, closing_sizes: Floats, kept: NDArray
) -> tuple[int, bool]:
    """Mark the systems that are `kept`. Return their number, and whether every boundary closed."""
    slope = delta / (2 * n)
    count = 0
    closed = True
    for i in range(len(totals)):
        stays = True
        for j in range(len(totals)):
            allowance = max(0.0, slope * (closing_sizes[i, j] - n))
            stays &= totals[i] / n >= totals[j] / n - allowance
            closed &= allowance == 0
        kept[i] = stays
        count += stays
    return count, closed
