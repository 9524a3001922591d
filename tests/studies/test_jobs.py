"""How a reproduction is dealt to jobs, and how its progress is judged."""

from simcover.studies.engine import Store
from simcover.studies.reproduction import simulation, steps
from simcover.studies.reproduction.plan import SHARDS, Plan
from simcover.studies.reproduction.progress import Progress
from simcover.studies.reproduction.simulation import STORE, jobs, shards


def test_the_jobs_together_store_every_shard(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(simulation, "_JOB_SECONDS", 0.03)
    plan = Plan("quick")
    for job in range(len(jobs("law", plan))):
        assert not all(map(STORE.has, shards("law", plan)))
        steps.simulate(plan, "law", str(job))
        assert (tmp_path / plan.receipt_file("law", job)).exists()
    assert all(map(STORE.has, shards("law", plan)))


def test_progress_follows_what_is_stored(tmp_path):
    plan = Plan()
    progress = Progress(plan, ["law"], tmp_path)
    shares = [progress.share_done()]
    for shard in shards("law", plan):
        Store(tmp_path / SHARDS).write(shard, b"")
        shares.append(progress.share_done())
    assert shares[0] == 0
    assert shares == sorted(set(shares))
    assert shares[-1] < 1

    bundle = tmp_path / plan.bundle_file("law")
    bundle.parent.mkdir()
    bundle.touch()
    assert progress.share_done() == 1
