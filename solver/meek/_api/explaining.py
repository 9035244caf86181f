"""The main job: from facts and knowledge to a certified, counted, maximally oriented graph."""

from dataclasses import dataclass

from meek._api.door import as_knowledge
from meek._certification.certificate import Certificate
from meek._certification.engines import check_engine, problem_of
from meek._certification.survey import require_agreement, survey
from meek._counting.totals import count_within_reach
from meek._model.errors import InputError
from meek._model.facts import Independences, Oracle
from meek._model.graph import PDAG, Edge, from_arcs, numbered
from meek._model.knowledge import Knowledge, constraints
from meek._phases.labels import labels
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
    m: Independences | Oracle,
    k: Knowledge | None = None,
    *,
    certify: bool = True,
    engine: str = "sat",
) -> Explanation:
    """Solve problems A to D with Phases I to IV, or raise `Inconsistent` with the phase at fault.

    >>> result = explain(Independences("abc", [("a", "c", [])]))
    >>> result.graph.directed, result.count
    ((('a', 'b'), ('c', 'b')), 1)
    """
    check_engine(engine)
    if not isinstance(m, Independences | Oracle):
        raise InputError(f"expected meek.Independences or meek.Oracle, not {type(m).__name__}")
    names = m.variables
    knowledge = constraints(as_knowledge(k), {v: i for i, v in enumerate(names)})
    run = Run(m, knowledge)
    rules = run.solve()
    certificate = None
    if certify:
        solver = survey(problem_of(numbered(run.pattern), knowledge), engine)
        require_agreement(rules, solver, names, engine)
        assert solver is not None
        certificate = Certificate(run.pattern, knowledge, rules, solver, engine)
    return Explanation(
        graph=from_arcs(names, rules.arrows, rules.lines),
        dag=from_arcs(names, run.dag),
        count=count_within_reach(rules, names),
        certificate=certificate,
        reasons=labels(run.pattern, rules),
        faithfulness_assumed=run.faithfulness_assumed,
    )
