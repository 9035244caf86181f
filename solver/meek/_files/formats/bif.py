"""The structure of a Bayesian network in BIF. The probabilities are not read."""

import re

from meek._files.builder import GraphBuilder
from meek._files.source import Source
from meek._model.graph import PDAG
from meek._model.names import quote, show

OPENING = re.compile(
    r'^[ \t]*(?:network|variable)[ \t]+(?:"[^"\n]*"|[^\s{<>"]+)\s*\{', re.MULTILINE
)
_PIECE = re.compile(r'"[^"\n]*"|//[^\n]*|/\*.*?(?:\*/|\Z)|[{}]|[^"{}/]+|.', re.DOTALL)
_NAME = re.compile(r'"([^"]*)"|([^\s,|()"]+)')


def read(source: Source) -> PDAG:
    """Vertices come from `variable` blocks, and arrows from the heads of `probability` blocks."""
    graph, families = GraphBuilder(source), {}
    for line, head in _heads(source):
        keyword, *names = [bare or quoted for quoted, bare in _NAME.findall(head)] or [""]
        if keyword == "variable" and len(names) == 1:
            graph.vertex(names[0])
        elif keyword == "probability" and names and names[0] not in families:
            families[names[0]] = line, names
        elif keyword != "network":
            raise source.error(f"{quote(head.strip()[:80])} opens no new block of BIF", line)
    for line, names in families.values():
        for name in names:
            if name not in graph.vertices:
                raise source.error(f"{show(name)} has no variable block", line)
        for parent in names[1:]:
            graph.edge(parent, "->", names[0], line)
    for vertex in graph.vertices:
        if vertex not in families:
            raise source.error(
                f"{show(vertex)} has no probability block, so its parents are unknown"
            )
    return graph.finish()


def _heads(source: Source) -> list[tuple[int, str]]:
    """What stands before each outermost brace, with its line."""
    heads, head, depth, line = [], "", 0, 1
    for piece in _PIECE.findall(source.text):
        line += piece.count("\n")
        if piece == "{" and not depth:
            heads.append((line, head))
            head = ""
        elif not depth and not piece.startswith(("//", "/*")):
            head += piece
        depth += (piece == "{") - (piece == "}")
        if depth < 0:
            raise source.error("this brace closes nothing", line)
    if depth or head.strip() or not heads:
        raise source.error("the file ends inside a block", line)
    return heads
