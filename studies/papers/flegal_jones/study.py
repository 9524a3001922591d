"""Flegal and Jones's paper, with its conclusions."""

from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import Any

from .paper import EXPONENTS, LENGTHS, METHODS, paper


def conclusions(result: Callable[[str, str], Any]) -> dict[str, list[Any]]:
    def coverage(rho: float, n: int, name: str, nu: str) -> Any:
        return result(f"rho={rho}, n={n}", f"{name}, nu={nu}")

    return {
        "At ρ = 0.5, with ν = 1/3 or 1/2 and n ≥ 5,000, coverage is near 95%, which we take to "
        "mean over 93%.": [
            coverage(0.5, n, name, nu) > 0.93
            for n, name, nu in product(LENGTHS[1:], METHODS, EXPONENTS[:2])
        ],
        "At ρ = 0.95, every method covers more at n = 100,000 than at 1,000.": [
            coverage(0.95, 100_000, name, nu) > coverage(0.95, 1000, name, nu)
            for name, nu in product(METHODS, EXPONENTS)
        ],
        "At ρ = 0.95, every method covers more with ν = 2/3 than with 1/3, at every n.": [
            coverage(0.95, n, name, "2/3") > coverage(0.95, n, name, "1/3")
            for n, name in product(LENGTHS, METHODS)
        ],
    }


PAPER = replace(paper, conclusions=conclusions)
