"""The settings of a run, and where its files are inside the work folder."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from ..._runtime import storage
from ..._runtime.checks import InputError, check_choice, check_int
from ...presentation.options import DEFAULT_STYLE, FigureStyle
from .. import papers

SIZES = "quick", "paper", "precise"
DEFAULT_SEED = 1
SHARDS = "shards"
# A job pays a second or two to start, so jobs are long, but short enough to balance the cores.
MAX_JOB_SECONDS = 20
MAX_NAME_LENGTH = 48  # a title would make too long a path
FOLDER_NAME = re.compile(r"[a-z0-9][a-z0-9_-]*")
"""What a paper's name can be. It is safe in a path and in a shell."""
_WORKFLOW_SETTINGS = {"papers", "out", "claimed"}


@dataclass(frozen=True)
class Plan:
    size: str = "paper"
    seed: int = DEFAULT_SEED
    scale: int = 1
    style: FigureStyle = DEFAULT_STYLE
    own: str = ""
    """A digest of the user's own papers, if the run has any."""

    @classmethod
    def of(cls, config: Mapping[str, Any]) -> "Plan":
        """Make a plan from the workflow's settings. Those left out take their defaults."""
        defaults = cls().config | {"own": ""}
        if unknown := config.keys() - defaults.keys() - _WORKFLOW_SETTINGS:
            raise InputError(f"unknown setting {unknown.pop()!r}")
        settings = defaults | dict(config)
        return cls(
            check_choice("size", settings["size"], SIZES),
            check_int("seed", settings["seed"], 0),
            check_int("scale", settings["scale"], 1, 1000),
            FigureStyle(settings["figure_width"], bool(settings["serif"]), bool(settings["svg"])),
            _checked_name(settings["own"]) if settings["own"] else "",
        )

    @property
    def config(self) -> dict[str, Any]:
        """The workflow's settings, as `of` takes them."""
        return {
            "size": self.size,
            "seed": self.seed,
            "scale": self.scale,
            "figure_width": self.style.width,
            "serif": int(self.style.serif),
            "svg": int(self.style.svg),
        } | ({"own": self.own} if self.own else {})

    @property
    def digest(self) -> str:
        """The name of the run's folder. A run with other settings or source gets another."""
        return storage.digest(repr(self), storage.source_digest())

    @property
    def settings(self) -> dict[str, Any]:
        """The settings that the manifest records."""
        return {"size": self.size, "seed": self.seed, "scale": self.scale, "run": self.digest}

    def known_jobs(self, paper: str) -> int | None:
        """How many jobs a built-in paper gets at a small size, without loading it to find out."""
        if paper not in papers.NAMES or self.scale > 1 or self.size == "precise":
            return None
        return 1 if self.size == "quick" else math.ceil(papers.cost(paper) / MAX_JOB_SECONDS)

    def replications(self, own: int, precise: int) -> int:
        """Our number, for an experiment that has these at the sizes "paper" and "precise"."""
        sizes = {"quick": max(2, min(own // 10, 200)), "paper": own, "precise": precise}
        return self.scale * sizes[self.size]

    def receipt_file(self, paper: str, job: int | str) -> str:
        """The empty file that tells Snakemake that a job has stored all its shards."""
        return f"{self.digest}/{paper}/{job}.done"

    def progress_file(self, paper: str, job: str) -> str:
        return f"{self.digest}/{paper}/{job}.progress"

    def bundle_file(self, paper: str) -> str:
        return f"{self.digest}/{paper}.zip"


def paper_names(listed: str, plan: Plan) -> list[str]:
    """Parse names separated by commas. An empty list means every built-in paper."""
    check = _checked_name if plan.own else lambda name: check_choice("a paper", name, papers.NAMES)
    return in_order([check(name) for name in listed.split(",") if name] or papers.NAMES)


def in_order(names: Collection[str]) -> list[str]:
    """Put the built-in papers first, in their usual order."""
    return list(dict.fromkeys([*(name for name in papers.NAMES if name in names), *names]))


def _checked_name(name: object) -> str:
    if not FOLDER_NAME.fullmatch(str(name)):
        raise InputError(f"{name!r} is not a name that simcover reproduce gives")
    return str(name)
