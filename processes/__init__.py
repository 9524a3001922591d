"""Models with a known truth, and their random streams."""

from .base import Process
from .gaussian import AR1, MA1, Normal
from .mm1 import MM1
from .step import Step
from .transient import WithTransient

__all__ = ["AR1", "MA1", "MM1", "Normal", "Process", "Step", "WithTransient"]
