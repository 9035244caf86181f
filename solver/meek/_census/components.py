"""The graphs that can be a chain component of a completed pattern: connected and chordal."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from meek._census.unlabelled import Shape, cliques, grown, merged
from meek._counting.totals import count_exactly
from meek._model.graph import from_arcs, numbered
from meek._phases.maximal import maximally_orient

Row = tuple[list[int], int, str]  # a kind and its weight, as JSON data


class Kind(NamedTuple):
    """All that a census needs of a component: its cliques of 1, 2, ... vertices, and its DAGs."""

    cliques: tuple[int, ...]
    size: int

    @property
    def vertices(self) -> int:
        """The cliques of one vertex."""
        return self.cliques[0]

    @property
    def edges(self) -> int:
        """The cliques of two."""
        return sum(self.cliques[1:2])


def kinds_above(vertices: int, seed: Shape) -> list[Row]:
    """One piece: the kinds of the seed's descendants, up to this many vertices."""
    level, rows = [seed], []
    for size in range(len(seed.around) + 1, vertices + 1):
        larger = grown(level, chordal=True)
        # At the end, a copy is cheaper to count than to recognise.
        level = merged(larger) if size < vertices else list(larger)
        rows += kinds_of(level)
    return rows


def kinds_of(level: Iterable[Shape]) -> list[Row]:
    """How many labelled graphs of each kind these graphs stand for."""
    weights: dict[Kind, Fraction] = defaultdict(Fraction)
    for shape in level:
        weights[_kind(shape)] += shape.weight
    return [(list(kind.cliques), kind.size, str(weight)) for kind, weight in weights.items()]


def _kind(shape: Shape) -> Kind:
    sizes = [clique.bit_count() for clique in cliques(shape.around)]
    graph = from_arcs(tuple(range(len(shape.around))), (), shape.edges)
    dags = count_exactly(maximally_orient(numbered(graph)), graph.nodes)
    return Kind(tuple(map(sizes.count, range(1, max(sizes) + 1))), dags)
