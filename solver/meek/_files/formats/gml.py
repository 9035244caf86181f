"""GML, through networkx's parser."""

import re
from itertools import accumulate

from meek._files.builder import GraphBuilder, outside_the_model
from meek._files.source import MAX_NESTING, Source
from meek._files.writing import as_arcs, names_for
from meek._model.errors import InputError
from meek._model.graph import PDAG
from meek._model.names import show

OPENING = re.compile(r"^[ \t]*graph\s*\[", re.MULTILINE)


def read(source: Source) -> PDAG:
    """A vertex's name is its label, or else its id."""
    import networkx

    brackets = re.findall(r'"[^"]*"|[\[\]]', source.text)
    if max(accumulate((b == "[") - (b == "]") for b in brackets), default=0) > MAX_NESTING:
        raise source.too_deep()
    try:
        parsed = networkx.parse_gml(source.text.split("\n"), label="id")
    except networkx.NetworkXError as error:
        raise source.error(f"this is not valid GML: {str(error)[:200]}") from None
    except (AttributeError, IndexError, KeyError, TypeError, ValueError):
        raise source.error("this is not valid GML: a node or an edge is malformed") from None
    graph, name = GraphBuilder(source), {}
    for v, attributes in parsed.nodes(data=True):
        name[v] = str(attributes.get("label", attributes.get("name", v)))
        if name[v] in graph.vertices:
            raise source.error(f"two nodes are named {show(name[v])}")
        if str(attributes.get("observed")).lower() == "no":  # as DoWhy marks it
            raise source.error(outside_the_model(show(name[v]), "is latent"))
        graph.vertex(name[v])
    arcs = [
        (name[a], name[b], data.get("undirected") == 1) for a, b, data in parsed.edges(data=True)
    ]
    graph.arcs((a, b, marked or not parsed.is_directed(), None) for a, b, marked in arcs)
    return graph.finish()


def write(graph: PDAG) -> str:
    """A directed graph in which an undirected edge is two opposite arcs, marked as such."""
    rows = []
    for i, name in enumerate(names_for("GML", graph)):
        if name == "_networkx_list_start":
            raise InputError(f"GML cannot hold the name {name}")
        label = re.sub(r'[^ -~]|["&]', lambda c: f"&#{ord(c[0])};", name)
        rows.append(f'node [ id {i} label "{label}" ]')
    for a, b, undirected in as_arcs("GML", graph):
        rows.append(f"edge [ source {a} target {b}{' undirected 1' * undirected} ]")
    return "graph [\n  directed 1\n" + "".join(f"  {row}\n" for row in rows) + "]\n"
