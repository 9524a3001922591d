"""Run a paper whose experiments are written out, and merge their tallies."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from importlib.util import find_spec

from ..._runtime import storage
from ...presentation.options import Drawing
from ...processes.streams import Streams
from .. import engine, papers
from ..papers.cells import Cells
from ..papers.design import Findings, PaperExperiment, PaperStudy
from ..papers.keys import Key
from ..tally import Tally, merge
from .plan import Plan
from .summary import is_judged

_SHARD_SECONDS, MAX_SHARD_SIZE = 0.5, 8192


@dataclass(frozen=True)
class WrittenOutPaper:
    name: str
    study: PaperStudy

    def shards(self, plan: Plan) -> list[engine.Shard]:
        experiments = [
            engine.Experiment(
                f"{self.name}/{experiment.name}",
                partial(_record, experiment),
                depends_on=storage.source_digest(),
                seed=plan.seed,
                replications=plan.replications(experiment.replications, experiment.precise),
                shard_size=_shard_size(experiment),
                seconds_each=experiment.microseconds / 1e6,
            )
            for experiment in self.study.experiments
        ]
        return [shard for experiment in experiments for shard in experiment.shards()]

    def run(
        self, plan: Plan, store: engine.Store, cores: int | None, progress: engine.Progress | None
    ) -> Findings:
        """Run the shards that the store lacks, and judge the numbers."""
        shards = self.shards(plan)
        engine.complete(shards, store, cores, progress)
        rows = (row for shard in shards for row in json.loads(store.read(shard)))
        return self.findings(merge((Key(*cell), Tally.from_json(one)) for cell, one in rows), plan)

    def findings(self, tallies: Mapping[Key, Tally], plan: Plan) -> Findings:
        cells = Cells(self.name, tallies, self.study.exact(), judged=is_judged(plan.size))
        return Findings(self.study, cells, tallies, partial(self._drawings, cells, plan))

    def _drawings(self, cells: Cells, plan: Plan) -> Iterator[Drawing]:
        from ..papers.drawing import agreement  # a job that only simulates needs no matplotlib

        module = f"{papers.package(self.name)}.figures"
        if find_spec(module):
            yield from import_module(module).figures(cells, plan.seed, plan.style)
        if any(cell.z is not None for cell in cells.where()):
            yield agreement(cells, self.study.check, plan.style)


def _shard_size(experiment: PaperExperiment) -> int:
    """Tallies are rounded shard by shard, so this depends on the experiment alone."""
    size = min(MAX_SHARD_SIZE, math.ceil(_SHARD_SECONDS * 1e6 / experiment.microseconds))
    return size - size % 8 if size > 8 else size


def _record(experiment: PaperExperiment, streams: Streams) -> bytes:
    rows = [[cell, tally.to_json()] for cell, tally in experiment.tallies(streams).items()]
    return json.dumps(rows).encode()
