"""Relations and direction in the Python package."""

import csv
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rwne

PLACES = Path(__file__).resolve().parents[2] / "examples/places.csv"
FACTS = [tuple(row) for row in csv.reader(PLACES.read_text().splitlines())][1:]


@pytest.fixture(scope="module")
def model():
    return rwne.train(FACTS)


def test_triples_a_table_and_a_file_give_one_model(model):
    frame = pd.DataFrame(FACTS, columns=["one", "how", "other"])
    assert model.relations == ["uses", "lies_in", "pays_in", "borders"]
    assert np.array_equal(rwne.train(PLACES).vectors, model.vectors)
    assert np.array_equal(rwne.train(frame, relation="how").vectors, model.vectors)


def test_a_missing_fact_comes_with_its_path_and_survives_saving(model, tmp_path):
    (currency, _, path), *_ = model.recommend("Basel", relation="pays_in", why=True)
    assert (currency, path) == ("franc", [("Basel", "lies_in", "Switzerland"), ("Switzerland", "uses", "franc")])
    assert model.recommend("zloty", 1, relation="pays_in", reverse=True)[0][0] == "Gdansk"
    with pytest.raises(ValueError, match="'borders'"):
        model.recommend("Basel")
    with pytest.raises(KeyError):
        model.recommend("Atlantis", relation="pays_in")
    model.save(tmp_path / "run")
    assert rwne.load(tmp_path / "run").recommend("Lyon", relation="pays_in") == model.recommend(
        "Lyon", relation="pays_in"
    )


def test_score_takes_rows_and_tables(model):
    ranked = model.recommend("Basel", 3, relation="pays_in")
    triples, scores = [("Basel", "pays_in", name) for name, _ in ranked], [score for _, score in ranked]
    assert model.score(triples) == model.score([(a, b) for a, _, b in triples], "pays_in") == scores
    assert model.score(pd.DataFrame(triples, columns=["head", "relation", "tail"])) == scores
    assert model.score([]) == []
    with pytest.raises(ValueError, match="neither"):
        model.score(["Basel", "franc"])


def test_pairs_may_be_directed():
    model = rwne.train([(1, 2), (2, 3), (3, 2)], directed=True)
    assert [node for node, _ in model.recommend(2)] == [1]
    assert model.recommend(2, reverse=True) == []


def test_onnx_runtime_gives_the_directed_score(model, tmp_path):
    runtime = pytest.importorskip("onnxruntime")
    model.export(tmp_path / "v.onnx")
    model.export(tmp_path / "v.csv", for_="recommend", relation="pays_in")
    sides, session = rwne.load(tmp_path / "v.csv"), runtime.InferenceSession(str(tmp_path / "v.onnx"))
    asked = {"names": ["Bern", "Graz"], "targets": ["franc", "zloty"]}
    expected = [sides[f"source:{a}"] @ sides[f"target:{b}"] for a, b in zip(*asked.values(), strict=True)]
    assert session.run(["scores"], asked | {"relations": ["pays_in"]})[0] == pytest.approx(expected, abs=1e-3)
    assert np.isnan(session.run(["scores"], asked)[0]).all()
    assert np.array_equal(session.run(None, {"names": ["Bern", "Graz"]})[0], [model["Bern"], model["Graz"]])
    with pytest.raises(Exception, match="unknown name|out of data bounds"):
        session.run(["scores"], asked | {"relations": ["loves"]})
