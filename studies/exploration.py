"""The released import path of `simcover.exploration`."""

from ..exploration import *  # noqa: F403
from ..exploration import __all__ as __all__
