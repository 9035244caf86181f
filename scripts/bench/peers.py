"""Each library's own way to do each job. They are imported only when they are used."""

from collections.abc import Callable
from typing import Any, NamedTuple

import meek
from bench.families import Case


class Side(NamedTuple):
    """One library on one job. Only `build` and `run` are timed, and apart."""

    name: str
    build: Callable[[Case], Any]
    run: Callable[[Any], Any]
    read: Callable[[Any], Any] = lambda answer: answer


def ours(run: Callable[[meek.PDAG, meek.Knowledge | None], Any], read: Any = lambda x: x) -> Side:
    """A meek function of a graph and knowledge."""

    def build(case: Case) -> tuple[meek.PDAG, meek.Knowledge | None]:
        return case.graph(), meek.Knowledge(case.required) if case.required else None

    return Side("meek", build, lambda built: run(*built), read)


def cliquepicking(run: Callable[[Any, Any], Any], read: Any = lambda x: x) -> Side:
    """Its graph object is a list with both directions of each undirected edge."""
    import cliquepicking

    def build(case: Case) -> list[tuple[int, int]]:
        return [*case.directed, *((a, b) for e in case.undirected for a, b in (e, e[::-1]))]

    return Side("cliquepicking", build, lambda edges: run(cliquepicking, edges), read)


def graphical_models() -> Side:
    """DAG to CPDAG."""
    from graphical_models import DAG

    return Side(
        "graphical-models",
        lambda case: DAG(nodes=set(range(case.size)), arcs=set(case.directed)),
        lambda dag: dag.cpdag(),
        lambda result: meek.PDAG(result.nodes, result.arcs, result.edges),
    )


def pyagrum(method: str) -> Side:
    """`MeekRules.propagate` or `propagateToDAG`."""
    import pyagrum

    def build(case: Case) -> Any:
        graph, (arrows, lines) = pyagrum.MixedGraph(), case.with_arrows()
        graph.addNodes(case.size)
        for a, b in arrows:
            graph.addArc(a, b)
        for a, b in lines:
            graph.addEdge(a, b)
        return graph

    return Side(
        "pyagrum",
        build,
        lambda graph: getattr(pyagrum.MeekRules(), method)(graph),
        lambda g: meek.PDAG(g.nodes(), g.arcs(), g.edges() if method == "propagate" else ()),
    )


def pgmpy() -> Side:
    """`PDAG.apply_meeks_rules`, with R4 switched on."""
    from pgmpy.base import PDAG

    def build(case: Case) -> Any:
        graph = PDAG(*case.with_arrows())
        graph.add_nodes_from(range(case.size))
        return graph

    return Side(
        "pgmpy",
        build,
        lambda graph: graph.apply_meeks_rules(apply_r4=True),
        lambda g: meek.PDAG(g.nodes, g.directed_edges, g.undirected_edges),
    )


def causal_learn() -> Side:
    """The two steps that its PC takes after the colliders: apply the knowledge, then close."""
    from causallearn.graph.GraphClass import CausalGraph
    from causallearn.utils.PCUtils import Meek
    from causallearn.utils.PCUtils.BackgroundKnowledge import BackgroundKnowledge
    from causallearn.utils.PCUtils.BackgroundKnowledgeOrientUtils import (
        orient_by_background_knowledge,
    )

    def build(case: Case) -> Any:
        graph, knowledge = CausalGraph(case.size), BackgroundKnowledge()
        nodes, matrix = graph.G.nodes, graph.G.graph
        matrix[:] = 0
        for a, b in case.undirected:
            matrix[a, b] = matrix[b, a] = -1
        for a, b in case.directed:
            graph.G.add_directed_edge(nodes[a], nodes[b])
        for a, b in case.required:
            knowledge.add_required_by_node(nodes[a], nodes[b])
        return graph, knowledge

    def run(built: Any) -> Any:
        orient_by_background_knowledge(*built)
        return Meek.meek(*built).G.graph

    def read(matrix: Any) -> meek.PDAG:
        tails = [(int(a), int(b)) for a, b in zip(*(matrix == -1).nonzero(), strict=True)]
        arrows = [(a, b) for a, b in tails if matrix[b, a] == 1]
        return meek.PDAG(range(len(matrix)), arrows, set(tails) - set(arrows))

    return Side("causal-learn", build, run, read)
