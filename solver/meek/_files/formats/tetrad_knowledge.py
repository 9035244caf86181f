"""Tetrad's knowledge files."""

import re
from collections.abc import Iterable, Iterator, Sequence
from fnmatch import fnmatchcase
from functools import partial
from itertools import permutations, product

from meek._files.source import Source, TooLarge
from meek._files.writing import held
from meek._model.errors import InputError
from meek._model.knowledge import Kind, Knowledge, Statement, from_statements, statements_of
from meek._model.limits import check_time
from meek._model.names import TETRAD_SECTIONS, Vertex, quote, show, text_names

MAX_STATEMENTS = 2_000_000
_OPENING = re.compile(
    rf"^[ \t]*(/knowledge|{'|'.join(TETRAD_SECTIONS)})[ \t]*$", re.I | re.MULTILINE
)
_WORD = re.compile(r'"([^"]*)"|(\S+)')


def looks_like(source: Source) -> bool:
    """Whether a section opens anywhere."""
    return bool(_OPENING.search(source.text))


def read(source: Source) -> Knowledge:
    """Wildcards match the file's own names for now, and a graph's once there is one."""
    knowledge = _Reader(source, None).read()
    if re.search(r'"|[^\s\d-]\*|(?<![\d-])\*|^\S*\*\S', source.text, re.MULTILINE):
        return from_statements(statements_of(knowledge), partial(_read_for, source))
    return knowledge


def write(knowledge: Knowledge) -> str:
    """Tiers, forbidden arrows and required arrows, which are all that the format has."""
    forbidden = [*knowledge.forbidden]
    for s in statements_of(knowledge):
        if s.kind == "forbidden_adjacent":
            forbidden += [(s.names[0], s.names[1]), (s.names[1], s.names[0])]
        elif s.kind not in ("required", "forbidden", "tier"):
            raise InputError(f"Tetrad's knowledge cannot hold {s.text}")
    vertices = list(dict.fromkeys(v for s in statements_of(knowledge) for v in s.names))
    names = held("Tetrad's knowledge", text_names(vertices), r'["*]|^//|^$')
    word = {v: f'"{x}"' if re.search(r"\s", x) else x for v, x in zip(vertices, names, strict=True)}

    def rows(groups: Iterable[Iterable[Vertex]]) -> list[str]:
        return [" ".join(word[v] for v in group) for group in groups]

    for a, b in filter(set(forbidden).__contains__, knowledge.required):
        raise InputError(
            f"Tetrad's knowledge cannot both forbid and require {show(a)} -> {show(b)}"
        )
    tiers = [f"{i} {row}".rstrip() for i, row in enumerate(rows(knowledge.tiers), 1)]
    lines = ["/knowledge", "addtemporal", *tiers, "", "forbiddirect", *rows(forbidden)]
    return "\n".join([*lines, "", "requiredirect", *rows(knowledge.required)]) + "\n"


def _read_for(source: Source, variables: Sequence[Vertex]) -> Knowledge:
    return _Reader(source, variables).read()


