"""OMNeT++ result files: a .sca has each run's scalars, a .vec its series."""

import re

import numpy as np
import pandas as pd

from ...._runtime.checks import InputError
from .. import limits
from ..cells import distinct_names, table_of_values
from ..source import Source
from .omnet_entries import Results, Run

NAME = "OMNeT++"
SCALARS = "OMNeT++ scalars"
_START = re.compile(r"(?:\s*+#.*+\n)*+\s*+(?:version \d+\s*\n\s*run |run \S+\s*\n\s*attr )")
_WEIGHTS = {"sample-hold": "time", "none": "rows"}


def recognises(source: Source) -> bool:
    return bool(_START.match(source.opening))


def _results(source: Source) -> Results:
    results = Results()
    lines = source.utf8().decode().split("\n")
    outcome = "kept"
    for number, line in enumerate(map(str.strip, lines), 1):
        try:
            if line and not line.startswith("#"):
                results.add(number, line)
        except (ValueError, LookupError, TypeError):
            if number == len(lines):
                outcome = "left out"
                break
            raise InputError(
                f"line {number}: {line[:60]!r} is no valid entry of an OMNeT++ result file"
            ) from None
    if lines[-1].strip():  # OMNeT++ ends every line
        source.hints.warnings.append(
            f"the last line, line {len(lines)}, may be cut off and was {outcome}"
        )
    return results


def parse(source: Source) -> pd.DataFrame:
    results = _results(source)
    if any(vector.rows for vector in results.vectors):
        return _vectors(results, source)
    if not any(run.scalars for run in results.runs):
        raise InputError("it is an OMNeT++ result file with no scalars and no rows of a vector")
    return _scalars(results.runs, source)


def _scalars(runs: list[Run], source: Source) -> pd.DataFrame:
    settings = list(dict.fromkeys(name for run in runs for name in run.settings()))
    scalars = list(dict.fromkeys(name for run in runs for name in run.scalars))
    limits.check_shape(len(runs), len(settings) + len(scalars))
    numbers = [run.attributes.get("repetition", str(at)) for at, run in enumerate(runs)]
    columns = [
        np.array(numbers, dtype=object),
        np.array([run.name for run in runs], dtype=object),
        *(np.array([run.settings().get(name) for run in runs], dtype=object) for name in settings),
        *(np.array([run.scalars.get(name, np.nan) for run in runs]) for name in scalars),
    ]
    names = distinct_names(["replication", "run", *settings, *scalars])
    hints = source.hints
    hints.format = SCALARS
    hints.rows = "replications"
    hints.run = "replication"
    hints.systems = names[2 : 2 + len(settings)]
    hints.settings = ["run"]
    hints.notes.append("Of a statistic or histogram in a .sca file, only the mean is read.")
    index = pd.RangeIndex(1, len(runs) + 1, name="record")
    return table_of_values(dict(zip(names, columns, strict=True)), index, ".", hints)


def _vectors(results: Results, source: Source) -> pd.DataFrame:
    hints = source.hints
    filled = [vector for vector in results.vectors if vector.rows]
    if len(results.runs) > 1 or any(run.scalars for run in results.runs):
        raise InputError("it holds OMNeT++ vectors beside other results; give a file for each run")
    names = distinct_names(vector.name for vector in filled)
    rows = np.concatenate([np.frombuffer(vector.rows) for vector in filled]).reshape(-1, 3)
    index = pd.Index(rows[:, 0].astype(int), name="line")
    labels = np.repeat(np.array(names, dtype=object), [len(vector.rows) // 3 for vector in filled])
    hints.rows = "series"
    hints.measure = "name"
    hints.clock = "time"
    for name, vector in zip(names, filled, strict=True):
        if weight := _WEIGHTS.get(vector.attributes.get("interpolationmode", "")):
            hints.weights[name] = weight
    columns = {"name": pd.Series(labels, index, object), "time": rows[:, 1], "value": rows[:, 2]}
    return pd.DataFrame(columns, index=index)
