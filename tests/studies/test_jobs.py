"""How a reproduction is dealt to jobs, and how its progress is judged."""

from dataclasses import replace

import pytest

from simcover.studies.engine import Store
from simcover.studies.reproduction import jobs, steps
from simcover.studies.reproduction.plan import SHARDS, Plan
from simcover.studies.reproduction.progress import proportion_done
from simcover.studies.reproduction.sources import built_in


@pytest.mark.parametrize(
    ("seconds", "count"), [(7, 1), (9, 2), (40, 4), (80, 4), (200, 10), (10**7, 10_000)]
)
def test_a_paper_gets_as_many_jobs_as_its_cost_and_its_shards_allow(seconds, count):
    paper = built_in("flegal-jones")
    each = seconds / 2000 / 120 * (1 - 1e-9)
    timed = replace(paper, seconds={scenario: each for scenario, _ in paper.tasks})
    assert jobs._count(timed.shards(Plan())) == count


def test_the_jobs_together_store_every_shard_and_the_progress_follows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Plan, "known_jobs", lambda *_: 3)
    plan, store = Plan("quick"), Store(tmp_path / SHARDS)
    shards = built_in("law").shards(plan)
    proportions = [proportion_done(plan, ["law"], tmp_path)]
    for job in range(jobs.simulating_jobs("law", plan, tmp_path)):
        assert not all(map(store.has, shards))
        steps.simulate(plan, "law", str(job))
        assert (tmp_path / plan.receipt_file("law", job)).exists()
        proportions.append(proportion_done(plan, ["law"], tmp_path))
    assert all(map(store.has, shards))
    assert proportions == sorted(set(proportions))
    assert (proportions[0], proportions[-1]) == pytest.approx((0, 0.7))

    (tmp_path / plan.bundle_file("law")).touch()
    assert proportion_done(plan, ["law"], tmp_path) == 1
    assert 0 < proportion_done(plan, ["law", "matejcik"], tmp_path) < 1
