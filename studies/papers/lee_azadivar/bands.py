"""Where a study of 200 runs puts a batch-means cell: with sound numbers, and on a short cycle."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..cells import Cells
from .experiments import RUNS, SETTINGS, grid_key
from .short_cycles import band_key, printed_figures


class Band(NamedTuple):
    """The mean and two standard deviations to either side, in each of `SETTINGS`."""

    centre: NDArray
    reach: NDArray

    def holds(self, statistic: str) -> int:
        """How many of the printed values are inside."""
        return int((np.abs(printed_figures()[statistic] - self.centre) <= self.reach).sum())


def short_cycle_band(cells: Cells, statistic: str) -> Band:
    found = [cells[band_key(statistic, *setting)] for setting in SETTINGS]
    return Band(np.array([c.value for c in found]), 2 * np.array([c.sd for c in found]))


def sound_band(cells: Cells, statistic: str) -> Band:
    """Its width allows for the error of our own mean too."""
    measured = statistic.removeprefix("log_")
    found = [cells[grid_key(measured, *setting, "bm")] for setting in SETTINGS]
    centre = np.array([cell.value for cell in found])
    sd = np.array([math.hypot(cell.se, cell.sd / math.sqrt(RUNS)) for cell in found])
    if measured == statistic:
        return Band(centre, 2 * sd)
    return Band(np.log(centre), 2 * sd / centre)
