"""Independence facts in native text, which takes in what dagitty and pgmpy print."""

import re
from collections.abc import Iterator

from meek._files.cells import number_in
from meek._files.native import tokens as tk
from meek._files.source import Source
from meek._model.errors import InputError
from meek._model.facts import (
    READINGS,
    Fact,
    Independences,
    checked,
    facts_of,
    from_facts,
    weight_of,
)
from meek._model.limits import check_time
from meek._model.names import Vertex, show, text_names

_USUAL = re.compile(r"(\w+) _\|\|_ (\w+)(?: \| (\w+(?:, \w+)*))?")


def read(source: Source, reading: str | None) -> Independences:
    """Read `A, B _||_ C | D`, `variables A, B` and `reading R`. An argument overrides the last."""
    position: dict[Vertex, int] = {}
    listed: set[str] = set()
    facts, declared = [], "complete"

    def places(names: list[str]) -> tuple[int, ...]:
        return tuple(sorted({position.setdefault(name, len(position)) for name in names}))

    for number, line in source.lines():
        check_time()
        try:
            holds, weight = True, 1.0
            if usual := _USUAL.fullmatch(line):
                parts = [[usual[1]], [usual[2]], usual[3].split(", ") if usual[3] else []]
            else:
                tokens, weight = _weighed(tk.tokenize(_unwrapped(line)))
                kind, parts = _parse(tokens)
                holds = kind != "not"
                if kind not in ("fact", "not"):
                    declared = parts[0][0] if kind == "reading" else declared
                    if kind == "variables":
                        listed.update(parts[0])
                        places(parts[0])
                    continue
            left, right, given = map(places, parts)
            facts.append(checked(Fact(left, right, given, number, holds, weight), position))
        except InputError as error:
            raise source.error(error, number) from None
    tk.refuse_run_together(source, map(str, position))
    folded = set(map(str.casefold, listed))
    for name in map(str, position):
        if name not in listed and name.casefold() in folded:
            source.warn(f"{show(name)} differs from one of the variables only in case")
    for fact in facts if (reading or declared) != "partial" else ():
        if not fact.holds:
            raise source.error("a fact with 'not' needs the reading 'partial'", fact.line)
    return from_facts(position, facts, reading or declared)


def write(model: Independences) -> Iterator[str]:
    """The variables, the reading unless it is the default, and each fact."""
    names = text_names(model.variables)
    yield f"variables {', '.join(map(show, names))}".rstrip() + "\n"
    if model.reading != "complete":
        yield f"reading {model.reading}\n"
    for fact in facts_of(model):
        yield fact.text(names) + "\n"


def _unwrapped(line: str) -> str:
    """pgmpy puts each fact in parentheses."""
    wrapped = re.fullmatch(r"\((.*)\)[,;]?(?:\s+#.*)?", line)
    depth = 0
    for character in wrapped[1] if wrapped else "":
        depth += (character == "(") - (character == ")")
        if depth < 0:
            return line
    return wrapped[1] if wrapped else line


def _weighed(tokens: list[tk.Token]) -> tuple[list[tk.Token], float]:
    """Take `@ weight` off the end."""
    for i, token in enumerate(tokens):
        if token.kind == "word" and token.space and token.text.startswith("@"):
            text = "".join(t.text for t in tokens[i:])[1:]
            return tokens[:i], weight_of(text if (n := number_in(text)) is None else n)
    return tokens, 1.0


def _parse(tokens: list[tk.Token]) -> tuple[str, list[list[str]]]:
    word = tk.keyword(tokens)
    sides, marks = tk.split(tokens, ("_||_", "|"))
    if all(token.kind in (",", ";") for token in tokens):
        return "blank", []
    if not marks and word == "variables":
        return word, [tk.names(tokens[1:])]
    if not marks and word == "reading":
        reading = tk.name(tokens[1:]).lower()
        if reading not in READINGS:
            raise InputError(f"unknown reading {show(reading)}; choose from {', '.join(READINGS)}")
        return word, [[reading]]
    if marks not in (["_||_"], ["_||_", "|"]):
        raise InputError("expected a fact such as A _||_ B | C, D, or a line of variables")
    denied = word == "not" and len(sides[0]) > 1
    sides[0] = sides[0][denied:]
    given = [token for side in sides[2:] for token in side if token[:2] != ("word", "∅")]
    return "not" if denied else "fact", [tk.names(side) for side in (*sides[:2], given)]
