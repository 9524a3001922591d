"""The tables of a benchmark's result at one level: their columns, and their form as CSV."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property, partial
from typing import Any

import pandas as pd

from ...._runtime.checks import InputError
from ....presentation.text import spreadsheet
from ..kinds import KINDS, DecisionKind, Kind
from ..methods import Method, SweptMethod
from ..running.baselines import Baseline
from ..scenario import Scenario
from ..suites import Suite
from .ranking import RANKINGS, STORED_FORMAT, leaderboard, summaries

_COLUMNS = {
    "scores": "scenario process n precision estimator measure value se",
    "paired": "scenario estimator baseline measure difference se",
    "failures": "estimator scenario replication reason",
    "timings": "scenario estimator seconds",
    "coverage_function": "estimator level coverage se",
    "intervals": "estimator replication estimate low high",
    "calibration": "scenario estimator measure value se",
    "calibrated": "estimator calibrated_width calibrated_width_se stretch stretch_se",
    "calibrated_differences": "estimator baseline difference se",
    "penalised": "estimator penalised_width penalised_width_se rank_low rank_high",
    "penalised_differences": "estimator baseline difference se low high",
    "ranking": "estimator value se rank_low rank_high",
    "ranking_differences": "estimator baseline difference se low high",
    "audit": "estimator audit shift_warning",
    "scenarios": "scenario process display_name group design runs truth focus",
    "methods": "estimator display_name style family parameter setting",
}
_OF_WIDTHS = (
    *("coverage_function", "intervals", "calibration", "calibrated", "calibrated_differences"),
    *("penalised", "penalised_differences"),
)
_OF_A_CRITERION = "ranking", "ranking_differences"
TEXT_COLUMNS = (
    *("scenario", "process", "estimator", "baseline", "measure", "reason"),
    *("display_name", "group", "design", "style", "family", "parameter", "setting"),
    *("lowest_scenario", "highest_scenario", "audit"),
)


def table_names(kind: Kind) -> list[str]:
    """Name the tables that a benchmark of this kind stores."""
    others = _OF_WIDTHS if isinstance(kind, DecisionKind) else _OF_A_CRITERION
    return [name for name in _COLUMNS if name not in others]


def frame(name: str, rows: Iterable[Sequence[Any]] = ()) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=_COLUMNS[name].split())


def file_of(name: str) -> str:
    return name.replace("_", "-") + ".csv"


def folder_of(level: float) -> str:
    """Name the folder for the files of a level after the first."""
    return f"level-{level!r}/"


def as_csv(table: pd.DataFrame) -> str:
    """Text that a spreadsheet would run as a formula is guarded by an apostrophe."""
    guarded = {
        column: table[column].map({text: spreadsheet(text) for text in table[column].unique()})
        for column in TEXT_COLUMNS
        if column in table
    }
    safe = table.assign(**guarded)
    return safe.to_csv(index=False, float_format=STORED_FORMAT, lineterminator="\n")


@dataclass(frozen=True, eq=False, repr=False)
class ResultTables:
    """The data of a `BenchmarkResult`, which describes them. Tables and figures only read them."""

    scores: pd.DataFrame
    paired: pd.DataFrame
    failures: pd.DataFrame
    timings: pd.DataFrame
    coverage_function: pd.DataFrame
    intervals: pd.DataFrame
    warnings: Sequence[str]
    settings: Mapping[str, Any]
    _suite: Suite | None
    _: KW_ONLY
    calibration: pd.DataFrame = field(default_factory=partial(frame, "calibration"))
    calibrated: pd.DataFrame = field(default_factory=partial(frame, "calibrated"))
    calibrated_differences: pd.DataFrame = field(
        default_factory=partial(frame, "calibrated_differences")
    )
    penalised: pd.DataFrame = field(default_factory=partial(frame, "penalised"))
    penalised_differences: pd.DataFrame = field(
        default_factory=partial(frame, "penalised_differences")
    )
    ranking: pd.DataFrame = field(default_factory=partial(frame, "ranking"))
    ranking_differences: pd.DataFrame = field(default_factory=partial(frame, "ranking_differences"))
    audit: pd.DataFrame = field(default_factory=partial(frame, "audit"))
    scenarios: pd.DataFrame = field(default_factory=partial(frame, "scenarios"))
    methods: pd.DataFrame = field(default_factory=partial(frame, "methods"))
    absent: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.scenarios.empty:
            suite, kind = self._suite, kind_of_result(self)
            found = _scenario_frame(suite, kind) if suite else _named_scenarios(self.scores)
            object.__setattr__(self, "scenarios", found)
        if self.methods.empty:
            object.__setattr__(self, "methods", _named_methods(self.scores, self.settings))

    @cached_property
    def leaderboard(self) -> pd.DataFrame:
        """Means over the scenarios, best first.

        A method has no rank if it is not applicable to some scenario, or if it failed the audit.
        """
        kind, column, level = kind_of_result(self), ranking_column(self), self.settings["level"]
        criterion = self.ranking.rename(columns={"value": column, "se": f"{column}_se"})
        by_method = self.calibrated, self.penalised, criterion, self.audit
        rows = summaries(self.scores, self.calibration, level, *by_method, kind=kind)
        return leaderboard(rows, self.scores["scenario"].nunique(), ranked_by(self), kind)

    @property
    def focus(self) -> Scenario:
        """The scenario of `coverage_function` and `intervals`."""
        suite = suite_of(self)
        return suite.scenarios[suite.focus]


def ranked_by(result: ResultTables) -> str:
    return result.settings.get("rank", "score")


def ranking_column(result: ResultTables) -> str:
    """Name the leaderboard's column that the order goes by."""
    return RANKINGS.get(ranked_by(result), ranked_by(result))


