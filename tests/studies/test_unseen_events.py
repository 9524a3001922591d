"""One alternative, or one point, that looks constant among others that vary."""

import pytest

from simcover.exploration import Explorer, estimate, fit_response, select, select_kn

BOTH = [{"risky": True}, {"risky": False}]


def cost(rng, risky):
    """The risky alternative usually costs nothing, and on average twice as much."""
    return 200.0 * (rng.random() < 0.01) if risky else rng.normal(1, 0.1)


def last(snapshots):
    *_, final = snapshots
    return final


def test_kn_waits_for_the_rare_cost():
    wrong = unseen_at_first = 0
    for seed in range(8):
        explorer = Explorer(cost, seed=seed)
        result = last(select_kn(explorer, BOTH, best="min", indifference=1))
        wrong += result.rows[0].selected
        unseen_at_first += not explorer.outputs(BOTH[0], 10).any()
    assert unseen_at_first >= 5
    # At the promised 5%, more than 2 of 8 has probability 0.006.
    assert wrong <= 2


@pytest.mark.parametrize("best", ["min", "max"])
@pytest.mark.parametrize(
    ("procedure", "goal"), [(select, {"half_width": 0.1}), (select_kn, {"indifference": 0.5})]
)
def test_a_constant_alternative_neither_wins_nor_loses(procedure, goal, best):
    explorer = Explorer(lambda rng, mean, sd: mean + sd * rng.normal())
    alternatives = [{"mean": 0.1, "sd": 0}, {"mean": 5, "sd": 0.1}, {"mean": 9, "sd": 0.1}]
    result = last(procedure(explorer, alternatives, best=best, max_replications=40, **goal))
    assert not result.reached
    assert "no variation" in result.message
    assert "Best" not in result.message
    assert result.rows[0].selected
    assert result.rows[1 if best == "min" else 2].selected


def test_a_constant_alternative_is_not_ranked_apart():
    explorer = Explorer(lambda rng, mean: mean + (mean != 5) * rng.normal(0, 0.1))
    alternatives = [{"mean": 1}, {"mean": 5}, {"mean": 9}]
    ranking = select(
        explorer, alternatives, best="min", top=None, half_width=1, max_replications=30
    )
    assert ">" not in last(ranking).message


@pytest.mark.parametrize("constant", [0.0, 0.1, 1e9 / 3])
@pytest.mark.parametrize("long_run", [False, True])
def test_a_constant_response_is_not_precise(constant, long_run):
    def replication(rng):
        return {"steady": constant, "noisy": rng.normal()}

    def run(rng):
        while True:
            yield replication(rng)

    explorer = Explorer(run if long_run else replication)
    result = last(estimate(explorer, half_width=1, max_replications=2000))
    assert [row.precise for row in result.rows] == [False, True]
    assert "no variation" in result.message


def test_a_fit_waits_for_every_point_to_vary():
    def model(rng, x, chance):
        return x + rng.normal(0, 0.1) if x else 200.0 * (rng.random() < chance)

    def fit(chance):
        stages = fit_response(
            Explorer(model),
            {"x": (0, 1)},
            {"chance": chance},
            half_width=0.2,
            max_replications=2000,
        )
        return last(stages)

    assert fit(0.01).rows[0].estimate > 0
    never = fit(0)
    assert not never.reached
    assert "no variation" in never.message
    assert never.rows[0].n == 2000
    assert never.rows[-1].n < 100
