"""What the columns and rows of a table are taken for."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simcover import InputError, analyze


def noise(*shape, seed=1):
    return np.random.default_rng(seed).normal(size=shape)


def estimates(table, **arguments):
    return {result.column: result.estimate for result in analyze(table, **arguments)}


def warnings_of(table, **arguments):
    return " ".join(text for result in analyze(table, **arguments) for text in result.warnings)


def sweep(reps=6, counter="rep"):
    index = pd.MultiIndex.from_product([[2, 3, 4], [0.5, 0.75], range(1, reps + 1)])
    table = index.to_frame(index=False, name=["Schalter", "Last", counter])
    return table.assign(y=10 * table["Schalter"] + noise(len(table)))


def state_log(n=600, seed=1):
    """A random walk that lingers at 0, so that rows and time disagree."""
    rng = np.random.default_rng(seed)
    state = np.abs((np.cumsum(rng.choice([-1, 1], n)) + 3) % 6 - 3)
    holding = rng.exponential(size=n) * np.where(state == 0, 10, 1)
    return pd.DataFrame({"Uhr": np.cumsum(holding) - holding, "n": state})


def time_average(log):
    return np.average(log["n"].iloc[:-1], weights=np.diff(log["Uhr"]))


ARRANGEMENTS = {
    "nested": sweep(),
    "unknown counter": sweep(counter="Nr"),
    "no counter": sweep().drop(columns="rep"),
    "replication first": sweep().sort_values("rep", kind="stable"),
    "shuffled": sweep().sample(frac=1, random_state=1),
    "one failed run": sweep().drop(index=8),
    "numbered throughout": sweep().assign(rep=range(36)).sample(frac=1, random_state=1),
    "index": sweep().set_index(["Schalter", "Last", "rep"]),
}


@pytest.mark.parametrize("table", ARRANGEMENTS.values(), ids=ARRANGEMENTS)
def test_a_sweep_is_split_whatever_its_names_and_order(table):
    means = table.groupby(["Schalter", "Last"])["y"].mean()
    wanted = {f"y [Schalter={a}, Last={b}]": mean for (a, b), mean in means.items()}
    assert estimates(table) == pytest.approx(wanted)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.integers(12, 60), st.sampled_from([1, 4]))
def test_random_counts_are_not_taken_for_settings(seed, n, each):
    rng = np.random.default_rng(seed)
    table = {
        "run": np.repeat(np.arange(n), each),
        "lost": rng.poisson(1, n * each),
        "y": rng.normal(size=n * each),
    }
    assert list(estimates(table)) == ["lost", "y"]


def test_other_labels_split_or_are_named():
    kinds = np.random.default_rng(1).choice(["a", "b"], 200)
    assert len(analyze({"node": kinds, "y": noise(200)})) == 2
    assert "'Farbe' were pooled" in warnings_of({"Farbe": kinds, "y": noise(200)})
    assert "'Last' were pooled" in warnings_of(sweep(), system="Schalter")


def test_a_group_too_small_is_reported_beside_the_others():
    table = {"scenario": [*"aaabbb", "pilot"], "y": noise(7)}
    assert len(analyze(table)) == 2
    assert "scenario=pilot" in warnings_of(table)


def test_counters_settings_and_unasked_infinities_get_no_interval():
    table = {
        "Gen": 100 * np.arange(50),
        "served": np.cumsum(noise(50) > 0),
        "capacity": np.full(50, 3),
        "limit": np.where(np.arange(50) == 7, np.inf, noise(50)),
        "lost": np.zeros(50),
        "y": noise(50),
    }
    notes = []
    assert list(estimates(table, note=notes.append)) == ["lost", "y"]
    assert "infinite at position 7" in notes[0]


def test_a_state_log_is_weighted_by_time_unless_told_otherwise():
    log = state_log()
    (result,) = analyze(log, warmup=0)
    assert (result.estimand, result.estimate) == ("time average", pytest.approx(time_average(log)))
    assert estimates(log, warmup=0, weight="rows") == {"n": pytest.approx(log["n"].mean())}
    assert log["n"].mean() > result.high


def test_dates_in_the_index_are_a_clock():
    log = state_log()
    dates = pd.Timestamp("2020-01-01") + pd.to_timedelta(log["Uhr"], unit="h")
    series = pd.Series(log["n"].to_numpy(), index=dates.to_numpy())
    assert estimates(series, warmup=0) == {"x": pytest.approx(time_average(log))}


def test_doubtful_weights_give_the_other_answer_only_if_it_differs():
    y = np.exp(noise(2000))
    slow_when_high = {"time": np.cumsum(y) - y, "y": y}
    unrelated = {"time": np.cumsum(np.exp(noise(2000, seed=2) / 4)), "y": y}
    assert "weight='time'" in warnings_of(slow_when_high)
    assert "--weight" not in warnings_of(unrelated)
    assert "--weight" not in warnings_of(slow_when_high | {"customer": np.arange(2000)})


def test_a_warmup_on_the_clock_keeps_the_state_that_then_holds():
    log = pd.DataFrame({"run": [1] * 4 + [2] * 4, "t": [0, 1, 5, 10] * 2})
    log["q"] = [9, 2, 4, 0, 9, 4, 6, 0]
    (result,) = analyze(log, weight="time", clock="t", warmup_time=2)
    assert result.values == pytest.approx([(2 * 3 + 4 * 5) / 8, (4 * 3 + 6 * 5) / 8])


def test_a_clock_that_goes_back_is_a_restart_or_a_new_run():
    y = noise(300)
    (result,) = analyze({"step": np.r_[0:200, 150:250], "y": y}, warmup=0)
    assert result.estimate == pytest.approx(np.r_[y[:150], y[200:]].mean())
    assert "restart" in result.warnings[0]
    (result,) = analyze({"step": np.tile(np.arange(100), 3), "y": y})
    assert (result.assumed, result.n) == ("runs", 3)


def test_each_table_of_a_list_is_a_run():
    tables = [pd.DataFrame({"y": run}) for run in noise(3, 50)]
    (result,) = analyze(tables)
    assert (result.n, result.estimate) == (3, pytest.approx(noise(3, 50).mean()))
    tables[1].loc[4, "y"] = np.nan
    with pytest.raises(InputError, match="table 2, position 4"):
        analyze(tables)


def test_a_matrix_is_taken_by_rows_and_says_so():
    notes = []
    assert "transpose" not in warnings_of(noise(2, 10), note=notes.append)
    assert "by rows" in notes[0]
    assert "transpose" in warnings_of(noise(10, 2))


def test_the_callers_table_is_left_as_it_was():
    table = sweep().set_index("Schalter")
    before = table.copy()
    analyze(table)
    pd.testing.assert_frame_equal(table, before)


def test_interleaved_logs_are_told_apart_by_their_steps():
    logs = [state_log(seed=pool).assign(pool=pool) for pool in (1, 2)]
    found = estimates(pd.concat(logs).sort_values("Uhr", kind="stable"), warmup=0)
    assert list(found.values()) == pytest.approx([time_average(log) for log in logs])


def test_numbers_that_may_be_labels_are_named_if_they_matter():
    kind = np.random.default_rng(2).integers(1, 4, 300)
    assert "'Art' were pooled" in warnings_of({"Art": kind, "y": 5 * kind + noise(300)})
    assert "pooled" not in warnings_of({"Art": kind, "y": noise(300)})
    assert "'c' were pooled" in warnings_of({"c": [1] * 10 + [2] * 20, "y": noise(30)})
    assert "'c' only rises" in warnings_of({"c": np.linspace(0.1, 0.9, 9), "y": noise(9)})


def test_a_short_series_is_not_passed_off_as_replications():
    assert "too few" in warnings_of({"time": np.arange(9), "y": noise(9)})
    assert warnings_of({"rep": np.arange(9), "y": noise(9)}) == ""
