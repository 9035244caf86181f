"""Commands that give or check evidence."""

from meek._api import certifying
from meek._cli.inputs import Problem, SolverName
from meek._cli.output import Output, count_value
from meek._cli.summary import certified_line, dags_line


def certify(problem: Problem, out: Output, engine: SolverName = "sat") -> int:
    """Hold the maximally oriented graph against a solver, edge by edge.

    Example: meek certify dag.txt --cpdag
    """
    result = certifying.certify(*problem.load(), engine=engine)
    heading = [dags_line(result.count), certified_line(result)]
    return out.graph(result.graph, heading, result.reasons, count=count_value(result.count))
