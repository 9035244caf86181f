"""The words, quoted names and operators of a line of native text."""

import json
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import NamedTuple, TypeVar

from meek._files.source import Source
from meek._model.errors import InputError
from meek._model.names import quote, show

T = TypeVar("T")

# Each operator, with the other ways in which people and word processors write it.
_SPELLINGS = {
    "<->": ["<->", "<-->", "↔"],
    "->": ["->", "-->", "→", "⟶", "—>", "–>"],
    "<-": ["<-", "<--", "←", "⟵", "<—", "<–"],
    "--": ["--", "---", "—"],
    "~>": ["~>", "⇝"],
    "<~": ["<~"],
    "_||_": ["_||_", "_|_", "⟂", "⊥", "⫫", "⟂⟂", "⊥⊥", "\\perp"],
    "|": ["|", "∣", "\\mid"],
    **{mark: [mark] for mark in ",;{}"},
}
_MEANING = {text: mark for mark, texts in _SPELLINGS.items() for text in texts} | {"–": "--"}
_OPERATOR = "|".join(
    map(re.escape, sorted(_MEANING.keys() - {"–"}, key=lambda text: (-len(text), text)))
)
_TOKEN = re.compile(
    rf"""(\s*)(?:(\#)|("(?:[^"\\]|\\.)*"|“[^”]*”)|({_OPERATOR}|(?<=\s)–(?=\s))"""
    rf"""|((?:(?!{_OPERATOR})[^\s"“\#])+)|(.))"""
)
# In a bare name these are far more likely to be a mistyped operator.
_STRAY = re.compile(r"[<>=~\u2190-\u21ff\u2794-\u27bf\u27f0-\u27ff\u2900-\u297f]|^[-–−]|[-–−]$")

_INVISIBLE = re.compile(r"[\u00ad\u200b\u200e\u200f\u2060]")
# A list mark, a negation, a weight, a comment or a connective beside a bare name.
_MORE_THAN_A_NAME = re.compile(
    r"^(?:\d+[.)]|[*•/@]) |[¬\u0338]|^!| [!@*]$| not$| //| [+%] | given "
    r"| [-+]?\d*\.\d+(?: [\d/]+)?$| [(\[](?:\w+ ?: ?)?[-+]?\d*\.\d+[)\]]$",
    re.IGNORECASE,
)


class Token(NamedTuple):
    """A "word", a "quoted" name, or an operator in its usual spelling."""

    kind: str
    text: str
    space: str  # what stood before it


def parse_lines(source: Source, parse: Callable[[list[Token], int], T]) -> Iterator[T]:
    """Parse each line that has a statement, and put the file and the line on any error."""
    for number, line in source.lines():
        try:
            if tokens := tokenize(line):
                yield parse(tokens, number)
        except InputError as error:
            raise source.error(error, number) from None


def tokenize(line: str) -> list[Token]:
    """The tokens before any comment."""
    tokens: list[Token] = []
    for match in _TOKEN.finditer(line):
        space, comment, quoted, operator, word, _ = match.groups()
        if comment:
            glued = tokens and tokens[-1].kind == "word" and not space
            if glued and not (len(tokens) > 2 and line[match.end() :].startswith(" ")):
                raise InputError("put a name that holds # in quotes, or a space before a comment")
            break
        if word:
            tokens.append(Token("word", word, space))
        elif operator:
            tokens.append(Token(_MEANING[operator], operator, space))
        elif quoted:
            tokens.append(Token("quoted", _unquote(quoted), space))
        else:
            raise InputError("a quotation mark is never closed")
    return tokens


def keyword(tokens: list[Token]) -> str:
    """The first word in lower case and without a colon after it, or "" if there is none."""
    return tokens[0].text.lower().removesuffix(":") if tokens and tokens[0].kind == "word" else ""


def split(tokens: list[Token], at: Collection[str]) -> tuple[list[list[Token]], list[str]]:
    """The runs between the operators `at`, and those operators."""
    runs: list[list[Token]] = [[]]
    marks = []
    for token in tokens:
        if token.kind in at:
            runs.append([])
            marks.append(token.kind)
        else:
            runs[-1].append(token)
    return runs, marks


def name(tokens: list[Token]) -> str:
    """One name: in quotes, or one or more bare words."""
    if not tokens:
        raise InputError("a name is missing")
    if len(tokens) == 1 and tokens[0].kind == "quoted":
        return tokens[0].text
    for token in tokens:
        if token.kind == "quoted":
            raise InputError(f"an operator or a comma is missing beside {quote(token.text)}")
        if token.kind != "word" or _STRAY.search(token.text):
            raise InputError(
                f"{quote(token.text)} does not belong here; put a name that holds it in quotes"
            )
    text = " ".join(token.text for token in tokens)
    if _INVISIBLE.search(text):
        raise InputError(f"{quote(text)} holds an invisible character; retype it, or quote it")
    unbalanced = any(text.count(left) != text.count(right) for left, right in ("()", "[]"))
    if unbalanced or _MORE_THAN_A_NAME.search(text) or any("\t" in t.space for t in tokens[1:]):
        raise InputError(
            f"{quote(text)} looks like more than a name; if it is one, put it in quotes"
        )
    return text


def names(tokens: list[Token]) -> list[str]:
    """A list of names between commas, semicolons or tabs, with or without brackets around it."""
    if tokens and tokens[0].kind == tokens[-1].kind == "word":
        whole = "".join(token.space + token.text for token in tokens).strip()
        if re.fullmatch(r"\([^()\"]*\)|\[[^\[\]\"]*\]", whole) and all(
            t.kind != "quoted" for t in tokens
        ):
            tokens = tokenize(whole[1:-1])
    if len(tokens) > 1 and (tokens[0].kind, tokens[-1].kind) == ("{", "}"):
        tokens = tokens[1:-1]
    runs: list[list[Token]] = [[]]
    for token in tokens:
        if token.kind in (",", ";") or "\t" in token.space:
            runs.append([])
        if token.kind not in (",", ";"):
            runs[-1].append(token)
    return [name(run) for run in runs if run]


def refuse_lookalikes(source: Source, found: Iterable[str]) -> None:
    """Refuse a bare name made of other names: a comma is missing, or a full stop came along."""
    known = dict.fromkeys(found)
    for text in known:
        words = text.split()
        numbered = len(words) == 2 and words[0] in known and words[1].isdigit()
        if len(words) > 1 and (numbered or all(map(known.__contains__, words))):
            refuse_bare(source, text, "several names with nothing between them")
        elif text.endswith((".", ":")) and text[:-1] in known:
            refuse_bare(source, text, f"{show(text[:-1])} with a mark after it")


def refuse_bare(source: Source, text: str, likeness: str) -> None:
    """Refuse a name that looks like something else, unless the file has it in quotes."""
    if quote(text) not in source.text and f"“{text}”" not in source.text:
        line = next((n for n, line in source.lines() if text in " ".join(line.split())), None)
        raise source.error(
            f"{quote(text)} looks like {likeness}; if it is one name, put it in quotes", line
        )


def _unquote(quoted: str) -> str:
    if quoted[0] != '"':
        return quoted[1:-1]
    try:
        return str(json.loads(quoted, strict=False))
    except ValueError:
        raise InputError("a backslash in quotes must be doubled, or start a JSON escape") from None
