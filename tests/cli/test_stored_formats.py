"""What earlier releases stored must open, whole. Never regenerate a fixture: add one for each new version."""

import csv
import json
import re
import shutil
from urllib.parse import unquote

import numpy as np
import pytest
from gensim.models import KeyedVectors

from support import ROOT, exported_arrays, keyed_vectors, load_torchscript, refusal, rwne, rwne_json, sets

FIXTURES = ROOT / "tests/fixtures"


@pytest.fixture
def v1(tmp_path):
    return shutil.copytree(FIXTURES / "v1", tmp_path / "v1")


# Each stored run, its export, and its export after more epochs, as the release that wrote it made them.
RUNS = {
    "v1/run": ("after-3.txt", "after-5.txt"),
    "v1/sharded-run": ("sharded-after-3.txt", "after-5.txt"),
    "v1/ratings-run": ("ratings-after-3.txt", "ratings-after-8.txt"),
    "v1-features/run": ("vectors.txt", "after-40.txt"),
    "v2/sharded-run": ("vectors.txt", "after-40.txt"),
    "v3/run": ("vectors.txt", "after-40.txt"),
    "v3-whitened/run": ("vectors.txt", "after-10.txt"),
    "v3-edition-3/run": ("vectors.txt", "after-40.txt"),
    "v3-tables/run": ("vectors.txt", "after-40.txt"),
    "v3-times/run": ("vectors.txt", "after-40.txt"),
    "v3-triples/run": ("vectors.txt", "after-40.txt"),
    "v3-update/run": ("vectors.txt", "after-40.txt"),
    "v4-update/run": ("vectors.txt", "after-40.txt"),
    "v4/run": ("vectors.txt", "after-40.txt"),
    "v4-relations/run": ("vectors.txt", "after-40.txt"),
    "v4-order/run": ("vectors.txt", "after-40.txt"),
}


def copy_of(name, tmp_path):
    return shutil.copytree(FIXTURES / name, tmp_path / "run")


def stored_file(name, file):
    return (FIXTURES / name).with_name(file)


def answers_of(name):
    return stored_file(name, "ratings-answers.json" if "ratings" in name else "answers.json")


def assert_answers(run, stored):
    """`stored` has the output of some commands, as the release that made the run printed it."""
    for command, text in json.loads(stored.read_text()).items():
        name, *arguments = command.split()
        if name == "similar" and "--among" not in arguments:  # That was the default up to release 0.2.
            arguments += ["--among", "all"]
        if "--again" in arguments:  # It has had a ranking of its own since release 0.3.
            continue
        found, expected = (
            [line.split() for line in lines.splitlines()] for lines in (rwne(name, run, *arguments).stdout, text)
        )
        if name == "classify":  # Release 0.1 also gave the customers' labels to the products.
            expected = [row for row in expected if not re.fullmatch(r"p\d-\d+", row[0])]
        assert [row[:-1] for row in found] == [row[:-1] for row in expected]
        if name == "classify":  # Since release 0.3 it also learns from the graph, and is surer.
            continue
        assert [float(row[-1]) for row in found] == pytest.approx([float(row[-1]) for row in expected], abs=1e-3)


@pytest.mark.parametrize("name", RUNS)
def test_a_stored_run_exports_the_same_bytes_and_gives_the_same_answers(tmp_path, name):
    run = copy_of(name, tmp_path)
    rwne("export", run, "--output", tmp_path / "vectors.txt")
    assert (tmp_path / "vectors.txt").read_bytes() == stored_file(name, RUNS[name][0]).read_bytes()
    assert_answers(run, answers_of(name))


@pytest.mark.parametrize("name", RUNS)
def test_a_stored_run_resumes_to_where_its_release_did(tmp_path, name):
    run, epochs = copy_of(name, tmp_path), int(re.search(r"\d+", RUNS[name][1])[0])
    before, reached = (KeyedVectors.load_word2vec_format(stored_file(name, file)) for file in RUNS[name])
    assert rwne_json("resume", run, *sets(f"train.epochs={epochs}"))["epochs"] == epochs
    resumed = keyed_vectors(run)
    assert resumed.index_to_key == reached.index_to_key
    assert np.linalg.norm(resumed.vectors - reached.vectors) < 0.1 * np.linalg.norm(before.vectors - reached.vectors)


def test_a_version_1_run_keeps_its_reading_of_a_table(v1):
    run = v1 / "ratings-run"
    assert rwne_json("evaluate", run)["nodes_without_vector"] == 0
    for epochs in (4, 5):
        assert rwne_json("resume", run, *sets(f"train.epochs={epochs}"))["nodes"] == 5
    assert rwne_json("inspect", run / "piped-graph")["nodes"] == 9


def test_a_version_1_config_and_export(v1):
    stored = KeyedVectors.load_word2vec_format(v1 / "after-3.txt")
    rwne("train", v1 / "config.json", "--out", v1 / "again")
    assert np.allclose(keyed_vectors(v1 / "again").vectors, stored.vectors, atol=1e-4)
    names = [unquote(name) for name in stored.index_to_key]
    assert np.array_equal(load_torchscript(v1 / "export.pt").lookup(names).numpy(), stored.vectors)


