"""GraphML, through expat. networkx's reader refuses a graph with both kinds of edge."""

import html
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from meek._files.builder import GraphBuilder, named_by_labels, outside_the_model
from meek._files.source import MAX_NESTING, Source
from meek._files.writing import as_arcs, names_for
from meek._model.graph import PDAG
from meek._model.limits import check_time
from meek._model.names import show


@dataclass
class _Item:
    """A node or an edge."""

    attributes: dict[str, str]
    line: int
    data: dict[str, str] = field(default_factory=dict)


def read(source: Source) -> PDAG:
    """Read the one graph of a file. Made-up ids give way to names or labels."""
    document = _Document(source)
    labels = {v: n.data.get("name", n.data.get("label", "\\N")) for v, n in document.nodes.items()}
    name, graph = named_by_labels(source, labels), GraphBuilder(source)
    for v, node in document.nodes.items():
        if node.data.get("observed", "").lower() == "no":
            raise source.error(outside_the_model(show(name[v]), "is latent"), node.line)
        graph.vertex(name[v])
    arcs = []
    for edge in document.edges:
        ends = [edge.attributes.get(key) for key in ("source", "target")]
        a, b = (name.get(end) if end is not None else None for end in ends)
        if a is None or b is None:
            raise source.error("an edge's source or target is no node", edge.line)
        directed = edge.attributes.get("directed", str(document.directed)).lower() in ("true", "1")
        marked = edge.data.get("undirected", "").lower() == "true"
        arcs.append((a, b, marked or not directed, edge.line))
    graph.arcs(arcs)
    return graph.finish()


def write(graph: PDAG) -> str:
    """An undirected edge is two opposite arcs, marked as such, which networkx can read."""
    names = list(map(html.escape, names_for("GraphML", graph)))
    rows = [f'<node id="{name}"/>' for name in names]
    for a, b, undirected in as_arcs("GraphML", graph):
        mark = '<data key="undirected">true</data>' * undirected
        rows.append(f'<edge source="{names[a]}" target="{names[b]}">{mark}</edge>')
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        '  <key id="undirected" for="edge" attr.name="undirected" attr.type="boolean"/>\n'
        '  <graph edgedefault="directed">\n'
        + "".join(f"    {row}\n" for row in rows)
        + "  </graph>\n</graphml>\n"
    )


class _Document:
    """The nodes and edges of a file, gathered as expat reads it."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.nodes: dict[str, _Item] = {}
        self.edges: list[_Item] = []
        self.keys: dict[str, str] = {}
        self.directed: bool | None = None
        # For each open element, the item and the name of the datum that its text belongs to.
        self.open: list[tuple[_Item | None, str | None]] = [(None, None)]
        self.parser = parser = expat.ParserCreate(namespace_separator=" ")
        parser.StartElementHandler = self._start
        parser.EndElementHandler = lambda _: self.open.pop()
        parser.CharacterDataHandler = self._text
        parser.EntityDeclHandler = lambda *_: self._refuse("entity declarations are not read")
        parser.buffer_text = True
        try:
            parser.Parse(
                source.text.rstrip() if source.text[:1] == "<" else source.text.strip(), True
            )
        except expat.ExpatError as error:
            cause = f"this is not valid XML: {expat.ErrorString(error.code)}"
            raise source.error(cause, error.lineno) from None
        if self.directed is None:
            raise source.error("this XML holds no GraphML graph")

    def _start(self, qualified: str, attributes: dict[str, str]) -> None:
        check_time()
        if len(self.open) > MAX_NESTING:
            raise self.source.too_deep()
        tag, item, datum = qualified.rpartition(" ")[2], self.open[-1][0], None
        if tag == "key":
            self.keys[attributes.get("id", "")] = attributes.get("attr.name", "").lower()
        elif tag == "graph":
            if self.directed is not None:
                self._refuse("there is a second graph")
            if attributes.get("edgedefault") not in ("directed", "undirected"):
                self._refuse("the graph needs an edgedefault, directed or undirected")
            self.directed = attributes["edgedefault"] == "directed"
        elif tag == "hyperedge":
            self._refuse(outside_the_model("a hyperedge", "joins any number of vertices"))
        elif tag == "edge":
            self.edges.append(item := _Item(attributes, self.parser.CurrentLineNumber))
        elif tag == "node":
            if "id" not in attributes or attributes["id"] in self.nodes:
                self._refuse("each node needs an id of its own")
            item = self.nodes[attributes["id"]] = _Item(attributes, self.parser.CurrentLineNumber)
        elif tag in ("data", "NodeLabel"):  # the second is yEd's
            datum = self.keys.get(attributes.get("key", "")) if tag == "data" else "label"
        self.open.append((item, datum))

    def _text(self, text: str) -> None:
        item, datum = self.open[-1]
        if item and datum:
            item.data[datum] = (item.data.get(datum, "") + text).strip("\n")

    def _refuse(self, cause: object) -> NoReturn:
        raise self.source.error(cause, self.parser.CurrentLineNumber)
