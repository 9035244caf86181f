"""Certify what the installed causal-learn and pgmpy return on random cases with knowledge."""

import argparse
import random
from collections.abc import Iterator
from dataclasses import replace
from importlib.metadata import version
from itertools import combinations, islice

import meek
from bench import peers
from bench.families import Case, of_graph, shuffled


def random_cases(seed: int, density: float, consistent: bool) -> Iterator[Case]:
    """Patterns with one to three required arrows, which are true or else contradictory."""
    rng = random.Random(seed)
    while True:
        size = rng.randint(4, 7)
        arrows = [pair for pair in combinations(range(size), 2) if rng.random() < density]
        dag = shuffled(size, arrows, rng.getrandbits(32))
        case = of_graph(meek.pattern(dag.graph()))
        known = rng.sample(case.undirected, min(rng.randint(1, 3), len(case.undirected)))
        if not consistent:
            known = [arrow[:: rng.choice([1, -1])] for arrow in known]  # type: ignore[misc]
        case = replace(case, undirected=sorted(map(_ascending, case.undirected)), required=known)
        if known and bool(meek.count(case.graph(), meek.Knowledge(known))) == consistent:
            yield case


def audit(peer: peers.Side, options: argparse.Namespace) -> None:
    """Print one library's error rates, and its smallest wrong case."""
    wrong = []
    for case in islice(random_cases(options.seed, options.density, True), options.cases):
        claim = peer.read(peer.run(peer.build(case)))
        result = meek.certify(case.graph(), meek.Knowledge(case.required), claim)
        if not result:
            wrong.append((case, result))
    silent = 0
    for case in islice(random_cases(options.seed, options.density, False), options.cases // 10):
        try:
            peer.run(peer.build(case))
            silent += 1
        except ValueError:
            pass
    print(f"{peer.name} {version(peer.name)}")
    print(f"  wrong on {len(wrong)} of {options.cases} cases ({len(wrong) / options.cases:.1%})")
    print(f"  returned a graph on {silent} of {options.cases // 10} contradictory cases")
    if wrong:
        case, result = min(wrong, key=lambda found: _size(found[0]))
        edges = [f"{a} -> {b}" for a, b in case.directed] + [
            f"{a} -- {b}" for a, b in case.undirected
        ]
        print(f"  smallest wrong case: {'; '.join(edges)}")
        print(*(f"    require {a} -> {b}" for a, b in case.required), sep="\n")
        print(*(f"    its {mistake}" for mistake in result.mistakes), sep="\n")


def _ascending(edge: tuple[int, int]) -> tuple[int, int]:
    return min(edge), max(edge)


def _size(case: Case) -> tuple[int, ...]:
    return case.size, len(case.directed + case.undirected), len(case.required)


def main() -> None:
    """Audit each library that is installed."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=4000)
    parser.add_argument("--density", type=float, default=0.7)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    for load in (peers.causal_learn, peers.pgmpy):
        try:
            peer = load()
        except ImportError as error:
            print(f'{error.name} is not installed: pip install ".[peers]"')
            continue
        audit(peer, options)


if __name__ == "__main__":
    main()
