"""The settings of a run, and where its files are inside the work folder."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..._runtime import storage
from ..._runtime.checks import InputError, check_choice, check_int
from ...presentation.options import DEFAULT_STYLE, FigureStyle
from .. import papers

SIZES = "quick", "paper", "precise"
DEFAULT_SEED = 1
_WORKFLOW_SETTINGS = {"papers", "out", "claimed"}


@dataclass(frozen=True)
class Plan:
    size: str = "paper"
    seed: int = DEFAULT_SEED
    scale: int = 1
    style: FigureStyle = DEFAULT_STYLE

    @classmethod
    def of(cls, config: Mapping[str, Any]) -> "Plan":
        """Make a plan from the workflow's settings. Those left out take their defaults."""
        defaults = cls().config
        if unknown := config.keys() - defaults.keys() - _WORKFLOW_SETTINGS:
            raise InputError(f"unknown setting {unknown.pop()!r}")
        settings = defaults | dict(config)
        return cls(
            check_choice("size", settings["size"], SIZES),
            check_int("seed", settings["seed"], 0),
            check_int("scale", settings["scale"], 1, 1000),
            FigureStyle(settings["figure_width"], bool(settings["serif"]), bool(settings["svg"])),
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
        }

    @property
    def digest(self) -> str:
        """The name of the run's folder. A run with other settings or source gets another."""
        return storage.digest(repr(self), storage.source_digest())

    @property
    def settings(self) -> dict[str, Any]:
        """The settings that the manifest records."""
        return {"size": self.size, "seed": self.seed, "scale": self.scale, "run": self.digest}

    @property
    def is_small(self) -> bool:
        """Whether each paper gets one job, since starting more would cost as much as it saves."""
        return self.size != "precise" and self.scale == 1

    def receipt_file(self, paper: str, job: int | str) -> str:
        """The empty file that tells Snakemake that a job has stored all its shards."""
        return f"{self.digest}/{paper}/{job}.done"

    def progress_file(self, paper: str, job: str) -> str:
        return f"{self.digest}/{paper}/{job}.progress"

    def bundle_file(self, paper: str) -> str:
        return f"{self.digest}/{paper}.zip"


def paper_names(listed: str) -> list[str]:
    """Parse names separated by commas. An empty list means every paper."""
    names = {check_choice("a paper", name, papers.NAMES) for name in listed.split(",") if name}
    return [name for name in papers.NAMES if name in names or not names]
