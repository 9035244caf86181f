"""Native text and JSON."""

import random

import pytest

import cases
import meek
from meek import PDAG, Knowledge

NAMES = [
    *["p44/42", "len-beam", "Âge", "NA", "007", "blood pressure", "o", "a o", "tier", "Not", ""],
    *["a->b", "x_||_y", "#1", 'say "hi"', "back\\slash", "a,b", "(x)", "{y}", " pad ", "-1", "a;b"],
    *["!a", "NA.", "Nodes:", "/knowledge", "addtemporal", "none", "this and that", "a\u200b"],
    *[
        "line\nbreak",
        "\x1b[31m",
        "\u202e",
        "⟂",
        "variables",
        "tier:",
        "1.",
        "年齢",
        "f(x)",
        "∅",
        "*",
    ],
]


@pytest.mark.parametrize("suffix", [".txt", ".json"])
def test_everything_round_trips(tmp_path, suffix):
    path = tmp_path / f"file{suffix}"
    for seed in range(150):
        rng = random.Random(seed)
        g, k = cases.case(seed)
        name = rng.sample(NAMES, 8)

        def renamed(groups, name=name):
            return [tuple(name[v] for v in group) for group in groups]

        g = PDAG(name, renamed(g.directed), renamed(g.undirected))
        meek.write_graph(g, path)
        assert (meek.read_graph(path), meek.read_graph(path).nodes) == (g, g.nodes)
        k = Knowledge(renamed(k.required), renamed(k.forbidden), renamed(k.tiers))
        meek.write_knowledge(k, path)
        assert meek.read_knowledge(path) == k
        facts = [
            (name[0], name[1], []),
            (name[2:4], [name[4]], name[5:7]),
            (name[6], name[0], name[1:2]),
        ]
        m = meek.Independences(name, facts, rng.choice(["complete", "closure"]))
        meek.write_independences(m, path)
        back = meek.read_independences(path)
        assert (back.variables, back.facts, back.reading) == (m.variables, m.facts, m.reading)


def test_a_variable_that_the_list_lacks_gets_a_warning(file):
    with pytest.warns(meek.InputWarning, match="also name bb, which the variables line lacks"):
        assert len(meek.read_independences(file("variables a, b, c\na _||_ bb")).variables) == 4


def test_json_keeps_integers_and_refuses_collisions(tmp_path):
    meek.write_graph(PDAG([1, "1", (2, 3)]), tmp_path / "g.json")
    assert meek.read_graph(tmp_path / "g.json").nodes == (1, "1", "(2, 3)")
    for graph, name in ((PDAG([1, "1"]), "g.txt"), (PDAG([(2, 3), "(2, 3)"]), "h.json")):
        with pytest.raises(meek.InputError, match="both be written"):
            meek.write_graph(graph, tmp_path / name)
    assert [path.name for path in tmp_path.iterdir()] == ["g.json"]


def test_knowledge_in_a_file_finds_integer_vertices(file):
    assert meek.orient(cases.path(2), meek.read_knowledge(file("require 1 -> 0"))).directed == (
        (1, 0),
    )


@pytest.mark.parametrize(
    "text",
    ["a->b\nc <- b # why\nc--d", "a → b\nb --> c\nc --- d\n", 'a\t->\tb;\n\n"b" -> c; c — d'],
)
def test_ways_to_type_a_graph(file, text):
    assert meek.read_graph(file(text)) == cases.graph("a>b b>c c-d")


def test_only_real_ambiguity_needs_quotes(file):
    graph = meek.read_graph(file("len-beam -> p44/42\nblood pressure -- 007\nÂge"))
    assert graph.nodes == ("len-beam", "p44/42", "blood pressure", "007", "Âge")