class _Reader:
    def __init__(self, source: Source, variables: Sequence[Vertex] | None) -> None:
        self.source = source
        self.final = variables is not None
        self.known = dict.fromkeys(map(str, variables or ()))
        self.pairs: dict[tuple[Kind, str, str], int] = {}
        self.tier_of: dict[str, int] = {}
        self.tiers: dict[int, tuple[int, str]] = {}  # each number's first line, and its marks

    def read(self) -> Knowledge:
        section, causes = "", None
        for number, words in self._lines():
            if len(words) == 1 and words[0].lower() in ("/knowledge", *TETRAD_SECTIONS):
                self._no_half_group(causes)
                section = words[0].lower()
            elif section == "addtemporal":
                self._tier(words, number)
            elif section.endswith("direct") and len(words) == 2:
                self._add(
                    section, self._names(words[:1], number), self._names(words[1:], number), number
                )
            elif section.endswith("group"):
                if causes:
                    self._add(section, causes[1], self._names(words, number), causes[0])
                causes = None if causes else (number, self._names(words, number))
            else:
                wanted = "two names" if section.endswith("direct") else ", ".join(TETRAD_SECTIONS)
                raise self.source.error(
                    f"expected {wanted}, not {quote(' '.join(words)[:80])}", number
                )
        self._no_half_group(causes)
        tiers = list(self._finish_tiers())
        pairs = (Statement(k, (a, b), self.source.name, n) for (k, a, b), n in self.pairs.items())
        return from_statements([*tiers, *pairs])

    def _lines(self) -> Iterator[tuple[int, list[str]]]:
        """From the first section on: a covariance matrix may stand above it."""
        opening = _OPENING.search(self.source.text)
        first = self.source.text.count("\n", 0, opening.start()) if opening else 0
        for number, line in self.source.lines():
            if number > first and not line.startswith("//"):
                yield number, [bare or quoted for quoted, bare in _WORD.findall(line)]

    def _names(self, words: list[str], line: int) -> list[str]:
        found = []
        for word in words:
            check_time()
            if "*" in word and word not in self.known:
                shapes = [re.sub(r"[?\[]", r"[\g<0>]", part) for part in word.split(",")]
                matches = [v for v in self.known if any(fnmatchcase(v, s) for s in shapes)]
                if self.final and not matches:
                    self.source.warn(f"{show(word)} matches no variable", line)
                found += matches
            else:  # Tetrad turns the spaces of a name into dots
                dotted = word.replace(" ", ".")
                found.append(dotted if word not in self.known and dotted in self.known else word)
        if not self.final:
            self.known.update(dict.fromkeys(found))
        return found

    def _tier(self, words: list[str], line: int) -> None:
        if not (head := re.fullmatch(r"([0-9]{1,9})([*-]*)", words[0])):
            raise self.source.error(f"a tier starts with its number, not {show(words[0])}", line)
        first, marks = self.tiers.get(int(head[1]), (line, ""))
        self.tiers[int(head[1])] = first, marks + head[2]
        self.tier_of.update(dict.fromkeys(self._names(words[1:], line), int(head[1])))

    def _finish_tiers(self) -> Iterator[Statement]:
        members: dict[int, list[str]] = {}
        for name, tier in self.tier_of.items():
            members.setdefault(tier, []).append(name)
        for tier, names in sorted(members.items()):
            line, marks = self.tiers[tier]
            yield Statement("tier", tuple(names), self.source.name, line)
            if "*" in marks:
                self._reserve(len(names) ** 2)
                self.pairs.update({("forbidden", a, b): line for a, b in permutations(names, 2)})
            if "-" in marks:
                self._add(
                    "forbid", names, [v for v, t in self.tier_of.items() if t > tier + 1], line
                )

    def _add(self, section: str, causes: list[str], effects: list[str], line: int) -> None:
        kind: Kind = "required" if section.startswith("require") else "forbidden"
        self._reserve(len(causes) * len(effects))
        for a, b in product(causes, effects):
            if section == "requiredirect" and self.pairs.pop(("forbidden", a, b), 0):
                self.source.warn(
                    f"as in Tetrad, this lifts the ban on {show(a)} -> {show(b)}", line
                )
            if a != b:
                self.pairs.setdefault((kind, a, b), line)
            elif kind == "required" and len(causes) == len(effects) == 1:
                raise self.source.error(f"the statement joins {show(a)} to itself", line)

    def _reserve(self, more: int) -> None:
        if len(self.pairs) + more > MAX_STATEMENTS:
            raise TooLarge(f"{self.source.name} stands for over {MAX_STATEMENTS:,} statements")

    def _no_half_group(self, causes: tuple[int, list[str]] | None) -> None:
        if causes:
            raise self.source.error("a group's causes need a line of effects", causes[0])
