"""A model among arrays, tensors, data frames, pickles and notebooks."""

import os
import pickle
import re
import sys

import nbclient
import nbformat
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rwne
import torch

import support

GRAPH = nx.planted_partition_graph(4, 30, 0.3, 0.005, seed=1)
GROUP = np.arange(120) // 30
PAIRS = np.random.default_rng(0).permutation(np.array(GRAPH.edges))


@pytest.fixture(scope="module")
def model():
    return rwne.train(torch.tensor(PAIRS.T), dim=16, seed=3)


@pytest.mark.parametrize("edges", [torch.tensor(PAIRS.T), PAIRS, pd.DataFrame(PAIRS), nx.Graph(PAIRS.tolist())])
def test_row_i_is_node_i(edges):
    model = rwne.train(edges, dim=16)
    assert model.names == list(range(120)) == list(model.cluster())
    directions = model.to_torch().weight.detach().numpy() / np.linalg.norm(model.vectors, axis=1, keepdims=True)
    for other, cosine in model.similar(7):
        assert directions[7] @ directions[other] == pytest.approx(cosine, abs=1e-3)


@pytest.mark.parametrize("lacking", [0, 50])
def test_a_node_that_an_edge_index_lacks_keeps_its_row(lacking):
    index = torch.tensor(PAIRS[(lacking != PAIRS).all(axis=1)].T)
    assert rwne.train(index, dim=8).names == list(range(120))
    assert rwne.train(index, dim=8, features=np.eye(4)[GROUP]).names == list(range(120))


@pytest.mark.parametrize("keywords", [{}, {"directed": True, "preset": "best"}])
def test_a_saved_or_exported_model_keeps_that_order(tmp_path, keywords):
    model = rwne.train(PAIRS.T, dim=16, **keywords)
    model.save(tmp_path / "run")
    assert np.array_equal(rwne.load(tmp_path / "run").vectors, model.vectors)
    model.export(tmp_path / "v.npy")
    assert np.array_equal(np.load(tmp_path / "v.npy"), model.vectors)
    model.export(tmp_path / "ours.csv", for_="recommend")
    support.rwne("export", tmp_path / "run", "--for=recommend", "--output", tmp_path / "theirs.csv")
    ours, theirs = (pd.read_csv(tmp_path / f"{name}.csv", index_col=0) for name in ("ours", "theirs"))
    assert list(ours.index) == model.names and ours.equals(theirs.sort_index())
    model.export(tmp_path / "ours.pt")
    support.rwne("export", tmp_path / "run", "--output", tmp_path / "theirs.pt")
    ours, theirs = (support.load_torchscript(tmp_path / f"{name}.pt") for name in ("ours", "theirs"))
    assert torch.equal(ours(torch.arange(120)), torch.tensor(model.vectors))
    if keywords:
        scores = [module.directed_score(["3"], ["9"]) for module in (ours, theirs)]
        assert torch.equal(*scores)


def test_a_change_to_the_vectors_shows_in_answers():
    model = rwne.train(PAIRS, dim=16)
    model.vectors[0] = model[119]
    assert model.similar(0, top=1) == [(119, pytest.approx(1))]


@pytest.mark.parametrize("form", [list, np.array, torch.tensor, pd.Series, lambda y: np.array(y)[:, None]])
def test_minus_one_is_unlabelled_in_an_array(model, form):
    given = [int(group) if node % 10 == 0 else -1 for node, group in enumerate(GROUP)]
    found = model.classify(form(given))
    assert {node: likely[0][0] for node, likely in found.items()} == {n: GROUP[n] for n in range(120) if n % 10}


def test_minus_one_is_a_class_where_it_must_be(model):
    signs = np.where(GROUP < 2, 1, -1)
    assert model.classify({0: -1, 1: -1, 30: 5, 31: 5})[2][0][0] == -1
    assert model.classify(signs).micro_f1 > 0.95
    ranked = model.classify(np.where(np.arange(120) < 5, 1, -1), rank=1)
    assert set(list(ranked)[:25]) == set(range(5, 30)) and ranked.average_precision > 2 * ranked.base_rate


def test_numbers_are_predicted_and_not_classified(model):
    prices = np.where(np.arange(120) % 2, np.nan, 10 * GROUP + np.arange(120) / 100)
    with pytest.raises(ValueError, match="predict"):
        model.classify(prices)
    found = model.predict(prices)
    assert found.r2 > 0.9 and list(found) == list(range(1, 120, 2))
    assert found == model.predict(pd.DataFrame({"node": range(120), "price": prices}))