def kind_of_result(result: ResultTables) -> Kind:
    return KINDS[result.settings["estimator_kind"]]


def by_scenario(result: ResultTables, measure: str) -> pd.DataFrame:
    """Return the rows of a measure, from the scores or else from what the ranking rests on."""
    scores = result.scores.loc[result.scores["measure"] == measure]
    calibration = result.calibration.loc[result.calibration["measure"] == measure]
    return scores if len(scores) else calibration


def suite_of(result: ResultTables) -> Suite:
    if result._suite is None:
        raise InputError(
            "a folder does not store the processes of your own suite; give them to load as suite="
        )
    return result._suite


def _scenario_frame(suite: Suite, kind: Kind) -> pd.DataFrame:
    places = kind.places(suite.scenarios)
    rows = [
        (
            scenario.name,
            scenario.label,
            scenario.display_name,
            *place,
            len(scenario.lengths),
            scenario.truth,
            index == suite.focus,
        )
        for index, (scenario, place) in enumerate(zip(suite.scenarios, places, strict=True))
    ]
    return frame("scenarios", rows)


def method_frame(methods: Iterable[Method]) -> pd.DataFrame:
    """Tabulate the methods. `style` is the registry's name of an unmodified baseline, or empty."""
    rows = []
    for method in methods:
        style = ""
        if isinstance(method, Baseline) and method.display_name == method.entry.display_name:
            style = method.entry.name
        sweep = ("", "", "")
        if isinstance(method, SweptMethod):
            sweep = method.family, method.parameter, str(method.value)
        rows.append((method.name, method.display_name or method.name, style, *sweep))
    return frame("methods", rows)


def _named_scenarios(scores: pd.DataFrame) -> pd.DataFrame:
    """Describe the scenarios of a stored result that has only their scores."""
    rows = []
    for index, row in enumerate(scores.drop_duplicates("scenario").to_dict("records")):
        name, process = row["scenario"], row["process"]
        design = f"{row['n']:,}" if pd.isna(row["precision"]) else f"{row['precision']:g}"
        rows.append((name, process, name, process, design, 1, math.nan, index == 0))
    return frame("scenarios", rows)


def _named_methods(scores: pd.DataFrame, settings: Mapping[str, Any]) -> pd.DataFrame:
    """Describe the methods of a stored result that has only their names."""
    entries = KINDS[settings["estimator_kind"]].registry()
    rows = []
    for name in scores["estimator"].unique():
        entry = None if name in settings["estimators"] else entries.get(name)
        shown = (entry.display_name, entry.name) if entry else (name, "")
        rows.append((name, *shown, "", "", ""))
    return frame("methods", rows)
