"""Counting completed patterns from their chain components, without visiting any.

A completed pattern is an acyclic arrangement of connected chordal components, in which a
component's vertices all have the same parents. Any set of other vertices can be those parents,
except a *barred* one: the parents of a component together with a clique in it, which would leave
the new arrows reversible. So the choices for a new last component depend only on how many sets of
each size are barred. As in Robinson's count of DAGs, inclusion and exclusion over the components
with no children then counts each pattern once. docs/census.md has the argument.
"""

from collections import defaultdict
from collections.abc import Mapping
from math import comb

from meek._census.components import Kind
from meek._model.limits import check_time, working_on

# Polynomials are packed into integers, so that Python's own arithmetic adds and multiplies them.
# `barred` has the number of barred sets of p vertices as its digit p. A `Sum` maps (barred, size)
# to a number whose digit e counts the patterns with e edges.
Sum = dict[tuple[int, int], int]


def assemble(n: int, kinds: Mapping[Kind, int]) -> dict[tuple[int, int], int]:
    """The classes on n vertices by (edges, size), from the labelled components of each kind."""
    recurrence = _Recurrence(n, kinds)
    with working_on(lambda: "joining the components into classes"):
        for m in range(n):
            recurrence.extend(m)
    return {
        (edges, size): classes
        for (_, size), packed in recurrence.patterns[n].items()
        for edges, classes in enumerate(_digits(packed, recurrence.wide, comb(n, 2) + 1))
        if classes
    }


class _Recurrence:
    def __init__(self, n: int, kinds: Mapping[Kind, int]) -> None:
        self.n = n
        self.narrow = n + 1  # bits for a number of sets
        self.wide = (3 ** comb(n, 2)).bit_length()  # and for a number of DAGs
        self.patterns: list[Sum] = [defaultdict(int) for _ in range(n + 1)]
        self.patterns[0][0, 1] = 1
        # The components by their vertices: with what they bar, and for the last step without.
        self.barring: list[Sum] = [defaultdict(int) for _ in range(n + 1)]
        self.final: list[Sum] = [defaultdict(int) for _ in range(n + 1)]
        for kind, count in kinds.items():
            barred = sum(c << self.narrow * p for p, c in enumerate(kind.cliques, 1))
            self.barring[kind.vertices][barred, kind.size] += count << self.wide * kind.edges
            self.final[kind.vertices][0, kind.size] += count << self.wide * kind.edges

    def extend(self, m: int) -> None:
        """Add childless components, in every way, to the patterns on m vertices."""
        alike: dict[int, Sum] = defaultdict(dict)
        for (barred, size), count in self.patterns[m].items():
            alike[barred][barred, size] = count
        self.patterns[m].clear()
        for barred, patterns in alike.items():
            counts = _digits(barred, self.narrow, m + 1)
            free = [comb(m, p) - count for p, count in enumerate(counts)]
            for j, layer in enumerate(self._layers(free, self.n - m - 1, final=False)[1:], 1):
                _add_product(self.patterns[m + j], -comb(m + j, j), patterns, layer)
            sizes = {(0, size): count for (_, size), count in patterns.items()}
            layer = self._layers(free, self.n - m, final=True)[-1]
            _add_product(self.patterns[self.n], -comb(self.n, m), sizes, layer)

    def _layers(self, free: list[int], most: int, final: bool) -> list[Sum]:
        """For 0 to `most` new vertices, the sets of childless components, each signed by parity."""
        ones = [self._attached(free, j, final) for j in range(most + 1)]
        layers: list[Sum] = [{(0, 1): 1}]
        for j in range(1, most + 1):
            layers.append(defaultdict(int))
            for i in range(1, j + 1):  # the component of the lowest label has i vertices
                _add_product(layers[j], -comb(j - 1, i - 1), ones[i], layers[j - i])
        return layers

    def _attached(self, free: list[int], j: int, final: bool) -> Sum:
        """One component of j vertices, with one of the free[p] sets of p parents."""
        result: Sum = defaultdict(int)
        for (barred, size), count in (self.final if final else self.barring)[j].items():
            for p, sets in enumerate(free):
                if sets:
                    result[barred << self.narrow * p, size] += count * sets << self.wide * p * j
        return result


def _add_product(total: Sum, factor: int, first: Sum, second: Sum) -> None:
    for (barred, size), count in first.items():
        check_time()
        count *= factor
        for (more, times), ways in second.items():
            total[barred + more, size * times] += count * ways


def _digits(number: int, bits: int, length: int) -> list[int]:
    return [number >> bits * place & (1 << bits) - 1 for place in range(length)]
