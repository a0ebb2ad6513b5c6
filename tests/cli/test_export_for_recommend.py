import json
import random
import shutil

import numpy as np
import pandas as pd
import pytest

from support import DATA, DEMO_EDGES, SHOP, exported_arrays, load_torchscript, needs_data, refusal, rwne, rwne_json

FOR_RECOMMEND = "--for=recommend"


def directions(vectors):
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def test_the_inner_product_is_the_cosine_plus_recent_popularity(tmp_path):
    """The trend halves in a quarter of the half-life, which is ten days here."""
    rows = [
        "ana,old,2024-01-01",
        "ben,old,2024-01-11",
        "ana,new,2024-01-21",
        "ben,new,2024-01-31",
        "cem,new,2024-01-31",
    ]
    (tmp_path / "g.csv").write_text("\n".join(["customer,product,date", *rows]))
    settings = ["--time=date", "--set=walk.half_life=40", "--set=graph.sides=true", "--preset=fast"]
    rwne("train", tmp_path / "g.csv", *settings, "--out", tmp_path / "run")
    names, plain = exported_arrays(tmp_path / "run", tmp_path)
    same_names, vectors = exported_arrays(tmp_path / "run", tmp_path, FOR_RECOMMEND)
    assert same_names == names and np.allclose(vectors[:, :-1], directions(plain), atol=1e-6)
    popularity = {"old": 0.1 * np.log(1 + 1 / 8 + 1 / 4), "new": 0.1 * (np.log(1 + 2.5) + np.log(1 + 2))}
    assert vectors[:, -1] == pytest.approx([popularity.get(name, 1) for name in names])


def test_one_column_serves_a_graph_of_one_kind_with_the_fitted_weights(tmp_path, demo_run):
    run = shutil.copytree(demo_run, tmp_path / "run")
    names, vectors = exported_arrays(run, tmp_path, FOR_RECOMMEND)
    edges = {tuple(sorted(line.split())) for line in DEMO_EDGES.read_text().splitlines()}
    degrees = np.log1p(pd.Series([end for edge in edges for end in edge]).value_counts()[names].to_numpy())
    plain = directions(exported_arrays(run, tmp_path)[1])
    weights = json.loads((run / "ranking.json").read_text())["result"]["popularity"]
    popularity = weights["log_degree"] * degrees + weights["log_degree_squared"] * degrees**2 / 10
    # Within one node's list, the asker's own popularity is a constant, and adds a sixteenth of itself to the weight.
    expected = plain @ plain.T + np.outer(1 + popularity / 16, popularity)
    assert np.ptp(vectors @ vectors.T - expected, axis=1).max() < 1e-4


def recall_of_export(run, folder, had, wanted, target):
    """`had` and `wanted` give each source's targets, whose names start with `target`."""
    names, vectors = exported_arrays(run, folder, FOR_RECOMMEND)
    recalls = []
    for source, later in wanted.items():
        ranked = (names[row] for row in np.argsort(-vectors @ vectors[names.index(source)]))
        best = [name for name in ranked if name.startswith(target) and name not in had[source]][:20]
        recalls.append(len(later.intersection(best)) / len(later))
    return np.mean(recalls)


def test_evaluate_gives_the_recall_of_the_export(tmp_path, shop_run):
    past, later = (
        pd.read_csv(SHOP / name, dtype={"customer": str}).query("quantity > 0").groupby("customer")["product"].agg(set)
        for name in ("orders.csv", "next-fortnight.csv")
    )
    wanted = {node: items - past[node] for node, items in later.items() if node in past and items - past[node]}
    scores = rwne_json("evaluate", shutil.copytree(shop_run, tmp_path / "run"), "--test", SHOP / "next-fortnight.csv")
    assert scores["exported_recall_at_20"] == pytest.approx(
        recall_of_export(shop_run, tmp_path, past, wanted, target="P")
    )


def test_the_weights_follow_the_data(tmp_path):
    """Where everyone takes what is newest, taste says nothing, and fixed weights would let it count."""
    dice = random.Random(1)
    rows = [
        (f"u{dice.randrange(150)}", f"film{day + dice.randrange(12)}", 1700000000 + 86400 * day)
        for day in range(100)
        for _ in range(30)
    ]
    for name, part in (("past", rows[:-90]), ("later", rows[-90:])):
        pd.DataFrame(part, columns=["user", "film", "time"]).to_csv(tmp_path / f"{name}.csv", index=False)
    run = ["--time=time", "--preset=fast", "--test", tmp_path / "later.csv", "--out", tmp_path / "run"]
    scores = rwne_json("train", tmp_path / "past.csv", *run)
    assert scores["exported_recall_at_20"] > 0.95 * scores["recall_at_20"] > 0.5


@pytest.mark.parametrize("extension", ["csv", "tsv", "txt", "bin", "pt", "onnx", "parquet"])
def test_every_format_holds_them(tmp_path, shop_run, extension):
    _, vectors = exported_arrays(shop_run, tmp_path, FOR_RECOMMEND)
    message = rwne("export", shop_run, FOR_RECOMMEND, "--output", tmp_path / f"w.{extension}").stderr
    assert f"of {vectors.shape[1]} dimensions" in message and "of the kind 'product'" in message
    assert rwne_json("similar", tmp_path / f"w.{extension}", "P101") == rwne_json("similar", tmp_path / "v.npy", "P101")


def test_torchscript_recommends(tmp_path, shop_run):
    names, vectors = exported_arrays(shop_run, tmp_path, FOR_RECOMMEND)
    rwne("export", shop_run, FOR_RECOMMEND, "--output", tmp_path / "v.pt")
    module, scores = load_torchscript(tmp_path / "v.pt"), vectors @ vectors[names.index("1017")]
    ranked = [row for row in np.argsort(-scores) if names[row].startswith("P")]
    best, values = module.recommend("1017", 5, [names[ranked[0]], "never sold"])
    assert best == [names[row] for row in ranked[1:6]] and values.tolist() == pytest.approx(
        scores[ranked[1:6]], abs=1e-5
    )
    assert len(module.recommend("1017", 10**6, [])[0]) == len(ranked)


def test_what_cannot_be_exported_is_refused(tmp_path, shop_run):
    script = ["export", shop_run, "--output", tmp_path / "v.sql"]
    assert "cannot name the table" in refusal(*script, "--table", 'x"; DROP TABLE y; --')
    assert "recommend" in refusal(*script, "--for=product")
    assert "only the format pgvector" in refusal(*script, "--format=torchscript", "--table=x")
    assert "not a run folder" in refusal("export", SHOP / "orders.csv", FOR_RECOMMEND, "--output", tmp_path / "v.sql")
    assert "the run needs" in refusal(
        "export", shop_run, FOR_RECOMMEND, "--format=csv", "--output", shop_run / "names.txt"
    )
    assert not list(tmp_path.iterdir())
    rwne(*script)
    assert "script for psql" in refusal("similar", tmp_path / "v.sql", "P101")


@needs_data
def test_the_inner_product_foretells_purchases_on_retail(tmp_path, retail_run):
    """Last week's bestsellers get .07, and the cosine alone .08."""
    known, later = (
        (["CustomerID:", "StockCode:"] + pd.read_csv(DATA / "retail" / name, sep="\t", header=None, dtype=str))
        .groupby(0)[1]
        .agg(set)
        for name in ("known.tsv", "test.tsv")
    )
    assert recall_of_export(retail_run, tmp_path, known, later, "StockCode:") >= 0.115