def test_a_version_1_experiment_is_not_run_again(v1):
    before = list(csv.DictReader((v1 / "sweep/results.csv").read_text().splitlines()))
    assert "2 of 2 runs are done" in rwne("experiment", v1 / "sweep.json", "--out", v1 / "sweep").stderr
    assert list(csv.DictReader((v1 / "sweep/results.csv").read_text().splitlines())) == before
    rwne("report", v1 / "sweep", "--output", v1 / "report.html")
    assert "2 runs done" in (v1 / "report.html").read_text()


def test_a_version_1_onnx_export_opens():
    onnx = FIXTURES / "formats/onnx/version-1.onnx"
    assert rwne_json("similar", onnx, "userId:1") == rwne_json("similar", FIXTURES / "v2/vectors.txt", "userId:1")


def test_a_version_2_run_exports_the_config_that_it_had(tmp_path):
    run = shutil.copytree(FIXTURES / "v2/sharded-run", tmp_path / "run")
    rwne("export", run, "--output", tmp_path / "v.pt")
    files = {"config.json": ""}
    load_torchscript(tmp_path / "v.pt", _extra_files=files)
    exported, stored = json.loads(files["config.json"]), json.loads((run / "config.json").read_text())
    del stored["version"], stored["graph"]["rules"], stored["graph"]["list_separator"]
    assert all(section.items() <= exported[name].items() for name, section in stored.items())


def test_an_older_run_answers_as_before_and_stands_alone_once_it_is_resumed(tmp_path):
    v2 = shutil.copytree(FIXTURES / "v2", tmp_path / "v2")
    run, bare = v2 / "sharded-run", shutil.copytree(v2 / "sharded-run", v2 / "bare")
    assert_answers(run, v2 / "answers.json")
    (bare / "piped-graph").unlink()
    assert "--graph" in refusal("recommend", bare, "userId:1")
    rwne("resume", run)
    (run / "piped-graph").unlink()
    assert json.loads((run / "run.json").read_text())["version"] == 4
    assert_answers(run, v2 / "answers.json")


def test_a_version_3_run_answers_exports_and_resumes_without_its_input(tmp_path):
    v3 = shutil.copytree(FIXTURES / "v3", tmp_path / "v3")
    run, stored = v3 / "run", KeyedVectors.load_word2vec_format(v3 / "vectors.txt")
    served = shutil.copytree(run, v3 / "served", ignore=shutil.ignore_patterns("step-*"))
    assert_answers(served, v3 / "answers.json")
    assert rwne("recommend", served, "c1").stderr == ""
    assert np.array_equal(keyed_vectors(served).vectors, stored.vectors)
    resumed = rwne_json("resume", run, *sets("train.epochs=31"))
    assert resumed["epochs"] == 31 and {"micro_f1", "recall_at_20"} <= set(resumed)


def test_a_whitened_run_places_new_nodes_as_it_did(tmp_path):
    kept = shutil.copytree(FIXTURES / "v3-whitened", tmp_path / "kept")
    stored, added = (KeyedVectors.load_word2vec_format(kept / name) for name in ("vectors.txt", "added-vectors.txt"))
    (tmp_path / "grown.txt").write_text((kept / "run/piped-graph").read_text() + "late n0-1\nlate n0-2\nlater n2-5\n")
    rwne("train", tmp_path / "grown.txt", "--init", kept / "run", "--out", tmp_path / "run", *sets("train.freeze=true"))
    grown = keyed_vectors(tmp_path / "run")
    assert np.array_equal(grown[stored.index_to_key], stored.vectors)
    assert np.allclose(grown[added.index_to_key], added.vectors, atol=0.01)


def test_a_run_of_several_tables_answers_without_its_input(tmp_path):
    bare = shutil.copytree(FIXTURES / "v3-tables/run", tmp_path / "bare", ignore=shutil.ignore_patterns("piped-*"))
    assert_answers(bare, FIXTURES / "v3-tables/answers.json")
    assert rwne_json("classify", bare, "--show", "title")["predictions"][-1]["title"] == "Miso udon soup with tofu"


def test_a_run_with_times_keeps_its_ranking_and_takes_new_rows(tmp_path):
    kept = shutil.copytree(FIXTURES / "v3-times", tmp_path / "kept")
    run = kept / "run"
    assert rwne("recommend", run, 1212).stderr == ""  # The stored ranking counts, and is not fitted again.

    again = [answer["name"] for answer in rwne_json("recommend", run, 1102, "--again")["recommended"]]
    assert "P187" in again and (run / "order.map").exists()  # Its order comes from its times.

    rwne("update", run, "-", "--out", kept / "new", input="date,customer,product,quantity\n2024-12-01,late,P129,1\n")
    graph = json.loads((kept / "new/run.json").read_text())["graph"]
    assert (graph["nodes"], graph["first_time"][:10], graph["last_time"][:10]) == (249, "2024-10-01", "2024-12-01")


