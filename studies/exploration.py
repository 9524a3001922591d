"""The released import path of `simcover.exploration`."""

from ..exploration import (
    Explorer,
    Fit,
    ModelError,
    Snapshot,
    estimate,
    fit_response,
    select,
    select_kn,
)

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
