"""A plug-in whose answers do not replay gets no rank, and a sound one is never accused."""

import gc
import threading
from functools import lru_cache, partial
from importlib import import_module

import numba
import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import stdtrit

from simcover import benchmark, load
from simcover._runtime import jit
from simcover._runtime.snapshots import snapshot
from simcover.processes import AR1, CustomProcess, Normal
from simcover.studies.benchmarking import Method, Scenario, from_table, vectorised
from simcover.studies.benchmarking.running.audit import Audit
from simcover.studies.benchmarking.running.design import BenchmarkDesign
from simcover.studies.benchmarking.running.tasks import complete_tasks
from simcover.studies.benchmarking.suites import SUITES
from simcover.studies.engine import Store

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SUITE = [Scenario(Normal(mu=3), n, label="normal", independent=True) for n in (20, 40)]
study = partial(benchmark, suite=SUITE, replications=200, baselines=["t"], cores=1)
AXIS, STATE, RANDOM = "missing axis", "state between calls", "randomness without rng"


def half_width(x, level):
    n = x.shape[-1]
    return stdtrit(n - 1, (1 + level) / 2) * x.std(axis=-1, ddof=1) / np.sqrt(n)


def about(centre, half):
    return centre - half, centre + half


def t(x, level):
    return about(x.mean(axis=-1), half_width(x, level))


def pooled(x, level):
    return about(x.mean(), half_width(x, level))


def remembering(needs=1, memoised=False):
    means, answers = [], {}

    def interval(x, level):
        means.append(x.mean())
        centre = np.median(means) if len(means) >= needs else means[-1]
        answer = about(centre, half_width(x, level))
        return answers.setdefault((x.tobytes(), level), answer) if memoised else answer

    return interval


def keeping_its_first_width():
    widths = {}
    return lambda x, level: about(x.mean(), widths.setdefault(len(x), half_width(x, level)))


def with_its_own_generator(rate=1):
    generator = np.random.default_rng(1)
    return lambda x, level: about(
        x.mean(), half_width(x, level) * (1 + generator.random() * (x[0] - 3 > 3 - 6 * rate))
    )


def remembering_in_its_class():
    class Interval:
        means = []  # noqa: RUF012

        def __call__(self, x, level):
            self.means.append(x.mean())
            return about(np.mean(self.means[-2:]), half_width(x, level))

    return Interval()


def keeping_its_first_width_in_its_class():
    class Interval:
        widths = {}  # noqa: RUF012

        def __call__(self, x, level):
            return about(x.mean(), self.widths.setdefault(len(x), half_width(x, level)))

    return Interval()


def remembering_beside_a_lock():
    lock, interval = threading.Lock(), remembering()
    return lambda x, level: lock and interval(x, level)


def cumulative(x, level):
    centres = x.mean(axis=1).cumsum() / np.arange(1, len(x) + 1)
    return about(centres, half_width(x, level))


FAULTY = {
    "pooled": (lambda: vectorised(pooled), AXIS),
    "pooled width": (lambda: vectorised(lambda x, level: about(x.mean(axis=1), x.std())), AXIS),
    "cumulative": (lambda: vectorised(cumulative), AXIS),
    "remembers": (remembering, STATE),
    "remembers after 100": (partial(remembering, needs=100), STATE),
    "remembers and memoises": (partial(remembering, memoised=True), STATE),
    "keeps its first width": (keeping_its_first_width, STATE),
    "own generator": (with_its_own_generator, RANDOM),
    "sometimes random": (partial(with_its_own_generator, rate=0.4), RANDOM),
    "unseeded": (
        lambda: lambda x, level: about(x.mean(), np.random.default_rng().random()),
        RANDOM,
    ),
    "remembers in its class": (remembering_in_its_class, STATE),
    "keeps its first width in its class": (keeping_its_first_width_in_its_class, STATE),
    "remembers beside a lock": (remembering_beside_a_lock, STATE),
    "widest of the block": (
        lambda: vectorised(lambda x, level: about(x.mean(axis=1), half_width(x, level).max())),
        AXIS,
    ),
}


def board_of(result):
    return result.leaderboard.set_index("estimator")


@pytest.mark.parametrize("fault", FAULTY)
def test_a_fault_costs_the_rank_and_is_named(fault):
    make, cause = FAULTY[fault]
    with pytest.warns(UserWarning, match="faulty has no rank") as caught:
        result = study({"faulty": make(), "sound": t})
    row = board_of(result).loc["faulty"]
    assert row["audit"].startswith(f"failed: {cause}")
    assert row[["rank", "rank_low", "rank_high", "score_rank"]].isna().all()
    assert row[["coverage", "penalised_width", "score"]].notna().all()
    [warning] = [text for text in result.warnings if "no rank" in text]
    assert cause.split()[0] in warning.lower()
    assert warning in [str(one.message) for one in caught]
    assert board_of(result)["rank_high"].max() == 2
    for by in "calibrated", "score":
        assert result.ranked(by).leaderboard["estimator"].iloc[-1] == "faulty"


