"""Tables of data, as spreadsheets, R and pandas save them."""

import re
from collections import Counter
from collections.abc import Callable

import numpy as np

from meek._discovery.table import Column, Table, of_cells, plain_number
from meek._files import cells
from meek._files.source import PathLike, Source, load
from meek._model.names import quote, show

_COMMA = re.compile(r"[+\-−]?[0-9]*,[0-9]+(?:[eE][+-]?[0-9]+)?")
_THOUSANDS = re.compile(r"[+\-−]?[1-9][0-9]{0,2},[0-9]{3}")
_POINT = re.compile(r"[+\-−]?[0-9]*\.[0-9]+")


def read_table(path: PathLike) -> Table:
    """A header of names, and a row for each observation."""
    source = load(path)
    header, body = _header_and_body(source, cells.rows(source))
    columns = list(zip(header, zip(*(row.cells for row in body), strict=True), strict=True))
    if not header[0]:
        source.warn("the first column has no name, so it was taken for row names")
    columns = [(name, c) for i, (name, c) in enumerate(columns) if name or (i and any(c))]
    if not all(name for name, _ in columns):
        raise source.error(f"column {header.index('', 1) + 1} has no name")

    def place(row: int) -> str:
        return f"{source.name}, line {body[row].line}"

    commas = _has_decimal_commas(source, columns)

    def number(cell: str) -> float | None:
        return plain_number((cell.replace(",", ".") if commas else cell).replace("−", "-"))

    def column(name: str, values: tuple[str, ...]) -> Column:
        try:
            return Column(name, np.array(values, dtype=float))
        except ValueError:
            return of_cells(name, values, number, place)

    with source.blamed():
        table = Table([column(cells.name_in(name), values) for name, values in columns], place)
    if _ends_in_totals(table):
        raise source.error("this row holds the totals of those above; take it out", body[-1].line)
    return table


def _ends_in_totals(table: Table) -> bool:
    numbers = [c.values for c in table.columns if not c.labels and np.isfinite(c.values[-1])]
    if len(numbers) < 2 or len(numbers[0]) < 4:
        return False
    last, above = np.array(numbers)[:, -1], np.array(numbers)[:, :-1]
    return bool(np.allclose(np.nansum(above, axis=1), last, rtol=1e-3) and last.any())


def _header_and_body(source: Source, rows: list[cells.Row]) -> tuple[list[str], list[cells.Row]]:
    if len(rows) < 2:
        raise source.error("too few rows: a table needs a header, and two or more columns of data")
    ((width, _),) = Counter(len(row.cells) for row in rows[1:]).most_common(1)
    # A title above the header has fewer cells. The header may lack one, for the row names.
    filled = [sum(map(bool, row.cells)) for row in rows[:20]]
    most = min(max(filled), width)
    start = next(
        i
        for i, (count, (_, row)) in enumerate(zip(filled, rows, strict=False))
        if count >= most or (count == most - 1 > 1 and (not row[0] or len(row) == count))
    )
    header, body = rows[start].cells, rows[start + 1 :]
    if len(header) == width - 1 and len({row.cells[0] for row in body}) == len(body):
        header = ["", *header]  # R's write.table gives the row names no header
    if None not in map(cells.number_in, header) and not _stands_apart(header, body, str.isdecimal):
        source.warn("the first row holds numbers, so the columns were named X1, X2 and so on")
        header, body = [f"X{i + 1}" for i in range(len(header))], rows[start:]
    for line, row in body:
        if len(row) != len(header):
            raise source.error(f"the header has {len(header)} cells, and this row {len(row)}", line)
        if row == header:
            raise source.error("this row repeats the header; take it out", line)
    if not body:
        raise source.error("too few rows: there is only a header")
    if len(body) > 10 and _stands_apart(body[0].cells, body[1:], lambda c: plain_number(c) is None):
        raise source.error(
            "this looks like a second header; keep only the one with the names", body[0].line
        )
    return header, body


def _stands_apart(
    row: list[str], body: list[cells.Row], like_a_name: Callable[[str], bool]
) -> bool:
    """Whether a row has distinct names, most of which no column has again."""
    if len(set(row)) < len(row) or not all(map(like_a_name, row)):
        return False
    columns = zip(row, zip(*(other.cells for other in body), strict=False), strict=False)
    return 2 * sum(_is_foreign(cell, set(column), len(column)) for cell, column in columns) > len(
        row
    )


def _is_foreign(cell: str, values: set[str], rows: int) -> bool:
    if not cell.isdecimal():
        return cell not in values and len(values) < rows / 2
    whole = [int(value) for value in values if value.isdecimal()]
    return len(whole) < len(values) / 2 or not min(whole) / 2 <= int(cell) <= 2 * max(whole)


def _has_decimal_commas(source: Source, columns: list[tuple[str, tuple[str, ...]]]) -> bool:
    """1,234 is a thousand or a little over one. Only the table's other numbers can tell which."""
    marked = [
        (name, cell)
        for name, values in columns
        if "," in "".join(values)
        for cell in values
        if _COMMA.fullmatch(cell)
    ]
    if not marked:
        return False
    name, cell = marked[0]
    pointed = any(_POINT.fullmatch(value) for _, values in columns for value in values)
    if pointed or all(_THOUSANDS.fullmatch(value) for _, value in marked):
        raise source.error(
            f"in the column {show(name)}, the comma of {quote(cell)} may mark thousands or "
            "decimals; save the numbers with one decimal mark and no separators"
        )
    return True
