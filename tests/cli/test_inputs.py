from collections import Counter

import networkx as nx
import numpy as np
import pytest
import scipy.io

from support import DEMO_EDGES, DEMO_LABELS, refusal, rwne, rwne_json, sets

WRITERS = {
    "g.graphml": nx.write_graphml,
    "g.gexf": nx.write_gexf,
    "g.gml.gz": nx.write_gml,
    "g.net": nx.write_pajek,
    "g.edgelist": nx.write_edgelist,
    "g.csv": lambda graph, path: nx.write_weighted_edgelist(graph, path, delimiter=","),
}


def edges_as_read(path, *settings):
    summary = rwne_json("inspect", path, "--write-edges", path.with_name("read.tsv"), *settings)
    rows = [line.split("\t") for line in path.with_name("read.tsv").read_text().splitlines()]
    return summary, {frozenset(row[:2]): float(row[2]) if row[2:] else 1.0 for row in rows}


@pytest.mark.parametrize("name", WRITERS)
def test_what_networkx_writes_reads_back(tmp_path, name):
    graph = nx.les_miserables_graph()
    WRITERS[name](graph, tmp_path / name)
    summary, edges = edges_as_read(tmp_path / name)
    assert edges == {frozenset((a, b)): weight for a, b, weight in graph.edges(data="weight")}
    assert (summary["nodes"], summary["directed"], summary["components"]) == (77, False, 1)
    assert summary["degree"]["max"] == max(degree for _, degree in graph.degree)


@pytest.mark.parametrize("kind", ["sparse", "dense", "logical"])
def test_matlab_files(tmp_path, kind):
    matrix = np.array([[0, 2, 0, 0], [0, 0, 3, 0], [0, 0, 0, 0], [0, 0, 0, 0]])
    network = {"sparse": scipy.sparse.csc_matrix(matrix * 1.0), "dense": matrix}.get(kind)
    if kind == "logical":
        network = scipy.sparse.csc_matrix(matrix + matrix.T > 0)
    path = tmp_path / "g.mat"
    scipy.io.savemat(path, {"network": network, "group": np.eye(4, 2)}, do_compression=kind == "sparse")
    summary, edges = edges_as_read(path)
    assert edges == dict(zip(map(frozenset, ["01", "12"]), [1, 1] if kind == "logical" else [2, 3], strict=True))
    assert (summary["nodes"], summary["directed"], summary["labels"]["classes"]) == (4, kind != "logical", 2)
    path.write_bytes(path.read_bytes()[:-20])
    assert "cut short" in refusal("inspect", path)


def test_inspect_says_how_it_read():
    text = rwne("inspect", "-", input="Roads of 2024\n\nTo;From;Weight\na;b;1,5\nb;a;2\nc;c;1\nc;d;0\n").stdout
    for words in [
        "4 nodes, 1 edges, undirected, weighted",
        "separator ';', with a header",
        "source 2 (From), target 1 (To), weight 3 (Weight)",
        "repeats merged 1, self-loops dropped 1, zero weights dropped 1, dead ends 2",
        "title 'Roads of 2024'",
        "components: 3",
        "training needs about",
    ]:
        assert words in text


def test_walks_converge_to_proximity(tmp_path):
    graph = tmp_path / "g.txt"
    graph.write_text("a b 1\na c 3\nb d 1\nc a 1\n")
    rwne("walks", graph, "--output", tmp_path / "w", *sets("graph.directed=true train.epochs=5000"))
    walks = [line.split("\t") for line in (tmp_path / "w").read_text().splitlines()]
    assert Counter((walk[0], len(walk)) for walk in walks) == {(n, 1 if n == "d" else 11): 5000 for n in "abcd"}
    hits = Counter(hit for walk in walks if walk[0] == "a" for hit in walk[1:])
    row = rwne_json("proximity", graph, "--node", "a", *sets("graph.directed=true"))
    assert {name: count / 50000 for name, count in hits.items()} == pytest.approx(row, abs=0.01)


def test_generate_is_seeded_uneven_and_has_communities(tmp_path):
    edges, labels = tmp_path / "e", tmp_path / "l"
    rwne("generate", "--nodes", 1000, "--communities", 6, "--output", edges, "--labels", labels)
    assert (edges.read_text(), labels.read_text()) == (DEMO_EDGES.read_text(), DEMO_LABELS.read_text())
    rwne("generate", "--nodes", 5000, "--degree", 7, "--seed", 2, "--output", edges, "--labels", labels)
    graph = nx.read_edgelist(edges)
    community = dict(line.split() for line in labels.read_text().splitlines())
    degrees = [degree for _, degree in graph.degree]
    assert len(graph) == len(community) == 5000 and len(set(community.values())) == 10
    assert np.mean(degrees) == pytest.approx(7, abs=0.2) and max(degrees) > 50
    assert np.mean([community[a] == community[b] for a, b in graph.edges]) == pytest.approx(0.82, abs=0.02)
