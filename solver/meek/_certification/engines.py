"""The way to the encodings. They are imported on first use, so `verify` runs without them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from meek._model.errors import InputError
from meek._model.graph import Arc, Numbered
from meek._model.knowledge import Constraint
from meek._model.limits import check_time, working_on
from meek._model.names import Vertex, show_all

if TYPE_CHECKING:
    from meek_encodings._problem import Problem, Solver

SOLVERS = ("sat", "asp")


def check_engine(engine: str, *others: str) -> None:
    """Refuse an engine that is neither a solver nor one of `others`."""
    if engine not in (*others, *SOLVERS):
        raise InputError(f"unknown engine {engine!r}; choose from {', '.join((*others, *SOLVERS))}")


def solver_class(engine: str) -> type[Solver]:
    """The solver with this name."""
    check_engine(engine)
    if engine == "sat":
        from meek_encodings._sat import SatSolver

        return SatSolver
    from meek_encodings._asp import AspSolver

    return AspSolver


def problem_of(graph: Numbered, knowledge: Sequence[Constraint]) -> Problem:
    """The input as the encodings take it, with nothing derived."""
    from meek_encodings._problem import Problem

    statements = [(c.kind, c.vertices) for c in knowledge]
    return Problem(len(graph.adjacent), graph.directed, graph.undirected, statements)


def count_with(engine: str, problem: Problem, names: Sequence[Vertex]) -> int:
    """The number of DAGs, by component."""
    from meek_encodings._counting import count_dags

    component: list[int] = []

    def announce(vertices: list[int]) -> None:
        component[:] = vertices

    def activity() -> str:
        shown = show_all((names[v] for v in component), most=6)
        what = f"the component of {len(component):,} vertices {shown}" if component else "the DAGs"
        return f"counting {what} with {engine.upper()}"

    with working_on(activity):
        return count_dags(problem, solver_class(engine), check_time, announce)


def dags_with(engine: str, problem: Problem) -> Iterator[list[Arc]]:
    """Every DAG, as all of its arrows."""
    with solver_class(engine)(problem, check_time) as solver:
        for dag in solver.dags():
            yield [*problem.directed, *dag]