@pytest.mark.parametrize(
    "line",
    [
        *["a => b", "a - b", "a-b", "a > b", "a ->", "-> b", "a -> b -> c", "a b", "a -> b, c"],
        *["a <-> b", "a o-> b", "a o-o b", "a ->> b", "a ---> b", "a - > b", "a ⇒ b", '"a -> b'],
        *["a -> a", "x -- y", "a _||_ b", "require a -> b", "a -> x y", "1. a -> b", "c# -> b"],
        *["a => b; c", "a;b", "a -> b 0.5", "a -> b\t2", "a -> b // c", "a @-> b", "y -> x 2"],
        *["a -> b (0.3)", "a -> b  0.3333  1/3", "a *-> b", "a -> b % note", "a -> x.", "Nodes:"],
        *["a -> b [p: 0.01]", "a -> x\u200b"],
    ],
)
def test_a_mistyped_edge_is_an_error_with_its_line(file, line):
    with pytest.raises(meek.InputError, match=r"input\.txt, line 3: "):
        meek.read_graph(file(f"# a graph\nx -> y\n{line}\n"))


@pytest.mark.parametrize(
    "line", ["a -> b", "require a", "require a => b", "forbid a -> a", "tier x", 'tier a "b"']
)
def test_bad_knowledge_has_its_line(file, line):
    with pytest.raises(meek.InputError, match=r"input\.txt, line 2: "):
        meek.read_knowledge(file(f"TIER x, y\n{line}\n"))


@pytest.mark.parametrize(
    "line",
    [
        "a",
        "a _||_",
        "a _||_ a",
        "a | b",
        "not a _||_ b",
        "a _||_ b | x y",
        "reading all",
        "a not _||_ b",
        "a !_||_ b",
        "¬(a _||_ b)",
        "a ⟂\u0338 b",
        "1. a _||_ b",
        "a _||_ b given c",
        "a _||_ b | c + d",
        "a _||_ b | [c, d",
        *["variables a b c", "!a _||_ b", "a _||_ b | c and d", "a _||_ b | none", "a _||_ b | x."],
        "a ⊥/ b",
    ],
)
def test_a_bad_fact_has_its_line(file, line):
    with pytest.raises(meek.InputError, match=r"input\.txt, line 2: "):
        meek.read_independences(file(f"x _||_ y\n{line}\n"))


@pytest.mark.parametrize(
    "line",
    [
        "a _||_ b, c | d, e",
        "(a ⟂ b, c | d, e)",
        "{a} ⊥ {b, c} | {d, e}",
        "a _|_ b,c|d,e",
        "a⫫b;c|d;e",
        "a _||_ (b, c) | [d, e]",
    ],
)
def test_ways_to_type_a_fact(file, line):
    assert meek.read_independences(file(line)).facts == (("a", frozenset("bc"), ("d", "e")),)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"nodes": [1.5]}', "string or an integer"),
        ('{"nodes": [true]}', "string or an integer"),
        ('{"edges": []}', "unknown key"),
        ('{"directed": [["a"]]}', r"directed\[0\]"),
        ('{"nodes": [], "nodes": []}', "repeated"),
        ('{"nodes":\n["a",]}', "line 2"),
        ('{"nodes": ' + "[" * 100_000, "nested"),
        ('{"ok": false, "reason": "a cycle"}', "a cycle"),
        (" \n", "empty"),
    ],
    ids=range(9),
)
def test_bad_json(file, text, words):
    with pytest.raises(meek.InputError, match=words):
        meek.read_graph(file(text))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_encodings_and_line_ends(file, encoding, newline):
    text = f"Âge -> b{newline}b -- c{newline}"
    assert meek.read_graph(file(text.encode(encoding))) == cases.graph("Âge>b b-c")


def test_windows_1252_is_read_with_a_warning(file):
    with pytest.warns(meek.InputWarning, match="Windows-1252"):
        assert meek.read_graph(file("Âge -> b".encode("cp1252"))).nodes == ("Âge", "b")
    with pytest.raises(meek.InputError, match="line 2: this is not UTF-8"):
        meek.read_graph(file("Âge -> b\n".encode() + "é -> c".encode("cp1252")))
