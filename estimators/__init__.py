"""Data in, intervals out. Every function works along the last axis."""

from .classical import batch_means, batch_means_variance, t_interval
from .interval import Flag, Interval, IntervalWarning

__all__ = [
    "Flag",
    "Interval",
    "IntervalWarning",
    "batch_means",
    "batch_means_variance",
    "t_interval",
]
