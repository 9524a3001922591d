"""How a reproduction is dealt to jobs, and how its progress is judged."""

import pytest

from simcover.studies.reproduction import simulation, steps
from simcover.studies.reproduction.plan import Plan
from simcover.studies.reproduction.progress import proportion_done
from simcover.studies.reproduction.simulation import STORE, jobs, shards


def test_the_jobs_together_store_every_shard_and_the_progress_follows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(simulation, "_JOB_SECONDS", 0.03)
    plan = Plan("quick")
    proportions = [proportion_done(plan, ["law"], tmp_path)]
    for job in range(len(jobs("law", plan))):
        assert not all(map(STORE.has, shards("law", plan)))
        steps.simulate(plan, "law", str(job))
        assert (tmp_path / plan.receipt_file("law", job)).exists()
        proportions.append(proportion_done(plan, ["law"], tmp_path))
    assert all(map(STORE.has, shards("law", plan)))
    assert proportions == sorted(set(proportions))
    assert (proportions[0], proportions[-1]) == pytest.approx((0, 0.7))

    (tmp_path / plan.bundle_file("law")).touch()
    assert proportion_done(plan, ["law"], tmp_path) == 1
    assert 0 < proportion_done(plan, ["law", "matejcik"], tmp_path) < 1
