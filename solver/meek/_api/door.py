"""What every public function does first."""

from meek._certification.conflicts import refusal
from meek._model.errors import InputError
from meek._model.graph import PDAG, numbered
from meek._model.knowledge import Constraint, Knowledge, constraints
from meek._phases.maximal import Maximal, maximally_orient
from meek._phases.working import Failure


def as_graph(graph: object) -> PDAG:
    """The argument as a graph."""
    if not isinstance(graph, PDAG):
        raise InputError(f"expected a meek.PDAG, not {type(graph).__name__}")
    return graph


def as_knowledge(knowledge: object) -> Knowledge:
    """The argument as knowledge."""
    if knowledge is not None and not isinstance(knowledge, Knowledge):
        raise InputError(f"expected a meek.Knowledge, not {type(knowledge).__name__}")
    return knowledge or Knowledge()


def admit(graph: object, knowledge: object) -> tuple[PDAG, list[Constraint]]:
    """A graph, and knowledge over the positions of its vertices."""
    g = as_graph(graph)
    return g, constraints(as_knowledge(knowledge), numbered(g).position)


def maximal(graph: PDAG, knowledge: list[Constraint]) -> Maximal:
    """The maximally oriented graph, or a "no" with its cause."""
    try:
        return maximally_orient(numbered(graph), knowledge)
    except Failure as failure:
        raise refusal(graph, knowledge, failure) from None
