"""Models with a known truth, and their random streams."""

from .base import Process
from .composite import Sum
from .custom import CustomProcess
from .gaussian import AR1, MA1, Normal
from .inventory import Inventory
from .markov import TwoStateChain
from .metropolis import Metropolis
from .mg1 import MG1
from .mm1 import MM1
from .network import ClosedNetwork
from .oscillating import DampedOscillator, WithCycle
from .pairs import Pairs
from .reliability import Reliability
from .skewed import ExponentialAR1, LognormalAR1
from .step import Step
from .systems import CorrelatedSystems, Systems
from .tandem import Tandem
from .transformed import Indicator, WithMarginal
from .transient import ShapedTransient, WithTransient

__all__ = [
    "AR1",
    "MA1",
    "MG1",
    "MM1",
    "ClosedNetwork",
    "CorrelatedSystems",
    "CustomProcess",
    "DampedOscillator",
    "ExponentialAR1",
    "Indicator",
    "Inventory",
    "LognormalAR1",
    "Metropolis",
    "Normal",
    "Pairs",
    "Process",
    "Reliability",
    "ShapedTransient",
    "Step",
    "Sum",
    "Systems",
    "Tandem",
    "TwoStateChain",
    "WithCycle",
    "WithMarginal",
    "WithTransient",
]
