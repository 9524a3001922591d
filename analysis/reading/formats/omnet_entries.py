"""The entries of an OMNeT++ result file."""

import re
from array import array
from dataclasses import dataclass, field

_TOKEN = re.compile(r'"((?:[^"\\]|\\.)*+)"|(\S+)')
_DESCRIPTIVE = {"version", "config", "param", "par", "bin", "file"}


@dataclass
class Run:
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
class Vector:
    name: str
    run: Run
    columns: str
    attributes: dict[str, str] = field(default_factory=dict)
    rows: array = field(default_factory=lambda: array("d"))
    """The line, the time and the value of each."""


class Results:
    """Takes in a file's entries, line by line."""

    def __init__(self) -> None:
        self.runs: list[Run] = []
        self.vectors: list[Vector] = []
        self._by_id: dict[str, Vector] = {}
        self._attributes: dict[str, str] = {}
        self._statistic = ""

    def add(self, number: int, line: str) -> None:
        if line[0].isdigit():
            self._add_row(number, *line.split())
            return
        kind, *words = (quoted or bare for quoted, bare in _TOKEN.findall(line))
        if kind == "run":
            self.runs.append(Run(words[0]))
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
        vector = Vector(f"{module}.{name}", self.runs[-1], "TV" if columns == "1" else columns)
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
