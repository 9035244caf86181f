"""The answer-set encoding in clingo."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from clingo import Control, Function, Model, Number, SolveHandle, Symbol

from meek_encodings._problem import Arc, Poll, Problem, Solver
from meek_encodings._programs import encoding, instance

PATIENCE = 0.05  # seconds between polls during a search


class Clingo:
    """A ground program whose searches can be stopped."""

    def __init__(self, text: str, poll: Poll, options: Sequence[str] = ()) -> None:
        self.poll = poll
        self.control = Control(["--warn=none", *options])
        self.control.add("base", [], text)
        poll()
        self.control.ground([("base", [])])
        self.control.enable_cleanup = False
        self.settings: Any = self.control.configuration.solve

    def literal(self, name: str, *arguments: int) -> int | None:
        """The solver's literal for an atom, or None if no rule can derive it."""
        atom = self.control.symbolic_atoms[Function(name, [Number(n) for n in arguments])]
        return (atom.literal or None) if atom is not None else None

    def models(self, assumptions: Sequence[int] = (), most: int = 0) -> Iterator[Model]:
        """The answer sets, all of them if `most` is 0. Each is valid until the next is asked."""
        with self._search(assumptions, most, lazily=True) as handle:
            while True:
                handle.resume()
                self._wait(handle)
                if (model := handle.model()) is None:
                    return
                yield model

    def first(self, name: str) -> list[Arc] | None:
        """The pairs of one shown predicate in some answer set, or None if there is none."""
        found = [sorted(pairs_shown(model).get(name, ())) for model in self.models(most=1)]
        return found[0] if found else None

    def shared(self) -> dict[str, set[Arc]] | None:
        """The shown pairs that every answer set has, or None if there is none."""
        self.settings.enum_mode = "cautious"
        last = None
        for model in self.models():  # each is a closer bound, and the last is exact
            last = model.symbols(shown=True)
        self.settings.enum_mode = "auto"
        return None if last is None else _by_name(last)

    def core(self, assumptions: Sequence[int]) -> list[int] | None:
        """Some of these literals that no answer set has together, or None if one has them all."""
        with self._search(assumptions, 1, lazily=False) as handle:
            self._wait(handle)
            return None if handle.get().satisfiable else list(handle.core())

    def count(self, most: int = 0) -> int:
        """The number of answer sets, up to `most` unless that is 0."""
        with self._search((), most, lazily=False) as handle:
            self._wait(handle)
        return int(self.control.statistics["summary"]["models"]["enumerated"])

    def visit(self, on_model: Callable[[Model], None]) -> None:
        """Show every answer set to a function, which is quicker than resuming for each."""
        with self._search((), 0, lazily=False, on_model=on_model) as handle:
            self._wait(handle)
            handle.get()

    @contextmanager
    def _search(
        self,
        assumptions: Sequence[int],
        most: int,
        lazily: bool,
        on_model: Callable[[Model], None] | None = None,
    ) -> Iterator[SolveHandle]:
        self.settings.models = most
        search: Any = self.control.solve(assumptions, on_model, yield_=lazily, async_=True)
        with search as handle:  # leaving this block cancels the search
            yield handle

    def _wait(self, handle: SolveHandle) -> None:
        self.poll()
        while not handle.wait(PATIENCE):
            self.poll()


def pairs_shown(model: Model) -> dict[str, set[Arc]]:
    """The shown atoms, which all have two numbers, by predicate."""
    return _by_name(model.symbols(shown=True))


def _by_name(symbols: Iterable[Symbol]) -> dict[str, set[Arc]]:
    found: dict[str, set[Arc]] = {}
    for symbol in symbols:
        a, b = symbol.arguments
        found.setdefault(symbol.name, set()).add((a.number, b.number))
    return found


class AspSolver(Solver):
    """Extensions as answer sets. Acyclicity is clingo's own, over the whole graph."""

    worth_listing = 5_000

    def __init__(self, problem: Problem, poll: Poll = lambda: None) -> None:
        super().__init__(problem, poll)
        self.clingo = Clingo(encoding(problem) + instance(problem), poll)
        self.literal = {
            arc: literal
            for a, b in problem.undirected
            for arc in ((a, b), (b, a))
            if (literal := self.clingo.literal("arc", *arc)) is not None
        }

    def find(self, arrows: Iterable[Arc] = ()) -> list[Arc] | None:
        wanted = list(arrows)
        if not all(arc in self.literal for arc in wanted):
            return None
        found = [self._dag(m) for m in self.clingo.models([self.literal[a] for a in wanted], 1)]
        return found[0] if found else None

    def reversals(self, arrows: list[Arc], done: Container[Arc]) -> Iterator[tuple[Arc, list[Arc]]]:
        """Ask for any one reversal at a time, since each search costs the size of the program."""
        left = [arc for arc in arrows if arc not in done and arc[::-1] in self.literal]
        while left:
            with self.clingo.control.backend() as backend:
                some = backend.add_atom()
                for a, b in left:
                    backend.add_rule([some], [self.literal[b, a]])
            found = [self._dag(model) for model in self.clingo.models([some], 1)]
            if not found:
                return
            there = set(found[0])
            arc = next(arc for arc in left if arc not in there)
            yield arc, found[0]
            left = [other for other in left if other != arc and other not in done]

    def shared_arrows(self) -> set[Arc] | None:
        shared = self.clingo.shared()
        return None if shared is None else shared.get("arc", set()).intersection(self.literal)

    def dags(self) -> Iterator[list[Arc]]:
        return (self._dag(model) for model in self.clingo.models())

    def count_up_to(self, most: int) -> int:
        return self.clingo.count(most)

    def close(self) -> None:
        """Clingo frees a program with the last reference to it."""

    def _dag(self, model: Model) -> list[Arc]:
        literal = self.literal
        return [
            (a, b) if (a, b) in literal and model.is_true(literal[a, b]) else (b, a)
            for a, b in self.problem.undirected
        ]
