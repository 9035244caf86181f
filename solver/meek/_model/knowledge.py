"""Background knowledge: what the user knows beyond the independence facts."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from meek._model.errors import InputError
from meek._model.graph import Edge
from meek._model.names import Vertex, show, show_all, spelling, unknown_name
from meek._model.shapes import distinct_vertices, items, pairs

Kind = Literal["required", "forbidden", "tier"]

_TEXT: dict[Kind, str] = {"required": "require {} -> {}", "forbidden": "forbid {} -> {}"}


@dataclass(frozen=True, slots=True)
class Statement:
    """One piece of knowledge, with its `file` and `line` if it was read from text."""

    kind: Kind
    names: tuple[Vertex, ...]
    file: str | None = None
    line: int | None = None

    @property
    def text(self) -> str:
        """The statement as a line of native text, with the middle of a long tier left out."""
        if self.kind == "tier":
            return f"tier {show_all(self.names)}"
        return _TEXT[self.kind].format(*map(show, self.names))

    @property
    def _place(self) -> str:
        return f"{self.file}, line {self.line}" if self.line else self.file or "knowledge"

    def __str__(self) -> str:
        return f"{self.text} (line {self.line})" if self.line else self.text


class Knowledge:
    """Required arrows, forbidden arrows and tiers. It is immutable, and may contradict itself.

    A required arrow needs its edge. A forbidden one bans that direction only. Tiers, earliest
    first, ban every arrow from a later tier to an earlier one, and leave other variables free.

    >>> Knowledge(required=[("a", "b")], tiers=[["a"], ["b", "c"]]).tiers
    (('a',), ('b', 'c'))
    """

    __slots__ = ("_statements",)
    _statements: tuple[Statement, ...]

    def __init__(
        self,
        required: Iterable[Edge] = (),
        forbidden: Iterable[Edge] = (),
        tiers: Iterable[Iterable[Vertex]] = (),
    ) -> None:
        self._statements = _checked(
            [
                *(Statement("required", pair) for pair in pairs(required, "required")),
                *(Statement("forbidden", pair) for pair in pairs(forbidden, "forbidden")),
                *(Statement("tier", _tier(tier)) for tier in items(tiers, "tiers")),
            ]
        )

    @property
    def required(self) -> tuple[Edge, ...]:
        """The arrows that every DAG must have."""
        return self._pairs("required")

    @property
    def forbidden(self) -> tuple[Edge, ...]:
        """The arrows that no DAG may have."""
        return self._pairs("forbidden")

    @property
    def tiers(self) -> tuple[tuple[Vertex, ...], ...]:
        """The tiers, earliest first."""
        return tuple(s.names for s in self._statements if s.kind == "tier")

    def _pairs(self, kind: Kind) -> tuple[Edge, ...]:
        found = ((s.names[0], s.names[1]) for s in self._statements if s.kind == kind)
        return tuple(dict.fromkeys(found))

    def _key(self) -> tuple[Any, ...]:
        tiers = tuple(frozenset(tier) for tier in self.tiers if tier)
        return tiers, *(frozenset(self._pairs(kind)) for kind in _TEXT)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Knowledge) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        parts = {kind: self._pairs(kind) for kind in _TEXT} | {"tiers": self.tiers}
        return f"Knowledge({', '.join(f'{k}={list(v)}' for k, v in parts.items() if v)})"


class Constraint(NamedTuple):
    """A statement over the positions of one graph's vertices."""

    kind: Kind
    vertices: tuple[int, ...]
    statement: Statement


def from_statements(statements: Iterable[Statement]) -> Knowledge:
    """Make knowledge that keeps the order and the lines of a file."""
    knowledge = Knowledge()
    knowledge._statements = _checked(statements)
    return knowledge


def statements_of(knowledge: Knowledge) -> tuple[Statement, ...]:
    """The statements, in the user's order."""
    return knowledge._statements


def constraints(knowledge: Knowledge, position: Mapping[Vertex, int]) -> list[Constraint]:
    """Find each name among a graph's vertices. A name from a file also matches a vertex's `str`."""
    by_text: dict[Vertex, int] = {}

    def find(name: Vertex, statement: Statement) -> int:
        if name in position:
            return position[name]
        if statement.file and not by_text:
            by_text.update((spelling(v), i) for v, i in position.items())
        if statement.file and spelling(name) in by_text:
            return by_text[spelling(name)]
        raise unknown_name(name, position, statement._place)

    return [
        Constraint(s.kind, tuple([find(name, s) for name in s.names]), s)
        for s in knowledge._statements
    ]


def _tier(members: Any) -> tuple[Vertex, ...]:
    if isinstance(members, str):
        raise InputError(f"each tier must be a collection of vertices, such as [{members!r}]")
    return distinct_vertices(members, "each tier")


def _checked(statements: Iterable[Statement]) -> tuple[Statement, ...]:
    kept = tuple(statements)
    tiered: set[Vertex] = set()
    for s in kept:
        if s.kind == "tier":
            for name in filter(tiered.__contains__, s.names):
                raise InputError(f"{s._place}: {show(name)} is in two tiers")
            tiered.update(s.names)
        elif s.names[0] == s.names[1]:
            raise InputError(f"{s._place}: the statement joins {show(s.names[0])} to itself")
    return kept
