"""`analyze`, `compare` and `explore`, scored from input to answer; see docs/pipeline.md."""

from .study import run

__all__ = ["run"]
