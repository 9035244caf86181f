"""bnlearn's model strings, such as [A][B|A][C|A:B]."""

import re

from meek._files.builder import GraphBuilder
from meek._files.source import Source
from meek._files.writing import names_for
from meek._model.errors import InputError
from meek._model.graph import PDAG, numbered, parents_of
from meek._model.names import quote, show

_PRINTED = re.compile(r'\[1\] "(.*)"')  # as R shows a string
_BRACKET = re.compile(r"\s*\[([^\[\]|:]+)(?:\|([^\[\]|]+))?\]")


def looks_like(source: Source) -> bool:
    """Whether the first line that is no comment opens with a vertex in brackets."""
    first = next((line for _, line in source.lines() if line[0] != "#"), "")
    bracket = _BRACKET.match(first)
    return bool(bracket and first[bracket.end() :].lstrip()[:1] in ("", "[", '"'))


def read(source: Source) -> PDAG:
    """Each vertex has one bracket, with its parents after the bar."""
    graph, families = GraphBuilder(source), []
    for number, line in source.lines():
        text, place = printed[1] if (printed := _PRINTED.fullmatch(line)) else line, 0
        while place < len(text) and text[0] != "#":
            if not (bracket := _BRACKET.match(text, place)):
                raise source.error(f"expected [A] or [C|A:B] at {quote(text[place:][:40])}", number)
            name, place = bracket[1].strip(), bracket.end()
            if name in graph.vertices:
                raise source.error(f"{show(name)} has two brackets", number)
            graph.vertex(name)
            families.append((number, name, bracket[2].split(":") if bracket[2] else []))
    for number, name, parents in families:
        for parent in map(str.strip, parents):
            if parent not in graph.vertices:
                raise source.error(f"the parent {show(parent)} has no bracket of its own", number)
            graph.edge(parent, "->", name, number)
    return graph.finish()


def write(graph: PDAG) -> str:
    """Only for a fully directed graph."""
    for a, b in graph.undirected:
        raise InputError(f"a model string cannot hold the undirected edge {show(a)} -- {show(b)}")
    names = names_for("a model string", graph, refused=r"[\[\]|:]|^\s|\s$|^$", at_least_one=True)
    brackets = (
        "|".join([name, ":".join(names[p] for p in sorted(parents))] if parents else [name])
        for name, parents in zip(
            names, parents_of(len(names), numbered(graph).directed), strict=True
        )
    )
    return "".join(f"[{bracket}]" for bracket in brackets) + "\n"
