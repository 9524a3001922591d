"""What `make reproduce` runs: `simcover reproduce` in a new folder, compared with results/.

It exits with status 1 if any number differs.
"""

import argparse
import sys
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from .._runtime import storage
from .._runtime.checks import InputError
from .._runtime.collector import reduce_garbage_collection
from ..studies.reproduction.comparison import compare_folders
from . import reproduce
from .main import main

_COMMITTED = Path("results")
_RUNS = Path("reproduced")


def recompute(words: Sequence[str]) -> int:
    """`words` are the arguments of `simcover reproduce`."""
    out = _output_folder(words)
    if out.resolve() == _COMMITTED.resolve():
        raise InputError(f"{out} is what the run is compared with; use make update-results")
    if status := main(["reproduce", "--out", str(out), *words]):
        return status
    if storage.read_manifest(out).get("kind") != "reproduce":  # as after a dry run
        return 0
    comparison = compare_folders(out, _COMMITTED)
    print("", *comparison.lines, sep="\n")
    return int(comparison.differs)


def _output_folder(words: Sequence[str]) -> Path:
    """The user's --out, or else the first numbered folder that holds no finished run.

    So an interrupted run resumes, and a finished one is neither reused nor deleted.
    """
    numbered = (_RUNS / str(number) for number in count(1))
    unfinished = next(folder for folder in numbered if not storage.last_manifest(folder))
    parser = argparse.ArgumentParser(prog="make reproduce")
    reproduce.add_arguments(parser)
    parser.set_defaults(out=unfinished)
    return parser.parse_known_args(words)[0].out


if __name__ == "__main__":
    reduce_garbage_collection()
    try:
        sys.exit(recompute(sys.argv[1:]))
    except InputError as error:
        sys.exit(f"make reproduce: error: {error}")
