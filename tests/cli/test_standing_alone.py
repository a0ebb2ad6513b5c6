"""A run holds all that its questions need, and fits its ranking once."""

import ctypes
import json
import os
import re
import shutil

import pytest

from support import DEMO_EDGES, exported_bytes, refusal, rwne, rwne_json, sets, write_shop

FITTING = "fitting the ranking of"


@pytest.fixture
def shop(tmp_path):
    """The arguments that train on files in tmp_path/input."""
    folder = tmp_path / "input"
    folder.mkdir()
    write_shop(folder / "edges.csv")
    (folder / "labels.csv").write_text("node,class\n" + "".join(f"c{i},aisle {i % 4}\n" for i in range(100)))
    (folder / "features.csv").write_text("node,size\n" + "".join(f"c{i},{i % 7}\n" for i in range(200)))
    files = [f"--{name}={folder / name}.csv" for name in ("labels", "features")]
    return ["train", folder / "edges.csv", *files, "--preset", "fast", *sets("model.dim=16 evaluate.tasks=[]")]


def test_a_moved_run_without_its_input_gives_the_same_answers_and_resumes(tmp_path, shop):
    def answers(run):
        return [rwne(*question, run).stdout for question in questions]

    questions = [["similar", "--all"], ["recommend", "--all"], ["classify"], ["cluster"], ["evaluate"]]
    run, moved = tmp_path / "run", tmp_path / "moved"
    rwne(*shop, *sets("graph.holdout=0.1 ranking.fit_at_end=false"), "--out", run)
    shutil.copytree(run, moved)  # Before the ranking is fitted or a score is kept.
    before = answers(run)
    rwne("resume", run, *sets("train.epochs=40"))
    longer = exported_bytes(run)
    shutil.rmtree(run)
    shutil.rmtree(tmp_path / "input")

    assert answers(moved) == before and all(before) and "recall_at_20" in before[-1]
    assert "own copy" in rwne("resume", moved, *sets("train.epochs=40")).stderr
    assert exported_bytes(moved) == longer
    assert rwne_json("classify", moved)["labelled_nodes"] == 100


def test_the_ranking_is_fitted_at_the_end_for_two_sides_and_else_on_first_use(tmp_path, shop):
    trained = rwne(*shop, "--out", tmp_path / "early", "--json")
    assert FITTING in trained.stderr
    last_epoch = json.loads((tmp_path / "early/metrics.jsonl").read_text().splitlines()[-1])
    again = rwne(*shop, "--out", tmp_path / "early", "--json", "--resume")
    assert FITTING not in again.stderr and again.stdout == trained.stdout  # So train_seconds was stored before it.
    assert json.loads(trained.stdout)["pairs"] == last_epoch["pairs"]
    early = rwne("recommend", tmp_path / "early", "c1")
    assert early.stderr == ""

    assert FITTING not in rwne(*shop, "--out", tmp_path / "late", *sets("ranking.fit_at_end=false")).stderr
    first, second = (rwne("recommend", tmp_path / "late", "c1") for _ in range(2))
    assert FITTING in first.stderr and second.stderr == "" and first.stdout == second.stdout == early.stdout

    one_side = ["train", DEMO_EDGES, "--preset", "fast", "--out"]
    assert FITTING not in rwne(*one_side, tmp_path / "one").stderr
    assert FITTING in rwne(*one_side, tmp_path / "asked", *sets("ranking.fit_at_end=true")).stderr


def obey_permissions():
    """Even as root: drops CAP_DAC_OVERRIDE by PR_CAPBSET_DROP."""
    ctypes.CDLL(None).prctl(24, 1)


def test_a_run_in_a_read_only_folder_answers(tmp_path, shop):
    run = tmp_path / "run"
    rwne(*shop, "--out", run, *sets("ranking.fit_at_end=false"))
    files = sorted(os.listdir(run))
    run.chmod(0o555)
    locked = rwne("recommend", run, "c1", preexec_fn=obey_permissions)
    assert "micro_f1" in rwne("evaluate", run, preexec_fn=obey_permissions).stdout
    run.chmod(0o755)
    assert "cannot be written" in locked.stderr and sorted(os.listdir(run)) == files
    assert locked.stdout == rwne("recommend", run, "c1").stdout


def test_changed_input_is_pointed_out(tmp_path, shop):
    run, edges, labels = tmp_path / "run", tmp_path / "input/edges.csv", tmp_path / "input/labels.csv"
    rwne(*shop, "--out", run)
    before = rwne("recommend", run, "c1").stdout
    best = before.split()[0]
    edges.write_text(f"{edges.read_text()}c1,{best}\nnewcomer,{best}\n")
    own = rwne("recommend", run, "c1")
    assert own.stdout == before and "--graph" in own.stderr
    given = rwne("recommend", run, "c1", "--graph", edges)
    assert best not in given.stdout.split() and FITTING not in given.stderr and "1 of the graph's" in given.stderr
    assert rwne_json("evaluate", run, "--graph", edges)["nodes_without_vector"] == 1

    labels.write_text(labels.read_text() + "c150,aisle 2\n")
    relabelled = rwne("classify", run)
    assert "has changed" in relabelled.stderr and "from 101 labelled" in relabelled.stderr


