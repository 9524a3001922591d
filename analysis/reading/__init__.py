"""Users' files, as people and programs save them, into a table whose index is the line number."""

from .files import read

__all__ = ["read"]
