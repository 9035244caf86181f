"""How many DAGs remain, and which."""

from collections.abc import Iterator

from meek._api.door import admit
from meek._certification.engines import check_engine, count_with, dags_with, problem_of
from meek._counting.listing import list_dags
from meek._counting.totals import count_exactly
from meek._model.graph import PDAG, from_arcs, numbered
from meek._model.knowledge import Knowledge
from meek._model.limits import collector_paused
from meek._phases.maximal import maximally_orient
from meek._phases.working import Failure


def count(g: PDAG, k: Knowledge | None = None, engine: str = "auto") -> int:
    """The exact number of consistent DAG extensions that obey the knowledge, which may be 0.

    "auto" uses the clique-tree formula. "sat" and "asp" count models, as a cross-check.

    >>> count(PDAG(undirected=[("a", "b"), ("b", "c"), ("a", "c")]))
    6
    """
    check_engine(engine, "auto")
    g, knowledge = admit(g, k)
    if engine != "auto":
        return count_with(engine, problem_of(numbered(g), knowledge), g.nodes)
    try:
        with collector_paused():
            return count_exactly(maximally_orient(numbered(g), knowledge), g.nodes)
    except Failure:
        return 0


def dags(g: PDAG, k: Knowledge | None = None, engine: str = "auto") -> Iterator[PDAG]:
    """Every DAG once, lazily and in flat memory. The order depends on the engine."""
    check_engine(engine, "auto")
    g, knowledge = admit(g, k)
    if engine != "auto":
        found = dags_with(engine, problem_of(numbered(g), knowledge))
        return (from_arcs(g.nodes, dag) for dag in found)
    try:
        return list_dags(maximally_orient(numbered(g), knowledge), g.nodes)
    except Failure:
        return iter(())
