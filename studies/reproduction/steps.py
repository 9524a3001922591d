"""One job of the workflow. It runs in the work folder, whose parent is the output folder."""

import io
import json
import sys
import zipfile
from pathlib import Path

from ..._runtime import storage
from ..._runtime.checks import InputError
from .plan import Plan


def simulate(plan: Plan, paper: str, shard: str) -> None:
    from . import shards

    tallies = shards.simulate(paper, shards.shards(paper, plan)[int(shard)], plan.seed)
    storage.write_atomically(Path(plan.shard_file(paper, shard)), shards.encode(tallies))


def assemble(plan: Plan, paper: str) -> None:
    from . import bundle, shards

    files = (Path(plan.shard_file(paper, i)) for i in range(len(shards.shards(paper, plan))))
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for file, data in bundle.assemble(paper, shards.read_merged(files), plan).items():
            archive.writestr(file, data)
    storage.write_atomically(Path(plan.bundle_file(paper)), packed.getvalue())


def publish(plan: Plan, folder: str) -> None:
    """Papers finished earlier under the same settings stay in the results."""
    from . import report

    out = Path(folder).resolve()
    names, summaries, files = plan.assembled(out), [], {}
    for name in names:
        with zipfile.ZipFile(plan.bundle_file(name)) as archive:
            files |= {file: archive.read(file) for file in archive.namelist()}
        summaries.append(json.loads(files[f"{name}/summary.json"]))
    files |= report.top_files(summaries, files)
    # A job can outlive a killed workflow, so this step has a lock of its own.
    with storage.locked(out, "publishing"):
        storage.publish(out, "reproduce", files, plan.settings | {"papers": names})
    for summary in summaries:
        print(f"{summary['authors']}: {report.score(summary)}")
    print(f"Report: {out / 'report.html'}")


def main(size: str, seed: str, scale: str, digest: str, step: str, *arguments: str) -> None:
    plan = Plan(size, int(seed), int(scale))
    try:
        if plan.digest != digest:
            raise InputError("the source or a library changed during the run; start it again")
        {"simulate": simulate, "assemble": assemble, "publish": publish}[step](plan, *arguments)
    except (InputError, OSError) as error:
        sys.exit(f"simcover reproduce: error: {error}")
