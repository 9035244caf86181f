"""The grammar that DOT and dagitty share: statements in braces, chained edges, and attributes.

pydot cannot read dagitty's edges, and takes minutes on a large graph, so this is our own.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from meek._files.builder import check_size
from meek._files.source import MAX_NESTING, Source
from meek._model.limits import check_time
from meek._model.names import quote

Attributes = dict[str, str]

OPENING = re.compile(
    r"""^[ \t]*(?:[\w.]+[ \t]*(?:<-|=)[ \t]*dagitty\(['"])?(?:strict\s+)?"""
    r"""(digraph|graph|dag|pdag|mag|pag)\b\s*(?:"[^"\n]*"|[\w.]+)?\s*\{""",
    re.IGNORECASE | re.MULTILINE,
)
_TOKEN = re.compile(
    r"""(?P<skip>\s+|//[^\n]*|/\*.*?\*/|\#[^\n]*)|(?P<quoted>"(?:[^"\\]|\\.)*")"""
    r"""|(?P<edge><->|@->|<-@|@-@|@--|--@|->|<-|--)|(?P<word>-?[\w.]+)|(?P<sign>[{}\[\]=;,:+<])""",
    re.DOTALL,
)


class Token(NamedTuple):
    """A bare "word", a "quoted" string, an "edge", a sign as its own kind, or the "end"."""

    kind: str
    text: str
    line: int


class Link(NamedTuple):
    """One edge, with the attributes that hold for it."""

    tail: str
    mark: str
    head: str
    attributes: Attributes
    line: int


@dataclass
class Drawing:
    """What the text says, before a dialect gives it meaning."""

    kind: str
    nodes: dict[str, Attributes] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)


def parse(source: Source, unescape: Callable[[str], str], dot: bool) -> Drawing:
    """Parse the first graph. Prose around it is skipped, and dagitty may lack the braces."""
    opening = OPENING.search(source.text)
    if dot and not opening:
        raise source.error("expected a DOT graph, such as digraph { A -> B }")
    parser = _Parser(source, opening.end() if opening else 0, unescape, dot)
    parser.drawing.kind = opening[1].lower() if opening else "dag"
    parser.block({"node": {}, "edge": {}}, 0, "}" if opening else "end")
    rest = source.text[parser.place :]
    if OPENING.search(rest) or re.search(r"->|--|^\s*\}", rest):
        raise source.error("there is more of a graph after the closing brace", parser.token.line)
    return parser.drawing


class _Parser:
    def __init__(
        self, source: Source, start: int, unescape: Callable[[str], str], dot: bool
    ) -> None:
        self.source, self.unescape, self.dot = source, unescape, dot
        self.place = start
        self.drawing = Drawing("")
        self.stream = self._tokens()
        self.token = next(self.stream)

    def block(self, defaults: dict[str, Attributes], depth: int, until: str) -> list[str]:
        """Read statements up to, but not past, the closing token. Returns the names in them."""
        if depth > MAX_NESTING:
            raise self.source.too_deep()
        members: dict[str, None] = {}
        while self.token.kind != until:
            check_time()
            keyword = self.token.text.lower() if self.token.kind == "word" else ""
            if self.token.kind in (";", ","):
                self._take()
            elif keyword in ("graph", "node") or (self.dot and keyword == "edge"):
                self._take()
                if self.token.kind != "[":
                    raise self._unexpected(f"attributes, or the name {keyword} in quotes")
                defaults = defaults | {keyword: defaults.get(keyword, {}) | self._attributes()}
            else:
                members.update(dict.fromkeys(self._statement(defaults, depth)))
        return list(members)

    def _statement(self, defaults: dict[str, Attributes], depth: int) -> list[str]:
        groups, marks = [self._group(defaults, depth)], []
        while self.token.kind == "edge":
            marks.append(self._take())
            groups.append(self._group(defaults, depth))
        attributes = self._attributes()
        for name in groups[0] if not marks else ():
            self.drawing.nodes[name].update(attributes)
        shared, links = defaults["edge"] | attributes, self.drawing.links
        for tails, mark, heads in zip(groups, marks, groups[1:], strict=False):
            check_size(self.source, len(self.drawing.nodes), len(links) + len(tails) * len(heads))
            links += [Link(a, mark.text, b, shared, mark.line) for a in tails for b in heads]
        return [name for group in groups for name in group]

    def _group(self, defaults: dict[str, Attributes], depth: int) -> list[str]:
        if self.dot and self.token.kind == "word" and self.token.text.lower() == "subgraph":
            self._take()
            if self.token.kind != "{":
                self._name()
        if self.token.kind == "{":
            self._take()
            members = self.block(defaults, depth + 1, "}")
            self._take()
            return members
        line, name = self.token.line, self._name()
        if self.token.kind == "=":  # an attribute of the whole graph
            self._take()
            self._name()
            return []
        while self.dot and self.token.kind == ":":  # a port
            self._take()
            self._name()
        if name not in self.drawing.nodes:
            self.drawing.nodes[name], self.drawing.lines[name] = dict(defaults["node"]), line
        return [name]

    def _attributes(self) -> Attributes:
        found = {}
        while self.token.kind == "[":
            self._take()
            while self.token.kind != "]":
                if self.token.kind in (";", ","):
                    self._take()
                    continue
                key = self._name().lower()
                found[key] = self._name() if self.token.kind == "=" and self._take() else ""
            self._take()
        return found

    def _name(self) -> str:
        if self.token.kind not in ("word", "quoted"):
            raise self._unexpected("a name")
        name = self._take().text
        while self.token.kind == "+":
            self._take()
            if self.token.kind != "quoted":
                raise self._unexpected("a quoted string")
            name += self._take().text
        return name

    def _take(self) -> Token:
        taken, self.token = self.token, next(self.stream, self.token)
        return taken

    def _unexpected(self, wanted: str) -> Exception:
        found = "the end of the file" if self.token.kind == "end" else quote(self.token.text)
        return self.source.error(f"expected {wanted}, not {found}", self.token.line)

    def _tokens(self) -> Iterator[Token]:
        text, previous = self.source.text, ""
        line = text.count("\n", 0, self.place) + 1
        while self.place < len(text):
            match = _TOKEN.match(text, self.place)
            # DOT itself would read len-beam as two names.
            if not match or (previous == "word" and match.lastgroup == "word"):
                cause = (
                    f"{quote(text[self.place])} does not belong here; quote a name that holds it"
                )
                raise self.source.error(cause, line)
            kind, value, start = str(match.lastgroup), match[0], self.place
            self.place, previous = match.end(), kind
            if value == "<":
                self.place = self._end_of_html(line)
                yield Token("quoted", text[start + 1 : self.place - 1], line)
            elif kind == "quoted":
                yield Token(kind, self.unescape(value[1:-1]), line)
            elif kind != "skip":
                yield Token(value if kind == "sign" else kind, value, line)
            line += text.count("\n", start, self.place)
        yield Token("end", "", line)

    def _end_of_html(self, line: int) -> int:
        depth = 1
        for bracket in re.compile("[<>]").finditer(self.source.text, self.place):
            depth += 1 if bracket[0] == "<" else -1
            if not depth and self.dot:
                return bracket.end()
        raise self.source.error('"<" does not belong here', line)
