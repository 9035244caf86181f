"""`discover` beside the PC of causal-learn and of pgmpy, and the reach of the reading `partial`."""

import logging
import os
import time
from collections.abc import Callable, Iterator
from itertools import combinations, product
from pathlib import Path
from statistics import mean
from typing import Any

import meek
from bench.simulation import simulate

ALPHA = 0.01
# For each ordered pair with an edge, whether the edge has an arrowhead at the second.
Marks = dict[tuple[Any, Any], bool]


def _ours(frame: Any, k: meek.Knowledge) -> Marks:
    return _marks(meek.discover(frame, k, alpha=ALPHA).graph)


def _causal_learn(frame: Any, k: meek.Knowledge, test: str = "fisherz") -> Marks:
    from causallearn.graph.GraphNode import GraphNode
    from causallearn.search.ConstraintBased.PC import pc
    from causallearn.utils.PCUtils.BackgroundKnowledge import BackgroundKnowledge

    known, names = BackgroundKnowledge(), list(frame)
    for a, b in k.required:
        known.add_required_by_node(GraphNode(a), GraphNode(b))
    for level, tier in enumerate(k.tiers):
        for v in tier:
            known.add_node_to_tier(GraphNode(v), level)
    options = {"background_knowledge": known if k.tiers else None, "node_names": names}
    matrix = pc(frame.to_numpy(), ALPHA, test, show_progress=False, **options).G.graph
    return {(names[a], names[b]): matrix[b, a] == 1 for a, b in zip(*matrix.nonzero(), strict=True)}


def _pgmpy(frame: Any, k: meek.Knowledge) -> Marks:
    """Its temporal order must hold every variable, so it gets the tiers as forbidden arrows."""
    from pgmpy.causal_discovery import PC, ExpertKnowledge

    logging.getLogger("pgmpy").setLevel(logging.ERROR)
    banned = [(b, a) for early, late in combinations(k.tiers, 2) for a, b in product(early, late)]
    known = (
        ExpertKnowledge(required_edges=list(k.required), forbidden_edges=banned) if banned else None
    )
    search = PC(
        variant="stable",
        ci_test="fisher_z",
        significance_level=ALPHA,
        expert_knowledge=known,
        n_jobs=1,
        show_progress=False,
    )
    arcs = set(search.fit(frame).causal_graph_.edges())
    return {(x, y): (y, x) not in arcs for a, b in arcs for x, y in ((a, b), (b, a))}


def _marks(graph: meek.PDAG) -> Marks:
    ends = {end: False for edge in graph.directed + graph.undirected for end in (edge, edge[::-1])}
    return ends | dict.fromkeys(graph.directed, True)


def _valid(marks: Marks, nodes: Any, k: meek.Knowledge) -> bool:
    """It has an extension, leaves no forced arrow open, and obeys the knowledge."""
    lines = [(a, b) for a, b in marks if not marks[a, b] and not marks[b, a]]
    verdict = meek.audit(meek.PDAG(nodes, filter(marks.__getitem__, marks), lines), k)
    return verdict.ok and verdict.kind != "extendable"


def accuracy(tables: int = 200) -> Iterator[str]:
    """Validity, and the pairs that differ from the true maximally oriented graph."""
    searches: dict[str, Callable[[Any, meek.Knowledge], Marks]]
    searches = {"meek": _ours, "causal-learn": _causal_learn, "pgmpy": _pgmpy}
    grid = list(product((10, 15, 20, 30, 50), (200, 500, 1000, 2000, 5000), (2, 3), (False, True)))
    results: dict[tuple[str, bool], list[tuple[bool, int, float]]] = {}
    for seed in range(tables):
        size, rows, degree, informed = grid[seed % len(grid)]
        frame, dag, k = simulate(seed, size, rows, degree, informed)
        truth = _marks(meek.cpdag(dag, k))
        for name, search in searches.items():
            start = time.perf_counter()
            marks = search(frame, k)
            seconds = time.perf_counter() - start
            distance = len({frozenset(pair) for pair, _ in marks.items() ^ truth.items()})
            results.setdefault((name, informed), []).append(
                (_valid(marks, dag.nodes, k), distance, seconds)
            )
    yield "| search | knowledge | tables | valid | mean SHD | mean seconds |"
    yield "|---" * 6 + "|"
    for (name, informed), runs in results.items():
        valid, wrong, taken = (mean(map(float, column)) for column in zip(*runs, strict=True))
        known = "yes" if informed else "no"
        yield f"| {name} | {known} | {len(runs)} | {valid:.0%} | {wrong:.1f} | {taken:.2f} |"


def speed() -> Iterator[str]:
    """From a DataFrame in memory, best of three."""
    import pandas

    if not os.environ.get("MEEK_DATA"):
        yield "Skipped: MEEK_DATA does not name the folder of public data."
        return
    yield "| table | meek, s | causal-learn, s | ratio |\n|---|---|---|---|"
    for name, test in (("linear10/data_linear_10", "fisherz"), ("alarm-discrete/alarm", "gsq")):
        frame = pandas.read_csv(Path(os.environ["MEEK_DATA"], f"tables/{name}.txt"), sep=r"\s+")
        ours = _best(_ours, frame, meek.Knowledge())
        theirs = _best(_causal_learn, frame, meek.Knowledge(), test)
        yield f"| {name.split('/')[0]} | {ours:.2f} | {theirs:.2f} | {ours / theirs:.2f} |"


def reach() -> Iterator[str]:
    """All facts of order 0 and 1, for and against, on five random DAGs of mean degree 2.5."""
    yield "| variables | fastest, s | slowest, s | past a minute |\n|---|---|---|---|"
    for size in (10, 15, 20, 30):
        times = []
        for dag in (simulate(seed, size, 1, 2.5, False).dag for seed in range(5)):
            separated, facts = meek.dag_oracle(dag).test, {True: [], False: []}  # type: ignore[var-annotated]
            for a, b in combinations(dag.nodes, 2):
                for given in [(), *((v,) for v in dag.nodes if v not in (a, b))]:
                    facts[bool(separated(a, b, frozenset(given)))].append((a, b, given))
            model = meek.Independences(dag.nodes, facts[True], "partial", dependences=facts[False])
            start = time.perf_counter()
            try:
                with meek.time_limit(60):
                    meek.explain(model)
                times.append(time.perf_counter() - start)
            except meek.LimitExceeded:
                pass
        fastest, slowest = min(times, default=60), max(times, default=60)
        yield f"| {size} | {fastest:.1f} | {slowest:.1f} | {5 - len(times)} |"


def _best(search: Callable[..., Any], *arguments: Any) -> float:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        search(*arguments)
        times.append(time.perf_counter() - start)
    return min(times)
