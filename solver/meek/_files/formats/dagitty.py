"""dagitty's model code, with or without its braces, and its older form as lists."""

import re
from urllib.parse import unquote

from meek._files.builder import GraphBuilder, outside_the_model
from meek._files.formats import braces
from meek._files.source import Source
from meek._files.writing import edges_as_text, names_for
from meek._model.graph import PDAG
from meek._model.names import quote, show

_FLAG = "pos|beta|latent|unobserved|exposure|outcome|adjusted|selected|source|target|[lueoas]"
_BARE = re.compile(
    rf"""^[ \t]*bb[ \t]*=|^[^"#\n]*(?:[ \t]\[[ \t]*(?:{_FLAG})[ \t]*[\],=]"""
    r"""|(?:->|<-|--)[ \t]*\{|\}[ \t]*(?:->|<-|--))""",
    re.MULTILINE,
)
_LISTED_VERTEX = re.compile(r"(\S+) ([1EOAUS])(?: @\S+)?")
_OUTSIDE = {
    **dict.fromkeys(("latent", "l", "unobserved", "u"), "is latent"),
    **dict.fromkeys(("selected", "s"), "is a selection variable"),
}


def looks_bare(source: Source) -> bool:
    """Whether text with no `dag {` has dagitty's attributes or its groups."""
    return bool(re.search(r"[\[{=]", source.text) and _BARE.search(source.text))


def read(source: Source) -> PDAG:
    """Read the edges. Roles such as exposure, and the layout, are no part of a graph."""
    if looks_listed(source):
        return _read_lists(source)
    drawing = braces.parse(source, lambda text: text.replace('\\"', '"'), dot=False)
    if not drawing.links and not re.search(r"[\[{]", source.text):
        raise source.error("this is no graph of dagitty's: it has no edge, and no dag { }")
    graph = GraphBuilder(source)
    for name, attributes in drawing.nodes.items():
        for flag in filter(_OUTSIDE.__contains__, attributes):
            raise source.error(outside_the_model(show(name), _OUTSIDE[flag]), drawing.lines[name])
        graph.vertex(name)
    for link in drawing.links:
        for flag in filter(_OUTSIDE.__contains__, link.attributes):
            edge = f"{show(link.tail)} {link.mark} {show(link.head)}"
            raise source.error(outside_the_model(edge, f"is marked {flag}"), link.line)
        graph.edge(link.tail, link.mark, link.head, link.line)
    if drawing.kind in ("mag", "pag"):
        raise source.error(outside_the_model(f"a {drawing.kind}", "allows for latent variables"))
    return graph.finish()


def write(graph: PDAG) -> str:
    """A `dag`, or a `pdag` if there is an undirected edge."""
    names = [
        name
        if re.fullmatch(r"[A-Za-z0-9_.]+", name) and name.lower() not in ("graph", "node")
        else '"' + name.replace('"', '\\"') + '"'
        for name in names_for("dagitty", graph, refused=r"\\")
    ]
    arrows, lines = edges_as_text(graph, names)
    rows = [*names, *(f"{a} -> {b}" for a, b in arrows), *(f"{a} -- {b}" for a, b in lines)]
    return f"{'pdag' if lines else 'dag'} {{\n" + "".join(f"{row}\n" for row in rows) + "}\n"


def looks_listed(source: Source) -> bool:
    """Whether the text opens as the older form does."""
    _, first = next(source.lines(), (0, ""))
    return " @" in first and bool(_LISTED_VERTEX.fullmatch(first))


def _read_lists(source: Source) -> PDAG:
    """Lines of `name status @x,y`, a blank line, and each vertex's children or a 0/1 matrix."""
    graph, rows = GraphBuilder(source), list(source.lines())
    gap = next((i for i in range(1, len(rows)) if rows[i][0] > rows[i - 1][0] + 1), len(rows))
    for number, line in rows[:gap]:
        if not (vertex := _LISTED_VERTEX.fullmatch(line)):
            raise source.error(f"{quote(line[:80])} is no vertex, such as A 1 @0,0", number)
        if trait := _OUTSIDE.get(vertex[2].lower()):
            raise source.error(outside_the_model(show(unquote(vertex[1])), trait), number)
        graph.vertex(unquote(vertex[1]))
    names = list(graph.vertices)
    for i, (number, line) in enumerate(rows[gap:]):
        words = [unquote(word) for word in line.split() if not word.startswith("@")]
        if len(rows) - gap == len(words) == len(names) and set(words) <= {"0", "1"}:
            words = [
                str(names[i]),
                *(str(v) for v, cell in zip(names, words, strict=True) if cell == "1"),
            ]
        for word in words:
            if word not in graph.vertices:
                raise source.error(f"{show(word)} is not among the vertices above", number)
        for child in words[1:]:
            graph.edge(
                words[0], "<->" if (child, words[0]) in graph.directed else "->", child, number
            )
    return graph.finish()
