"""Read a user's file into a table whose index gives each row's place in the file."""

from .files import read, read_quietly
from .formats.omnet import joined_replications
from .hints import Hints

__all__ = ["Hints", "joined_replications", "read", "read_quietly"]
