"""The DAGs, on an unknown skeleton, that entail some independences and not others."""

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple

from meek_encodings._asp import Clingo
from meek_encodings._problem import Arc, Poll, Statement
from meek_encodings._programs import atoms, program


class Assertion(NamedTuple):
    """`left _||_ right | given` holds, or does not."""

    left: tuple[int, ...]
    right: tuple[int, ...]
    given: tuple[int, ...]
    holds: bool


class Common(NamedTuple):
    """What all the DAGs share. Pairs have their lower vertex first."""

    arrows: set[Arc]
    joined: set[Arc]
    apart: set[Arc]


class Partial:
    """Facts and knowledge about the vertices 0 to size - 1.

    Items are numbered through the facts, and then through the statements.
    """

    def __init__(
        self, size: int, facts: Sequence[Assertion], knowledge: Sequence[Statement], poll: Poll
    ) -> None:
        self.size, self.facts, self.knowledge, self.poll = size, facts, knowledge, poll
        self.items = range(len(facts) + len(knowledge))

    def solve(self) -> tuple[Clingo, list[Arc] | None]:
        """The ground program, to ask more of, and one DAG if there is one."""
        clingo = self._ground(self.items, ())
        return clingo, clingo.first("arc")

    def common(self, clingo: Clingo) -> Common:
        """What holds in every DAG, given that there is one."""
        shared = clingo.shared() or {}
        apart = shared.get("apart", set()) | self._separated(self.items)
        return Common(shared.get("arc", set()), shared.get("joined", set()), apart)

    def minimal_conflict(self) -> list[int]:
        """Items that cannot hold together, though all but any one can, given that all cannot."""
        clingo = self._ground((), self.items)
        switch = {literal: i for i in self.items if (literal := clingo.literal("on", i))}
        needed: list[int] = []
        candidates = clingo.core(list(switch)) or []
        step = max(1, len(candidates) // 2)
        while candidates:  # a core can be far from minimal, so try to lose many at once
            step = min(step, len(candidates))
            core = clingo.core(needed + candidates[:-step])
            if core is not None:
                candidates = [literal for literal in candidates[:-step] if literal in core]
            elif step > 1:
                step //= 2
            else:
                needed.append(candidates.pop())
                step = max(1, len(candidates) // 2)
        return sorted(switch[literal] for literal in needed)

    def lightest_drop(self, weights: Sequence[int]) -> list[int] | None:
        """The facts of least total weight without which the rest hold. None if knowledge cannot."""
        optional = range(len(self.facts))
        costs = "".join(f":~ not on({i}). [{weights[i]},{i}]\n" for i in optional)
        clingo = self._ground(self.items[len(self.facts) :], optional, costs)
        clingo.control.configuration.solver.opt_strategy = "usc,oll,disjoint,stratify"  # type: ignore[union-attr]
        switches, drop = [clingo.literal("on", i) for i in optional], None
        for model in clingo.models():
            drop = [i for i, on in enumerate(switches) if not (on and model.is_true(on))]
            if not model.cost:
                break
        return drop

    def _ground(self, fixed: Collection[int], optional: Collection[int], more: str = "") -> Clingo:
        separated = self._separated(fixed)
        pairs = (pair for pair in combinations(range(self.size), 2) if pair not in separated)
        lines = [f"possible({a},{b})." for a, b in pairs]
        lines += [f"on({i})." for i in fixed] + [f"{{ on({i}) }}." for i in optional]
        lines += self._instance()
        encoding = program("unknown", "separation", "knowledge", "ancestral")
        return Clingo(encoding + "\n".join(lines) + more, self.poll)

    def _separated(self, items: Collection[int]) -> set[Arc]:
        """No set separates adjacent vertices, so these pairs need not be tried."""
        facts = (fact for i, fact in enumerate(self.facts) if fact.holds and i in items)
        return {(min(p), max(p)) for fact in facts for p in product(fact.left, fact.right)}

    def _instance(self) -> Iterator[str]:
        questions: dict[tuple[tuple[int, ...], ...], int] = {}
        for i, (one, other, given, holds) in enumerate(self.facts):
            left, right = sorted((one, other))  # so that more facts share a walk
            if (left, given) not in questions:
                q = questions[left, given] = len(questions)
                yield from (f"start({q},{v})." for v in left)
                yield from (f"given({q},{v})." for v in given)
            q = questions[left, given]
            if holds:
                yield from (f"independent({q},{v}) :- on({i})." for v in right)
            else:
                yield f"dependent({q},{i}) :- on({i})."
                yield from (f"target({i},{v})." for v in right)
        for i, statement in enumerate(self.knowledge, len(self.facts)):
            yield from (f"{atom} :- on({i})." for atom in atoms(statement, i))
