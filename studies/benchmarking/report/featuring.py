"""Which methods the detailed tables and figures show. Every list is in the leaderboard's order."""

from collections.abc import Sequence

from ...._runtime.checks import InputError, check_choice
from ..scoring.result_tables import ResultTables

MAX_LEADING_PLUGINS = 6  # more lines than this in one panel cannot be followed
_USUAL_COLUMNS = 4  # the methods that fit side by side in a table by scenario
MIN_FEATURED_BASELINES = 2
_FAMILIAR_BASELINE = "batch_means_20"


def plugins_of(result: ResultTables) -> list[str]:
    return [one for one in result.leaderboard["estimator"] if one in result.settings["estimators"]]


def baselines_of(result: ResultTables) -> list[str]:
    plugins = result.settings["estimators"]
    return [one for one in result.leaderboard["estimator"] if one not in plugins]


def leading_plugins(result: ResultTables) -> list[str]:
    """Return the plug-ins that get a line in a figure, and sentences on the terminal."""
    return plugins_of(result)[:MAX_LEADING_PLUGINS]


def featured_baselines(result: ResultTables) -> list[str]:
    """Return those that the user chose, or else the best ones and one that readers know."""
    baselines, asked = baselines_of(result), result.settings.get("featured")
    if asked or (asked is not None and plugins_of(result)):  # something must be shown
        return [name for name in baselines if name in asked]
    chosen = baselines[: max(MIN_FEATURED_BASELINES, _USUAL_COLUMNS - len(plugins_of(result)))]
    if _FAMILIAR_BASELINE in baselines and _FAMILIAR_BASELINE not in chosen:
        chosen[-1] = _FAMILIAR_BASELINE
    return chosen


def tabulated(result: ResultTables) -> list[str]:
    """Return the methods of a detailed table: every plug-in, and the featured baselines."""
    return [*plugins_of(result), *featured_baselines(result)]


def plotted(result: ResultTables) -> list[str]:
    """Return the methods of a figure that has a line or a panel for each."""
    return [*leading_plugins(result), *featured_baselines(result)]


def checked_featured(asked: Sequence[str], baselines: Sequence[str]) -> list[str]:
    names = [asked] if isinstance(asked, str) else list(asked)
    if names and not baselines:
        raise InputError("this benchmark has no baselines to feature")
    return [check_choice("a featured baseline", name, baselines) for name in names]
