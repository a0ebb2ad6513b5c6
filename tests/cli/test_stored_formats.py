"""What earlier releases stored must open, whole. Never regenerate a fixture: add one for each new version."""

import csv
import json
import shutil
from urllib.parse import unquote

import numpy as np
import pytest
from gensim.models import KeyedVectors

from support import ROOT, keyed_vectors, load_torchscript, refusal, rwne, rwne_json, sets


@pytest.fixture
def v1(tmp_path):
    return shutil.copytree(ROOT / "tests/fixtures/v1", tmp_path / "v1")


@pytest.mark.parametrize("run", ["run", "sharded-run"])
def test_a_version_1_run_exports_and_resumes(v1, run):
    stored, resumed = (KeyedVectors.load_word2vec_format(v1 / f"after-{epochs}.txt") for epochs in (3, 5))
    assert keyed_vectors(v1 / run).index_to_key == stored.index_to_key
    assert np.allclose(keyed_vectors(v1 / run).vectors, stored.vectors, atol=1e-5 if run == "sharded-run" else 0)
    assert rwne_json("resume", v1 / run, *sets("train.epochs=5"))["epochs"] == 5
    assert np.allclose(keyed_vectors(v1 / run).vectors, resumed.vectors, atol=1e-4)


def test_a_version_1_run_keeps_its_reading_of_a_table(v1):
    run, stored = v1 / "ratings-run", KeyedVectors.load_word2vec_format(v1 / "ratings-after-3.txt")
    assert keyed_vectors(run).index_to_key == stored.index_to_key == ["1", "2", "3", "4", "5"]
    assert np.array_equal(keyed_vectors(run).vectors, stored.vectors)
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


def test_a_version_2_checkpoint_exports_and_resumes(tmp_path):
    v2 = shutil.copytree(ROOT / "tests/fixtures/v2", tmp_path / "v2")
    stored = KeyedVectors.load_word2vec_format(v2 / "vectors.txt")
    assert np.array_equal(keyed_vectors(v2 / "sharded-run").vectors, stored.vectors)
    assert rwne_json("resume", v2 / "sharded-run", *sets("train.epochs=31"))["epochs"] == 31
    assert np.allclose(keyed_vectors(v2 / "sharded-run").vectors, stored.vectors, atol=0.2)
    onnx = ROOT / "tests/fixtures/formats/onnx/version-1.onnx"
    assert rwne_json("similar", onnx, "userId:1") == rwne_json("similar", v2 / "vectors.txt", "userId:1")


def test_a_version_2_run_exports_the_config_that_it_had(tmp_path):
    run = shutil.copytree(ROOT / "tests/fixtures/v2/sharded-run", tmp_path / "run")
    rwne("export", run, "--output", tmp_path / "v.pt")
    files = {"config.json": ""}
    load_torchscript(tmp_path / "v.pt", _extra_files=files)
    assert json.loads(files["config.json"]) == json.loads((run / "config.json").read_text())


def assert_answers(run, stored):
    """`stored` has the output of some commands, as the release that made the run printed it."""
    for command, text in json.loads(stored.read_text()).items():
        name, *arguments = command.split()
        found, expected = (
            [line.split() for line in lines.splitlines()] for lines in (rwne(name, run, *arguments).stdout, text)
        )
        assert [row[:-1] for row in found] == [row[:-1] for row in expected]
        assert [float(row[-1]) for row in found] == pytest.approx([float(row[-1]) for row in expected], abs=1e-3)


def test_an_older_run_answers_as_before_and_stands_alone_once_it_is_resumed(tmp_path):
    v2 = shutil.copytree(ROOT / "tests/fixtures/v2", tmp_path / "v2")
    run, bare = v2 / "sharded-run", shutil.copytree(v2 / "sharded-run", v2 / "bare")
    assert_answers(run, v2 / "answers.json")
    (bare / "piped-graph").unlink()
    assert "--graph" in refusal("recommend", bare, "userId:1")
    rwne("resume", run)
    (run / "piped-graph").unlink()
    assert json.loads((run / "run.json").read_text())["version"] == 3
    assert_answers(run, v2 / "answers.json")


