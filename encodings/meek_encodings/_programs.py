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
    relations = {
        "directed": problem.directed,
        "undirected": problem.undirected,
        "required": problem.required,
        "forbidden": problem.forbidden,
        "tier": [(v, level) for level, tier in enumerate(problem.tiers) for v in tier],
    }
    return "".join(f"{name}({a},{b}).\n" for name, pairs in relations.items() for a, b in pairs)
