"""What every public function does first."""

from collections.abc import Iterable
from typing import Any, TypeAlias

from meek._api.interop.graphs import foreign_graph
from meek._api.interop.knowledge import foreign_facts, foreign_knowledge
from meek._api.interop.libraries import is_from
from meek._certification.ancestral import orient_under
from meek._model.constraints import Constraint, constraints, refuse_ancestral
from meek._model.errors import InputError
from meek._model.facts import Independences, Oracle, facts_of, from_facts
from meek._model.graph import PDAG, numbered
from meek._model.knowledge import Knowledge
from meek._model.names import Vertex
from meek._phases.maximal import Maximal

# `Any` stands for the classes of networkx, pgmpy and causal-learn, which need not be installed.
GraphLike: TypeAlias = PDAG | Any
KnowledgeLike: TypeAlias = Knowledge | Any
ModelLike: TypeAlias = Independences | Oracle | Any


def as_graph(graph: object) -> PDAG:
    """The argument as a graph."""
    return graph if isinstance(graph, PDAG) else foreign_graph(graph)


def as_knowledge(knowledge: object, vertices: Iterable[Vertex] | PDAG | None = None) -> Knowledge:
    """The argument as knowledge. Another library's patterns and search spaces need the vertices.

    With a graph for `vertices`, their wholesale bans are spelled out for its edges alone.
    """
    if knowledge is None or isinstance(knowledge, Knowledge):
        return knowledge or Knowledge()
    if isinstance(vertices, PDAG):
        return foreign_knowledge(knowledge, vertices.nodes, vertices.directed + vertices.undirected)
    return foreign_knowledge(knowledge, vertices, None)


def as_model(
    model: object, reading: str | None = None, variables: Iterable[Vertex] | None = None
) -> Independences | Oracle:
    """The argument as a list of facts, under `reading` if one is named, or as an oracle."""
    if is_from(model, "pgmpy", "Independencies"):
        model, variables = foreign_facts(model, variables), None
    if not isinstance(model, Independences | Oracle):
        raise InputError(
            "expected meek.Independences or meek.Oracle, or pgmpy's Independencies, "
            f"not {type(model).__name__}"
        )
    if variables is not None:
        raise InputError(
            f"variables is for pgmpy's Independencies; meek.{type(model).__name__} has its own"
        )
    if reading is None:
        return model
    if isinstance(model, Oracle):
        raise InputError("a reading is for a list of facts; an oracle has none")
    return from_facts(model.variables, facts_of(model), reading)


def admit(graph: object, knowledge: object) -> tuple[PDAG, list[Constraint]]:
    """A graph, and knowledge over the positions of its vertices."""
    g = as_graph(graph)
    return g, constraints(as_knowledge(knowledge, g), numbered(g).position)


def maximal(graph: PDAG, knowledge: list[Constraint]) -> Maximal:
    """The maximally oriented graph, or a "no" with its cause."""
    return orient_under(graph, knowledge)


def describing_all(graph: PDAG, knowledge: list[Constraint], operation: str) -> Maximal:
    """The same, for an operation that takes every extension of the result for a remaining DAG."""
    result = maximal(graph, knowledge)
    because = "no graph describes the DAGs that remain; they can be counted and listed"
    refuse_ancestral(() if result.exact else knowledge, operation, because)
    return result
