"""The formats that are told by their content. To add one, write a module and list it here."""

from typing import Protocol

import pandas as pd

from ..source import Source
from . import (
    array,
    grace,
    jaamsim,
    json_tables,
    lammps,
    netlogo,
    omnet,
    parquet,
    plumed,
    simmer,
    stan,
    workbook,
)


class Format(Protocol):
    @property
    def NAME(self) -> str: ...

    def recognises(self, source: Source) -> bool:
        """From `source.start` or `source.opening` alone."""
        ...

    def parse(self, source: Source) -> pd.DataFrame:
        """The table. What else the file says, and what is left out, goes into `source.hints`."""
        ...


FORMATS: tuple[Format, ...] = (
    workbook,
    array,
    parquet,
    json_tables,
    netlogo,
    omnet,
    plumed,
    lammps,
    grace,
    stan,
    jaamsim,
    simmer,
)
