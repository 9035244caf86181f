"""The judge: every answer by exhaustive search from the definitions. It calls no meek function."""

from functools import cache
from itertools import combinations, permutations, product

import networkx as nx

from meek import PDAG, Knowledge


def skeleton(g):
    return {frozenset(edge) for edge in g.directed + g.undirected}


def colliders(arrows, edges):
    return {
        (a, b, c)
        for (a, b), (c, d) in permutations(arrows, 2)
        if b == d and frozenset((a, c)) not in edges
    }


def acyclic(arrows):
    arrows = set(arrows)
    while arrows:
        heads = {b for _, b in arrows}
        rest = {(a, b) for a, b in arrows if a in heads}
        if rest == arrows:
            return False
        arrows = rest
    return True


def leads_to(dag, a, b):
    return not acyclic(dag | {(b, a)})


def obeys(dag, k):
    level = {v: i for i, tier in enumerate(k.tiers) for v in tier}
    return (
        set(k.required) <= dag
        and not set(k.forbidden) & dag
        and all(leads_to(dag, a, b) for a, b in k.required_paths)
        and not any(leads_to(dag, a, b) for a, b in k.forbidden_paths)
        and (not k.before or acyclic(dag | set(k.before)))
        and all(dag & {(a, b), (b, a)} for a, b in k.required_adjacent)
        and not any(dag & {(a, b), (b, a)} for a, b in k.forbidden_adjacent)
        and all(level[a] <= level[b] for a, b in dag if a in level and b in level)
    )


def extensions(g, k=None):
    """Every consistent DAG extension that obeys the knowledge, as a set of sets of arrows."""
    return {dag for dag in _extensions(g) if obeys(dag, k or Knowledge())}


@cache
def _extensions(g):
    edges = skeleton(g)
    if len(g.undirected) < 9:
        choices = product(*[[edge, edge[::-1]] for edge in g.undirected])
        candidates = {frozenset(g.directed + choice) for choice in choices}
    else:  # each DAG follows some order of the vertices, and here there are fewer of those
        places = ({v: i for i, v in enumerate(order)} for order in permutations(g.nodes))
        candidates = {
            frozenset([*g.directed, *(e if p[e[0]] < p[e[1]] else e[::-1] for e in g.undirected)])
            for p in places
        }
    given = colliders(g.directed, edges)
    return [dag for dag in candidates if acyclic(dag) and colliders(dag, edges) == given]


def common(nodes, dags):
    """The graph of the arrows that all these DAGs, on one skeleton, share."""
    shared = frozenset.intersection(*dags)
    return PDAG(nodes, shared, next(iter(dags)) - shared)


def pattern(g):
    arrows = {(a, b) for a, b, _ in colliders(g.directed, skeleton(g))}
    return PDAG(g.nodes, arrows, [*(set(g.directed) - arrows), *g.undirected])


def all_graphs(n, marks=("", "->", "<-", "--")):
    pairs = list(combinations(range(n), 2))
    for choice in product(marks, repeat=len(pairs)):
        marked = list(zip(pairs, choice, strict=True))
        yield PDAG(
            range(n),
            [pair if mark == "->" else pair[::-1] for pair, mark in marked if mark in ("->", "<-")],
            [pair for pair, mark in marked if mark == "--"],
        )


@cache
def all_dags(n):
    return [g for g in all_graphs(n, ("", "->", "<-")) if acyclic(g.directed)]


def triples(nodes):
    for a, b in combinations(nodes, 2):
        rest = [v for v in nodes if v not in (a, b)]
        for size in range(len(rest) + 1):
            yield from ((a, b, frozenset(given)) for given in combinations(rest, size))


@cache
def separations(dag):
    """All (a, b, given) that the DAG entails, by networkx's d-separation."""
    graph = nx.DiGraph(dag.directed)
    graph.add_nodes_from(dag.nodes)
    return frozenset(
        (a, b, given) for a, b, given in triples(dag.nodes) if nx.is_d_separator(graph, a, b, given)
    )


def graphoid(nodes, facts):
    """The triples in the closure, by Pearl's axioms on sets."""

    def parts(whole):
        sizes = range(1, len(whole))
        return [frozenset(part) for size in sizes for part in combinations(whole, size)]

    known = {(frozenset([a]), frozenset([b]), given) for a, b, given in facts}
    while True:
        new = {(y, x, z) for x, y, z in known}
        for x, y, z in known:
            new |= {(x, y - w, z) for w in parts(y)} | {(x, y - w, z | w) for w in parts(y)}
            for x2, w, z2 in known:
                if x == x2 and z2 == z | y:
                    new.add((x, y | w, z))
                if x == x2 and w <= z and z2 == (z - w) | y:
                    new.add((x, y | w, z - w))
        if new <= known:
            return {t for t in triples(nodes) if ({t[0]}, {t[1]}, t[2]) in map(tuple, known)}
        known |= new


@cache
def by_facts(n):
    groups = {}
    for dag in all_dags(n):
        groups.setdefault(separations(dag), []).append(dag)
    return groups


def explanations(n, facts, reading, k=None):
    """Every DAG on n variables that explains the triples under the reading."""
    facts = graphoid(range(n), facts) if reading == "closure" else set(facts)

    def explains(dag):
        if reading != "separators":
            return separations(dag) == facts
        joined = skeleton(dag) | {frozenset(fact[:2]) for fact in facts}
        return facts <= separations(dag) and len(joined) == n * (n - 1) // 2

    candidates = all_dags(n) if reading == "separators" else by_facts(n).get(frozenset(facts), [])
    found = {frozenset(dag.directed) for dag in candidates if explains(dag)}
    return {dag for dag in found if obeys(dag, k or Knowledge())}
