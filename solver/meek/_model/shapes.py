"""Checks on the shape of the collections that constructors take."""

from collections.abc import Iterable
from typing import Any

from meek._model.errors import InputError
from meek._model.names import Vertex


def items(values: Any, what: str) -> list[Any]:
    """The members of a collection."""
    if not isinstance(values, Iterable):
        raise InputError(f"{what} must be a collection, not {values!r}")
    return list(values)


def distinct_vertices(values: Any, what: str) -> tuple[Vertex, ...]:
    """Each member once, in order."""
    members = items(values, what)
    try:
        return tuple(dict.fromkeys(members))
    except TypeError as error:
        raise InputError(f"{what} must hold hashable values ({error})") from None


def pairs(values: Any, what: str, ordered: bool = True) -> list[tuple[Vertex, Vertex]]:
    """Each pair of distinct vertices once, in order."""
    # Text and sets unpack into two as well, but not into what the caller meant.
    refused = (str, bytes, set, frozenset) if ordered else (str, bytes)
    found: dict[tuple[Vertex, Vertex], None] = {}
    for pair in items(values, what):
        try:
            a, b = iter(() if isinstance(pair, refused) else pair)
            found[a, b] = None
        except (TypeError, ValueError):
            raise InputError(f"{what} must hold pairs of vertices, not {pair!r}") from None
        if a == b:
            raise InputError(f"{what} joins {a!r} to itself")
    return list(found)
