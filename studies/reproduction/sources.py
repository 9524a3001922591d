"""From what a user names to a paper that can be run: a built-in one, a file or a `Paper`."""

import re
import unicodedata
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from ..._runtime import storage
from ..._runtime.checks import InputError, check_choice
from .. import papers
from . import folder
from .plan import MAX_NAME_LENGTH, Plan

if TYPE_CHECKING:
    from ..any_paper.paper import Paper
    from ..any_paper.prepared import PreparedPaper
    from ..engine import Progress, Shard, Store
    from ..papers.design import Findings

# The command starts without these imports, and each job loads only what its own paper needs.


class RunnablePaper(Protocol):
    @property
    def name(self) -> str: ...

    def shards(self, plan: Plan) -> "list[Shard]": ...

    def run(
        self, plan: Plan, store: "Store", cores: int | None, progress: "Progress | None"
    ) -> "Findings": ...


def is_file(word: str) -> bool:
    """Whether a word has the form FILE.py or FILE.py:NAME."""
    return bool(re.search(r"\.py(:\w+)?$", word, re.IGNORECASE))


def built_in_name(word: str) -> str:
    return check_choice("a paper that is not a .py file", word.lower(), papers.NAMES)


def built_in(name: str) -> RunnablePaper:
    from ..papers.design import PaperStudy
    from .written_out import WrittenOutPaper

    paper = papers.load(name)
    if isinstance(paper, PaperStudy):
        return WrittenOutPaper(name, paper)
    from ..any_paper.preparation import prepare

    return prepare(paper, name, source=None)


def from_paper(paper: "Paper", usual_name: str = "", source: str = "") -> "PreparedPaper":
    from ..any_paper.preparation import prepare

    return prepare(paper, _folder_name(paper.name or usual_name or paper.title), source)


def from_file(reference: str) -> "PreparedPaper":
    """Run FILE.py, and take its one `Paper`, or that of FILE.py:NAME."""
    from ..._runtime.loading import load_afresh
    from ..any_paper.paper import Paper

    file, colon, variable = reference.rpartition(":")
    if not colon or not variable.isidentifier():
        file, variable = reference, ""
    path = Path(file)
    defined = {k: v for k, v in vars(load_afresh(path)).items() if isinstance(v, Paper)}
    if not defined:
        raise InputError(f"{file} defines no paper; write paper = simcover.Paper(...) in it")
    if variable:
        check_choice(f"a paper of {file}", variable, defined)
    if len(set(defined.values())) == 1:
        return from_paper(next(iter(defined.values())), path.stem, path.name)
    if not variable:
        listed = ", ".join(f"{file}:{name}" for name in defined)
        raise InputError(f"{file} defines several papers; name one or more of {listed}")
    return from_paper(defined[variable], f"{path.stem}-{variable}", f"{path.name}:{variable}")


def including(plan: Plan, own: "Sequence[PreparedPaper]") -> Plan:
    """Make the plan depend on a user's papers, so that an edit of one is noticed."""
    names = [paper.name for paper in own]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"two papers would share the folder {name}; give each its own name=")
    # The letter keeps Snakemake from reading the digest as a number.
    return replace(plan, own=f"x{storage.digest(*(paper.digest for paper in own))}" if own else "")


def warn_if_replacing(own: "Sequence[PreparedPaper]", out: Path) -> None:
    """Say so if a paper's folder holds a paper with another title."""
    for paper in own:
        if paper.name in folder.stored_papers(out):
            with suppress(OSError, ValueError):  # a damaged summary is about to be replaced
                title = folder.stored_summary(out, paper.name)["title"]
                if title != paper.citation.title:
                    message = f'this replaces the report on "{title}" in {out / paper.name}'
                    warnings.warn(f"{message}; to keep both, give each a name=", stacklevel=3)


def _folder_name(words: str) -> str:
    """Keep only what is safe in a path, a command and a LaTeX label, and no built-in name."""
    plain = unicodedata.normalize("NFKD", words).encode("ascii", "ignore").decode().lower()
    name = "-".join(re.findall(r"[a-z0-9][a-z0-9_]*", plain))
    if not name or len(name) > MAX_NAME_LENGTH:
        name = f"{name[: MAX_NAME_LENGTH - 7].rstrip('-') or 'paper'}-{storage.digest(words)[:6]}"
    return f"my-{name}" if name in papers.NAMES else name
