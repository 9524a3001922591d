"""Random variates from raw bits, without branches or the platform's math library.

They work on eight lanes or on one scalar, and give the same numbers on every processor.
"""

import math

import numpy as np

from .._runtime.jit import inline
from .._runtime.simd import Lanes, absolute, as_bits, as_float, fma, sqrt, where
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

# Beyond this many standard deviations the normal tail is below 1e-299, and soon underflows.
MAX_NORMAL = 37.0
# For a >= 0, f = (a + 4) exp(a²/2) (1 - Φ(a)) is a smooth function of t = (a - 4) / (a + 4).
# These are the coefficients, highest first, of its interpolant at 19 Chebyshev points:
#     Chebyshev.interpolate(f, 18, domain=[-1, 33 / 41]).convert(kind=Polynomial).coef[::-1]
# in numpy.polynomial, with f = (a + 4) scipy.special.erfcx(a / √2) / 2. The domain is a from 0 to
# MAX_NORMAL, and the relative error is below 1e-14. They are written out because erfcx may round
# differently on another platform.
_TAIL_CENTRE = 4.0
_SCALED_TAIL = (
    -4.1596355744686083e-08, -1.0837930511504013e-07, 2.2454676362571615e-07,
    9.591399205583163e-07, -6.00530708652113e-07, -5.874934288465351e-06,
    7.054221785772051e-07, 3.512520758980921e-05, -1.9053403541866247e-06,
    -0.00023108986513320907, 0.0001333437652121118, 0.0016308176845561376,
    -0.0034796922938452055, -0.007540188903493211, 0.06039657488496461,
    -0.18652185796194892, 0.38713740074242053, -0.6078966419718704,
    0.7552851304157503,
)  # fmt: skip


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
def normal_tail(z: Lanes) -> Lanes:
    """1 - Φ(z), with a relative error below 1e-12. It is constant beyond ±MAX_NORMAL."""
    a = absolute(z)
    a = where(a < MAX_NORMAL, a, MAX_NORMAL)
    reciprocal = 1.0 / (a + _TAIL_CENTRE)
    scaled = _polynomial(_SCALED_TAIL, (a - _TAIL_CENTRE) * reciprocal)
    smaller_tail = scaled * reciprocal * exp(-0.5 * a * a)
    return where(z > 0.0, smaller_tail, 1.0 - smaller_tail)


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
