"""The question `M |= a _||_ b | S`, for a list of facts and for an oracle."""

from collections.abc import Iterable, Iterator
from itertools import product

from meek._model.errors import InputError
from meek._model.facts import Fact, Oracle
from meek._model.limits import check_time
from meek._structure.bits import mask_of, members_of, subsets_of

# An elementary fact: a < b, and the conditioning set as a bit mask.
Triple = tuple[int, int, int]


class Listed:
    """Membership in a list, whose facts on sets stand for many triples but are not expanded."""

    def __init__(self, facts: Iterable[Fact]) -> None:
        self.single: set[Triple] = set()
        self.blocks: dict[tuple[int, int], list[tuple[int, int]]] = {}
        for fact in facts:
            given, sides = mask_of(fact.given), mask_of(fact.left + fact.right)
            for a, b in pairs_of(fact):
                if free := sides & ~(1 << a | 1 << b):
                    self.blocks.setdefault((a, b), []).append((given, free))
                else:
                    self.single.add((a, b, given))

    def holds(self, a: int, b: int, given: int) -> bool:
        """Whether the list has this triple, where a < b."""
        return (a, b, given) in self.single or any(
            given & ~free == fixed for fixed, free in self.blocks.get((a, b), ())
        )

    def covers(self, a: int, b: int, fixed: int, free: int) -> bool:
        """Whether one listed fact stands for this whole block of triples."""
        return any(
            fixed & ~wide == base and not free & ~wide for base, wide in self.blocks.get((a, b), ())
        )

    def triples(self) -> Iterator[Triple]:
        """Every triple that the list stands for, perhaps more than once."""
        yield from sorted(self.single)
        for (a, b), blocks in self.blocks.items():
            for fixed, free in blocks:
                yield from ((a, b, fixed | extra) for extra in subsets_of(free))


class Asked:
    """An oracle that is asked each question at most once."""

    def __init__(self, oracle: Oracle) -> None:
        self.oracle = oracle
        self.answers: dict[Triple, bool] = {}

    def holds(self, a: int, b: int, given: int) -> bool:
        """The oracle's answer, where a < b."""
        answer = self.answers.get((a, b, given))
        if answer is None:
            check_time()
            names = self.oracle.variables
            observed = frozenset([names[v] for v in members_of(given)])
            reply = self.oracle.test(names[a], names[b], observed)
            # A p-value or a forgotten `return` would otherwise pass for an answer.
            if isinstance(reply, float) or reply not in (True, False):
                raise InputError(f"an oracle's test must return True or False, not {reply!r}")
            answer = self.answers[a, b, given] = bool(reply)
        return answer


def pairs_of(fact: Fact) -> Iterator[tuple[int, int]]:
    """The pairs that a fact separates, each with its lower vertex first."""
    return ((a, b) if a < b else (b, a) for a, b in product(fact.left, fact.right))


def as_fact(a: int, b: int, given: int) -> Fact:
    """A triple as a fact that can be cited."""
    return Fact((a,), (b,), tuple(members_of(given)))
