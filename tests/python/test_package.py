import shutil
from concurrent.futures import ThreadPoolExecutor

import igraph
import networkx as nx
import numpy as np
import onnx
import pandas as pd
import pytest
import rwne
import scipy.sparse

import support

KARATE = nx.karate_club_graph()
CLUBS = dict(KARATE.nodes(data="club"))
PAIRS = np.array(KARATE.edges)


def test_a_file_a_frame_and_the_program_give_the_same_bytes(tmp_path):
    support.rwne("train", support.DEMO_EDGES, "--preset", "fast", "--out", tmp_path / "run")
    expected = support.keyed_vectors(tmp_path / "run")
    frame = pd.read_csv(support.DEMO_EDGES, sep="\t", names=["from", "to"])
    for edges in (support.DEMO_EDGES, frame, frame.to_numpy()):
        assert rwne.train(edges)[expected.index_to_key].tobytes() == expected.vectors.tobytes()


@pytest.mark.parametrize(
    "edges",
    [
        KARATE,
        igraph.Graph(PAIRS.tolist()),
        PAIRS.T,
        list(KARATE.edges),
        pd.DataFrame(PAIRS),
        nx.to_numpy_array(KARATE),
        scipy.sparse.coo_matrix(nx.to_numpy_array(KARATE)),
    ],
)
def test_nodes_keep_their_ids(edges):
    model = rwne.train(edges)
    assert model.names == list(range(34)) and np.shares_memory(model[33], model.vectors)
    assert [CLUBS[other] for other, _ in model.similar(33, top=3)] == ["Officer"] * 3


def test_answers(tmp_path):
    features = pd.DataFrame({"leaning": {node: (CLUBS[node] == CLUBS[0]) + node / 100 for node in KARATE}})
    model = rwne.train(KARATE, features=features, labels=dict(list(CLUBS.items())[::2]), out=tmp_path / "run")
    assert {node: labels[0][0] for node, labels in model.classify().items()} == dict(list(CLUBS.items())[1::2])
    assert not {other for other, _ in model.recommend(0)} & {0, *KARATE[0]}
    clusters = model.cluster(2)
    assert sum((CLUBS[node] == CLUBS[0]) == (clusters[node] == clusters[0]) for node in KARATE) >= 32
    assert model.evaluate()["micro_f1"] > 0.8
    assert np.array_equal(model.to_torch().weight.detach().numpy(), model.vectors)
    assert rwne.resume(tmp_path / "run", {"train.epochs": 40}).names == model.names

    model.export(tmp_path / "v.onnx")
    onnx.checker.check_model(str(tmp_path / "v.onnx"), full_check=True)
    (table,) = onnx.load(str(tmp_path / "v.onnx")).graph.initializer
    assert table.raw_data == model.vectors.tobytes()


def test_exports_for_recommending_are_the_programs(tmp_path):
    model = rwne.train(KARATE)
    model.save(tmp_path / "run")
    model.export(tmp_path / "a.sql", for_="recommend", table="club")
    support.rwne("export", tmp_path / "run", "--for=recommend", "--table=club", "--output", tmp_path / "b.sql")
    assert (tmp_path / "a.sql").read_text() == (tmp_path / "b.sql").read_text()
    with pytest.raises(ValueError, match="recommend"):
        model.export(tmp_path / "a.sql", for_="member")


def test_the_onnx_model_checks_names_where_no_gpu_can(tmp_path):
    """ONNX Runtime's GPU kernels take no strings. test_installed.py runs the model."""
    rwne.train(KARATE).export(tmp_path / "v.onnx")
    graph = onnx.shape_inference.infer_shapes(onnx.load(str(tmp_path / "v.onnx")), strict_mode=True).graph
    types = {value.name: value.type.tensor_type.elem_type for value in graph.value_info}
    needed, on_the_way = {"vectors"}, []
    for node in reversed(graph.node):
        if node.output[0] in needed:
            needed.update(node.input)
            on_the_way.append((node.op_type, types.get(node.output[0])))
    assert ("Gather", onnx.TensorProto.STRING) in on_the_way


