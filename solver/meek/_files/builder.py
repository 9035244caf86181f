"""What the readers of all graph formats share: collecting edges, and refusing bad ones by line."""

from collections.abc import Iterable

from meek._files.source import Source
from meek._model.errors import InputError, LimitExceeded
from meek._model.graph import PDAG, Edge
from meek._model.limits import check_time, collector_paused
from meek._model.names import Vertex, show

MAX_VERTICES = 2_000_000
MAX_EDGES = 20_000_000


def outside_the_model(what: str, trait: str) -> InputError:
    """The error for a mark or a variable that no DAG over the observed variables has."""
    return InputError(
        f"{what} {trait}, which is outside the model: meek handles arrows and undirected edges "
        "between observed variables"
    )


def check_size(source: Source, vertices: int, edges: int = 0) -> None:
    """Refuse a graph past the limits before it is built."""
    for count, most, what in ((vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges")):
        if count > most:
            raise LimitExceeded(f"{source.name} has more than the limit of {most:,} {what}")


class GraphBuilder:
    """A graph, as a file gives it piece by piece."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.vertices: dict[Vertex, None] = {}
        self.directed: dict[Edge, None] = {}
        self.undirected: dict[Edge, None] = {}
        self.pieces = 0

    def vertex(self, name: Vertex) -> None:
        """Add a vertex, unless it is there."""
        self.vertices[name] = None
        self.pieces += 1
        if not self.pieces % 4096:
            check_time()
            check_size(self.source, len(self.vertices), len(self.directed) + len(self.undirected))

    def edge(self, a: Vertex, mark: str, b: Vertex, line: int | None = None) -> None:
        """Add an edge. Any mark but "->", "<-" and "--" is outside the model."""
        if mark not in ("->", "<-", "--"):
            trait = "is bidirected" if mark == "<->" else "has a circle mark"
            raise self.source.error(outside_the_model(f"{show(a)} {mark} {show(b)}", trait), line)
        if a == b:
            raise self.source.error(f"an edge joins {show(a)} to itself", line)
        self.vertices[a] = None
        self.vertex(b)
        mine, other = self.directed, self.undirected
        if mark == "--":
            mine, other = other, mine
        if other and ((a, b) in other or (b, a) in other):
            cause = f"the edge between {show(a)} and {show(b)} is both directed and undirected"
            raise self.source.error(cause, line)
        mine[(b, a) if mark == "<-" else (a, b)] = None

    @collector_paused()
    def finish(self, order: Iterable[Vertex] = ()) -> PDAG:
        """The graph, with the vertices that are in `order` first."""
        check_size(self.source, len(self.vertices), len(self.directed) + len(self.undirected))
        first = [v for v in order if v in self.vertices]
        return PDAG([*first, *self.vertices], self.directed, self.undirected)
