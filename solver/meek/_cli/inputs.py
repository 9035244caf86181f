"""The arguments and options that say what to read."""

from dataclasses import dataclass
from typing import Annotated

import typer

from meek._api.orienting import pattern
from meek._cli.output import remark
from meek._files.io import read_graph, read_knowledge
from meek._model.errors import InputError
from meek._model.graph import PDAG
from meek._model.knowledge import Knowledge

Engine = Annotated[str, typer.Option(metavar="auto|sat|asp", help="The formula, or a solver.")]
SolverName = Annotated[str, typer.Option(metavar="sat|asp", help="The solver that certifies.")]


def only_one_from_stdin(*paths: str | None) -> None:
    """Standard input can be read once."""
    if paths.count("-") > 1:
        raise InputError("only one file can be standard input")


@dataclass
class GraphFile:
    """A graph."""

    file: Annotated[str, typer.Argument(metavar="GRAPH", help="A file, or - for standard input.")]
    cpdag: Annotated[
        bool, typer.Option("--cpdag", help="Take the graph's whole Markov equivalence class.")
    ] = False

    def read(self) -> PDAG:
        """The graph as the file has it, for a command on which --cpdag has no effect."""
        return read_graph(self.file)


@dataclass
class KnowledgeFile:
    """Knowledge, if there is any."""

    knowledge: Annotated[
        str | None, typer.Option("--knowledge", "-k", metavar="FILE", help="Background knowledge.")
    ] = None

    def read_knowledge(self) -> Knowledge | None:
        """The knowledge."""
        return None if self.knowledge is None else read_knowledge(self.knowledge)


@dataclass
class Problem(KnowledgeFile, GraphFile):
    """A graph and knowledge."""

    def load(self, hint: bool = True) -> tuple[PDAG, Knowledge | None]:
        """Read both. A class is given as its pattern, so every compelled arrow is derived."""
        only_one_from_stdin(self.file, self.knowledge)
        graph, knowledge = self.read(), self.read_knowledge()
        if self.cpdag:
            return pattern(graph), knowledge
        if hint and graph.directed and not graph.undirected:
            remark("a fully directed graph stands for itself alone; add --cpdag for its class")
        return graph, knowledge
