"""Seeded families of graphs, as plain edge lists on the vertices 0 to n - 1."""

import random
from dataclasses import dataclass, field, replace
from itertools import combinations
from pathlib import Path

import meek

Edges = list[tuple[int, int]]


@dataclass(frozen=True)
class Case:
    """An input that belongs to no library."""

    size: int
    directed: Edges = field(default_factory=list)
    undirected: Edges = field(default_factory=list)
    required: Edges = field(default_factory=list)

    def graph(self) -> meek.PDAG:
        """A new graph object."""
        return meek.PDAG(range(self.size), self.directed, self.undirected)

    def with_arrows(self) -> tuple[Edges, Edges]:
        """The arrows and the undirected edges, for a peer that takes knowledge as arrows."""
        settled = {*self.required, *((b, a) for a, b in self.required)}
        return self.directed + self.required, [e for e in self.undirected if e not in settled]


def of_graph(graph: meek.PDAG) -> Case:
    """The edges of a graph on integers."""
    directed, undirected = (
        [(int(str(a)), int(str(b))) for a, b in edges]
        for edges in (graph.directed, graph.undirected)
    )
    return Case(len(graph.nodes), directed, undirected)


def shuffled(size: int, arrows: Edges, seed: int = 1) -> Case:
    """A DAG whose numbering and edge order tell nothing about it."""
    rng = random.Random(seed)
    name = rng.sample(range(size), size)
    return Case(size, rng.sample([(name[a], name[b]) for a, b in arrows], len(arrows)))


def path(size: int) -> Case:
    """A directed path."""
    return Case(size, [(v, v + 1) for v in range(size - 1)])


def star(size: int) -> Case:
    """Arrows from one centre."""
    return Case(size, [(0, v) for v in range(1, size)])


def tree(size: int) -> Case:
    """Each vertex has one earlier parent."""
    rng = random.Random(1)
    return shuffled(size, [(rng.randrange(v), v) for v in range(1, size)])


def sparse(size: int) -> Case:
    """A random DAG of mean degree 4."""
    rng = random.Random(1)
    arrows: set[tuple[int, int]] = set()
    while len(arrows) < 2 * size:
        a, b = sorted(rng.sample(range(size), 2))
        arrows.add((a, b))
    return shuffled(size, sorted(arrows))


def chordal(size: int, largest: int = 5, seed: int = 1) -> Case:
    """Each vertex's parents are part of an earlier clique, so there is no unshielded collider."""
    rng, cliques, arrows = random.Random(seed), [[0]], []
    for v in range(1, size):
        clique = rng.choice(cliques)
        parents = rng.sample(clique, min(len(clique), rng.randint(1, largest - 1)))
        arrows += [(parent, v) for parent in parents]
        cliques.append([*parents, v])
    return shuffled(size, arrows, seed)


def complete(size: int) -> Case:
    """A total order."""
    return Case(size, list(combinations(range(size), 2)))


def whole_class(dag: Case, known: int = 0) -> Case:
    """The DAG's CPDAG, with some of the DAG's reversible arrows required."""
    case, arrows = of_graph(meek.cpdag(dag.graph())), set(dag.directed)
    chosen = random.Random(2).sample(case.undirected, known)
    return replace(
        case,
        undirected=[(min(edge), max(edge)) for edge in case.undirected],
        required=[(a, b) if (a, b) in arrows else (b, a) for a, b in chosen],
    )


def read_gr(file: Path) -> Case:
    """An undirected graph from `n m` and then m lines `u v`, numbered from 1."""
    size, _, *ends = map(int, file.read_text().split())
    return Case(size, [], [(a - 1, b - 1) for a, b in zip(ends[::2], ends[1::2], strict=True)])
