"""Tables of arcs, as bnlearn has them: an undirected edge is two opposite rows."""

import re

from meek._files import cells
from meek._files.builder import GraphBuilder
from meek._files.source import Source
from meek._files.writing import as_arcs, names_for
from meek._model.errors import InputError
from meek._model.graph import PDAG, numbered
from meek._model.names import show, show_all

_HEADERS = [
    ("from", "to"),
    ("source", "target"),
    ("cause", "effect"),
    ("parent", "child"),
    ("tail", "head"),
    ("node1", "node2"),
]
_MARK = re.compile(r"[-<o]?-[->o]|<-|→|←")
_MARKS = {"-->": "->", "→": "->", "<--": "<-", "←": "<-", "---": "--"}
_WORDS = {
    "type": {"directed": "->", "undirected": "--", "bidirected": "<->"},
    "directed": {"true": "->", "1": "->", "false": "--", "0": "--"},
}


def looks_like(source: Source) -> bool:
    """Whether one of the first rows is a header such as from, to."""
    return any(_columns(row) for row in cells.rows(source, most=12))


def read(source: Source) -> PDAG:
    """A column of marks, such as -->, gives each edge's kind."""
    graph, arcs = GraphBuilder(source), []
    for a, mark, b, line in read_rows(source):
        if mark:
            graph.edge(a, mark, b, line)
        else:
            arcs.append((a, b, False, line))
    graph.arcs(arcs, expected=True)
    return graph.finish()


def read_rows(source: Source) -> list[tuple[str, str, str, int]]:
    """Each row as (from, mark or "", to, line)."""
    rows = cells.rows(source)
    if not rows and any(line[0] != "#" for _, line in source.lines()):
        raise source.error("this is no table of arcs: no row has two cells")
    start = next((i for i, row in enumerate(rows[:12]) if _columns(row)), None)
    header, body = (
        (["from", "to"], rows) if start is None else (rows[start].cells, rows[start + 1 :])
    )
    if start is None:
        source.warn("there is no header such as from, to, so the first row was read as an arc")
    elif body and all(
        len(row) == len(header) + 1 and row[0].isdigit() for _, row in body
    ):  # R's row names
        header = ["", *header]
    tail, head = _columns(cells.Row(0, header)) or (0, 1)
    if start is not None and any(row.cells == header for row in body):
        source.warn("a row repeats the header, and was read as an arc")
    for i, title in enumerate(header):  # Gephi's and igraph's ways to give an edge's kind
        words = _WORDS.get(title.lower(), {}) if i not in (tail, head) else {}
        for row in (row.cells for row in body if len(row.cells) > i):
            row[i] = words.get(row[i].lower(), row[i])
    for line, row in body:
        if len(row) != len(header) or not row[tail] or not row[head]:
            raise source.error(f"expected {len(header)} cells, with a name at each end", line)
    others = [i for i, title in enumerate(header) if i not in (tail, head) and title]
    marks = [i for i in others if any(_MARK.fullmatch(row[i]) for _, row in body)]
    for line, row in body if marks else ():
        if not _MARK.fullmatch(row[marks[0]]):
            raise source.error(f"{show(row[marks[0]])} is no mark, such as --> or ---", line)
    if unread := [header[i] for i in others if i not in marks[:1]]:
        source.warn(f"every row was read as an arc, whatever it has under {show_all(unread)}")
    return [
        (cells.name_in(row[tail]), _MARKS.get(mark, mark), cells.name_in(row[head]), line)
        for line, row in body
        for mark in [row[marks[0]] if marks else ""]
    ]


def write(graph: PDAG) -> str:
    """The columns from and to."""
    for vertex, around in zip(graph.nodes, numbered(graph).adjacent, strict=True):
        if not around:
            raise InputError(f"a table of arcs cannot hold the isolated vertex {show(vertex)}")
    names = cells.protected(names_for("a table", graph, cells.LOST_IN_A_CELL))
    rows = ([names[a], names[b]] for a, b, _ in as_arcs("a table of arcs", graph))
    return cells.as_csv([["from", "to"], *rows])


def _columns(row: cells.Row) -> tuple[int, int] | None:
    titles = [re.sub(r"[ _]", "", cell.lower()) for cell in row.cells]
    if not any(map(_MARK.fullmatch, titles)):  # `cause -> effect` is native text
        for tail, head in _HEADERS:
            if tail in titles and head in titles:
                return titles.index(tail), titles.index(head)
    return None
