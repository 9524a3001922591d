"""The queues' dynamics against a slow simulation, with an event list and no shortcuts."""

import heapq
import itertools
import random
from dataclasses import dataclass
from functools import partial

import numpy as np
import pytest

from simcover import processes as p
from simcover.processes.central_server import CentralServer
from simcover.processes.lifo import LifoMM1
from simcover.processes.tandem import TandemDelays

COMPUTER = (1, 0.45, 0.05), (0.9, 0.1), (5, 1, 2)


@dataclass
class Job:
    entered: float
    delay: float = 0.0
    joined: float = 0.0


class Stations:
    """Single exponential servers."""

    def __init__(self, rng, rates, latest_first=False):
        self.rng = rng
        self.rates = rates
        self.latest_first = latest_first
        self.now = 0.0
        self.queues = [[] for _ in rates]
        self.busy = [False] * len(rates)
        self.events = []
        self.delays = [[] for _ in rates]  # each job's total so far, as its service begins

    def schedule(self, rate, station, job):
        heapq.heappush(self.events, (self.now + self.rng.expovariate(rate), station, job))

    def join(self, station, job):
        job.joined = self.now
        self.queues[station].append(job)
        self.serve(station)

    def serve(self, station):
        if self.queues[station] and not self.busy[station]:
            job = self.queues[station].pop(-1 if self.latest_first else 0)
            job.delay += self.now - job.joined
            self.delays[station].append(job.delay)
            self.busy[station] = True
            self.schedule(self.rates[station], station, job)

    def next_event(self):
        """The station that a job leaves, or -1 for an arrival from outside, and the job."""
        self.now, station, job = heapq.heappop(self.events)
        if station >= 0:
            self.busy[station] = False
            self.serve(station)
        return station, job


def delays_in_series(rng, n, service_times, latest_first=False):
    line = Stations(rng, [1 / time for time in service_times], latest_first)
    line.schedule(1, -1, None)
    while len(line.delays[-1]) < n:
        station, job = line.next_event()
        if station < 0:
            job = Job(line.now)
            line.schedule(1, -1, None)
        if station + 1 < len(service_times):
            line.join(station + 1, job)
    return line.delays[-1][:n]


def central_server_responses(rng, n, service_rates, routing, start):
    computer = Stations(rng, service_rates)
    for station, jobs in enumerate(start):
        for _ in range(jobs):
            computer.join(station, Job(0.0))
    units = range(1, len(start))
    cumulative = list(itertools.accumulate(routing))
    responses = []
    while len(responses) < n:
        station, job = computer.next_event()
        if station == 0:
            computer.join(rng.choices(units, cum_weights=cumulative)[0], job)
        else:
            responses.append(computer.now - job.entered)
            computer.join(0, Job(computer.now))
    return responses


def early_features(x):
    """Some early values, and the lag-1 products and differences. Roots shorten the tails."""
    roots = np.sqrt(x)
    products = (roots[:, 1:] * roots[:, :-1]).mean(axis=1)
    differences = (np.diff(roots) ** 2).mean(axis=1)
    return np.column_stack([x[:, [1, 2, 5, 9, -1]], roots.mean(axis=1), products, differences])


def same_dynamics(x, y):
    first, second = early_features(x), early_features(y)
    se = np.sqrt(first.var(axis=0) / len(x) + second.var(axis=0) / len(y))
    return (abs(first.mean(axis=0) - second.mean(axis=0)) <= 4 * se).all()


@pytest.mark.parametrize(
    ("process", "simulate", "wrong"),
    [
        (
            LifoMM1(0.8),
            partial(delays_in_series, service_times=[0.8], latest_first=True),
            p.MM1(0.8),
        ),
        (
            TandemDelays(0.6, 0.9),
            partial(delays_in_series, service_times=[0.6, 0.9]),
            TandemDelays(0.6, 0.8),
        ),
        (
            CentralServer(*COMPUTER),
            lambda rng, n: central_server_responses(rng, n, *COMPUTER),
            CentralServer(*COMPUTER[:2], (5, 2, 1)),
        ),
    ],
    ids=["LIFO", "tandem", "central server"],
)
def test_dynamics_agree_with_an_event_list(process, simulate, wrong):
    rng = random.Random(1)
    literal = np.array([simulate(rng, 25) for _ in range(3000)])
    x = process.sample(20_000, 25, seed=1)
    assert same_dynamics(x, literal)
    assert not same_dynamics(wrong.sample(20_000, 25, seed=1), literal)
    uncorrelated = np.random.default_rng(1).permuted(x, axis=0)
    assert not same_dynamics(uncorrelated, literal)
