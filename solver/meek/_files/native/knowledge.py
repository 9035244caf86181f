"""Knowledge in native text."""

from meek._files.native import tokens as tk
from meek._files.source import Source
from meek._model.errors import InputError
from meek._model.knowledge import (
    PAIR_KINDS,
    Kind,
    Knowledge,
    Statement,
    from_statements,
    statements_of,
)
from meek._model.names import show, text_names

_KINDS: dict[tuple[str, str], Kind] = {
    (text.split()[0], text.split()[2]): kind
    for kind, text in PAIR_KINDS.items()
    if kind != "before"
}
_BACKWARD = {"<-": "->", "<~": "~>"}


def read(source: Source) -> Knowledge:
    """Read `require` and `forbid` with `->`, `--` or `~>`, `tier A, B` and `A before B`."""

    def statement(tokens: list[tk.Token], line: int) -> Statement:
        kind, names = _parse(tokens)
        return Statement(kind, tuple(names), source.name, line)

    return from_statements(tk.parse_lines(source, statement))


def write(knowledge: Knowledge) -> str:
    """Each statement, in order."""
    statements = statements_of(knowledge)
    text_names(list(dict.fromkeys(v for s in statements for v in s.names)))
    return "# no knowledge\n" * (not statements) + "".join(
        f"tier {', '.join(map(show, s.names))}".rstrip() + "\n"
        if s.kind == "tier"
        else s.text + "\n"
        for s in statements
    )


def _parse(tokens: list[tk.Token]) -> tuple[Kind, list[str]]:
    verb = tk.keyword(tokens)
    if verb == "tier":
        return "tier", list(dict.fromkeys(tk.names(tokens[1:])))
    while len(tokens) > 1 and tokens[-1].kind in (",", ";"):
        tokens = tokens[:-1]
    if verb not in ("require", "forbid"):
        marked = [t._replace(kind="before") if tk.keyword([t]) == "before" else t for t in tokens]
        sides, marks = tk.split(marked, ["before"])
        if len(marks) != 1:
            raise InputError(
                "a line of knowledge starts with require, forbid or tier, or is A before B"
            )
        return "before", [tk.name(side) for side in sides]
    sides, marks = tk.split(tokens[1:], {*_BACKWARD, *(mark for _, mark in _KINDS)})
    if len(marks) != 1:
        raise InputError(f"expected one arrow or edge, as in: {verb} A -> B")
    names, mark = [tk.name(side) for side in sides], marks[0]
    return _KINDS[verb, _BACKWARD.get(mark, mark)], names[::-1] if mark in _BACKWARD else names
