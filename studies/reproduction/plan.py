"""The settings of a run, and where its pieces live inside the work folder."""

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
        """From the workflow's settings; those left out take their defaults."""
        defaults = cls().config
        if unknown := config.keys() - defaults.keys() - _WORKFLOW_SETTINGS:
            raise InputError(f"unknown setting {unknown.pop()!r}")
        given = defaults | dict(config)
        return cls(
            check_choice("size", given["size"], SIZES),
            check_int("seed", given["seed"], 0),
            check_int("scale", given["scale"], 1, 1000),
            FigureStyle(given["figure_width"], bool(given["serif"]), bool(given["svg"])),
        )

    @property
    def config(self) -> dict[str, Any]:
        """What `of` takes."""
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
        """Names the run's folder, so that other settings or sources never meet its pieces."""
        return storage.digest(repr(self), storage.source_digest())

    @property
    def settings(self) -> dict[str, Any]:
        """For the manifest."""
        return {"size": self.size, "seed": self.seed, "scale": self.scale, "run": self.digest}

    @property
    def is_small(self) -> bool:
        """Whether each paper is best left to one job, since more would cost as much to start."""
        return self.size != "precise" and self.scale == 1

    def receipt_file(self, paper: str, job: int | str) -> str:
        """Written when a job's shards are all stored."""
        return f"{self.digest}/{paper}/{job}.done"

    def progress_file(self, paper: str, job: str) -> str:
        return f"{self.digest}/{paper}/{job}.progress"

    def bundle_file(self, paper: str) -> str:
        return f"{self.digest}/{paper}.zip"


def paper_names(listed: str) -> list[str]:
    """From a list with commas; every paper if it is empty."""
    names = {check_choice("a paper", name, papers.NAMES) for name in listed.split(",") if name}
    return [name for name in papers.NAMES if name in names or not names]
