"""The draws of one chain, as CmdStan and RStan write them."""

import math
import re

import pandas as pd

from ...._runtime.checks import InputError
from ..source import Source
from ..text.delimited import read_delimited
from ..text.streaming import Text

NAME = "Stan"
_HEADER = re.compile(r'^"?lp__"?[,;\t]', re.MULTILINE)
_SETTING = re.compile(rb'^"?#[ ]*+(\w++) *= *([\w.]+)', re.MULTILINE)
_COMMENT = re.compile(rb'^"?#.*', re.MULTILINE)
_END_OF_WARMUP = re.compile(rb'^"?# *Adaptation terminated', re.MULTILINE)


def recognises(source: Source) -> bool:
    has_settings = re.search(r'^"?# *(stan_version_major|save_warmup) *=', source.opening, re.M)
    return bool(has_settings or _HEADER.search(source.opening))


def parse(source: Source) -> pd.DataFrame:
    data = source.utf8()
    settings = {key.decode(): value.decode() for key, value in _SETTING.findall(data)[::-1]}
    method = settings.get("method", "sample")
    if method in ("optimize", "diagnose"):
        raise InputError(f"it is the result of Stan's {method} method, and holds no draws")
    table = read_delimited(Text(_COMMENT.sub(b"", data)), source.options, source.hints)
    hints = source.hints
    hints.rows = "series"
    hints.weight = "rows"
    hints.run = next((name for name in ("chain__", ".chain", "chain") if name in table), None)
    hints.settings = [name for name in (".iteration", ".draw") if name in table]
    hints.diagnostics = [name for name in table.columns if name.endswith("__")]
    if method in ("variational", "pathfinder", "laplace"):
        hints.warnings.append(f"the draws are from Stan's {method} approximation, not a posterior")
    if method == "variational":
        hints.notes.append("The first row, which is the approximation's mean, was left out.")
        return table.iloc[1:]
    warmup = _warmup_draws(table, data, settings)
    if warmup and warmup >= len(table):
        raise InputError("it holds only Stan's warm-up draws")
    if warmup:
        hints.notes.append(f"Stan's {warmup:,} saved warm-up draws were left out.")
    expected = _thinned(settings.get("num_samples", ""), settings)
    if len(table) - warmup < expected:
        hints.warnings.append(f"the chain ends after {len(table) - warmup:,} of {expected:,} draws")
    return table.iloc[warmup:]


def _warmup_draws(table: pd.DataFrame, data: bytes, settings: dict[str, str]) -> int:
    """Count the warm-up draws: those above "Adaptation terminated", or else as the settings say."""
    if mark := _END_OF_WARMUP.search(data):
        above = int((table.index <= data.count(b"\n", 0, mark.start())).sum())
        if above:
            return above
    saved = settings.get("save_warmup", "0").lower() in ("1", "true")
    if mark or not saved or settings.get("algorithm", "").lower() == "fixed_param":
        return 0
    return _thinned(settings.get("num_warmup") or settings.get("warmup", ""), settings)


def _thinned(iterations: str, settings: dict[str, str]) -> int:
    thin = settings.get("thin", "1")
    if not re.fullmatch(r"\d{1,12} [1-9]\d{0,11}", f"{iterations} {thin}"):
        return 0
    return math.ceil(int(iterations) / int(thin))