@pytest.mark.parametrize(("name", "effort", "epochs"), [("v3-update/run", "full", 120), ("v4-update/run", "brief", 10)])
def test_a_stored_update_exports_the_same_and_knows_its_full_training(tmp_path, name, effort, epochs):
    run = copy_of(name, tmp_path)
    assert rwne_json("update", run, "--out", tmp_path / "same")["update"] == "none"
    stored = KeyedVectors.load_word2vec_format(stored_file(name, "for-recommend.txt"))
    for each in (run, tmp_path / "same"):
        assert np.allclose(exported_arrays(each, tmp_path, "--for=recommend")[1], stored.vectors, atol=1e-6)

    rows = "date,customer,product,quantity\n2024-10-20,late,P129,1\n2024-10-01,1017,P187,1\n"
    result = rwne_json("update", tmp_path / "same", "-", "--out", tmp_path / "new", input=rows)
    assert (result["update"], result["epochs"]) == (effort, epochs)
    assert ("P187" in (tmp_path / "new/names.txt").read_text()) == name.startswith("v3")  # The other has forgotten it.
    config = json.loads((tmp_path / "new/config.json").read_text())
    assert (config["train"]["epochs"], config["optimizer"]["lr"]) == (120, 0.07)


@pytest.mark.parametrize("name", RUNS)
def test_questions_write_nothing_into_a_stored_run_but_what_they_compute(tmp_path, name):
    run = copy_of(name, tmp_path)
    assert_answers(run, answers_of(name))
    rwne("report", run, "--output", tmp_path / "report.html")
    assert all((run / file.name).read_bytes() == file.read_bytes() for file in (FIXTURES / name).iterdir())


def test_a_run_whose_input_reads_in_another_way_answers_from_its_vectors(tmp_path):
    run = copy_of("v1-features/run", tmp_path)
    similar = rwne("similar", run, "c1").stdout
    (run / "piped-graph").write_text((run / "piped-graph").read_text() + "c1,p2-2\n")
    assert rwne("similar", run, "c1").stdout == similar
    assert np.array_equal(keyed_vectors(run).vectors, keyed_vectors(FIXTURES / "v1-features/run").vectors)
    for command in (["resume", run], ["recommend", run, "c1"]):
        assert re.search("piped-graph: the graph has changed.*--graph FILE.*--init", refusal(*command))
    assert rwne("recommend", run, "c1", "--graph", run / "piped-graph").stdout.startswith("p")
    rwne("train", run / "piped-graph", "--features", run / "piped-features", "--init", run, "--out", tmp_path / "new")


def test_a_version_1_run_is_read_with_the_decisions_that_it_recorded(tmp_path):
    run = copy_of("v1-decisions/run", tmp_path)
    assert "graph.encoding" in refusal("inspect", run / "piped-graph")
    assert rwne_json("inspect", run / "piped-graph", *sets("graph.encoding=cp1252"))["source_column"] == "2 (Customer)"
    assert rwne_json("resume", run, *sets("train.epochs=4"))["nodes"] == len((run / "names.txt").read_text().split())


@pytest.mark.parametrize(
    ("rules", "nodes"), [({"graph": {"rules": 1}}, 5), ({"graph.rules": 1}, 5), ({"graph.rules": 2}, 9)]
)
def test_the_rules_of_a_config_become_plain_settings(tmp_path, rules, nodes):
    (tmp_path / "config.json").write_text(json.dumps(rules | {"train.epochs": 1}))
    result = rwne_json("train", tmp_path / "config.json", FIXTURES / "v3-sweep/ratings.csv", "--out", tmp_path / "run")
    assert result["nodes"] == nodes and "rules" not in (tmp_path / "run/config.json").read_text()


def test_a_sweep_of_release_0_2_grows_without_running_anything_again(tmp_path):
    kept = shutil.copytree(FIXTURES / "v3-sweep", tmp_path / "kept")
    sweep, results = ["experiment", kept / "sweep.json", "--out", kept / "sweep"], kept / "sweep/results.csv"
    before = results.read_text()
    assert "3 of 3 runs are done" in rwne(*sweep).stderr and results.read_text() == before
    (kept / "sweep.json").write_text(json.dumps(json.loads((kept / "sweep.json").read_text()) | {"seeds": [1, 2]}))
    assert "3 of 6 runs are done" in rwne(*sweep).stderr
    runs = [kept / "sweep" / row["run"] for row in csv.DictReader(results.read_text().splitlines())]
    assert [json.loads((run / "run.json").read_text())["graph"]["nodes"] for run in runs] == [5, 5, 9, 9, 9, 9]
    (kept / "ratings.csv").write_text((kept / "ratings.csv").read_text() + "4,4,1\n")
    assert "runs are done" not in rwne(*sweep).stderr


@pytest.mark.parametrize("version", [2, 5])
def test_a_run_of_an_unknown_version_is_refused(v1, version):
    record = v1 / "run/run.json"
    record.write_text(record.read_text().replace('"version": 1', f'"version": {version}'))
    assert "newer rwne" in refusal("resume", v1 / "run")
