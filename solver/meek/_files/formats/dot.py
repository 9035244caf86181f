"""Graphviz's DOT, with the ways in which bnlearn, Tetrad and causal-learn mark an edge's ends."""

import re

from meek._files.builder import GraphBuilder, named_by_labels, outside_the_model
from meek._files.formats import braces
from meek._files.source import Source
from meek._files.writing import edges_as_text, names_for
from meek._model.graph import PDAG
from meek._model.names import show

_MARKS = {("-", "-"): "--", ("-", ">"): "->", (">", "-"): "<-", (">", ">"): "<->"}


def read(source: Source) -> PDAG:
    """Read each edge by the marks at its two ends."""
    drawing = braces.parse(source, _unescape, dot=True)
    name = named_by_labels(source, {v: a.get("label", "\\N") for v, a in drawing.nodes.items()})
    graph = GraphBuilder(source)
    for v, attributes in drawing.nodes.items():
        if attributes.get("observed", "").lower() == "no" or "latent" in attributes:  # DoWhy's
            raise source.error(outside_the_model(show(name[v]), "is latent"), drawing.lines[v])
        graph.vertex(name[v])
    for link in drawing.links:
        if link.mark not in ("->", "--"):
            graph.edge(name[link.tail], link.mark, name[link.head], link.line)
        elif "invis" not in link.attributes.get("style", ""):  # those only steer the layout
            graph.edge(name[link.tail], _mark(source, link), name[link.head], link.line)
    return graph.finish()


def write(graph: PDAG) -> str:
    """A digraph whose undirected edges have `dir=none`."""
    names = ['"' + re.sub(r'["\\]', r"\\\g<0>", name) + '"' for name in names_for("DOT", graph)]
    arrows, lines = edges_as_text(graph, names)
    rows = [*names, *(f"{a} -> {b}" for a, b in arrows)]
    rows += [f"{a} -> {b} [dir=none]" for a, b in lines]
    return "digraph {\n" + "".join(f"  {row};\n" for row in rows) + "}\n"


def _mark(source: Source, link: braces.Link) -> str:
    attributes = link.attributes
    direction = attributes.get("dir", "forward" if link.mark == "->" else "none").lower()
    if direction not in ("forward", "back", "both", "none"):
        raise source.error(f"unknown direction {show(direction)}", link.line)
    tail, head = (
        _end(attributes.get(key, "normal")) if direction in (drawn, "both") else "-"
        for key, drawn in (("arrowtail", "back"), ("arrowhead", "forward"))
    )
    return _MARKS.get((tail, head), f"{tail.replace('>', '<')}-{head}")


def _end(shape: str) -> str:
    return "-" if shape.lower() == "none" else "o" if "dot" in shape.lower() else ">"


def _unescape(text: str) -> str:
    return re.sub(r'\\(["\\\n])', lambda escape: escape[1].strip("\n"), text)
