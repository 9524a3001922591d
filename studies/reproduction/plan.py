"""The settings of a run, and where its pieces live inside the work folder."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ..._runtime import storage
from ..._runtime.checks import InputError, choice, count
from ...presentation.options import DEFAULT_STYLE, FigureStyle
from .. import papers

SIZES = "quick", "paper", "precise"
DEFAULT_SEED = 1


@dataclass(frozen=True)
class Plan:
    size: str = "paper"
    seed: int = DEFAULT_SEED
    scale: int = 1
    style: FigureStyle = DEFAULT_STYLE

    @classmethod
    def of(cls, config: Mapping[str, Any]) -> "Plan":
        if unknown := config.keys() - {"size", "seed", "scale", "papers", "out"}:
            raise InputError(f"unknown setting {unknown.pop()!r}")
        return cls(
            choice("size", config.get("size", cls.size), SIZES),
            count("seed", config.get("seed", cls.seed), 0),
            count("scale", config.get("scale", cls.scale), 1, 1000),
        )

    @property
    def digest(self) -> str:
        """Names the run's folder, so that other settings or sources never meet its shards."""
        return storage.digest(repr(self), storage.source_digest())

    @property
    def settings(self) -> dict[str, Any]:
        return asdict(self) | {"run": self.digest}

    def shard_file(self, paper: str, shard: int | str) -> str:
        return f"{self.digest}/{paper}/{shard}.json"

    def bundle_file(self, paper: str) -> str:
        return f"{self.digest}/{paper}.zip"

    def assembled(self, out: Path) -> list[str]:
        return [
            name for name in papers.NAMES if (out / storage.WORK / self.bundle_file(name)).exists()
        ]

    def is_published(self, out: Path, wanted: list[str]) -> bool:
        manifest, assembled = storage.read_manifest(out), self.assembled(out)
        current = manifest.get("run") == self.digest and manifest["papers"] == assembled
        return current and set(wanted) <= set(assembled) and storage.is_intact(out)


def paper_names(listed: str) -> list[str]:
    """From a list with commas; all five if it is empty."""
    return [choice("a paper", name, papers.NAMES) for name in listed.split(",") if name] or list(
        papers.NAMES
    )
