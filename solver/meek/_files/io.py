"""The public readers and writers. "-" is standard input or output."""

import os
import warnings

from meek._api.door import as_graph, as_knowledge
from meek._files import json_forms
from meek._files.formats import tetrad
from meek._files.native import facts, graphs, knowledge
from meek._files.source import PathLike, Source, load
from meek._files.target import save
from meek._model.errors import InputWarning
from meek._model.facts import Independences
from meek._model.graph import PDAG
from meek._model.knowledge import Knowledge


def read_graph(path: PathLike) -> PDAG:
    """Read a graph. Its format is told from the content."""
    source = _not_empty(load(path))
    if json_forms.is_json(source):
        return json_forms.read_graph(source)
    return tetrad.read(source) if tetrad.looks_like(source) else graphs.read(source)


def read_knowledge(path: PathLike) -> Knowledge:
    """Read knowledge, keeping each statement's line for messages."""
    source = load(path)
    if not source.text.strip():
        warnings.warn(f"{source.name} is empty, so there is no knowledge", InputWarning, 2)
    return (json_forms.read_knowledge if json_forms.is_json(source) else knowledge.read)(source)


def read_independences(path: PathLike, reading: str | None = None) -> Independences:
    """Read facts. The reading is the argument, else the file's own, else "complete"."""
    source = _not_empty(load(path))
    return (json_forms.read_facts if json_forms.is_json(source) else facts.read)(source, reading)


def write_graph(g: PDAG, path: PathLike) -> None:
    """Write JSON if the path ends in .json, and otherwise native text."""
    g = as_graph(g)
    save(path, json_forms.dump(json_forms.graph_value(g)) if wants_json(path) else graphs.write(g))


def write_knowledge(k: Knowledge, path: PathLike) -> None:
    """Write JSON if the path ends in .json, and otherwise native text."""
    k = as_knowledge(k)
    as_json = wants_json(path)
    save(path, json_forms.dump(json_forms.knowledge_value(k)) if as_json else knowledge.write(k))


def write_independences(m: Independences, path: PathLike) -> None:
    """Write JSON if the path ends in .json, and otherwise native text."""
    save(path, json_forms.dump(json_forms.facts_value(m)) if wants_json(path) else facts.write(m))


def wants_json(path: PathLike) -> bool:
    """Whether the file's name asks for JSON."""
    return isinstance(path, str | os.PathLike) and os.fspath(path).lower().endswith(".json")


def _not_empty(source: Source) -> Source:
    """Nothing at all is what a failed command sends down a pipe, and so is no empty graph."""
    if not source.text.strip():
        raise source.error("it is empty")
    return source