def test_workers_and_stored_records_change_no_verdict(tmp_path, no_figures):
    for _ in range(2):
        methods = {"pooled": vectorised(pooled), "remembers": remembering(), "sound": t}
        result = study(methods, cores=2, out=tmp_path)
        found = board_of(result)["audit"][list(methods)].tolist()
        assert found == [f"failed: {AXIS}", f"failed: {STATE}", "passed"]
    assert "all for 4 methods" in result.reused


def test_a_cache_that_forgets_the_level_is_found():
    kept = []

    def interval(x, level):
        kept.append(level)
        return t(x, kept[0])

    assert board_of(study(interval, level=[0.9, 0.95]))["audit"]["interval"] == f"failed: {STATE}"


def test_the_other_kinds_are_audited():
    suite = Scenario(AR1(0.5), 200)
    variances = {
        "pooled": vectorised(lambda x: np.full(len(x), x.var())),
        "sound": vectorised(lambda x: x.var(axis=1)),
    }
    assert board_of(study(variances, suite=suite))["audit"]["pooled"] == f"failed: {AXIS}"
    sizes = []

    def growing(draw, level, precision):
        sizes.append(1)
        draw(len(sizes))
        return 2.9, 3.1

    procedures = {"growing": growing, "sound": lambda draw, level, precision: t(draw(50), level)}
    result = study(procedures, suite=Scenario(Normal(mu=3), 5000, precision=0.1), baselines=[])
    assert board_of(result)["audit"].to_dict() == {"sound": "passed", "growing": f"failed: {STATE}"}


class WithSentinels:
    DEFAULT = object()

    def __init__(self, factor=DEFAULT):
        self.factor = factor

    def __call__(self, x, level):
        return t(x * (1 if self.factor is self.DEFAULT else self.factor), level)


def test_sound_plug_ins_pass():
    doubled = numba.vectorize(lambda value: 2 * value)
    calls, lock = [], threading.Lock()
    critical = lru_cache(stdtrit)

    def counting(x, level):
        calls.append(level)
        return about(x.mean(), critical(len(x) - 1, (1 + level) / 2) * x.std() / len(x) ** 0.5)

    def in_single_precision(x, level):
        weights = np.full(x.shape[1], 1 / x.shape[1], np.float32)
        return about(x.astype(np.float32) @ weights, half_width(x, level))

    methods = {
        "caches and counts": counting,
        "sentinels": WithSentinels(),
        "a library's singleton": lambda x, level, d=stats.t: d is stats.t and t(x, level),
        "a ufunc": lambda x, level: t(doubled(x) / 2, level),
        "a lock": lambda x, level: lock and t(x, level),
        "rng": lambda x, level, rng: about(x.mean(), rng.random()),
        "vectorised rng": vectorised(lambda x, level, rng: about(x.mean(axis=1), rng.random())),
        "reseeds": lambda x, level: about(x.mean(), np.random.default_rng(1).random()),
        "squeezes": vectorised(lambda x, level: t(x.squeeze(), level)),
        "single precision": vectorised(in_single_precision),
        "often fails": lambda x, level: None if x[0] > 3 else t(x, level),
        "no width": lambda x, level: about(x.mean(), 0),
    }
    board = board_of(study(methods))
    assert set(board["audit"][list(methods)]) == {"passed"}
    assert board["rank"].notna().all()


@pytest.mark.parametrize("name", [name for name in SUITES if "held-out" not in name])
def test_the_baselines_pass_the_same_audit(name, tmp_path, monkeypatch):
    monkeypatch.setattr("simcover.studies.benchmarking.running.audit.MIN_REPLAYS", 2)
    design = BenchmarkDesign.of([], name, None)
    task = design.tasks(8, 1, 0.9)[design.suite.focus]
    complete_tasks([task], Store(tmp_path), 1, None)
    for method, _ in task.methods:
        assert Audit.begin(method, task).conclude([task], Store(tmp_path)).outcome == "passed"


def test_a_snapshot_forgets_later_calls_and_leaves_the_original_alone():
    class Counter:
        def __init__(self):
            self.calls = []

        def __call__(self):
            self.calls.append(1)
            return len(self.calls)

    counter, method = Counter(), Counter.__call__
    copy = snapshot(counter)
    assert [counter(), counter(), copy()(), copy()(), counter()] == [1, 2, 1, 1, 3]
    assert Counter.__call__ is method


def test_a_helper_module_is_copied_and_a_resource_is_not(tmp_path, monkeypatch):
    (tmp_path / "kept_widths.py").write_text("WIDTHS = {}")
    monkeypatch.syspath_prepend(tmp_path)
    helper = import_module("kept_widths")

    class Resource:
        def __call__(self, x, level):
            return t(x, level)

        def __del__(self):
            (tmp_path / "released").touch()

    def keeps(x, level):
        return about(x.mean(), helper.WIDTHS.setdefault(len(x), half_width(x, level)))

    resource = Resource()
    found = board_of(study(keeps, resource))["audit"]
    gc.collect()
    assert (found["keeps"], found["Resource"]) == (f"failed: {STATE}", "passed")
    assert not (tmp_path / "released").exists()


