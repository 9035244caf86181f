"""Topological orders, directed cycles and connected components."""

from collections import deque
from collections.abc import Collection, Iterable, Sequence

from meek._model.graph import Arc


def topological_order(size: int, arcs: Iterable[Arc]) -> list[int]:
    """The vertices with every parent first. Those on or after a directed cycle are missing."""
    children: list[list[int]] = [[] for _ in range(size)]
    waiting = [0] * size
    for a, b in arcs:
        children[a].append(b)
        waiting[b] += 1
    order = [v for v, count in enumerate(waiting) if not count]
    for v in order:
        for child in children[v]:
            waiting[child] -= 1
            if not waiting[child]:
                order.append(child)
    return order


def directed_cycle(size: int, arcs: Sequence[Arc]) -> list[int] | None:
    """The vertices of a directed cycle in order, or None. It is a shortest through its start."""
    ordered = set(topological_order(size, arcs))
    parents: dict[int, list[int]] = {}
    for a, b in arcs:
        if a not in ordered:
            parents.setdefault(b, []).append(a)
    if not parents:
        return None
    start, seen = min(parents), set()
    while start not in seen:
        seen.add(start)
        start = parents[start][0]
    successor: dict[int, int] = {}
    queue = deque([start])
    while start not in successor:
        v = queue.popleft()
        for parent in parents[v]:
            if parent not in successor:
                successor[parent] = v
                queue.append(parent)
    cycle = [start]
    while successor[cycle[-1]] != start:
        cycle.append(successor[cycle[-1]])
    first = cycle.index(min(cycle))
    return cycle[first:] + cycle[:first]


def components(neighbours: Sequence[Collection[int]]) -> list[list[int]]:
    """The connected components that have an edge, each led by its lowest vertex."""
    seen = [False] * len(neighbours)
    found = []
    for start, around in enumerate(neighbours):
        if around and not seen[start]:
            seen[start] = True
            members = [start]
            for v in members:
                for w in neighbours[v]:
                    if not seen[w]:
                        seen[w] = True
                        members.append(w)
            found.append(members)
    return found
