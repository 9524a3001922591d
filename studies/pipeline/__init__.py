"""`analyze` and `compare`, scored from table to answer; see docs/pipeline.md."""

from .study import run

__all__ = ["run"]
