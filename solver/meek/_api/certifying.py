"""Holding the rules against a solver."""

from meek._api.door import admit, maximal
from meek._certification.certificate import Certificate
from meek._certification.engines import check_engine, problem_of
from meek._certification.survey import require_agreement, survey
from meek._model.errors import Inconsistent
from meek._model.graph import PDAG, numbered
from meek._model.knowledge import Knowledge


def certify(g: PDAG, k: Knowledge | None = None, *, engine: str = "sat") -> Certificate:
    """Certify the maximally oriented graph edge by edge, with "sat" or "asp"."""
    check_engine(engine)
    g, knowledge = admit(g, k)
    solver = survey(problem_of(numbered(g), knowledge), engine)
    try:
        rules = maximal(g, knowledge)
    except Inconsistent:
        require_agreement(None, solver, g.nodes, engine)
        raise
    require_agreement(rules, solver, g.nodes, engine)
    assert solver is not None
    return Certificate(g, knowledge, rules, solver, engine)
