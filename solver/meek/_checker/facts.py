"""The part of a certificate that ties its graph to a list of independence facts."""

from itertools import combinations, product
from typing import Any

from meek._checker.evidence import Parents, causal_order
from meek._checker.statement import Arrow, Name, Refused, Statement, fields, names, sequence

Fact = tuple[list[Name], list[Name], list[Name]]
Triple = tuple[Name, Name, frozenset[Name]]

MAX_TRIPLES = 2_000_000


class Facts:
    """Any DAG that explains these facts is an extension of the statement's graph."""

    def __init__(self, statement: Statement, value: Any) -> None:
        fields(value, "independences", ("reading", "facts"))
        if value["reading"] not in ("complete", "separators"):
            raise Refused("independences.reading", "{} is unknown here", value["reading"])
        self.complete = value["reading"] == "complete"
        self.statement = statement
        listed = sequence(value["facts"], "independences.facts")
        self.facts = [self.read(fact, f"independences.facts[{i}]") for i, fact in enumerate(listed)]
        self._check_pattern()

    def read(self, fact: Any, place: str) -> Fact:
        """Three disjoint lists of vertices, the first two not empty."""
        parts = [sequence(part, place) for part in sequence(fact, place)]
        if len(parts) != 3 or not parts[0] or not parts[1]:
            raise Refused(place, "{} is not a fact", fact)
        names(parts[0] + parts[1] + parts[2], place, self.statement.adjacent)
        return parts[0], parts[1], parts[2]

    def check_explained(self, parents: Parents) -> None:
        """The DAG, and with it every extension, explains the facts."""
        for i, fact in enumerate(self.facts):
            if not entails(parents, fact):
                raise Refused(f"independences.facts[{i}]", "the DAG does not entail {}", fact)
        if self.complete:
            self._check_nothing_is_missing(parents)

    def check_unexplained(self, parents: Parents, value: Any) -> None:
        """The DAG, and with it every extension, differs from the list on this fact."""
        left, right, given = fact = self.read(value, "mismatch")
        if not entails(parents, fact):
            if fact not in self.facts:
                raise Refused("mismatch", "{} is neither listed nor entailed", fact)
        elif not self.complete or (left[0], right[0], frozenset(given)) in self._triples():
            raise Refused("mismatch", "{} is entailed, and the list allows that", fact)

    def _check_pattern(self) -> None:
        """Separated pairs are the non-adjacent ones, and the arrows are their colliders."""
        adjacent = self.statement.adjacent
        separated: set[Arrow] = set()
        arrows: set[Arrow] = set()
        for i, (left, right, given) in enumerate(self.facts):
            for a, c in product(left, right):
                if c in adjacent[a]:
                    raise Refused(f"independences.facts[{i}]", "{} and {} are adjacent", a, c)
                if (a, c) not in separated:
                    separated |= {(a, c), (c, a)}
                    arrows.update(product((a, c), (adjacent[a] & adjacent[c]).difference(given)))
        for a, c in combinations(adjacent, 2):
            if c not in adjacent[a] and (a, c) not in separated:
                raise Refused("graph", "no fact separates {} and {}, yet they are apart", a, c)
        for arrow in sorted(arrows ^ self.statement.given, key=str):
            raise Refused("graph.directed", "the facts and the graph differ on {} -> {}", *arrow)

    def _check_nothing_is_missing(self, parents: Parents) -> None:
        """The d-separations are what contraction derives from the local Markov property."""
        listed = self._triples()

        def need(a: Name, b: Name, given: frozenset[Name]) -> None:
            if (a, b, given) not in listed:
                fact = [a], [b], sorted(given, key=str)
                raise Refused("independences.facts", "{} is entailed, and is not listed", fact)

        order = causal_order(parents)
        for i, v in enumerate(order):
            given = frozenset(parents[v])
            for w in order[:i]:
                if w not in given:
                    need(v, w, given)
                    given |= {w}
        for a, c, given in listed:
            for b in given:
                if (a, b, rest := given - {b}) in listed:
                    need(a, c, rest)
                    need(a, b, rest | {c})

    def _triples(self) -> dict[Triple, None]:
        """What the facts stand for, in both orders."""
        sizes = (len(a) * len(b) * 2 ** (len(a) + len(b) - 2) for a, b, _ in self.facts)
        if sum(sizes) > MAX_TRIPLES:
            raise Refused("independences.facts", "they stand for over {} facts", MAX_TRIPLES)
        triples: dict[Triple, None] = {}
        for left, right, given in self.facts:
            for a, b in product(left, right):
                rest = [v for v in left + right if v not in (a, b)]
                for size in range(len(rest) + 1):
                    for extra in combinations(rest, size):
                        more = frozenset([*given, *extra])
                        triples[a, b, more] = triples[b, a, more] = None
        return triples


def entails(parents: Parents, fact: Fact) -> bool:
    """Lauritzen's rule: `given` separates the two sides in the moral graph of the ancestors."""
    left, right, given = fact
    ancestors = [*left, *right, *given]
    families: dict[Name, list[Name]] = {v: [v] for v in ancestors}
    for v in ancestors:
        for parent in parents[v]:
            if parent not in families:
                families[parent] = [parent]
                ancestors.append(parent)
            families[parent].append(v)
    reached, queue = {*left, *given}, list(left)
    for v in queue:
        for child in families[v]:  # a child and its parents are all joined
            new = (parents[child] | {child}) - reached
            reached |= new
            queue += new
    return reached.isdisjoint(right)
