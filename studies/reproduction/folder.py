"""The folder of results. A run replaces the papers that it was asked for, and no others."""

import io
import json
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..._runtime import storage
from ..._runtime.checks import InputError
from . import report, wording
from .plan import FOLDER_NAME, SIZES, Plan, in_order
from .released import released_summary
from .summary import READERS_TABLE, Summary, is_unpublished, summary_file

Settings = Mapping[str, Any]
_SUMMARY = "summary.json"
_PAPERS_FILES = "README.md", _SUMMARY, READERS_TABLE


def stored_papers(out: Path) -> dict[str, Settings]:
    """The papers that `out` holds, with the size, seed and scale of each."""
    manifest = storage.last_manifest(out)
    common = {key: manifest.get(key) for key in ("size", "seed", "scale", "run")}
    own = manifest.get("runs", {})  # before 0.2.0, all papers had the same settings
    names = filter(FOLDER_NAME.fullmatch, manifest.get("papers", ()))
    present = [name for name in names if (out / name).is_dir()]
    return {name: own.get(name, common) for name in present}


def require_room(out: Path, plan: Plan, wanted: Sequence[str]) -> None:
    """Refuse a run that would overwrite a user's file, or results that took long to compute."""
    own_files = [f"{name}/{file}" for name in wanted for file in _PAPERS_FILES]
    storage.require_room(out, "reproduce", [*report.TOP_FILES, *own_files])
    for name in wanted:
        if (out / name).is_file():
            raise InputError(f"{out / name} is a file, and the paper needs a folder of that name")
    for name, stored in stored_papers(out).items():
        if name not in wanted:
            _require_all_files(out, name)
        elif _is_costly(stored) and not _contains(plan, stored):
            raise InputError(
                f"{out} holds {name} at size {stored['size']}, seed {stored['seed']} and scale "
                f"{stored['scale']}, which this run would replace; choose another --out"
            )


@contextmanager
def claimed(out: Path, plan: Plan, wanted: Sequence[str]) -> Iterator[None]:
    """Lock a folder that has room for the run."""
    require_room(out, plan, wanted)  # first, so that a refused folder gets no lock
    with storage.locked(out):
        require_room(out, plan, wanted)  # a run that it waited for may have changed it
        yield


def is_published(out: Path, plan: Plan, wanted: Sequence[str]) -> bool:
    stored = stored_papers(out)
    current = all(stored.get(name) == plan.settings for name in wanted)
    return current and storage.is_intact(out)


def publish(out: Path, plan: Plan, wanted: Sequence[str]) -> None:
    """Write the assembled papers beside those that are kept, and the pages that combine them."""
    # A job can outlive a killed workflow, so this has a lock of its own.
    with storage.locked(out, "publishing"):
        _publish(out, plan, wanted)


def _publish(out: Path, plan: Plan, wanted: Sequence[str]) -> None:
    runs = stored_papers(out) | dict.fromkeys(wanted, plan.settings)
    names = in_order(runs)
    files: dict[str, bytes] = {}
    for name in names:
        if name in wanted:
            files |= _unpacked(out / storage.WORK / plan.bundle_file(name))
        else:
            files |= _kept_files(out, name)
    summaries = [json.loads(files[f"{name}/{_SUMMARY}"]) for name in names]
    settings = plan.settings | {"papers": names, "runs": {name: runs[name] for name in names}}
    storage.publish(out, "reproduce", files | report.top_files(summaries, files), settings)


def verdicts(out: Path, names: Sequence[str]) -> list[str]:
    """The lines on each of the papers, and the path of the report."""
    lines = []
    for name in names:
        summary = stored_summary(out, name)
        lines += wording.verdict_lines(summary)
        if is_unpublished(summary):
            lines.append(f"  A table for your readers to check: {out / name / READERS_TABLE}")
    return [*lines, f"Report: {out / 'report.html'}"]


def stored_summary(out: Path, name: str) -> Summary:
    return json.loads((out / name / _SUMMARY).read_bytes())


def packed(files: Mapping[str, bytes]) -> bytes:
    """Zip a paper's files. The archive stays in the work folder until all papers are ready."""
    contents = io.BytesIO()
    with zipfile.ZipFile(contents, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return contents.getvalue()


def _unpacked(bundle: Path) -> dict[str, bytes]:
    with zipfile.ZipFile(bundle) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _is_costly(stored: Settings) -> bool:
    return stored["size"] == "precise" or stored["scale"] > 1


def _contains(plan: Plan, stored: Settings) -> bool:
    """Whether the plan's replications include the stored ones."""
    as_large = SIZES.index(plan.size) >= SIZES.index(stored["size"])
    return as_large and plan.scale >= stored["scale"] and plan.seed == stored["seed"]


def _listed_files(out: Path, name: str) -> list[str]:
    listed = storage.last_manifest(out)["files"]
    return [file for file in listed if Path(file).parent == Path(name)]


def _require_all_files(out: Path, name: str) -> None:
    for file in _listed_files(out, name):
        if not (out / file).is_file():
            raise InputError(
                f"{out / file} is missing; reproduce {name} too, or choose another --out"
            )


def _kept_files(out: Path, name: str) -> dict[str, bytes]:
    files = {file: (out / file).read_bytes() for file in _listed_files(out, name)}
    summary = out / name / _SUMMARY
    if summary.exists():
        return files | {f"{name}/{_SUMMARY}": summary.read_bytes()}
    recovered = released_summary(out, name, storage.last_manifest(out))
    return files | summary_file(recovered)
