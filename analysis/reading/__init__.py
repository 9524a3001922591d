"""Users' files, as people and programs save them, into a table whose index is the line number."""

from .files import read, read_quietly
from .hints import Hints
from .replications import joined_replications

__all__ = ["Hints", "joined_replications", "read", "read_quietly"]
