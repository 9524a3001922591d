"""A checked `Paper`, which the workflow runs as it does the others."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from ..._runtime import storage
from ..._runtime.checks import check_int
from ..._runtime.jit import clock_without_compilation
from ...presentation.options import Drawing, FigureStyle
from ...presentation.text import as_sentence
from ...processes.streams import Streams
from ..benchmarking.benchmark import MAX_REPLICATIONS
from ..benchmarking.methods import Method
from ..benchmarking.running.audit import Audit
from ..benchmarking.running.baselines import Baseline
from ..benchmarking.running.precomputed import PrecomputedIntervals
from ..benchmarking.running.tasks import ScenarioTask, complete_tasks, typical_size
from ..benchmarking.running.trials import Trial, run_trials
from ..engine import Progress, Shard, Store
from ..papers.cells import Cells
from ..papers.claims import Claim
from ..papers.design import Citation, Findings, PaperStudy
from ..papers.keys import Check, Key
from ..reproduction.plan import MAX_JOB_SECONDS, Plan
from ..reproduction.summary import READERS_TABLE, is_judged
from .matching import Matching
from .patterns import pattern
from .reading.published import PublishedNumber
from .scoring import Reported, score
from .tables import for_readers, side_by_side

PRECISE_FACTOR = 10
MIN_SHARDS = 16  # in each scenario, so that a paper with one slow scenario can use several cores
_SECONDS_PER_VALUE = 2e-9  # of a compiled method, until it has been timed
_TIMED_REPLICATIONS, _SLOW_SECONDS = 8, 0.5


@dataclass(frozen=True, kw_only=True)
class PreparedPaper:
    """It needs nothing more from the user's file or table, so it can be sent to a job."""

    name: str
    source: str | None
    citation: Citation
    assumed: str
    level: float
    replications: int
    """The paper's own."""
    tasks: Mapping[tuple[str, str], ScenarioTask]
    """By scenario and kind of method. `Plan` gives their replications and seed."""
    reported: Mapping[Key, Reported]
    numbers: Mapping[Key, PublishedNumber]
    plus_minus: float | None
    fitted: Sequence[Key]
    claims: Sequence[Claim]
    remarks: Sequence[str]
    contents: bytes
    """The published table as it was given."""
    users_files: Mapping[Path, str]
    """A digest of each file of the user's code."""
    seconds: Mapping[str, float] = field(default_factory=dict)
    """What `timed` found."""

    @property
    def code_digest(self) -> str:
        """It changes with the scenarios and the methods."""
        code = [
            (key, task.digest, [(each.method.name, each.digest) for each in task.methods])
            for key, task in self.tasks.items()
        ]
        return storage.digest(repr(code))

    @property
    def digest(self) -> str:
        """It changes with the code, the table or any word of the report."""
        words = replace(self, tasks={}, users_files={}, seconds={})
        return storage.digest(self.code_digest, repr(words))

    def timed(self, plan: Plan) -> dict[str, float]:
        """Run a few replications, for the seconds that one of one method takes in each scenario."""
        seconds = {}
        for (scenario, _), task in self._tasks(plan).items():
            first = _seconds_each(task, 1)  # this also loads what the methods need
            each = first if first > _SLOW_SECONDS else _seconds_each(task, _TIMED_REPLICATIONS)
            seconds[scenario] = max(each / len(task.methods), seconds.get(scenario, 0))
        return seconds

    def shards(self, plan: Plan) -> list[Shard]:
        """Those that share their paths are neighbours, so that one job draws the paths once."""
        by_method = (
            [experiment.shards() for experiment in task.experiments.values()]
            for task in self._tasks(plan).values()
        )
        return [one for own in by_method for shared in zip(*own, strict=True) for one in shared]

    def run(
        self, plan: Plan, store: Store, cores: int | None, progress: Progress | None
    ) -> Findings:
        """Run the shards that the store lacks, audit the plug-ins, and judge the numbers."""
        tasks = self._tasks(plan)
        audits = list(_audits(list(tasks.values())))
        complete_tasks(list(tasks.values()), store, cores, progress)
        tallies, dfs, failures = score(tasks, self.reported, self.claims, store)
        warnings = filter(None, (audit.conclude(own, store).warning for audit, own in audits))
        matching = Matching(self.numbers, self.plus_minus, tallies, dfs, self._replications(plan))
        cells = matching.cells(self.name, is_judged(plan.size))
        remarks = [*map(as_sentence, (*warnings, *failures)), *self.remarks]
        remarks += matching.remarks(cells, plan.seed)
        testable = [claim for claim in self.claims if claim.cells <= tallies.keys()]
        remarks += [
            f"A conclusion is not tested, since one of its numbers has no value: {claim.text}"
            for claim in self.claims
            if claim not in testable
        ]
        tables = partial(side_by_side, reported=self.reported, tallies=tallies, level=self.level)
        places = {key: each.place for key, each in self.reported.items()}
        return Findings(
            PaperStudy(self.citation, (), tables, testable, check=self._check, fitted=self.assumed),
            cells,
            tallies,
            partial(self._drawings, cells, plan.style),
            remarks=remarks,
            pattern=pattern(cells.where(), places),
            source=self.source,
            files={READERS_TABLE: table} if (table := self._table(cells, plan)) else {},
        )

    def _replications(self, plan: Plan) -> int:
        count = plan.replications(self.replications, PRECISE_FACTOR * self.replications)
        return check_int("the replications at this size and scale", count, 2, MAX_REPLICATIONS)

    def _tasks(self, plan: Plan) -> dict[tuple[str, str], ScenarioTask]:
        replications = self._replications(plan)
        tasks = {}
        for (scenario, kind), task in self.tasks.items():
            each = self.seconds.get(scenario) or _SECONDS_PER_VALUE * typical_size(task.scenario)
            in_one_job = MAX_JOB_SECONDS / (each * len(task.methods))
            size = min(task.max_shard_size, self.replications / MIN_SHARDS, in_one_job)
            tasks[scenario, kind] = replace(
                task,
                replications=replications,
                seed=plan.seed,
                max_shard_size=math.ceil(size),
                seconds_each=each,
                shares_baselines=False,  # a reproduction in a new folder computes all its numbers
            )
        names = {task.scenario.name for task in tasks.values()}
        for method, _ in _plugins(list(tasks.values())):
            if isinstance(method, PrecomputedIntervals):
                most = max(replications, self.replications)
                method.require_keys(names, most, [self.level], plan.seed)
        return tasks

    def _check(self, key: Key) -> Check:
        return Check.FITTED if key in self.fitted else Check.INDEPENDENT

    def _drawings(self, cells: Cells, style: FigureStyle) -> Iterator[Drawing]:
        from ..papers.drawing import agreement_by  # a job that only simulates needs no matplotlib

        if any(cell.verdict in ("agrees", "differs") for cell in cells.where()):
            groups = {
                role: {key: getattr(each.place, role) for key, each in self.reported.items()}
                for role in ("method", "scenario")
            }
            yield agreement_by(cells, self._check, groups, style)

    def _table(self, cells: Cells, plan: Plan) -> bytes:
        """The table that was given, or else ours. A quick run is too small to publish."""
        if self.contents or not is_judged(plan.size):
            return self.contents
        settings = {
            "replications": self._replications(plan),
            "level": self.level,
            "seed": plan.seed,
        }
        return for_readers(cells, self.reported, settings).encode()


def _seconds_each(task: ScenarioTask, replications: int) -> float:
    trials = [Trial(task.scenario, each.method, task.level) for each in task.methods]
    started = clock_without_compilation()
    run_trials(trials, Streams.of(replications, task.seed, task.scenario.name))
    return (clock_without_compilation() - started) / replications


def _plugins(tasks: Sequence[ScenarioTask]) -> list[tuple[Method, list[ScenarioTask]]]:
    """List each of the user's own methods with the tasks that it is in."""
    found: dict[tuple[str, str], tuple[Method, list[ScenarioTask]]] = {}
    for task in tasks:
        for method, _ in task.methods:
            if not isinstance(method, Baseline):
                found.setdefault((method.name, method.kind), (method, []))[1].append(task)
    return list(found.values())


def _audits(tasks: Sequence[ScenarioTask]) -> Iterator[tuple[Audit, list[ScenarioTask]]]:
    for plugin, own in _plugins(tasks):
        yield replace(Audit.begin(plugin, own[0]), consequence="cannot be trusted"), own