def test_a_copy_that_is_not_faithful_accuses_no_one():
    default = []
    lookup = {id(default): 1}

    def by_identity(x, level):
        return t(x * lookup[id(default)], level)

    assert board_of(study(by_identity))["audit"]["by_identity"] == "passed"


def test_a_process_that_ignores_its_generator_is_blamed_and_not_the_plug_in():
    process = CustomProcess(lambda rng, n: np.random.default_rng().normal(size=n), mean=0)
    result = study(t, suite=Scenario(process, 20, label="unseeded"), baselines=[])
    assert board_of(result).loc["t", ["audit", "rank"]].tolist() == ["not possible", 1]
    assert 'the process "unseeded" gives another path' in result.warnings[0]


def test_shrinking_towards_zero_is_marked_though_the_first_scenario_hides_it():
    def shrinking(x, level):
        return about(x.mean() * (0.9 if abs(x.mean()) < x.std() else 1), half_width(x, level))

    result = study(shrinking, t, suite=[*SUITE, Scenario(Normal(), 20)], baselines=[])
    assert board_of(result)["shift_warning"].to_dict() == {"shrinking": True, "t": False}
    assert "shrinking ¶" in repr(result)
    assert "it may gain where the truth is 0" in " ".join(repr(result).split())


def test_a_table_is_ranked_but_said_to_be_unaudited():
    rows = {"scenario": SUITE[0].name, "replication": range(200), "low": 2, "high": 4}
    result = study(from_table(pd.DataFrame(rows), "typed"), suite=SUITE[:1])
    assert board_of(result).loc["typed", ["audit", "rank"]].tolist() == ["not possible", 2]
    assert "could not be audited" in " ".join(repr(result).split())


def shrunk_to_the_truth(x, level, factor):
    return about(3 + factor * (x.mean() - 3), factor * half_width(x, level))


def test_a_width_below_the_ideal_is_marked_everywhere(tmp_path, no_figures):
    methods = {
        "oracle": partial(shrunk_to_the_truth, factor=0.5),
        "pooled": vectorised(pooled),
        "narrow": lambda x, level: about(x.mean(), half_width(x, level) / 2),
    }
    result = study(methods, out=tmp_path)
    [warning] = [text for text in result.warnings if "below the ideal" in text]
    assert warning.startswith("oracle covers at a width clearly below the ideal in 2 of 2")
    stored = pd.read_csv(tmp_path / "leaderboard.csv").set_index("estimator")
    assert stored["below_ideal"][["oracle", "narrow", "t"]].tolist() == [True, False, False]
    assert stored["audit"]["pooled"] == f"failed: {AXIS}"
    table = (tmp_path / "tables/leaderboard.tex").read_text("utf-8")
    assert r"oracle $\mathsection$ $\mathparagraph$" in table
    assert r"pooled $\ddagger$" in table
    assert "Failed the audit" in table
    assert "pooled" not in (tmp_path / "tables/paired.tex").read_text("utf-8")
    pd.testing.assert_frame_equal(load(tmp_path).leaderboard, result.leaderboard, check_dtype=False)


def test_a_small_gain_in_every_scenario_is_seen_over_them_all():
    suite = [Scenario(Normal(mu=3), n, independent=True) for n in range(30, 50)]
    oracle = vectorised(lambda x, level: about(3, np.full(len(x), 1.4 / x.shape[1] ** 0.5)))
    result = study({"oracle": oracle}, suite=suite, replications=300, baselines=[])
    assert any("below the ideal" in text for text in result.warnings)
    assert not study(vectorised(t), suite=suite, replications=300, baselines=[]).warnings


def test_levels_that_nobody_asked_for_are_left_out_and_failures_at_the_others_count():
    def tabled(x, level):
        return about(x.mean(), {0.9: 1.7, 0.95: 2.1}[level] * x.std() / len(x) ** 0.5)

    flaky = Method(lambda x, level: None if x[0] > 4 else t(x, level), name="flaky")
    result = study(tabled, flaky, level=[0.8, 0.9])
    points = result.coverage_function.set_index(["estimator", "level"])["coverage"]
    assert points["tabled"].index.tolist() == [0.8, 0.9, 0.95]
    assert points["tabled"][0.8] == 0
    assert len(points["flaky"]) == len(points["t"]) == 7
    [warning] = result.warnings
    assert "tabled fails at levels that were not asked for (0.5, 0.6, 0.7, 0.99)" in warning


def test_compilation_is_not_timed(monkeypatch):
    """The clock is a counter, which only compilation moves."""
    now = [0.0]
    monkeypatch.setattr(jit, "time", type("Clock", (), {"perf_counter": lambda: now[0]}))

    class Compiling(numba.core.event.Listener):
        def on_start(self, event):
            now[0] += 1000

        def on_end(self, event):
            pass

    spread = numba.njit(lambda x: x[0] * x[0])

    def compiled_late(x, level):  # the checks before the study see only the first scenario
        return about(x.mean(), spread(x) if len(x) == 40 else 1)

    with numba.core.event.install_listener("numba:compile", Compiling()):
        result = study(compiled_late, replications=8, baselines=[])
    assert now[0] >= 1000
    assert result.timings["seconds"].max() < 1e-6
