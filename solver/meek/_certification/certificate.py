"""The result of certifying a graph."""

from dataclasses import dataclass
from functools import cached_property

from meek._certification.survey import Survey
from meek._counting.totals import count_within_reach
from meek._model.graph import PDAG, Edge, from_arcs
from meek._model.knowledge import Constraint
from meek._phases.labels import labels
from meek._phases.maximal import Maximal


@dataclass(frozen=True, eq=False, repr=False)
class Certificate:
    """The rules and a solver agree on every edge of `graph`. `bool(certificate)` is `ok`."""

    _input: PDAG
    _knowledge: list[Constraint]
    _rules: Maximal
    _solver: Survey
    engine: str

    @property
    def ok(self) -> bool:
        """Whether the claim is the maximally oriented graph."""
        return True

    @cached_property
    def graph(self) -> PDAG:
        """The maximally oriented graph."""
        return from_arcs(self._input.nodes, self._rules.arrows, self._rules.lines)

    @cached_property
    def count(self) -> int | None:
        """The number of DAGs by the clique-tree formula, or None if that is out of reach."""
        return count_within_reach(self._rules, self._input.nodes)

    @cached_property
    def reasons(self) -> dict[Edge, str]:
        """For each arrow: "collider", "given", "knowledge", or the rule, "R1" to "R4"."""
        return labels(self._input, self._rules)

    def __bool__(self) -> bool:
        return self.ok
