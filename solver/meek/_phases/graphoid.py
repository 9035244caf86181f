"""The closure of a list under the graphoid axioms (Pearl 1988)."""

from collections.abc import Iterator

from meek._model.errors import LimitExceeded
from meek._model.limits import check_time
from meek._phases.models import Listed, Triple

MAX_CLOSURE = 200_000


def graphoid_closure(listed: Listed, most: int = MAX_CLOSURE) -> Listed:
    """Everything that the axioms derive, as triples.

    Triples determine a graphoid. Symmetry, decomposition and weak union are in their meaning, and
    what is left of the axioms is, for all a, b, c and S:

    - contraction: a _||_ b | S and a _||_ c | S, b give a _||_ c | S and a _||_ b | S, c;
    - intersection: a _||_ b | S, c and a _||_ c | S, b give a _||_ b | S and a _||_ c | S.

    Neither separates a new pair, so only the pairs in the list are ever tried.
    """
    closed = Listed(())
    known = closed.single
    apart: dict[int, dict[int, None]] = {}
    queue: list[Triple] = []

    def add(a: int, b: int, given: int) -> None:
        triple = (a, b, given) if a < b else (b, a, given)
        if triple not in known:
            if len(known) == most:
                raise LimitExceeded(
                    f"the closure has more than {most:,} facts, which is the limit; "
                    "the reading 'separators' needs no closure"
                )
            known.add(triple)
            queue.append(triple)

    for a, b, given in listed.triples():
        add(a, b, given)
        apart.setdefault(a, {})[b] = apart.setdefault(b, {})[a] = None
    while queue:
        check_time()
        x, y, given = queue.pop()
        for a, b in ((x, y), (y, x)):
            for c in apart[a]:
                for triple in _consequences(known, a, b, c, given) if c != b else ():
                    add(*triple)
    return closed


def _consequences(known: set[Triple], a: int, b: int, c: int, given: int) -> Iterator[Triple]:
    """What a _||_ b | given yields together with one known fact on a and c."""
    low, high = (a, c) if a < c else (c, a)
    base, with_b = given & ~(1 << c), given & ~(1 << c) | 1 << b
    if (low, high, with_b) in known:  # contraction if c is not given, and intersection if it is
        yield from ((a, c, base), (a, b, given ^ 1 << c))
    if base != given and (low, high, base) in known:  # contraction, with b and c exchanged
        yield from ((a, b, base), (a, c, with_b))
