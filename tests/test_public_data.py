"""Published networks and reported faults. These need MEEK_DATA."""

import json

import pytest

import meek
from bench.families import read_gr


@pytest.mark.parametrize("engine", ["sat", "asp"])
def test_networks_are_certified_and_counted(cli, data, expected, engine):
    assert len(expected["networks"]) == 24
    for name, figures in expected["networks"].items():
        result = cli(
            "certify", data / "networks" / name, "--cpdag", "--engine", engine, "--json"
        ).json
        sizes = [len(result["graph"][key]) for key in ("nodes", "directed", "undirected")]
        assert [*sizes, int(result["count"])] == list(figures.values()), name
        counted = cli("count", data / "networks" / name, "--cpdag", "--engine", engine)
        assert int(counted.out) == figures["dags"]


@pytest.mark.parametrize("name", ["asia", "sachs", "child", "insurance", "alarm"])
def test_an_oracle_gives_back_the_class(cli, data, file, name):
    path = data / "networks" / f"{name}.txt"
    truth = meek.cpdag(meek.read_graph(path))
    assert meek.read_graph(file(cli("explain", "--oracle", path).out)) == truth
    listed = cli("independences", path)
    if name in ("asia", "sachs"):
        assert meek.read_graph(file(cli("explain", "-", stdin=listed.out).out)) == truth
    else:
        assert listed.status == 3


def test_faults_reported_against_other_libraries(data):
    for case in json.loads((data / "reported-faults.json").read_text()):
        g = meek.PDAG(case["nodes"], case["directed"], case["undirected"])
        g = meek.cpdag(g) if case["task"] == "cpdag" else g
        k = meek.Knowledge(case["required"], case["forbidden"], case["tiers"])
        want = case["expected"]
        assert {meek.count(g, k, engine) for engine in ("auto", "sat", "asp")} == {want["count"]}
        if want["consistent"]:
            truth = meek.PDAG(case["nodes"], want["directed"], want["undirected"])
            assert meek.certify(g, k).graph == truth, case["id"]
        else:
            with pytest.raises(meek.Inconsistent):
                meek.extend(g, k)


def test_tetrad_search_outputs(cli, data, expected):
    for name, want in expected["search_outputs"].items():
        (row,) = cli("audit", data / "tetrad/search_outputs" / name, "--json").json["files"]
        sizes = {key: len(row["graph"][key]) for key in ("directed", "undirected") if row["graph"]}
        assert {"dags": int(row["count"]), **sizes} == want
        assert (row["kind"] == "invalid") == (want["dags"] == 0)


def test_chordal_counts(data, expected):
    for name, want in expected["chordal"].items():
        assert meek.count(read_gr(data / "chordal" / name).graph()) == int(want["dags"]), name
