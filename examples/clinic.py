"""A SimPy model of a walk-in clinic (pip install simpy). Try:

simcover explore examples/clinic.py:clinic --vary nurses=3,4,5 --best min --response cost
"""

from collections.abc import Generator

import numpy as np
import simpy


def clinic(
    rng: np.random.Generator, nurses: int = 3, arrivals_per_hour: float = 14
) -> dict[str, float]:
    """One eight-hour day; whoever is inside at closing time is still seen."""
    env = simpy.Environment()
    staff, waits = simpy.Resource(env, nurses), []

    def patient() -> Generator:
        arrived = env.now
        with staff.request() as turn:
            yield turn
            waits.append(env.now - arrived)
            yield env.timeout(rng.gamma(2, 5))

    def door() -> Generator:
        while env.now + (gap := rng.exponential(60 / arrivals_per_hour)) < 480:
            yield env.timeout(gap)
            env.process(patient())

    env.process(door())
    env.run()
    return {"wait": sum(waits) / max(1, len(waits)), "cost": 320 * nurses + sum(waits)}
