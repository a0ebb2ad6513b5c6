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


def test_one_column_serves_a_graph_of_one_kind(tmp_path, demo_run):
    names, vectors = exported_arrays(demo_run, tmp_path, FOR_RECOMMEND)
    edges = {tuple(sorted(line.split())) for line in DEMO_EDGES.read_text().splitlines()}
    degrees = pd.Series([end for edge in edges for end in edge]).value_counts()[names].to_numpy()
    plain = directions(exported_arrays(demo_run, tmp_path)[1])
    popularity = 0.12 * np.log1p(degrees)
    # Within one node's list, the asker's own popularity is a constant, and adds a sixteenth of itself to the weight.
    expected = plain @ plain.T + np.outer(1 + popularity / 16, popularity)
    assert np.ptp(vectors @ vectors.T - expected, axis=1).max() < 1e-4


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
    names, vectors = exported_arrays(retail_run, tmp_path, FOR_RECOMMEND)
    known, later = (
        pd.read_csv(DATA / "retail" / name, sep="\t", header=None, dtype=str).groupby(0)[1].agg(set)
        for name in ("known.tsv", "test.tsv")
    )
    is_product = np.char.startswith(names, "StockCode:")
    products = np.array([name.removeprefix("StockCode:") for name in names])[is_product]
    recalls = []
    for customer, wanted in later.items():
        ranked = products[np.argsort(-vectors[is_product] @ vectors[names.index(f"CustomerID:{customer}")])]
        best = [product for product in ranked[: 20 + len(known[customer])] if product not in known[customer]][:20]
        recalls.append(len(wanted.intersection(best)) / len(wanted))
    assert np.mean(recalls) >= 0.115
