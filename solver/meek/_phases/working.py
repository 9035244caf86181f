"""The graph that the phases orient in place, and the ways in which orienting it can fail."""

from typing import Any, Literal

from meek._model.graph import Arc, Numbered
from meek._model.knowledge import Constraint

# Why an arrow was directed: ("R1", c), ("R2", c), ("R3", c, d) or ("R4", c, d) with the letters of
# the rule, ("knowledge", *constraints), or ("choice",) in Phase III.
Reason = tuple[Any, ...]
Fault = Literal["collider", "cycle", "chordless", "opposed", "no edge"]


class Working:
    """A partially directed graph whose undirected edges get directed, each with its reason."""

    __slots__ = ("adjacent", "children", "given", "parents", "reasons", "undirected", "unseen")

    def __init__(self, graph: Numbered) -> None:
        self.given = graph
        self.adjacent = graph.adjacent
        self.undirected = list(map(set.copy, graph.adjacent))
        self.parents: list[set[int]] = [set() for _ in graph.adjacent]
        self.children: list[set[int]] = [set() for _ in graph.adjacent]
        for a, b in graph.directed:
            self.parents[b].add(a)
            self.children[a].add(b)
        if graph.directed:
            # Unlike removing them one by one, this shrinks the table of a set that loses many.
            for around, above, below in zip(
                self.undirected, self.parents, self.children, strict=True
            ):
                around.difference_update(above, below)
        self.reasons: dict[Arc, Reason] = {}
        self.unseen = list(graph.directed)  # the arrows that the rules have yet to look at

    def direct(self, a: int, b: int, reason: Reason) -> None:
        """Turn a - b into a -> b."""
        arc = (a, b)
        self.reasons[arc] = reason
        parents = self.parents[b]
        if not parents <= self.adjacent[a]:
            raise Failure("collider", [a, b, min(parents - self.adjacent[a])], self)
        parents.add(a)
        self.children[a].add(b)
        self.unseen.append(arc)
        of_a, of_b = self.undirected[a], self.undirected[b]
        of_a.remove(b)
        of_b.remove(a)
        # A set keeps its table as it empties, and a hub's would be scanned again and again.
        if len(of_a) == 8:
            self.undirected[a] = of_a.copy()
        if len(of_b) == 8:
            self.undirected[b] = of_b.copy()

    def arrows(self) -> list[Arc]:
        """The given arrows, and then the directed ones in the order of their reasons."""
        return [*self.given.directed, *self.reasons]

    def uses_knowledge(self) -> bool:
        """Whether knowledge has directed an edge."""
        return any(reason[0] == "knowledge" for reason in self.reasons.values())

    def lines(self) -> list[Arc]:
        """The edges that are still undirected."""
        undirected = self.undirected
        return [line for line in self.given.undirected if line[1] in undirected[line[0]]]


class Failure(Exception):
    """No DAG extends the graph. The `reasons` of `work` lead to the arrows at fault.

    - "collider" [a, b, c]: a -> b was forced beside c -> b, and a is not adjacent to c.
    - "cycle": the vertices of a directed cycle.
    - "chordless": those of a cycle that has no chord and no collider, and so no way to be directed.
    - "opposed" [a, b]: `demand` needs a -> b, and the graph has b -> a.
    - "no edge" [a, b]: `demand` needs a -> b, and the two are not adjacent.
    """

    def __init__(
        self, fault: Fault, vertices: list[int], work: Working, demand: tuple[Constraint, ...] = ()
    ) -> None:
        self.fault = fault
        self.vertices = vertices
        self.work = work
        self.demand = demand
