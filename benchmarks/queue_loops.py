"""Plain numba loops for the queues whose state is more than one number: generators' baselines."""

import numba
import numpy as np


@numba.njit
def network_loop(rng: np.random.Generator, rows: int, n: int) -> np.ndarray:
    """The central-server model, one event at a time; a queue is a ring of starting times."""
    rates = 1 / np.array([9, 0.015, 0.025, 0.025, 0.025, 0.025])
    out = np.empty((rows, n))
    queues = np.empty((6, 128))
    race = np.empty(6)
    for row in range(rows):
        joined = np.zeros(6, np.int64)
        served = np.zeros(6, np.int64)
        clock = 0.0
        while joined[0] < n:
            race[0] = rates[0] * (100 + joined[0] - served[0])
            for i in range(1, 6):
                race[i] = race[i - 1] + rates[i] * min(joined[i] - served[i], 1)
            clock += rng.standard_exponential() / race[5]
            winner = rng.random() * race[5]
            source = 0
            while race[source] < winner:
                source += 1
            began = queues[source, served[source] % 128] if source else clock
            served[source] += 1
            target = 1
            if source == 1:
                disk = int(5 * rng.random())
                target = disk + 1 if disk else 0
            if target == 0:
                out[row, joined[0]] = clock - began
            queues[target, joined[target] % 128] = began
            joined[target] += 1
    return out


@numba.njit
def lifo_loop(rng: np.random.Generator, rows: int, n: int) -> np.ndarray:
    """M/M/1 at load 0.8, one service at a time; the stack holds arrival times."""
    out = np.empty((rows, n))
    stack = np.empty(1000)
    for row in range(rows):
        waiting = 0
        clock = 0.0
        arrival = rng.exponential(1.0)
        for i in range(n):
            while arrival < clock:
                stack[waiting] = arrival
                waiting += 1
                arrival += rng.exponential(1.0)
            if waiting:
                waiting -= 1
                out[row, i] = clock - stack[waiting]
            else:
                out[row, i] = 0.0
                clock = arrival
                arrival += rng.exponential(1.0)
            clock += rng.exponential(0.8)
    return out


@numba.njit
def tandem_loop(rng: np.random.Generator, rows: int, n: int) -> np.ndarray:
    """M/M/1/M/1 with both loads 0.8, by Lindley's recursion at each station."""
    out = np.empty((rows, n))
    for row in range(rows):
        arrival = first_free = second_free = 0.0
        for i in range(n):
            arrival += rng.exponential(1.0)
            first_delay = max(0.0, first_free - arrival)
            first_free = arrival + first_delay + rng.exponential(0.8)
            second_delay = max(0.0, second_free - first_free)
            second_free = first_free + second_delay + rng.exponential(0.8)
            out[row, i] = first_delay + second_delay
    return out


@numba.njit
def central_server_loop(rng: np.random.Generator, rows: int, n: int) -> np.ndarray:
    """Law and Carson's model, one event at a time; a queue is a ring of starting times."""
    out = np.empty((rows, n))
    for row in range(rows):
        queues = np.zeros((3, 8))
        joined = np.array([5, 1, 2])
        served = np.zeros(3, np.int64)
        clock = 0.0
        done = 0
        while done < n:
            cpu = 1.0 if joined[0] > served[0] else 0.0
            fast = 0.45 if joined[1] > served[1] else 0.0
            slow = 0.05 if joined[2] > served[2] else 0.0
            total = cpu + fast + slow
            clock += rng.standard_exponential() / total
            winner = rng.random() * total
            if winner < cpu:
                source, target = 0, 1 if winner < 0.9 else 2
            else:
                source, target = 1 if winner < cpu + fast else 2, 0
            began = queues[source, served[source] % 8]
            served[source] += 1
            if target == 0:
                out[row, done] = clock - began
                done += 1
                began = clock
            queues[target, joined[target] % 8] = began
            joined[target] += 1
    return out
