"""Seeded tables from linear Gaussian models, with the truth and some knowledge of it."""

import random
from itertools import combinations
from typing import Any, NamedTuple

import meek


class Simulated(NamedTuple):
    """A DataFrame, the DAG behind it, and true knowledge, which may be empty."""

    frame: Any
    dag: meek.PDAG
    knowledge: meek.Knowledge


def simulate(seed: int, size: int, rows: int, degree: float, informed: bool) -> Simulated:
    """Knowledge is a tenth of the arrows, and two tiers over half of the variables."""
    import numpy
    import pandas

    rng, names = random.Random(seed), [f"v{i}" for i in range(size)]
    order = rng.sample(names, size)
    arrows = sorted(
        rng.sample(list(combinations(order, 2)), round(size * degree / 2)),
        key=lambda arrow: order.index(arrow[1]),
    )
    noise = numpy.random.default_rng(seed).normal(size=(size, rows))
    values = dict(zip(names, noise, strict=True))
    for a, b in arrows:
        values[b] = values[b] + rng.choice([-1, 1]) * rng.uniform(0.3, 0.9) * values[a]
    knowledge = meek.Knowledge()
    if informed:
        halves = (order[: size // 2], order[size // 2 :])
        tiers = [rng.sample(half, len(half) // 2) for half in halves]
        knowledge = meek.Knowledge(rng.sample(arrows, max(1, len(arrows) // 10)), tiers=tiers)
    return Simulated(pandas.DataFrame(values), meek.PDAG(names, arrows), knowledge)
