"""The search behind MSER."""

import math

import numpy as np
from numpy.typing import NDArray

from ..._runtime.jit import inline, kernel
from ..._runtime.simd import fma
from ..core.inputs import Floats
from ..core.kernels import dot, frame_of, shifted_sum


@kernel
def least_error_cuts(values: Floats, size: int) -> tuple[NDArray[np.int64], bool]:
    """How many batches of `size` values to delete from each row, and whether sums were finite."""
    n = values.shape[1]
    cuts = np.zeros(len(values), np.int64)
    sums = np.empty(n // size)
    finite = True
    zero = np.intp(0)  # a literal 0 would make numba compile each helper a second time
    for row in range(len(values)):
        # Standardise by the second half, so that an extreme early value costs the rest no digits.
        inverse, anchor, offset, constant = frame_of(values[row], n // 2, n - n // 2)
        if constant:
            inverse, anchor, offset, _ = frame_of(values[row], zero, n)
        if size == 5:  # a constant size is unrolled, and twice as fast
            _batch_sums(values[row], inverse, anchor, 5, sums)
        else:
            _batch_sums(values[row], inverse, anchor, size, sums)
        finite &= math.isfinite(offset + shifted_sum(sums, zero, len(sums), 1.0, 0.0))
        cuts[row] = _best_cut(sums)
    return cuts, finite


@inline
def _batch_sums(x: Floats, inverse: float, anchor: float, size: int, sums: Floats) -> None:
    for batch in range(len(sums)):
        value = 0.0
        for i in range(size):
            value += fma(x[np.uint64(batch * size + i)], inverse, -anchor)
        sums[batch] = value


@inline
def _best_cut(sums: Floats) -> int:
    """Find MSER's cut. The search goes back from the middle, so a tie gives the earlier cut."""
    batches = len(sums)
    late = batches // 2 + 1
    total = shifted_sum(sums, late, batches - late, 1.0, 0.0)
    squares = dot(sums, late, sums, late, batches - late)
    min_error = math.inf
    best = 0
    for batch in range(late - 1, -1, -1):
        value = sums[np.uint64(batch)]
        total += value
        squares += value * value
        kept = float(batches - batch)
        error = max(squares * kept - total * total, 0.0) / (kept * kept * kept)
        if error <= min_error + 1e-24 and squares < math.inf:
            min_error = error
            best = batch
    return best
