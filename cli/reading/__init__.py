"""Users' files, as people and programs save them, into a table whose index is the line number."""

from .files import add_arguments, read

__all__ = ["add_arguments", "read"]
