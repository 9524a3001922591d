"""A stored benchmark, of any release, as a result again."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ..._runtime import storage
from ..._runtime.checks import InputError
from . import frames
from .result import BenchmarkResult
from .suites import SUITES, Suite, SuiteLike, as_suite

_NOT_SETTINGS = "format_version", "kind", "versions", "files", "levels", "warnings"


def load(folder: str | Path, *, suite: SuiteLike | None = None) -> BenchmarkResult:
    """Read a stored benchmark, to look at it or redraw it without running it again.

    Parameters
    ----------
    folder : path
        What `simcover.benchmark` wrote, in this release or an earlier one. It is only read.
    suite : Process, Scenario or list of Scenario, optional
        Your own suite, which a folder cannot store. Only ``replay`` and ``focus`` need it.

    Returns
    -------
    BenchmarkResult
        Numbers have the ten digits that were stored. Its ``absent`` names the tables that an
        earlier release did not store; without calibrated widths, the order is by score.

    Examples
    --------
    >>> import tempfile
    >>> import simcover
    >>> from simcover.processes import Normal
    >>> from simcover.studies.benchmarking import Scenario
    >>> with tempfile.TemporaryDirectory() as out:
    ...     _ = simcover.benchmark(suite=Scenario(Normal(), 20), replications=8, cores=1, out=out)
    ...     simcover.load(out).settings["replications"]
    8
    """
    folder = Path(folder)
    manifest = storage.read_manifest(folder)
    if manifest.get("kind") != "benchmark":
        raise InputError(f"{folder} holds no finished benchmark: its manifest.json does not say so")
    known = SUITES.get(manifest["suite"]) if suite is None else as_suite(suite)
    main, *others = [
        _at_level(folder, manifest, level, known)
        for level in manifest.get("levels", [manifest["level"]])
    ]
    return replace(main, warnings=manifest.get("warnings", []), _other_levels=others)


def _at_level(
    folder: Path, manifest: dict[str, Any], level: float, suite: Suite | None
) -> BenchmarkResult:
    prefix = "" if level == manifest["level"] else frames.folder_of(level)
    files = {name: prefix + frames.file_of(name) for name in frames.NAMES}
    stored = {
        name: _read(folder / file, manifest["files"][file])
        for name, file in files.items()
        if file in manifest["files"]
    }
    scores = stored["scores"]
    if suite and [one.name for one in suite.scenarios] != scores["scenario"].unique().tolist():
        raise InputError(f"the scenarios of that suite are not those stored in {folder}")
    settings = {key: value for key, value in manifest.items() if key not in _NOT_SETTINGS}
    settings.setdefault("computed_with", manifest["versions"])
    tables: dict[str, Any] = {name: frames.frame(name) for name in frames.NAMES} | stored
    absent = [name for name in frames.NAMES if name not in (*stored, "scenarios", "methods")]
    return BenchmarkResult(
        **tables, warnings=[], settings=settings | {"level": level}, _suite=suite, absent=absent
    )


def _read(file: Path, digest: str) -> pd.DataFrame:
    try:
        contents = file.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}") from None
    # Git may have changed the line endings.
    if digest not in (storage.digest(contents), storage.digest(contents.replace(b"\r\n", b"\n"))):
        raise InputError(f"{file} has been changed or damaged since the benchmark wrote it")
    header = contents.splitlines()[0].decode().split(",")
    converters = {name: frames.unguarded for name in header if name in frames.TEXT_COLUMNS}
    empty_numbers = {name: [""] for name in header if name not in converters}
    return pd.read_csv(file, converters=converters, keep_default_na=False, na_values=empty_numbers)