def test_a_version_3_run_answers_exports_and_resumes_without_its_input(tmp_path):
    v3 = shutil.copytree(ROOT / "tests/fixtures/v3", tmp_path / "v3")
    run, stored = v3 / "run", KeyedVectors.load_word2vec_format(v3 / "vectors.txt")
    served = shutil.copytree(run, v3 / "served", ignore=shutil.ignore_patterns("step-*"))
    assert_answers(served, v3 / "answers.json")
    assert rwne("recommend", served, "c1").stderr == ""
    for folder in (run, served):
        assert np.array_equal(keyed_vectors(folder).vectors, stored.vectors)
    resumed = rwne_json("resume", run, *sets("train.epochs=31"))
    assert resumed["epochs"] == 31 and {"micro_f1", "recall_at_20"} <= set(resumed)
    assert np.allclose(keyed_vectors(run).vectors, stored.vectors, atol=0.2)


def test_a_whitened_run_exports_and_places_new_nodes_as_it_did(tmp_path):
    kept = shutil.copytree(ROOT / "tests/fixtures/v3-whitened", tmp_path / "kept")
    stored, added = (KeyedVectors.load_word2vec_format(kept / name) for name in ("vectors.txt", "added-vectors.txt"))
    assert np.array_equal(keyed_vectors(kept / "run").vectors, stored.vectors)
    (tmp_path / "grown.txt").write_text((kept / "run/piped-graph").read_text() + "late n0-1\nlate n0-2\nlater n2-5\n")
    rwne("train", tmp_path / "grown.txt", "--init", kept / "run", "--out", tmp_path / "run", *sets("train.freeze=true"))
    grown = keyed_vectors(tmp_path / "run")
    assert np.array_equal(grown[stored.index_to_key], stored.vectors)
    assert np.allclose(grown[added.index_to_key], added.vectors, atol=0.01)


def test_a_run_of_several_tables_answers_exports_and_resumes(tmp_path):
    kept = shutil.copytree(ROOT / "tests/fixtures/v3-tables", tmp_path / "kept")
    run, stored = kept / "run", KeyedVectors.load_word2vec_format(kept / "vectors.txt")
    assert np.array_equal(keyed_vectors(run).vectors, stored.vectors)
    assert rwne_json("resume", run, *sets("train.epochs=31"))["epochs"] == 31
    assert np.allclose(keyed_vectors(run).vectors, stored.vectors, atol=0.3)

    bare = shutil.copytree(
        ROOT / "tests/fixtures/v3-tables/run", tmp_path / "bare", ignore=shutil.ignore_patterns("piped-*")
    )
    assert_answers(bare, kept / "answers.json")
    assert rwne_json("classify", bare, "--show", "title")["predictions"][-1]["title"] == "Miso udon soup with tofu"


def test_a_run_with_times_answers_exports_resumes_and_takes_new_rows(tmp_path):
    kept = shutil.copytree(ROOT / "tests/fixtures/v3-times", tmp_path / "kept")
    run, stored = kept / "run", KeyedVectors.load_word2vec_format(kept / "vectors.txt")
    assert np.array_equal(keyed_vectors(run).vectors, stored.vectors)
    assert_answers(run, kept / "answers.json")
    assert rwne("recommend", run, 1212).stderr == ""  # The stored ranking counts, and is not fitted again.

    rwne("update", run, "-", "--out", kept / "new", input="date,customer,product,quantity\n2024-12-01,late,P129,1\n")
    graph = json.loads((kept / "new/run.json").read_text())["graph"]
    assert (graph["nodes"], graph["first_time"][:10], graph["last_time"][:10]) == (249, "2024-10-01", "2024-12-01")
    assert rwne_json("resume", run, *sets("train.epochs=31"))["epochs"] == 31
    assert np.allclose(keyed_vectors(run).vectors, stored.vectors, atol=0.3)


@pytest.mark.parametrize("version", [2, 4])
def test_a_run_of_an_unknown_version_is_refused(v1, version):
    record = v1 / "run/run.json"
    record.write_text(record.read_text().replace('"version": 1', f'"version": {version}'))
    assert "newer rwne" in refusal("resume", v1 / "run")
