"""Tetrad's graph text, which causal-learn prints too."""

import re

from meek._files.builder import GraphBuilder, outside_the_model
from meek._files.source import Source
from meek._files.writing import edges_as_text, names_for
from meek._model.graph import PDAG
from meek._model.names import quote, show

_OPENING = re.compile(r"^[ \t]*graph (nodes|edges):", re.IGNORECASE | re.MULTILINE)
_OTHER_SECTION = re.compile(r"graph [a-z ]+:|[a-z ]* triples\b.*:", re.IGNORECASE)
_EDGE = re.compile(
    r"(?:\d+\.\s+)?(\S+)\s+([-<o.][-.][->o.])\s+(\S+)((?:\s+(?:dd|pd|nl|pl))*\s*(?:\[.*)?)"
)
_MARKS = {"-->": "->", "<--": "<-", "---": "--"}


def looks_like(source: Source) -> bool:
    """Whether a section of a Tetrad graph opens anywhere."""
    return bool(_OPENING.search(source.text))


def read(source: Source) -> PDAG:
    """Read the nodes and the edges. Attributes, triples and edge properties say nothing more."""
    if not looks_like(source):
        raise source.error("this is no graph of Tetrad's: it lacks the line Graph Nodes:")
    graph = GraphBuilder(source)
    section, previous = "", 0
    for number, line in source.lines():
        after_a_gap, previous = number > previous + 1, number
        if opening := _OPENING.match(line):
            section, line = opening[1].lower(), line[opening.end() :].strip()
        elif _OTHER_SECTION.match(line):
            section = ""
        elif after_a_gap and section == "edges" and not re.match(r"\d+\.\s|\S+\s+\S{2,4}\s", line):
            section = ""  # Tetrad ends at any blank line, which would lose the edges after one
        if line and section == "nodes":
            _read_nodes(graph, line, number)
        elif line and section == "edges":
            _read_edge(graph, line, number)
        elif line[:1].isdigit() and _EDGE.fullmatch(line):
            raise source.error("this edge is not under the line Graph Edges:", number)
    return graph.finish()


def _read_nodes(graph: GraphBuilder, line: str, number: int) -> None:
    for name in filter(None, re.split(r"[;,\s]+", line)):
        if name[0] + name[-1] in ("()", "[]"):
            trait = "is latent" if name[0] == "(" else "is a selection variable"
            raise graph.source.error(outside_the_model(show(name[1:-1]), trait), number)
        if re.fullmatch(r"[-<o]-[->o]", name):
            raise graph.source.error("an edge comes before the line Graph Edges:", number)
        graph.vertex(name)


def _read_edge(graph: GraphBuilder, line: str, number: int) -> None:
    edge = _EDGE.fullmatch(line)
    if not edge or ("." in edge[2] and edge[2] != "..."):
        raise graph.source.error(f"{quote(line[:80])} is no edge, such as 1. A --> B", number)
    a, mark, b, _ = edge.groups()
    if mark == "...":  # a bootstrap's pair with no edge
        graph.vertex(a)
        graph.vertex(b)
    else:
        graph.edge(a, _MARKS.get(mark, mark), b, number)


def write(graph: PDAG) -> str:
    """With the numbers and the single line of names that causal-learn's reader needs too."""
    names = names_for("Tetrad's text", graph, r"[\s;,]|^$|^\(.*\)$|^\[.*\]$|^[-<o]-[->o]$")
    arrows, lines = edges_as_text(graph, names)
    edges = [f"{a} --> {b}" for a, b in arrows] + [f"{a} --- {b}" for a, b in lines]
    rows = "".join(f"{i}. {edge}\n" for i, edge in enumerate(edges, 1))
    return f"Graph Nodes:\n{';'.join(names)}\n\nGraph Edges:\n{rows}"
