"""Knowledge, fitted to the vertices of one graph."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from meek._model.errors import InputError, warn
from meek._model.knowledge import Kind, Knowledge, Statement, from_statements
from meek._model.names import Vertex, show_all, spelling, unknown_name
from meek._model.shapes import items


class Constraint(NamedTuple):
    """A statement over the positions of one graph's vertices."""

    kind: Kind
    vertices: tuple[int, ...]
    statement: Statement


def is_ancestral(constraint: Constraint) -> bool:
    """Whether the statement is about paths or orders, which no arrows can stand for."""
    return constraint.kind in ("required_paths", "forbidden_paths", "before")


def refuse_ancestral(
    knowledge: Iterable[Constraint], operation: str, because: str = "it takes no paths or orders"
) -> None:
    """For an operation that could only ignore such a statement."""
    for constraint in filter(is_ancestral, knowledge):
        raise InputError(f"{operation} cannot honour {constraint.statement}: {because}")


def for_variables(
    knowledge: Knowledge, variables: Iterable[Vertex], ignore_unknown: bool = False
) -> Knowledge:
    """Match any wildcards, and if asked drop the names that are no variable, saying which."""
    names = items(variables, "variables")
    knowledge = knowledge._rereading(names) if knowledge._rereading else knowledge
    if not ignore_unknown:
        return knowledge
    known, statements = set(map(spelling, names)), knowledge._statements
    unknown = {v: None for s in statements for v in s.names if spelling(v) not in known}
    if unknown:
        dropped = show_all(unknown, most=len(unknown))
        warn(f"ignoring the knowledge about {dropped}")
    return from_statements(
        replace(s, names=tuple(v for v in s.names if v not in unknown))
        for s in statements
        if s.kind == "tier" or unknown.keys().isdisjoint(s.names)
    )


def constraints(knowledge: Knowledge, position: Mapping[Vertex, int]) -> list[Constraint]:
    """Find each name among a graph's vertices. A name from a file also matches a vertex's `str`."""
    if knowledge._rereading:
        knowledge = for_variables(knowledge, position)
    by_text: dict[Vertex, int] = {}

    def find(name: Vertex, statement: Statement) -> int:
        if name in position:
            return position[name]
        if statement.file and not by_text:
            by_text.update((spelling(v), i) for v, i in position.items())
        if statement.file and spelling(name) in by_text:
            return by_text[spelling(name)]
        raise unknown_name(name, position, statement._place)

    return [
        Constraint(s.kind, tuple([find(name, s) for name in s.names]), s)
        for s in knowledge._statements
    ]
