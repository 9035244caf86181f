"""The command that judges other tools' graphs."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Annotated, Any

import typer

from meek._api import certifying
from meek._cli.inputs import From, KnowledgeFile, only_one_from_stdin
from meek._cli.output import Output, count_value, printable
from meek._files import json_forms
from meek._files.io import read_graph
from meek._model.errors import InputError, LimitExceeded
from meek._model.knowledge import Knowledge
from meek._model.limits import check_time
from meek._model.names import Vertex

Row = dict[str, Any]


def audit(
    files: Annotated[list[str], typer.Argument(metavar="GRAPH...", help="Other tools' outputs.")],
    known: KnowledgeFile,
    out: Output,
    format: From = None,
) -> int:
    """Say what kind of graph each file holds, and whether it obeys the knowledge.

    The kinds are DAG, CPDAG, maximally oriented, extendable and invalid. The exit status is 2 if
    a file is unreadable, and otherwise 1 if one is invalid or breaks the knowledge.

    Example: meek audit results/*.txt -k knowledge.txt
    """
    only_one_from_stdin(*files, *known.paths)
    knowledge = partial(known.joined, known.knowledge_files())
    rows = [audit_file(file, format, knowledge) for file in files]
    failed = [row["file"] for row in rows if not row["ok"]]
    reason = {"reason": f"{len(failed)} of {len(rows)} fail, first {failed[0]}"} if failed else {}
    status = out.result(lambda: _table(rows), lambda: {"files": rows, **reason}, not failed)
    return 2 if any(row["kind"] == "unreadable" for row in rows) else status


def audit_file(
    file: str, format: str | None, knowledge: Callable[[Sequence[Vertex]], Knowledge | None]
) -> Row:
    """One row. Whatever is wrong with the file goes into it, and does not stop the others."""
    row: Row = {"file": file, "ok": False, "kind": "unreadable", "evidence": "", "count": None}
    row |= {"graph": None, "obeys": None, "knowledge_evidence": ""}
    try:
        graph = read_graph(file, format)
        result = certifying.audit(graph, knowledge(graph.nodes))
    except (InputError, LimitExceeded) as error:
        check_time()
        return row | {"evidence": str(error)}
    return row | {
        **{key: getattr(result, key) for key in row if key != "file"},
        "count": count_value(result.count),
        "graph": result.graph and json_forms.graph_value(result.graph),
    }


def _table(rows: list[Row]) -> Iterator[str]:
    with_knowledge = any(row["obeys"] is not None for row in rows)
    cells = [["file", "kind", "DAGs", *["obeys"] * with_knowledge, "evidence"]]
    for row in rows:
        count = row["count"] or "-"
        count = count if len(count) < 13 else f"{count[0]}.{count[1:3]}e{len(count) - 1}"
        obeys = {True: "yes", False: "no", None: "-"}[row["obeys"]]
        first = [printable(row["file"]), row["kind"], count, *[obeys] * with_knowledge]
        cells.append([*first, printable(row["evidence"])])
        if row["obeys"] is False:
            cells.append([""] * len(first) + [row["knowledge_evidence"]])
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for line in cells:
        yield "  ".join(map(str.ljust, line, widths)).rstrip() + "\n"
