"""Write a suite's paths to files, for methods in other languages."""

from contextlib import ExitStack
from pathlib import Path

import pandas as pd

from ..._runtime import storage
from ..._runtime.checks import InputError, check_choice, check_int
from ...estimators.core.inputs import Floats
from ...processes.streams import Streams
from .benchmark import replications_for
from .running.tasks import require_disk
from .scenario import Scenario
from .scoring.result_tables import as_csv
from .suites import SuiteLike, as_suite

FORMATS = "binary", "csv"
_SUFFIXES = {"binary": "f64", "csv": "csv"}
_BYTES_PER_VALUE = {"binary": 8, "csv": 20}


def export_paths(
    folder: str | Path,
    *,
    suite: SuiteLike = "steady-state",
    replications: int | None = None,
    seed: int = 1,
    format: str = "binary",
) -> Path:
    """Write the paths that a benchmark would give to a plug-in. `from_table` scores the answers.

    Parameters
    ----------
    folder : path
        A new or empty folder.
    suite, replications, seed : optional
        As for `simcover.benchmark`.
    format : {"binary", "csv"}, optional
        Little-endian 64-bit floats, replication after replication from number 0; or a line for
        each replication, which begins with its number.

    Returns
    -------
    Path
        The index, scenarios.csv. Its columns are ``scenario``, ``seed``, ``replications``,
        ``size`` (values in a replication), ``lengths`` (of the runs among them), ``p`` (of a
        quantile), and the files ``values``, ``times`` and ``denominators``.

    Examples
    --------
    >>> import tempfile
    >>> import numpy as np
    >>> from simcover.processes import Normal
    >>> from simcover.studies.benchmarking import Scenario, export_paths
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     index = export_paths(folder, suite=Scenario(Normal(), 20), replications=5)
    ...     np.fromfile(index.with_name("001-values.f64"), "<f8").reshape(5, -1).shape
    (5, 20)
    """
    folder = Path(folder)
    scenarios = as_suite(suite).scenarios
    size = replications_for(replications, None)
    seed = check_int("seed", seed, 0)
    check_choice("format", format, FORMATS)
    if any(scenario.precision or scenario.delta for scenario in scenarios):
        raise InputError(
            "a sequential or selection procedure chooses its own paths, so they cannot be exported"
        )
    values = size * sum(scenario.size * len(_columns(scenario)) for scenario in scenarios)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} is in use; export to a new or empty folder")
    require_disk(folder, values * _BYTES_PER_VALUE[format], "paths", "replications")
    rows = []
    for number, scenario in enumerate(scenarios, 1):
        names = {name: f"{number:03}-{name}.{_SUFFIXES[format]}" for name in _columns(scenario)}
        streams = Streams.of(size, seed, scenario.name)
        _write(scenario, streams, {name: folder / file for name, file in names.items()}, format)
        keys = {"scenario": scenario.name, "seed": seed, "replications": size}
        lengths = " ".join(map(str, scenario.lengths))
        design = {"size": scenario.size, "lengths": lengths, "p": scenario.quantile}
        rows.append(keys | design | dict.fromkeys(["values", "times", "denominators"]) | names)
    # The index goes last, so that an interrupted export cannot pass for a whole one.
    storage.write_atomically(folder / "scenarios.csv", as_csv(pd.DataFrame(rows)))
    return folder / "scenarios.csv"


def _columns(scenario: Scenario) -> list[str]:
    if scenario.timed:
        return ["values", "times"]
    return ["values", "denominators"] if scenario.process.paired else ["values"]


def _write(scenario: Scenario, streams: Streams, files: dict[str, Path], format: str) -> None:
    with ExitStack() as stack:
        opened = {name: stack.enter_context(file.open("wb")) for name, file in files.items()}
        for block in streams.blocks(scenario.size):
            runs = scenario.estimand.transformed(scenario.draw(block))
            for name, file in opened.items():
                file.write(_encoded(getattr(runs, name), block, format))


def _encoded(rows: Floats, block: Streams, format: str) -> bytes:
    if format == "binary":
        return rows.astype("<f8").tobytes()
    numbered = zip(block.replications.tolist(), rows.tolist(), strict=True)
    return "".join(",".join(map(repr, [number, *row])) + "\n" for number, row in numbered).encode()
