"""Adjacency matrices in tables and in Matrix Market files."""

import re

from meek._files import cells
from meek._files.builder import GraphBuilder, check_size
from meek._files.source import Source, TooLarge
from meek._files.writing import names_for
from meek._model.errors import InputError
from meek._model.graph import PDAG
from meek._model.matrices import CHOICES, Cells, cells_of, edges_of
from meek._model.names import quote, show, spelling

MAX_WRITTEN = 10_000
_BANNER = re.compile(r"\s*%%MatrixMarket(.*)", re.IGNORECASE)


def looks_like(source: Source) -> bool:
    """Whether the first rows hold numbers, but for their names."""
    rows = cells.rows(source, most=12)[-2:]
    values = rows[-1].cells[1:] if rows else []
    numbers = [cells.number_in(cell) is not None for cell in values]
    marked = any(re.fullmatch(r"<?-+>?|[→←—–]", cell) for cell in values)
    tabular = len(rows) == 2 and 2 * sum(numbers) > len(numbers) and not marked
    return tabular or bool(_BANNER.match(source.text))


def is_square(source: Source) -> bool:
    """Whether this is a whole matrix with an empty diagonal, whatever its header suggests."""
    try:
        return looks_like(source) and all(a != b for a, b in _table(source)[1])
    except InputError:
        return False


def read(source: Source, convention: str | None = None) -> PDAG:
    """The convention must be named, unless the cells allow only one reading."""
    names, values = _market(source) if _BANNER.match(source.text) else _table(source)
    graph = GraphBuilder(source)
    for name in names:
        if name in graph.vertices or not name:
            raise source.error(f"two columns are named {show(name)}" if name else "a name is blank")
        graph.vertex(name)
    with source.blamed():
        for edge in edges_of(names, values, convention or _only_convention(source, values)):
            graph.edge(*edge)
    return graph.finish()


def write(graph: PDAG, convention: str) -> str:
    """With names for the rows and the columns, as R's write.csv has them."""
    if len(graph.nodes) > MAX_WRITTEN:
        raise TooLarge(f"a matrix is written for up to {MAX_WRITTEN:,} vertices")
    names = cells.protected(names_for("a matrix", graph, cells.LOST_IN_A_CELL, at_least_one=True))
    table: list[list[object]] = [[name, *[0] * len(names)] for name in names]
    for (a, b), value in cells_of(graph, convention).items():
        table[a][b + 1] = value
    return cells.as_csv([["", *names], *table])


def _only_convention(source: Source, values: Cells) -> str:
    found = set(values.values())
    paired = all(place[::-1] in values for place in values)
    if paired and found <= {1}:
        return "bnlearn"
    if paired and -1 in found and found <= {-1, 1, 2}:
        return "causal-learn"
    if paired and 3 in found and found <= {1, 2, 3}:
        return "pcalg-pag"
    raise source.error(
        f"tools differ on which way a matrix points; name its convention with --from: {CHOICES}"
    )


def _table(source: Source) -> tuple[list[str], Cells]:
    rows = cells.rows(source)
    if not rows:
        raise source.error("there is no matrix here")
    width = len(rows[-1].cells)
    while len(rows) > 1 and len(rows[0].cells) < width - 1:  # a title with separators in it
        rows.pop(0)
    header, body = rows[0].cells, rows[1:]
    if len(rows) == len(header) == width and None not in map(cells.number_in, header):
        header, body = [str(i) for i in range(1, width + 1)], rows
    names = [cells.name_in(cell) for cell in header[-len(body) :]] if body else []
    named_rows = width == len(body) + 1
    if not body or not len(body) <= len(header) <= width <= len(body) + 1:
        raise source.error(
            f"a matrix must be square, and this has {len(body)} rows of {width} cells"
        )
    order = _row_order(source, names, body) if named_rows else list(range(len(body)))
    values = {}
    for a, (line, row) in zip(order, body, strict=True):
        if len(row) != width:
            raise source.error(f"expected {width} cells, not {len(row)}", line)
        for b, cell in enumerate(row[named_rows:]):
            if (value := 0 if cell == "0" else cells.number_in(cell)) is None:
                raise source.error(f"{quote(cell[:40])} under {show(names[b])} is no number", line)
            if value:
                values[a, b] = value
    return names, values


def _row_order(source: Source, names: list[str], body: list[cells.Row]) -> list[int]:
    """Rows have the columns' names, in any order, or else are numbered."""
    labels = [cells.name_in(row.cells[0]) for row in body]
    if sorted(labels) == sorted(names):
        return list(map({name: i for i, name in enumerate(names)}.__getitem__, labels))
    if [spelling(x).casefold() for x in labels] == [spelling(x).casefold() for x in names]:
        return list(range(len(body)))
    if labels in ([str(i + start) for i in range(len(body))] for start in (0, 1)):
        return list(range(len(body)))
    line, label = next(
        (row.line, x) for row, x, y in zip(body, labels, names, strict=True) if x != y
    )
    raise source.error(f"the row {show(label)} does not match the columns; is a row missing?", line)


def _market(source: Source) -> tuple[list[str], Cells]:
    banner = source.text.lstrip().partition("\n")[0].lower().split()
    if "coordinate" not in banner or banner[-1] not in ("general", "symmetric"):
        raise source.error("only coordinate Matrix Market files, general or symmetric, are read", 1)
    rows = [(number, line.split()) for number, line in source.lines() if line[0] != "%"]
    for number, words in rows:
        if not re.fullmatch(r"[0-9]{1,18} [0-9]{1,18}( \S+)?", " ".join(words)):
            raise source.error("expected a row, a column and perhaps a value", number)
    if not rows or rows[0][1] != [rows[0][1][0], rows[0][1][0], str(len(rows) - 1)]:
        raise source.error("expected the size of a square matrix, and as many entries as it says")
    size, values = int(rows[0][1][0]), {}
    check_size(source, size)
    for number, (row, column, *rest) in rows[1:]:
        a, b, value = int(row) - 1, int(column) - 1, cells.number_in(rest[0]) if rest else 1
        if value is None or not (0 <= a < size and 0 <= b < size):
            raise source.error(f"expected two places from 1 to {size}, and a number", number)
        if value:
            values.update(dict.fromkeys([(a, b), (b, a)][: 1 + (banner[-1] == "symmetric")], value))
    return [str(i) for i in range(1, size + 1)], values