def test_a_saved_model_takes_new_nodes_as_a_run_on_disk_does(tmp_path):
    edges = list(KARATE.edges)
    rwne.train(edges).save(tmp_path / "saved")
    rwne.train(edges, out=tmp_path / "trained")
    saved, trained = (
        rwne.train([*edges, (0, 99)], settings={"train.init": str(tmp_path / run), "train.freeze": True})
        for run in ("saved", "trained")
    )
    assert saved.vectors.tobytes() == trained.vectors.tobytes()
    assert saved[99] @ saved[0] > 0 > saved[99] @ saved[33]


def test_a_saved_model_is_a_run_with_its_ids_and_labels(tmp_path):
    is_officer = {node: club == "Officer" for node, club in list(CLUBS.items())[::2]}
    model = rwne.train(KARATE, labels=is_officer)
    model.save(tmp_path / "run")
    rwne.load(tmp_path / "run").save(tmp_path / "copy")
    loaded = rwne.load(tmp_path / "copy")
    assert loaded.names == model.names and loaded.vectors.tobytes() == model.vectors.tobytes()
    assert (loaded.recommend(0), loaded.similar(0), loaded.evaluate()) == (
        model.recommend(0),
        model.similar(0),
        model.evaluate(),
    )
    assert loaded.classify() == model.classify() and loaded.classify()[33][0][0] is True
    assert {row["label"] for row in support.rwne_json("classify", tmp_path / "run")["predictions"]} == {"True", "False"}

    rwne.train(KARATE, labels=is_officer, out=tmp_path / "trained")
    saved, trained = (rwne.resume(tmp_path / run, {"train.epochs": 40}) for run in ("copy", "trained"))
    assert saved.vectors.tobytes() == trained.vectors.tobytes() != model.vectors.tobytes()
    assert saved.classify() == trained.classify()
    with pytest.raises(ValueError, match="already exists"):
        model.save(tmp_path / "run")
    model.export(tmp_path / "v.npy")
    with pytest.raises(ValueError, match="export"):
        rwne.load(tmp_path / "v.npy").save(tmp_path / "none")


def test_saving_an_older_run_makes_it_stand_alone(tmp_path):
    older = rwne.load(shutil.copytree(support.ROOT / "tests/fixtures/v2/sharded-run", tmp_path / "older"))
    older.save(tmp_path / "saved")
    (tmp_path / "saved/piped-graph").unlink()
    assert rwne.load(tmp_path / "saved").recommend("userId:1") == older.recommend("userId:1")


def test_a_change_to_the_vectors_shows_in_answers_and_never_reaches_the_run(tmp_path):
    model = rwne.train(KARATE, out=tmp_path / "run")
    before = model.similar(0)
    model[33][:] = 3 * model[0]
    assert model.similar(0)[0] == (33, pytest.approx(1))
    assert rwne.load(tmp_path / "run").similar(0) == before
    with pytest.raises(ValueError, match="changed in memory"):
        model.save(tmp_path / "copy")


def test_threads_share_one_model_and_fallbacks_are_logged(tmp_path, caplog):
    support.write_shop(tmp_path / "shop.csv")
    early = rwne.train(tmp_path / "shop.csv", out=tmp_path / "run")
    assert (tmp_path / "run/ranking.json").exists()
    expected = list(rwne.train(tmp_path / "shop.csv").recommend_for(early.names).values())
    assert caplog.messages == []
    late = rwne.train(tmp_path / "shop.csv", settings={"ranking.fit_at_end": False})
    with ThreadPoolExecutor(8) as threads:
        assert list(threads.map(late.recommend, late.names)) == expected
    rwne.train(KARATE).recommend(0)
    fitting, fallback = caplog.messages
    assert fitting.startswith("fitting the ranking") and "78 edges" in fallback


def test_errors_and_warnings():
    with pytest.raises(ValueError, match="negative"):
        rwne.train([("a", "b", -1)])
    with pytest.raises(ValueError, match="same name"):
        rwne.train([(1, "1")])
    with pytest.raises(KeyError, match="'alice'"):
        rwne.train([("alice", "bob")])["alise"]
    with pytest.warns(UserWarning, match="graph.sides"):
        rwne.train(pd.DataFrame({"farm_id": [1, 2], "crop_id": [1, 1]}))
