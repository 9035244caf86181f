"""Patterns and completed patterns: the two ways to draw a Markov equivalence class."""

from collections.abc import Sequence

from meek._model.graph import Arc, Numbered, parents_of


def pattern_edges(graph: Numbered) -> tuple[list[Arc], list[Arc]]:
    """The arrows that lie in an unshielded collider, and all the other edges (section 1.1)."""
    parents = parents_of(len(graph.adjacent), graph.directed)
    arrows, lines = [], []
    for arc in graph.directed:
        a, b = arc
        if len(parents[b] & graph.adjacent[a]) < len(parents[b]) - 1:
            arrows.append(arc)
        else:
            lines.append(arc)
    return arrows, lines + graph.undirected


def compelled_parents(size: int, dag: Sequence[Arc]) -> list[set[int]] | None:
    """For each vertex, the parents that it has throughout the DAG's class; None for a cycle.

    This is Chickering's (1995) single pass. Let x be the last parent of y. If y's other parents
    are parents of x, and include the compelled ones, then x -> y is reversible and y's compelled
    parents are those of x. Otherwise every arrow into y is compelled.
    """
    parents: list[set[int]] = [set() for _ in range(size)]
    children: list[list[int]] = [[] for _ in range(size)]
    for a, b in dag:
        parents[b].add(a)
        children[a].append(b)
    waiting = list(map(len, parents))
    compelled = list(parents)
    order = [v for v, count in enumerate(waiting) if not count]
    for x in order:
        for y in children[x]:
            waiting[y] -= 1
            if not waiting[y]:
                order.append(y)
                mine, inherited = parents[y], compelled[x]
                if inherited <= mine and len(mine & parents[x]) == len(mine) - 1:
                    compelled[y] = inherited
    return compelled if len(order) == size else None
