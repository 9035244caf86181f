"""Topological orders, directed cycles and connected components."""

from array import array
from collections import deque
from collections.abc import Collection, Sequence
from operator import itemgetter

from meek._model.graph import Arc


def topological_order(size: int, arcs: Sequence[Arc]) -> list[int]:
    """The vertices with every parent first. Those on or after a directed cycle are missing."""
    return kahn(size, *ends(arcs))[0].tolist()


# A large graph's lists of lists do not fit in the processor's cache, and these flat arrays do.


def ends(arcs: Sequence[Arc]) -> tuple["array[int]", "array[int]"]:
    """The tails and the heads."""
    return array("i", map(itemgetter(0), arcs)), array("i", map(itemgetter(1), arcs))


def linked(size: int, end: Sequence[int]) -> tuple["array[int]", "array[int]"]:
    """For each vertex the first arrow with that end, and for each arrow the next; -1 for none."""
    first, following = array("i", [-1]) * size, array("i", [-1]) * len(end)
    for arrow in reversed(range(len(end))):
        v = end[arrow]
        following[arrow] = first[v]
        first[v] = arrow
    return first, following


def kahn(
    size: int, tails: Sequence[int], heads: Sequence[int]
) -> tuple["array[int]", "array[int]"]:
    """A topological order, and for each vertex the arrow from its last parent, or -1."""
    first, following = linked(size, tails)
    waiting, last = [0] * size, array("i", [-1]) * size
    for b in heads:
        waiting[b] += 1
    order = array("i", [v for v, count in enumerate(waiting) if not count])
    for v in order:
        arrow = first[v]
        while arrow >= 0:
            child = heads[arrow]
            waiting[child] -= 1
            if not waiting[child]:
                order.append(child)
                last[child] = arrow
            arrow = following[arrow]
    return order, last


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