def test_a_list_of_nodes_is_an_index(model):
    for index in ([5, 3], np.array([5, 3]), torch.tensor([5, 3]), pd.Series([5, 3]), range(5, 2, -2)):
        assert np.array_equal(model[index], model.vectors[[5, 3]])
    assert np.array_equal(model[GROUP == 1], model.vectors[30:60]) and model[[]].shape == (0, 16)
    assert np.array_equal(model[torch.tensor(4)], model.vectors[4])
    assert rwne.train(nx.grid_2d_graph(3, 3), dim=8)[(1, 1)].shape == (8,)
    with pytest.raises(KeyError):
        model[[5, 500]]


def test_a_pickle_needs_no_file_of_the_model(tmp_path, model):
    (tmp_path / "names.csv").write_text("node,name\n" + "".join(f"{node},n{node}\n" for node in range(120)))
    model.save(tmp_path / "run")
    model.export(tmp_path / "v.csv")
    models = [model.with_nodes(tmp_path / "names.csv"), rwne.load(tmp_path / "run"), rwne.load(tmp_path / "v.csv")]
    pickles, expected = [pickle.dumps(one) for one in models], model.recommend(3)
    (tmp_path / "run").rename(tmp_path / "moved")
    for name in ("v.csv", "names.csv"):
        (tmp_path / name).unlink()
    copies = [pickle.loads(pickle.dumps(pickle.loads(one))) for one in pickles]
    for one, copy in zip(models, copies, strict=True):
        assert copy.names == one.names and np.array_equal(copy.vectors, one.vectors)
    assert copies[1].recommend(3) == expected and copies[1].cluster() == model.cluster()
    assert all(name == f"n{node}" for node, _, name in copies[0].similar(3, show="name"))
    assert 120 in copies[0].update(np.array([[0, 120], [1, 120], [2, 120]]), out=tmp_path / "next").names
    assert pickle.loads(pickle.dumps(expected)).to_frame().equals(expected.to_frame())


def test_data_frames_hold_the_answers(model):
    assert np.array_equal(model.to_frame().loc[[9, 2]], model[[9, 2]])
    lists = model.similar_for([1, 2], top=3)
    assert lists.to_frame().to_dict("records")[3] == dict(
        zip(("node", "name", "cosine"), (2, *lists[2][0]), strict=True)
    )
    assert list(model.recommend(1, why=True).to_frame()) == ["name", "score", "because"]
    labels = model.classify({0: "a", 30: "b"}).to_frame()
    assert list(labels) == ["node", "label", "probability"] and len(labels) == 118
    assert model.cluster().to_frame().set_index("node")["cluster"].to_dict() == model.cluster()


def test_the_map_keeps_groups_together_also_past_those_that_are_laid_out():
    from sklearn.neighbors import NearestNeighbors

    pairs = np.random.default_rng(0).permutation(np.array(nx.planted_partition_graph(8, 450, 0.03, 1e-4, seed=1).edges))
    places, groups = rwne.train(pairs.T, dim=16).map(), np.arange(3600) // 450
    nearest = NearestNeighbors(n_neighbors=5).fit(places).kneighbors(return_distance=False)
    assert places.shape == (3600, 2) and np.mean(groups[nearest] == groups[:, None]) > 0.97


def test_the_manuals_examples_run_in_a_notebook(tmp_path, monkeypatch):
    for folder in ("configs", "examples"):
        (tmp_path / folder).symlink_to(support.ROOT / folder)
    monkeypatch.setenv("PATH", f"{os.path.dirname(sys.executable)}:{os.environ['PATH']}")
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(sys.path))
    for name in ("IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(tmp_path / name))
    cells = re.findall(r"^```python\n(.*?)^```", (support.ROOT / "docs/python.md").read_text(), re.M | re.S)
    cells.append("rwne.train([('<b>bold</b>', 'a'), ('a', 'b')])")
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    nbclient.NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [
        output["data"].get("text/html", "") for cell in notebook.cells for output in cell.outputs if "data" in output
    ]
    assert "1,000 nodes, 32 dimensions" in shown[0] and shown[0].count("<title>") == 1000
    assert "&lt;b&gt;bold" in shown[-1] and "<b>bold" not in shown[-1]
