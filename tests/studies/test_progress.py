from simcover.studies.engine import Store
from simcover.studies.reproduction.plan import SHARDS, Plan
from simcover.studies.reproduction.progress import Progress
from simcover.studies.reproduction.simulation import shards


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
