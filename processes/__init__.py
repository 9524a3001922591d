"""Models with a known truth, and their random streams."""

from .base import Process
from .composite import Sum
from .custom import CustomProcess
from .gaussian import AR1, MA1, Normal
from .inventory import Inventory
from .markov import TwoStateChain
from .mg1 import MG1
from .mm1 import MM1
from .network import ClosedNetwork
from .reliability import Reliability
from .skewed import ExponentialAR1, LognormalAR1
from .step import Step
from .systems import CorrelatedSystems
from .transient import WithTransient

__all__ = [
    "AR1",
    "MA1",
    "MG1",
    "MM1",
    "ClosedNetwork",
    "CorrelatedSystems",
    "CustomProcess",
    "ExponentialAR1",
    "Inventory",
    "LognormalAR1",
    "Normal",
    "Process",
    "Reliability",
    "Step",
    "Sum",
    "TwoStateChain",
    "WithTransient",
]
