"""Every format by name, and how to tell them apart by content."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeVar

from meek._files import json_forms
from meek._files.formats import (
    arcs,
    bif,
    braces,
    dagitty,
    dot,
    gml,
    gr,
    graphml,
    lists,
    matrix,
    modelstring,
    tetrad,
    tetrad_knowledge,
)
from meek._files.native import graphs, knowledge
from meek._files.source import Source
from meek._model.errors import InputError
from meek._model.graph import PDAG
from meek._model.knowledge import Knowledge
from meek._model.matrices import CONVENTIONS

T = TypeVar("T")

GRAPH_READERS: dict[str, Callable[[Source], PDAG]] = {
    "native": graphs.read,
    "json": json_forms.read_graph,
    "tetrad": tetrad.read,
    "dagitty": dagitty.read,
    "dot": dot.read,
    "gml": gml.read,
    "graphml": graphml.read,
    "arcs": arcs.read,
    "modelstring": modelstring.read,
    "bif": bif.read,
    "gr": partial(gr.read, as_arcs=False),
    "gr-arcs": partial(gr.read, as_arcs=True),
    **{name: partial(matrix.read, convention=name) for name in CONVENTIONS},
}
GRAPH_WRITERS: dict[str, Callable[[PDAG], str]] = {
    "native": graphs.write,
    "json": lambda graph: json_forms.dump(json_forms.graph_value(graph)),
    "tetrad": tetrad.write,
    "dagitty": dagitty.write,
    "dot": dot.write,
    "gml": gml.write,
    "graphml": graphml.write,
    "arcs": arcs.write,
    "modelstring": modelstring.write,
    **{name: partial(matrix.write, convention=name) for name in CONVENTIONS},
}
KNOWLEDGE_READERS: dict[str, Callable[[Source], Knowledge]] = {
    "native": knowledge.read,
    "json": json_forms.read_knowledge,
    "tetrad": tetrad_knowledge.read,
    "whitelist": lists.read_whitelist,
    "blacklist": lists.read_blacklist,
}
KNOWLEDGE_WRITERS: dict[str, Callable[[Knowledge], str]] = {
    "native": knowledge.write,
    "json": lambda k: json_forms.dump(json_forms.knowledge_value(k)),
    "tetrad": tetrad_knowledge.write,
}
SUFFIXES = {f".{name}": name for name in ("json", "tetrad", "dagitty", "dot", "gml", "graphml")}
SUFFIXES |= {".gv": "dot", ".csv": "arcs", ".bif": "bif", ".gr": "gr", ".mtx": "mtx"}

_NATIVE_KNOWLEDGE = re.compile(r'(require|forbid|tier):?\s+[\w"“].*|[^"#]*\sbefore\s[^-<>]*', re.I)
_FACT = re.compile(r"^[^#\n]*(_\|\|?_|[⟂⊥⫫]|\\perp)|^[ \t]*variables[ \t]+[\w\"]", re.I | re.M)


def chosen(formats: Mapping[str, T], name: object, job: str) -> T:
    """The reader or writer with this name."""
    if not isinstance(name, str) or name.lower() not in formats:
        raise InputError(f"cannot {job} as {name!r}; choose from {', '.join(formats)}")
    return formats[name.lower()]


def graph_reader(source: Source, convention: str | None = None) -> Callable[[Source], PDAG]:
    """The reader that the content calls for. A matrix's convention is never told from it."""
    text = source.text
    if json_forms.is_json(source):
        return json_forms.read_graph
    if re.match(r"\s*<[?!a-zA-Z]", text):
        return graphml.read
    if opening := "{" in text and braces.OPENING.search(text):
        return dot.read if opening[1].lower() in ("digraph", "graph") else dagitty.read
    if tetrad.looks_like(source):
        return tetrad.read
    if tetrad_knowledge.looks_like(source):
        raise source.error("this is Tetrad's knowledge, where a graph is expected")
    for fits, reader in (
        (lambda s: bool(bif.OPENING.search(s.text)), bif.read),
        (lambda s: bool(gml.OPENING.search(s.text)), gml.read),
        (modelstring.looks_like, modelstring.read),
        (dagitty.looks_listed, dagitty.read),
        (lambda s: arcs.looks_like(s) and not matrix.is_square(s), arcs.read),
        (gr.looks_like, gr.read),
        (matrix.looks_like, partial(matrix.read, convention=convention)),
        (dagitty.looks_bare, dagitty.read),
    ):
        if fits(source):
            return reader
    return graphs.read


def knowledge_reader(source: Source) -> Callable[[Source], Knowledge]:
    """The same for knowledge."""
    if json_forms.is_json(source):
        return json_forms.read_knowledge
    if tetrad_knowledge.looks_like(source):
        return tetrad_knowledge.read
    if kind_of(source) != "knowledge" and arcs.looks_like(source):
        raise source.error(
            "a table of arcs may be a whitelist or a blacklist; say --whitelist or --blacklist"
        )
    return knowledge.read


def kind_of(source: Source) -> str:
    """Whether a file holds a "graph", "knowledge" or "facts"."""
    if json_forms.is_json(source):
        keys = json_forms.parse(source).keys()
        if keys & {"facts", "variables"}:
            return "facts"
        return (
            "graph" if not keys or keys & {"ok", "nodes", "directed", "undirected"} else "knowledge"
        )
    first = next((line for _, line in source.lines() if line[0] != "#"), "")
    if tetrad_knowledge.looks_like(source) or _NATIVE_KNOWLEDGE.fullmatch(first):
        return "knowledge"
    native = graph_reader(source) is graphs.read
    return (
        "facts"
        if native and _FACT.search(re.sub(r'"(?:[^"\\\n]|\\.)*"', "x", source.text))
        else "graph"
    )
