"""Rows and cells, as spreadsheets, R and pandas save them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from meek._files.source import Source
from meek._model.errors import warn
from meek._model.limits import check_time
from meek._model.names import show

# A spreadsheet runs a cell that starts so, unless an apostrophe comes first.
_FORMULA = re.compile(r"'*[=+\-@]")
_NUMBER = re.compile(r"[+\-−]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?")
# For writers: what `rows` would not give back.
LOST_IN_A_CELL = r"^\s|\s$|^$"


class Row(NamedTuple):
    """The cells of a row, stripped, with the line that it ends on."""

    line: int
    cells: list[str]


def rows(source: Source, most: int | None = None) -> list[Row]:
    """The rows with two or more cells. Empty rows and columns go, and so does a title above."""
    separator = _separator(source)
    text = source.text
    if separator == " ":
        text = "\n".join(" ".join(line.split()) for line in text.split("\n"))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    found: list[Row] = []
    try:
        for cells in islice(reader, most):
            check_time()
            cells = list(map(str.strip, cells))
            if any(cells) and not (cells[0].startswith("#") and not any(cells[1:])):
                found.append(Row(reader.line_num, cells))
    except csv.Error as error:
        raise source.error(f"this is not a table: {error}", reader.line_num) from None
    used = sorted({i for row in found for i in _ends(row.cells)})
    if used and (used[0] or any(len(row.cells) > used[-1] + 1 for row in found)):
        found = [Row(row.line, row.cells[used[0] : used[-1] + 1]) for row in found]
    titles = next((i for i, row in enumerate(found) if any(row.cells[1:])), len(found))
    return found[titles:]


def name_in(cell: str) -> str:
    """A name, without the apostrophe that kept it from being a formula."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def number_in(cell: str) -> float | None:
    """A number with either decimal mark, or TRUE or FALSE. None for anything else."""
    if _NUMBER.fullmatch(cell):
        return float(cell.replace(",", ".").replace("−", "-"))
    return {"true": 1.0, "false": 0.0}.get(cell.lower())


def protected(names: Sequence[str]) -> list[str]:
    """The names as cells that stay text."""
    for name in islice(filter(_FORMULA.match, names), 1):
        note = f"{show(name)} was written after an apostrophe, so that no spreadsheet runs it"
        warn(note)
    return ["'" + name if _FORMULA.match(name) else name for name in names]


def as_csv(table: Iterable[Sequence[object]]) -> str:
    """Comma-separated, with all text in quotes."""
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerows(table)
    return text.getvalue()


def _ends(cells: list[str]) -> tuple[int, ...]:
    """The places of the first and the last cell with something in it."""
    if cells[0] and cells[-1]:
        return 0, len(cells) - 1
    return tuple(i for i, cell in enumerate(cells) if cell)


def _separator(source: Source) -> str:
    """The one that parts most lines alike. A tab or a semicolon wins over decimal commas."""
    lines = [re.sub(r'"[^"]*"', "x", line) for _, line in islice(source.lines(), 40)]
    if lines and (declared := re.fullmatch(r"sep=([,;|])", lines[0])):  # Excel's
        return declared[1]

    def agreement(separator: str) -> int:
        counts = Counter(line.count(separator) for line in lines if separator in line)
        return max(counts.values(), default=0)

    best = max("\t;,|", key=agreement)
    return (
        best if 2 * agreement(best) >= min(len(lines), agreement(" ")) and agreement(best) else " "
    )
