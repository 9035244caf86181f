"""A walk among a graph's DAGs, one covered edge at a time.

An edge x -> y is covered when y's parents are x and the parents of x. Reversing it keeps a DAG
acyclic and keeps its unshielded colliders, and any two extensions are joined by such steps
(Chickering 1995). So one DAG and a list of reversals witness every undirected edge both ways.
"""

from collections.abc import Collection, Iterable, Iterator

from meek._model.graph import Arc
from meek._model.limits import check_time


class Walk:
    """The current DAG, and the reversals that led to it from the first.

    Attributes:
        steps: Each arrow as it was just before it was reversed.
        seen: The edges that have been reversed, in both directions.
    """

    def __init__(self, given: Iterable[Arc], dag: list[Arc], banned: Collection[Arc] = ()) -> None:
        parents: dict[int, list[int]] = {v: [] for arc in dag for v in arc}
        for arcs in (given, dag):
            for a, b in arcs:
                if b in parents:
                    parents[b].append(a)
        self.parents = {v: frozenset(above) for v, above in parents.items()}
        self.family = {v: above | {v} for v, above in self.parents.items()}
        self.head = {family: v for v, family in self.family.items()}
        self.children_of: dict[frozenset[int], set[int]] = {}
        for v, above in self.parents.items():
            self.children_of.setdefault(above, set()).add(v)
        self.unseen = {arc for arc in dag if arc[::-1] not in banned}
        self.steps: list[Arc] = []
        self.seen: set[Arc] = set()

    def explore(self, near: Iterable[int]) -> None:
        """Reverse every unseen edge that single steps from here reach, and come back."""
        head, parents = self.head, self.parents
        covered = [(head[parents[v]], v) for v in near if parents[v] in head]
        stack: list[tuple[Arc | None, Iterator[Arc]]] = [(None, iter(covered))]
        while stack:
            way_back, options = stack[-1]
            for x, y in options:
                if (x, y) in self.unseen:
                    self.reverse(x, y)
                    stack.append(((y, x), iter(self._covered_at(x, y))))
                    break
            else:
                stack.pop()
                if way_back:
                    self.reverse(*way_back)

    def move_to(self, target: Iterable[Arc]) -> Iterator[Arc]:
        """Step toward another extension, yielding each arrow just before it is reversed."""
        wrong = {(b, a) for a, b in target if a not in self.parents[b]}
        ready = sorted(wrong)
        while ready:
            x, y = arc = ready.pop()
            if arc in wrong and self.family[x] == self.parents[y]:
                yield arc
                wrong.remove(arc)
                self.reverse(x, y)
                ready += [arc for arc in self._covered_at(x, y) if arc in wrong]

    def reverse(self, x: int, y: int) -> None:
        """Turn the covered edge x -> y around."""
        if not len(self.steps) % 1024:
            check_time()
        shared, old, both = self.parents[x], self.family[x], self.family[y]
        new = shared | {y}
        self.children_of[shared].remove(x)
        self.children_of[shared].add(y)
        self.children_of[old].remove(y)
        self.children_of.setdefault(new, set()).add(x)
        del self.head[old]
        self.head[new], self.head[both] = y, x
        self.parents[y], self.family[y] = shared, new
        self.parents[x], self.family[x] = new, both
        self.steps.append((x, y))
        if (x, y) in self.unseen:
            self.unseen.remove((x, y))
            self.seen.update(((x, y), (y, x)))

    def _covered_at(self, x: int, y: int) -> list[Arc]:
        """The covered edges beside y -> x, just after it was reversed."""
        covered = [(v, w) for v in (y, x) for w in self.children_of.get(self.family[v], ())]
        if self.parents[y] in self.head:
            covered.append((self.head[self.parents[y]], y))
        return covered
