"""Run a model until a statistical goal is met. Each procedure yields snapshots as it goes."""

from .estimation import estimate
from .explorer import Explorer
from .fitting import fit_response
from .kn import select_kn
from .models import ModelError
from .selection import select
from .smoothing import Fit
from .snapshot import Snapshot

__all__ = [
    "Explorer",
    "Fit",
    "ModelError",
    "Snapshot",
    "estimate",
    "fit_response",
    "select",
    "select_kn",
]
