"""The names, captions and notes of a benchmark's tables and figures."""

from collections import Counter
from collections.abc import Collection, Iterator

from ...._runtime.terminal import terminal
from ..running.baselines import registry_for
from ..scoring.ideal import FAILURE_PENALTY
from ..scoring.result_tables import ResultTables, ranked_by

_FAMILIAR_BASELINE = "batch_means_20"
_FITTED_ON = {"steady-state-v1": "mean_interval"}
_CALIBRATED_WIDTH = {
    "interval": "that factor times the mean half-width over the ideal",
    "variance": "that factor times the mean half-width over the ideal, of the normal interval "
    "that the estimate gives",
    "sequential": "that factor times the mean square root of the relative size, taken as at "
    "least 1",
}
_SCORE = {
    "interval": "the interval score (width plus a penalty for misses) over the ideal interval's",
    "variance": "the mean squared error over σ⁴",
    "sequential": "the interval score (width plus a penalty for misses) over that of a "
    "known-variance interval on as many values",
}
_COLUMN_NOTES = {
    "scenarios_short": "Short: scenarios with clearly over 1.3 times the nominal misses.",
    "width": "Width: the mean half-width over the ideal.",
    "relative_size": "Relative size: the sample size over what a known σ² would need.",
    "unbounded": "Unbounded: intervals with an infinite end, which the width leaves out.",
}


def display_names(result: ResultTables, as_typed: bool = False) -> dict[str, str]:
    """Map each method's name to its display name. Where two are equal, add the name."""
    shown = dict(zip(result.methods["estimator"], result.methods["display_name"], strict=True))
    if as_typed:
        return {name: name for name in shown}
    uses = Counter(shown.values())
    return {
        name: text if uses[text] == 1 or text == name else f"{text} [{name}]"
        for name, text in shown.items()
    }


def featured(result: ResultTables, limit: int = 5) -> list[str]:
    """Choose the user's best methods, the best baselines, and one that readers know."""
    ranked = result.leaderboard["estimator"].tolist()
    plugins = result.settings["estimators"]
    own = [name for name in plugins if name in sorted(plugins, key=ranked.index)[:limit]]
    baselines = [name for name in ranked if name not in plugins]
    chosen = baselines[: max(1, limit - len(own))]
    if len(chosen) > 1 and _FAMILIAR_BASELINE in baselines and _FAMILIAR_BASELINE not in chosen:
        chosen[-1] = _FAMILIAR_BASELINE
    return own + chosen


def study_settings(result: ResultTables, level: bool = True) -> str:
    """Describe the suite, level and replications, for a caption."""
    settings = result.settings
    parts = [] if settings["suite"] == "custom" else [f"suite {settings['suite']}"]
    if level:
        parts.append(f"nominal level {settings['level']:g}")
    parts.append(f"{settings['replications']:,} replications a scenario")
    return ", ".join(parts)


def leaderboard_note(result: ResultTables, columns: Collection[str]) -> str:
    board, kind = result.leaderboard, result.settings["estimator_kind"]
    sentences = ["Means over the scenarios, with standard errors in brackets."]
    if "stretch" in board:
        sentences += [
            "Inflation factor: the smallest by which all intervals must grow to reach the nominal "
            f"level in every scenario. Calibrated width: {_CALIBRATED_WIDTH[kind]}."
        ]
    sentences.append(f"Score: {_SCORE[kind]}. Lower is better.")
    sentences += [note for column, note in _COLUMN_NOTES.items() if column in columns]
    if "forfeited" in board and board["forfeited"].any():
        lack = "missed goal" if kind == "sequential" else "infinite end"
        sentences.append(f"Each failure or {lack} counts as {FAILURE_PENALTY:g} times the ideal.")
    if ranked_by(result) == "calibrated":
        sentences.append(
            "Of methods whose calibrated widths cannot be told apart, the one that needs less "
            "inflation goes first. This ranking favours cautious methods, such as simcover's own."
        )
    sentences += _development_note(result)
    if board["rank"].isna().any():
        sentences.append("A method without a rank is not applicable to some scenarios.")
    return " ".join(sentences)


def _development_note(result: ResultTables) -> Iterator[str]:
    """Say so if simcover's own methods were developed on this suite."""
    suite = result.settings["suite"]
    entries = registry_for(result.settings["estimator_kind"])
    if not any(entries[name].recommended for name in result.methods["style"] if name in entries):
        return
    if suite in _FITTED_ON:
        yield f"simcover's {_FITTED_ON[suite]} was fitted on this suite; held-out-v1 is the test."
    elif suite != "custom" and "held-out" not in suite:
        yield "This is not a held-out suite: simcover's methods were developed on its families."


def notices(result: ResultTables) -> Iterator[str]:
    yield from (f"Warning: {terminal(note)}." for note in result.warnings)
    if result.absent:
        yield f"Absent, since the folder did not store them: {', '.join(result.absent)}."
    rates = result.scores.loc[result.scores["measure"] == "failures"].groupby("estimator")["value"]
    size = result.settings["replications"]
    for first in result.failures.drop_duplicates("estimator").to_dict("records"):
        own = rates.get_group(first["estimator"])
        yield terminal(
            f"{first['estimator']} failed in {round(own.sum() * size):,} of {len(own) * size:,} "
            f'replications, first in replication {first["replication"]} of "{first["scenario"]}": '
            f"it {first['reason']}"
        )
