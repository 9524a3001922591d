"""A SimPy walk-in clinic that keeps two logs (pip install simpy); see docs/clinic.md.

python examples/clinic_logs.py    # writes patients.csv and queue.csv
"""

from collections.abc import Generator

import numpy as np
import pandas as pd
import simpy

OPEN_MINUTES = 480
ARRIVALS_PER_HOUR = 16


def one_day(nurses: int, seed: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each patient, and a row for each change in the number waiting."""
    rng = np.random.default_rng(seed)
    env = simpy.Environment()
    staff = simpy.Resource(env, nurses)
    patients = []
    queue = [{"time": 0.0, "waiting": 0}]

    def note_queue() -> None:
        if len(staff.queue) != queue[-1]["waiting"]:
            queue.append({"time": env.now, "waiting": len(staff.queue)})

    def patient(number: int, treatment: float) -> Generator:
        arrived = env.now
        with staff.request() as turn:
            note_queue()
            yield turn
            note_queue()
            patients.append({"patient": number, "arrival": arrived, "wait": env.now - arrived})
            yield env.timeout(treatment)

    def arrivals() -> Generator:
        number = 0
        while env.now + (interarrival := rng.exponential(60 / ARRIVALS_PER_HOUR)) < OPEN_MINUTES:
            yield env.timeout(interarrival)
            number += 1
            # Drawn at the door, so that every staffing level sees the same patients.
            env.process(patient(number, treatment=rng.gamma(2, 5)))

    env.process(arrivals())
    env.run()
    # A time average ends at the last row, so the log must reach the end of the day.
    queue.append({"time": env.now, "waiting": 0})
    return pd.DataFrame(patients), pd.DataFrame(queue)


def logs(days: int = 40) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Both logs for three, four and five nurses."""
    patients = []
    queues = []
    for nurses in 3, 4, 5:
        for run in range(1, days + 1):
            seen, queue = one_day(nurses, seed=run)
            patients.append(seen.assign(nurses=nurses, run=run))
            queues.append(queue.assign(nurses=nurses, run=run))
    return pd.concat(patients, ignore_index=True), pd.concat(queues, ignore_index=True)


if __name__ == "__main__":
    for name, log in zip(("patients.csv", "queue.csv"), logs(), strict=True):
        log.to_csv(name, index=False)
