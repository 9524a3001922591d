"""Find the file in a folder that holds a model's data, or explain why no file does."""

import ast
import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from .._runtime import storage
from .._runtime.checks import InputError
from .._runtime.fingerprint import all_captured_values, captured_values
from .._runtime.user_modules import user_files
from .explorer import Explorer, random_numbers_mismatch
from .released_names import released_name

_POINTS_REPLAYED, _REPLICATIONS_REPLAYED = 3, 3


@dataclass(frozen=True)
class Identity:
    """What identifies a model. An upgrade of Python, a library or simcover does not change it."""

    name: str
    sources: list[list[str]]
    """The name and digest of each of the user's files."""
    values: str
    attributes: str = ""
    """A digest that also covers every kind of attribute. Data from 0.2.0 have none."""

    @classmethod
    def of(cls, model: Any, name: str) -> "Identity":
        """`model` is a user's function, or the name of a built-in model."""
        if isinstance(model, str):
            return cls(name, [], "")
        values = captured_values(model)  # first, since it loads what the model imports as it runs
        texts = [(file.name, file.read_bytes().replace(b"\r\n", b"\n")) for file in user_files()]
        sources = sorted([file, storage.digest(text)] for file, text in texts)
        return cls(name, sources, values, all_captured_values(model))

    def difference(self, earlier: "Identity") -> str:
        if self.name != earlier.name:
            return f"they are of the model {earlier.name}"
        changed = {*map(tuple, self.sources)} ^ {*map(tuple, earlier.sources)}
        if changed:
            return f"{', '.join(sorted({file for file, _ in changed}))} changed since"
        same = self.values == earlier.values and earlier.attributes in ("", self.attributes)
        return "" if same else "a value that the model uses changed since"


class Search(NamedTuple):
    file: Path
    """The file that holds the model's data, or that will hold them."""
    passed_over: dict[Path, str]
    """For a fresh start, the folder's other data files, each with the reason why it is not used."""


class DataFolder:
    """The stored data of one model and seed, with or without `common` random numbers."""

    def __init__(self, folder: Path, model: Any, name: str, seed: int, common: bool) -> None:
        self._folder, self._model, self._seed, self._common = folder, model, seed, common
        released = folder / f"data-{released_name(model, name, seed)}.json"
        self._released_file = None if common else released
        self._identity = Identity.of(model, name)

    def search(self) -> Search:
        streams = f"{self._seed}, common" if self._common else str(self._seed)
        name = storage.digest(json.dumps(asdict(self._identity)), streams)
        own = self._folder / f"data-{name}.json"
        if own.exists():
            return Search(own, {})
        passed_over = {}
        for file in self._newest_first():
            if not (mismatch := self._mismatch(file)):
                return Search(file, {})
            passed_over[file] = mismatch
        return Search(own, passed_over)

    def write(self, file: Path, explorer: Explorer) -> None:
        storage.write_data(file, {"model": asdict(self._identity), **explorer.to_json()})

    def _newest_first(self) -> list[Path]:
        files = sorted(self._folder.glob("data-*.json"), key=lambda file: -file.stat().st_mtime)
        return sorted(files, key=lambda file: file != self._released_file)

    def _mismatch(self, file: Path) -> str:
        try:
            stored = storage.read_data(file)
            if stored["seed"] != self._seed:
                return f"they have seed {stored['seed']}"
            other_streams = random_numbers_mismatch(stored, self._common)
            if "model" in stored:
                return self._identity.difference(Identity(**stored["model"])) or other_streams
            return other_streams or self._mismatch_of_released(file, stored)
        except (InputError, KeyError, TypeError):
            if file == self._released_file:
                return ""  # the file is this model's, so the caller must report the damage
            return "the file cannot be read"

    def _mismatch_of_released(self, file: Path, stored: Mapping[str, Any]) -> str:
        """Check a file from 0.1.0, which names no model and whose file name may be outdated."""
        if file == self._released_file:
            return ""
        if isinstance(self._model, str):
            return "they are of another model"
        if not self._replays(stored):
            return "this model gives other values"
        if any(source.stat().st_mtime > file.stat().st_mtime for source in user_files()):
            return "they name no model, and yours was saved after them"
        return ""

    def _replays(self, stored: Mapping[str, Any]) -> bool:
        """Whether the model gives the first few stored values again."""
        earlier, again = (Explorer(self._model, seed=self._seed) for _ in range(2))
        earlier.restore(stored)
        points = list(islice(_points(stored), _POINTS_REPLAYED))
        for point in points:
            expected = earlier.outputs(point)[:, :_REPLICATIONS_REPLAYED].tolist()
            try:
                found = again.outputs(point, len(expected[0])).tolist()
            except InputError:
                return False
            if found != expected or again.responses != earlier.responses or not expected[0]:
                return False
        return bool(points)


def _points(stored: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    for name in stored["data"]:
        with suppress(ValueError, SyntaxError):
            yield {key: _parse_parameter(text) for key, text in json.loads(name).items()}


def _parse_parameter(text: str) -> Any:
    """Parse a stored value. Every number was stored as a float, but a model may need an int."""
    value = ast.literal_eval(text)
    return int(value) if isinstance(value, float) and value.is_integer() else value
