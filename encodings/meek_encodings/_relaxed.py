"""A problem whose statements of knowledge can be switched off, to find those that conflict."""

from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from meek_encodings._cnf import Clause
from meek_encodings._sat import Sat, SatSolver


class Relaxed(SatSolver):
    """Each statement has a selector variable. The graph alone must have an extension.

    Statements are named by their place in `problem.knowledge`.
    """

    def _load(self) -> None:
        formula = self.formula
        self.clauses: list[Clause] = []
        for clause in formula.structure():
            self.clauses.append(clause)
            if not len(self.clauses) % 4096:
                self.poll()
        owned = list(formula.knowledge())
        first = formula.variables + 1
        self.selectors = list(range(first, first + len(self.problem.knowledge)))
        self.clauses += [[-first - i for i in owners] + clause for owners, clause in owned]
        self.sat.add(self.clauses)

    def minimal_conflict(self) -> list[int]:
        """Statements that cannot hold together, though all but any one can. Empty for none."""
        if self.sat.solve(self.selectors):
            return []
        needed: list[int] = []
        candidates = sorted(self.sat.solver.get_core())
        while candidates:
            selector = candidates.pop()
            if self.sat.solve(needed + candidates):
                needed.append(selector)
            else:
                core = set(self.sat.solver.get_core())
                candidates = [s for s in candidates if s in core]
        return sorted(selector - self.selectors[0] for selector in needed)

    def smallest_drop(self) -> list[int]:
        """The fewest statements without which the rest hold, by MaxSAT."""
        weighted = WCNF()
        weighted.hard, weighted.nv = self.clauses, self.selectors[-1]
        for selector in self.selectors:
            weighted.append([selector], weight=1)
        model = set(optimum(weighted, self.sat))
        return [i for i, selector in enumerate(self.selectors) if -selector in model]


def optimum(weighted: WCNF, like: Sat) -> list[int]:
    """A best model, from searches that are polled as those of `like` are."""
    with RC2(weighted, solver="m22", adapt=True, exhaust=True, minz=True) as maxsat:
        polled = Sat(like.poll, maxsat.oracle)
        maxsat.oracle.solve_limited = lambda assumptions=(), **_: polled.solve(assumptions)
        maxsat.oracle.solve = maxsat.oracle.solve_limited
        model: list[int] = maxsat.compute()
    return model
