"""The main job: from facts and knowledge to a certified, counted, maximally oriented graph."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from meek._api.door import KnowledgeLike, ModelLike, as_knowledge, as_model
from meek._certification.certificate import Certificate
from meek._certification.conflicts import refusal
from meek._certification.document import Listing, Writer
from meek._certification.engines import check_engine, problem_of
from meek._certification.survey import require_agreement, require_none, survey
from meek._counting.totals import count_within_reach
from meek._model.errors import Inconsistent, InputError
from meek._model.facts import Oracle, facts_of
from meek._model.graph import PDAG, Edge, from_arcs, named, numbered
from meek._model.knowledge import constraints
from meek._model.names import Vertex
from meek._phases.labels import labels
from meek._phases.phase4 import MAX_FACTS
from meek._phases.problems import Run


@dataclass(frozen=True)
class Explanation:
    """A DAG explains the facts and obeys the knowledge.

    Attributes:
        graph: The arrows that all such DAGs share (problems C and D).
        dag: One of them (problems A and B).
        count: How many there are, or None if that is out of reach.
        certificate: The evidence for `graph`, or None if it was declined.
        reasons: For each arrow, "collider", "knowledge", or the rule, "R1" to "R4".
        faithfulness_assumed: True if an oracle had too many variables to be asked everything.
    """

    graph: PDAG
    dag: PDAG
    count: int | None
    certificate: Certificate | None
    reasons: dict[Edge, str]
    faithfulness_assumed: bool = False


def explain(
    m: ModelLike,
    k: KnowledgeLike | None = None,
    *,
    certify: bool = True,
    engine: str = "sat",
    reading: str | None = None,
    variables: Iterable[Vertex] | None = None,
) -> Explanation:
    """Solve problems A to D with Phases I to IV, or raise `Inconsistent` with the phase at fault.

    `reading` overrides that of a list. pgmpy's `Independencies` are "complete" without it, and
    know only the variables in their facts unless `variables` names them all.

    >>> from meek import Independences
    >>> result = explain(Independences("abc", [("a", "c", [])]))
    >>> result.graph.directed, result.count
    ((('a', 'b'), ('c', 'b')), 1)
    """
    check_engine(engine)
    m = as_model(m, reading, variables)
    names = m.variables
    knowledge = constraints(as_knowledge(k, names), {v: i for i, v in enumerate(names)})
    run = Run(m, knowledge)
    try:
        rules = run.solve()
    except Inconsistent as no:
        if certify and no.phase != "IV":
            require_none(survey(problem_of(numbered(run.pattern), knowledge), engine), engine)
        raise _with_evidence(no, run) from None
    certificate = None
    if certify:
        solver = survey(problem_of(numbered(run.pattern), knowledge), engine)
        solver = require_agreement(rules, solver, names, engine)
        certificate = Certificate(
            engine, run.pattern, knowledge, rules, solver, None, _listing(run)
        )
    return Explanation(
        graph=from_arcs(names, rules.arrows, rules.lines),
        dag=from_arcs(names, run.dag),
        count=count_within_reach(rules, names),
        certificate=certificate,
        reasons=labels(run.pattern, rules),
        faithfulness_assumed=run.faithfulness_assumed,
    )


def _listing(run: Run) -> Listing:
    """The facts for a certificate. Only a complete list can be checked under its own reading."""
    if isinstance(run.model, Oracle):
        denied = [run.mismatch.fact] if run.mismatch and not run.mismatch.entailed else []
        return Listing("separators", [*run.separators.values(), *denied])
    facts = facts_of(run.model)
    sizes = (len(a) * len(b) * 2 ** (len(a) + len(b) - 2) for a, b, *_ in facts)
    complete = run.model.reading == "complete" and sum(sizes) <= MAX_FACTS
    return Listing("complete" if complete else "separators", facts)


def _with_evidence(no: Inconsistent, run: Run) -> Inconsistent:
    listing = _listing(run)
    if run.failure:
        return refusal(run.pattern, run.knowledge, run.failure, no.phase, listing)
    given = set(numbered(run.pattern).directed)
    with suppress(InputError):  # variables that JSON cannot tell apart
        writer = Writer(run.pattern, run.knowledge, listing)
        if run.mismatch is None:
            a, b = min(arc for arc in given if arc[::-1] in given)
            no.edges = named(run.pattern.nodes, [(a, b)])
            no.certificate = writer.contradiction(a, b)
        elif listing.reading == "complete" or not run.mismatch.entailed:
            chosen = [arc for arc in run.dag if arc not in given]
            no.certificate = writer.mismatch(chosen, run.mismatch.fact)
    return no
