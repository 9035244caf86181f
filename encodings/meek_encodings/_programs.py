"""The `.lp` files, and a problem as the facts that they read."""

from functools import cache
from importlib.resources import files

from meek_encodings._problem import Problem


@cache
def program(*names: str) -> str:
    """The text of these `.lp` files."""
    folder = files("meek_encodings")
    return "\n".join((folder / f"{name}.lp").read_text(encoding="utf-8") for name in names)


def encoding() -> str:
    """The definition of an extension that obeys the knowledge."""
    return program("extension", "knowledge")


def instance(problem: Problem) -> str:
    """The problem as facts. Vertices are numbers, so no name can be taken for code."""
    facts = [("directed", *arc) for arc in problem.directed]
    facts += [("undirected", *line) for line in problem.undirected]
    facts += [(kind, pair[0], pair[1]) for kind, pair in problem.knowledge if kind != "tier"]
    facts += [("tier", v, level) for v, level in problem.tier.items()]
    return "".join(f"{name}({a},{b}).\n" for name, a, b in facts)
