"""One word for why each arrow of a maximally oriented graph is there."""

from meek._model.graph import PDAG, Edge, numbered
from meek._phases.maximal import Maximal
from meek._structure.equivalence import pattern_edges


def labels(graph: PDAG, maximal: Maximal) -> dict[Edge, str]:
    """For each arrow: "collider", "given", "knowledge", or the rule, "R1" to "R4"."""
    words = dict.fromkeys(numbered(graph).directed, "given")
    words.update(dict.fromkeys(pattern_edges(numbered(graph))[0], "collider"))
    words.update((arc, reason[0]) for arc, reason in maximal.reasons.items())
    return {(graph.nodes[a], graph.nodes[b]): word for (a, b), word in words.items()}
