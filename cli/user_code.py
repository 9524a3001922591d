"""The Python that a user names on the command line: FILE.py:NAME, or a literal value."""

import ast
from pathlib import Path
from typing import Any

from .._runtime.checks import InputError
from .._runtime.loading import load_module


def literal(text: str) -> Any:
    """A Python literal, such as a number, or else plain text."""
    try:
        return ast.literal_eval(text.strip())
    except (ValueError, SyntaxError):
        return text.strip()


def load_object(reference: str) -> Any:
    """The object that a user's file defines under a name."""
    file, _, name = reference.rpartition(":")
    if not file or not name.isidentifier():
        raise InputError(f"{reference!r} must have the form FILE.py:FUNCTION")
    module = load_module(Path(file))
    if not hasattr(module, name):
        own = [
            key
            for key, value in vars(module).items()
            if callable(value) and getattr(value, "__module__", None) == module.__name__
        ]
        raise InputError(f"{file} defines no {name!r}; it has: {', '.join(own) or 'no function'}")
    return getattr(module, name)
