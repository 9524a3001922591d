"""The formats that are recognised by their content. To add one, write a module and list it here."""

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
        """Whether the file has this format, judged from `source.start` or `source.opening`."""
        ...

    def parse(self, source: Source) -> pd.DataFrame:
        """Read the table, and record its metadata and any omissions in `source.hints`."""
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
