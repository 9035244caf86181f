"""A "no" with all of its evidence: the cause, a proof, and the statements to blame."""

from collections.abc import Sequence
from contextlib import suppress

from meek._certification.document import Listing, Writer
from meek._certification.engines import problem_of
from meek._model.constraints import Constraint, is_ancestral
from meek._model.errors import Disagreement, Inconsistent, InputError, LimitExceeded
from meek._model.graph import PDAG, Numbered, from_arcs, named, numbered, parents_of
from meek._model.limits import by_product, check_time, working_on
from meek._phases.derivation import edges_at_fault, in_words
from meek._phases.maximal import maximally_orient
from meek._phases.working import Failure


def refusal(
    graph: PDAG,
    knowledge: Sequence[Constraint],
    failure: Failure,
    phase: str | None = None,
    listing: Listing | None = None,
) -> Inconsistent:
    """The answer for a failure. Its cause rests on a minimal conflict, if knowledge is at fault."""
    conflict: list[int] = []
    drop: list[int] = []
    if failure.demand or failure.work.uses_knowledge():
        plain = [i for i, constraint in enumerate(knowledge) if not is_ancestral(constraint)]
        conflict, drop = _blame(numbered(graph), knowledge, plain)
    if conflict:
        failure = _failure(graph, [knowledge[i] for i in conflict])
    answer = Inconsistent(in_words(failure, graph.nodes), phase)
    answer.edges = named(graph.nodes, edges_at_fault(failure))
    answer.conflict = tuple(knowledge[i].statement for i in conflict)
    answer.drop = tuple(knowledge[i].statement for i in drop)
    with suppress(InputError):  # vertices or statements that a certificate cannot hold
        answer.certificate = Writer(graph, knowledge, listing).no(failure)
    return answer


def ancestral_refusal(graph: PDAG, knowledge: Sequence[Constraint]) -> Inconsistent:
    """The answer when it takes a statement about ancestors to leave no DAG."""
    conflict, drop = _blame(numbered(graph), knowledge, range(len(knowledge)))
    cited = " and ".join(str(knowledge[i].statement) for i in conflict)
    answer = Inconsistent(f"no extension satisfies {cited or 'the knowledge about ancestors'}")
    answer.conflict = tuple(knowledge[i].statement for i in conflict)
    answer.drop = tuple(knowledge[i].statement for i in drop)
    return answer


def _blame(
    graph: Numbered, knowledge: Sequence[Constraint], among: Sequence[int]
) -> tuple[list[int], list[int]]:
    """A minimal conflict and a smallest set to drop. Each is empty if it is out of reach."""
    conflict: list[int] = []
    drop: list[int] = []
    with (
        suppress(LimitExceeded, ImportError),
        by_product(),
        working_on(lambda: "looking for the statements that conflict"),
    ):
        from meek_encodings._relaxed import Relaxed

        problem = problem_of(
            graph if any(map(is_ancestral, knowledge)) else _around(graph, knowledge), knowledge
        )
        with Relaxed(problem, check_time) as relaxed:
            conflict = relaxed.minimal_conflict(among)
            if not conflict:
                raise Disagreement("the knowledge is consistent according to SAT alone")
            drop = relaxed.smallest_drop()
    return conflict, drop


def _around(graph: Numbered, knowledge: Sequence[Constraint]) -> Numbered:
    """The graph on the vertices that the knowledge names, and their ancestors in one extension.

    The other vertices can follow any extension of this part as they do there, so the same sets of
    statements are consistent.
    """
    whole = maximally_orient(graph)
    size = len(graph.adjacent)
    parents = parents_of(size, whole.arrows + whole.one_way())
    kept = {v for constraint in knowledge for v in constraint.vertices}
    queue = list(kept)
    for v in queue:
        queue += parents[v] - kept
        kept |= parents[v]
    edges = (graph.directed, graph.undirected)
    parts = ([(a, b) for a, b in part if a in kept and b in kept] for part in edges)
    return numbered(from_arcs(tuple(range(size)), *parts))


def _failure(graph: PDAG, conflict: list[Constraint]) -> Failure:
    try:
        maximally_orient(numbered(graph), conflict)
    except Failure as failure:
        return failure
    raise Disagreement(f"SAT finds a conflict with {conflict[0].statement}, and the rules do not")