def test_resuming_and_updating_never_parse_the_input(tmp_path, shop):
    run, whole, edges = tmp_path / "run", tmp_path / "whole", tmp_path / "input/edges.csv"
    train = [*shop, *sets("optimizer.schedule=constant")]
    rwne(*train, "--out", whole, *sets("train.epochs=6"))
    rwne(*train, "--out", run, *sets("train.epochs=3"))
    edges.touch()
    assert "changed" not in rwne("resume", run).stderr
    edges.write_bytes(b"\0 no table at all")
    assert f"{edges} has changed" in rwne("resume", run, *sets("train.epochs=6")).stderr
    assert exported_bytes(run) == exported_bytes(whole)
    updated = rwne("update", run, "-", "--out", tmp_path / "new", input="product,note,customer\np0-1,x,late\n")
    assert f"{edges} has changed" in updated.stderr
    assert rwne("recommend", tmp_path / "new", "late").stdout.startswith("p0-")


def test_only_the_parts_of_a_folder_count_as_its_content(tmp_path):
    (tmp_path / "parts").mkdir()
    for number, row in enumerate(["a,b", "b,c"]):
        (tmp_path / f"parts/part-{number}.csv").write_text(f"{row}\n")
    rwne("train", tmp_path / "parts", "--out", tmp_path / "run", *sets("train.epochs=1"))
    (tmp_path / "parts/README.md").write_text("Exported every night.")
    assert "changed" not in rwne("resume", tmp_path / "run").stderr
    (tmp_path / "parts/part-1.csv").write_text("b,d\n")
    assert "has changed" in rwne("resume", tmp_path / "run").stderr


def test_an_update_reads_by_the_stored_settings_and_not_by_the_words_of_the_summary(tmp_path):
    rwne("train", "--graph", "-", "--out", tmp_path / "run", input="day,user,film,rating\nx,a,p,4\nx,b,p,5\nx,b,q,3\n")
    record = json.loads((tmp_path / "run/run.json").read_text())
    columns = {"graph.source": "user", "graph.target": "film", "graph.weight": "rating", "graph.relation": "none"}
    assert record["reading"] == columns | {"graph.dislike_below": 3}
    record["graph"] |= {"decisions": [], "source_column": "any", "target_column": "any", "weight_column": None}
    (tmp_path / "run/run.json").write_text(json.dumps(record))
    rwne("update", tmp_path / "run", "-", "--out", tmp_path / "new", input="rating,film,weight,user\n4,q,9,a\n")
    graph = json.loads((tmp_path / "new/run.json").read_text())["graph"]
    assert (graph["nodes"], graph["edges"], graph["weight_column"]) == (4, 4, "1 (rating)")


def test_a_flipped_bit_in_the_ranking_changes_no_answer(tmp_path, shop):
    rwne(*shop, "--out", tmp_path / "run")
    file, before = tmp_path / "run/ranking.json", rwne("recommend", tmp_path / "run", "c1").stdout
    whole = file.read_bytes()
    for place in (re.search(rb'"cosine": -?', whole).end(), whole.index(b"log_degree"), whole.index(b": 2") + 2, 0):
        file.write_bytes(whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :])
        after = rwne("recommend", tmp_path / "run", "c1")
        assert after.stdout == before and "ranking.json is damaged" in after.stderr and file.read_bytes() == whole


def test_a_start_from_a_run_does_not_need_its_copy_of_the_graph(tmp_path, shop):
    run, copy = tmp_path / "run", tmp_path / "run/graph.map"
    rwne(*shop, "--out", run)
    rwne(*shop, "--init", run, "--out", tmp_path / "before")
    copy.write_bytes(copy.read_bytes()[:1000])
    assert "graph.map" in rwne(*shop, "--init", run, "--out", tmp_path / "after").stderr
    assert exported_bytes(tmp_path / "after") == exported_bytes(tmp_path / "before")


def test_sides_that_are_given_on_resuming_count_in_answers(tmp_path):
    (tmp_path / "g.txt").write_text("ana tent\nben tent\nben stove\n")
    rwne("train", tmp_path / "g.txt", "--preset", "fast", "--out", tmp_path / "run")
    rwne("resume", tmp_path / "run", *sets("graph.sides=true"))
    assert rwne("recommend", tmp_path / "run", "ana").stdout.split()[::2] == ["stove"]


def test_vectors_without_their_run_say_why_their_weights_are_the_usual_ones(tmp_path, demo_run):
    rwne("export", demo_run, "--output", tmp_path / "v.npy")
    assert "usual weights" in rwne("recommend", tmp_path / "v.npy", 17, "--graph", DEMO_EDGES).stderr
    assert "--graph" in refusal("recommend", tmp_path / "v.npy", 17)
    assert "needs this file" in refusal("similar", demo_run, 17, "--output", demo_run / "graph.map")
