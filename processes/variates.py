"""Random variates from raw bits, without branches or the platform's math library.

They work on eight lanes or on one scalar, and give the same numbers on every processor.
"""

import math

import numpy as np

from .._runtime.jit import inline
from .._runtime.simd import Lanes, as_bits, as_float, fma, sqrt, where
from .streams import State, next_bits

_ONE = np.float64(1).view(np.uint64)
_ROOT_HALF = np.float64(math.sqrt(0.5)).view(np.uint64)
_TWO_TO_52 = np.float64(2**52).view(np.uint64)
_MANTISSA = np.uint64(2**52 - 1)
_LOG_2 = math.log(2)

# Taylor coefficients, highest first, cut where the next term is below rounding error.
_TWICE_ATANH = tuple(2 / (2 * i + 1) for i in range(9, -1, -1))
_EXP = tuple(1 / math.factorial(i) for i in range(13, -1, -1))
_SINE = tuple((-1) ** i / math.factorial(2 * i + 1) for i in range(7, -1, -1))
_COSINE = tuple((-1) ** i / math.factorial(2 * i) for i in range(8, -1, -1))


@inline
def _polynomial(coefficients: tuple[float, ...], x: Lanes) -> Lanes:
    value = fma(coefficients[0], x, coefficients[1])
    for i in range(2, len(coefficients)):
        value = fma(value, x, coefficients[i])
    return value


@inline
def log(x: Lanes) -> Lanes:
    """Natural logarithm of a positive normal float: x = 2^k m, log m = 2 atanh((m-1)/(m+1))."""
    shifted = as_bits(x) + (_ONE - _ROOT_HALF)
    # AVX2 cannot convert 64-bit integers to floats, so k is read out of a mantissa.
    k = as_float((shifted >> np.uint64(52)) | _TWO_TO_52) - (2.0**52 + 1023)
    m = as_float((shifted & _MANTISSA) + _ROOT_HALF)
    s = (m - 1.0) / (m + 1.0)
    return fma(k, _LOG_2, s * _polynomial(_TWICE_ATANH, s * s))


@inline
def exp(x: Lanes) -> Lanes:
    """For |x| < 700: x = k log 2 + r, and adding 1.5 * 2^52 rounds k into a mantissa."""
    rounded = fma(x, 1 / _LOG_2, 1.5 * 2.0**52)
    r = fma(rounded - 1.5 * 2.0**52, -_LOG_2, x)
    return as_float(as_bits(_polynomial(_EXP, r)) + (as_bits(rounded) << np.uint64(52)))


@inline
def _unit(bits: Lanes) -> Lanes:
    return as_float((bits >> np.uint64(12)) | _ONE) - (1 - 2.0**-53)


@inline
def uniform(state: State) -> tuple[State, Lanes]:
    """The midpoint of one of 2^52 equal cells: never 0 or 1."""
    state, bits = next_bits(state)
    return state, _unit(bits)


@inline
def exponential(state: State) -> tuple[State, Lanes]:
    state, u = uniform(state)
    return state, 0.0 - log(u)


@inline
def normal_pair(state: State) -> tuple[State, Lanes, Lanes]:
    """Box-Muller on a quarter circle; two spare bits choose which quarter."""
    state, u = uniform(state)
    state, bits = next_bits(state)
    radius = sqrt(-2.0 * log(u))
    angle = (_unit(bits) - 0.5) * (math.pi / 2)
    square = angle * angle
    across = radius * angle * _polynomial(_SINE, square)
    along = as_float(as_bits(radius * _polynomial(_COSINE, square)) ^ (bits << np.uint64(63)))
    swap = (bits & np.uint64(2)) == np.uint64(0)
    return state, where(swap, along, across), where(swap, across, along)
