"""Telling a user's own code from what is installed."""

import os
import site
import sys
import sysconfig
from pathlib import Path
from types import ModuleType
from typing import Any, TypeGuard

_PACKAGE = Path(__file__).parent.parent
LAYERS = (
    "_runtime",
    "analysis",
    "cli",
    "estimators",
    "exploration",
    "presentation",
    "processes",
    "studies",
)
# In a clone, the examples and tests lie inside the package's folder, but are a user's code.
_INSTALLED = tuple(
    Path(place)
    for place in (
        *(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib", "scripts")),
        *site.getsitepackages(),
        site.getusersitepackages(),
        *(_PACKAGE / name for name in (*LAYERS, "__init__.py", "__main__.py")),
    )
)
_PREFIXES = tuple(f"{place}{os.sep if place.is_dir() else ''}" for place in _INSTALLED)


def is_users_file(file: Any) -> TypeGuard[str]:
    return isinstance(file, str) and not file.startswith((*_PREFIXES, "<frozen"))


def is_users_module(module: Any) -> bool:
    """A notebook's `__main__` has no file, but is the user's too."""
    namespace = getattr(module, "__dict__", {})
    file = namespace.get("__file__")
    return is_users_file(file) if file else namespace.get("__name__") == "__main__"


def user_modules() -> dict[str, ModuleType]:
    """Those that are loaded, by name."""
    loaded = list(sys.modules.items())
    return {name: m for name, m in loaded if isinstance(m, ModuleType) and is_users_module(m)}


def user_files() -> list[Path]:
    """The files of the loaded ones."""
    files = {vars(module).get("__file__") for module in user_modules().values()}
    return sorted(Path(file) for file in files if file and Path(file).is_file())
