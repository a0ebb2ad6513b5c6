import csv

import networkx as nx
import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.multiclass import OneVsRestClassifier

from support import (
    DATA,
    DEMO_EDGES,
    DEMO_LABELS,
    FAST_OF_0_1,
    keyed_vectors,
    needs_data,
    refusal,
    rwne,
    rwne_json,
    sets,
)


def table(path):
    return list(csv.DictReader(path.read_text().splitlines(), delimiter="," if path.suffix == ".csv" else "\t"))


def test_similar_for_several_nodes_and_for_all(tmp_path, demo_run):
    vectors = keyed_vectors(demo_run)
    rwne("similar", demo_run, "--all", "--top", 2, "--out", tmp_path / "s.csv")
    expected = [(node, other) for node in vectors.index_to_key for other, _ in vectors.most_similar(node, topn=2)]
    assert [(row["node"], row["other"]) for row in table(tmp_path / "s.csv")] == expected
    assert [result["node"] for result in rwne_json("similar", demo_run, 3, 17)["results"]] == ["3", "17"]


@pytest.mark.parametrize("extension", ["csv", "tsv", "npy", "pt", "onnx", "bin"])
def test_every_export_reads_back(tmp_path, demo_run, extension):
    rwne("export", demo_run, "--output", tmp_path / f"v.{extension}")
    assert rwne_json("similar", tmp_path / f"v.{extension}", 17) == rwne_json("similar", demo_run, 17)


def test_recommend_offers_new_nodes_of_the_other_side(tmp_path):
    random = np.random.default_rng(1)
    bought = {(user, f"={user % 4}-{item}") for user in range(200) for item in random.choice(15, 6)}
    (tmp_path / "g.csv").write_text("customer,product\n" + "".join(f"{a},{b}\n" for a, b in sorted(bought)))
    run = tmp_path / "run"
    assert "recommend" in rwne("train", tmp_path / "g.csv", "--preset", "best", "--out", run).stdout
    rwne("recommend", run, "--all", "--top", 5, "--output", tmp_path / "r.tsv")
    offers = [(int(row["node"]), row["candidate"]) for row in table(tmp_path / "r.tsv") if row["node"].isdigit()]
    assert len(set(offers)) == 1000 and all(item.startswith(f"'={user % 4}") for user, item in offers)
    assert not bought & {(user, item[1:]) for user, item in offers}
    assert all(item["name"][0] == "=" for item in rwne_json("similar", run, 0, "--among", "product")["similar"])
    assert "nearest names are '=0-12'" in refusal("recommend", run, "=0-12x")


@pytest.mark.parametrize(("settings", "least_recall"), [("", 0.1), (FAST_OF_0_1, 0.12)])  # Guessing finds 0.02.
def test_recall_is_that_of_the_recommendations(tmp_path, settings, least_recall):
    run, held = tmp_path / "run", sets("graph.holdout=0.1")
    scores = rwne_json("train", DEMO_EDGES, "--preset", "fast", *held, *sets(settings), "--out", run)
    rwne("export", run, "--output", tmp_path / "v.csv")
    rwne("inspect", DEMO_EDGES, *held, "--write-edges", tmp_path / "kept")
    rwne("recommend", tmp_path / "v.csv", "--graph", tmp_path / "kept", "--all", "--top=20", "--out", tmp_path / "r")
    offered = nx.DiGraph((row["node"], row["candidate"]) for row in table(tmp_path / "r"))
    hidden = nx.difference(nx.read_edgelist(DEMO_EDGES), nx.read_edgelist(tmp_path / "kept"))
    recall = [np.mean([offered.has_edge(node, other) for other in hidden[node]]) for node in hidden if hidden[node]]
    plain = rwne_json("evaluate", tmp_path / "v.csv", "--graph", DEMO_EDGES, *held)
    assert plain["recall_at_20"] == pytest.approx(np.mean(recall), abs=0.005)
    assert scores["recall_at_20"] >= plain["recall_at_20"] > least_recall
    saved = (run / "scores.json").stat().st_mtime_ns
    rwne("report", run, "--out", tmp_path / "r.html")
    assert (run / "scores.json").stat().st_mtime_ns == saved and "global term" not in (tmp_path / "r.html").read_text()


def test_classify_on_vectors_alone_agrees_with_scikit_learn(tmp_path, demo_run):
    known = dict(line.split() for line in DEMO_LABELS.read_text().splitlines()[:300])
    (tmp_path / "l.csv").write_text("".join(f"{node},c{label}\n" for node, label in known.items()))
    rwne("export", demo_run, "--output", tmp_path / "v.npy")
    result = rwne_json("classify", tmp_path / "v.npy", "--labels", tmp_path / "l.csv", "--output", tmp_path / "p.csv")
    rows, vectors = table(tmp_path / "p.csv"), keyed_vectors(demo_run)
    model = OneVsRestClassifier(LogisticRegression(solver="liblinear")).fit(vectors[known], list(known.values()))
    expected = model.predict(vectors[[row["node"] for row in rows]])
    assert len(rows) == 700 and result["micro_f1"] > 0.9 and result["views"] == {"vectors": 1}
    assert np.mean([row["label"] == f"c{best}" for row, best in zip(rows, expected, strict=True)]) > 0.995


def test_cluster_finds_the_demos_communities(demo_run):
    assert rwne_json("cluster", demo_run)["clusters"] == 6


@pytest.mark.parametrize("preset", ["fast", "best"])
def test_features_tell_what_edges_do_not_and_new_nodes_share_their_space(tmp_path, preset):
    rows = [f"{node},{'abc'[node % 3]},{node % 7}\n" for node in range(1000)]
    (tmp_path / "f.csv").write_text("node,kind,size\n" + "".join(rows))
    (tmp_path / "old.tsv").write_text("".join(DEMO_EDGES.read_text().splitlines(True)[:1500]))
    train = ["train", "--preset", preset, "--features", tmp_path / "f.csv", *sets("features.new_nodes=false"), "--out"]
    rwne(*train, tmp_path / "old", tmp_path / "old.tsv")
    rwne(*train, tmp_path / "new", DEMO_EDGES, "--init", tmp_path / "old", *sets("train.freeze=true train.seed=2"))
    old, new = keyed_vectors(tmp_path / "old"), keyed_vectors(tmp_path / "new")
    added = [node for node in new.index_to_key if node not in old]
    assert np.array_equal(new[old.index_to_key], old.vectors) and len(added) > 50
    model = LogisticRegression(max_iter=500).fit(old.vectors, [int(node) % 3 for node in old.index_to_key])
    assert model.score(new[added], [int(node) % 3 for node in added]) > 0.9
    (tmp_path / "f.csv").write_text("node,kind,size\n" + "".join(rows[1:]))
    assert "f.csv has changed" in rwne("resume", tmp_path / "old").stderr
    (tmp_path / "old/graph.map").unlink()
    assert "features have changed" in refusal("resume", tmp_path / "old")


@needs_data
@pytest.mark.parametrize(("graph", "least"), [("cora", 0.853), ("blogcatalog-attr", 0.929)])
def test_features_on_real_graphs(tmp_path, graph, least):
    files = [f"--{name}={DATA / graph / name}.tsv" for name in ("labels", "features")]
    train = ["train", DATA / graph / "edges.tsv", *files, "--preset", "fast", "--out", tmp_path]
    assert rwne_json(*train, *sets('evaluate.tasks=["classify"]'))["micro_f1"] >= least
