"""What a search reports of each case that it examines."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from meek._model.graph import PDAG


class Counterexample(NamedTuple):
    """A graph, and what goes wrong in it."""

    graph: PDAG
    reason: str


# A search yields one outcome a case, the graphs with fewest vertices and then fewest edges first.
Outcome = Counterexample | Literal["holds", "vacuous"]
Outcomes = Iterator[Outcome]
