"""OMNeT++ result files: a .sca has each run's scalars, a .vec its series."""

import re
from array import array
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ...._runtime.checks import InputError
from .. import limits
from ..cells import distinct_names, table_of_values
from ..hints import Hints
from ..source import Source

NAME = "OMNeT++"
_SCALARS = "OMNeT++ scalars"
_START = re.compile(r"(?:\s*+#.*+\n)*+\s*+(?:version \d+\s*\n\s*run |run \S+\s*\n\s*attr )")
_WEIGHTS = {"sample-hold": "time", "none": "rows"}
_TOKEN = re.compile(r'"((?:[^"\\]|\\.)*+)"|(\S+)')
_DESCRIPTIVE = {"version", "config", "param", "par", "bin", "file"}


@dataclass
class _RunEntry:
    name: str
    attributes: dict[str, str] = field(default_factory=dict)
    variables: dict[str, str] = field(default_factory=dict)
    scalars: dict[str, float] = field(default_factory=dict)

    def settings(self) -> dict[str, str]:
        """The iteration variables, which older versions only list in an attribute."""
        listed = re.findall(r"\$(\w+)=(.*?)(?=, \$|$)", self.attributes.get("iterationvars", ""))
        found = dict(listed) | self.variables
        found.pop("repetition", None)
        return {"config": self.attributes.get("configname", "General")} | found


@dataclass
class _VectorEntry:
    name: str
    run: _RunEntry
    columns: str
    attributes: dict[str, str] = field(default_factory=dict)
    rows: array = field(default_factory=lambda: array("d"))
    """The line number, time and value of each row, in one flat array."""


class _ResultFile:
    """The runs and vectors of a file, collected line by line."""

    def __init__(self) -> None:
        self.runs: list[_RunEntry] = []
        self.vectors: list[_VectorEntry] = []
        self._by_id: dict[str, _VectorEntry] = {}
        self._attributes: dict[str, str] = {}
        self._statistic = ""

    def add(self, number: int, line: str) -> None:
        if line[0].isdigit():
            self._add_row(number, *line.split())
            return
        kind, *words = (quoted or bare for quoted, bare in _TOKEN.findall(line))
        if kind == "run":
            self.runs.append(_RunEntry(words[0]))
            self._by_id = {}
            self._attributes = self.runs[-1].attributes
        elif kind == "attr":
            self._attributes[words[0]] = words[1]
        elif kind == "itervar":
            self.runs[-1].variables[words[0]] = words[1]
        elif kind == "vector":
            self._add_vector(*words)
        elif kind == "scalar":
            self._add_scalar(*words)
        elif kind == "statistic":
            self._statistic = f"{words[0]}.{words[1]}"
            self._attributes = {}
        elif kind == "field":
            if words[0] == "mean":
                self.runs[-1].scalars.setdefault(f"{self._statistic}:mean", float(words[1]))
        elif kind not in _DESCRIPTIVE:
            raise ValueError(kind)

    def _add_row(self, number: int, identifier: str, *cells: str) -> None:
        vector = self._by_id[identifier]
        row = dict(zip(vector.columns, cells, strict=True))
        vector.rows.extend((number, float(row["T"]), float(row["V"])))

    def _add_vector(self, identifier: str, module: str, name: str, columns: str = "TV") -> None:
        vector = _VectorEntry(
            f"{module}.{name}", self.runs[-1], "TV" if columns == "1" else columns
        )
        self.vectors.append(vector)
        self._by_id[identifier] = vector
        self._attributes = vector.attributes

    def _add_scalar(self, module: str, name: str, value: str) -> None:
        self._attributes = {}
        if module in (".", "_runattrs_"):  # copies of the iteration variables
            return
        scalars = self.runs[-1].scalars
        key = f"{module}.{name}"
        if key in scalars and not name.endswith(":mean"):
            key = f"{key} ({len(scalars) + 1})"
        scalars[key] = float(value)


def recognises(source: Source) -> bool:
    return bool(_START.match(source.opening))


def _results(source: Source) -> _ResultFile:
    results = _ResultFile()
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


def _scalars(runs: list[_RunEntry], source: Source) -> pd.DataFrame:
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
    hints.format = _SCALARS
    hints.rows = "replications"
    hints.run = "replication"
    hints.systems = names[2 : 2 + len(settings)]
    hints.settings = ["run"]
    hints.notes.append("Of a statistic or histogram in a .sca file, only the mean is read.")
    index = pd.RangeIndex(1, len(runs) + 1, name="record")
    return table_of_values(dict(zip(names, columns, strict=True)), index, ".", hints)


def _vectors(results: _ResultFile, source: Source) -> pd.DataFrame:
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


def joined_replications(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame | None:
    """Join .sca files into one table of replications. Return None for any other files."""
    each = [Hints.of(table) for table in tables.values()]
    if not each or any(hints.format != _SCALARS for hints in each):
        return None
    parts = [table.set_axis([name] * len(table)) for name, table in tables.items()]
    joined = pd.concat(parts).rename_axis("file")
    twice = joined["run"].duplicated(keep=False)
    if twice.any():
        raise InputError(f"{' and '.join(joined.index[twice][:2])} hold the same run")
    hints = Hints(format=each[0].format, rows="replications", run="replication")
    for name in "notes", "warnings", "systems", "settings":
        entries = (entry for own in each for entry in getattr(own, name))
        setattr(hints, name, list(dict.fromkeys(entries)))
    return hints.attach(joined)
