import json
import os
import pty
import signal

import pytest

from support import DEMO, DEMO_EDGES, DEMO_LABELS, exported_bytes, refusal, rwne, rwne_json, sets, start

QUICK = sets("train.epochs=2 model.dim=8")


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        (["trian"], "did you mean train?"),
        (["bake"], "lists the commands"),
        (["train", DEMO, "--epochs", 3], "say --set train.epochs=3"),
        (["train", DEMO, "--lables", "x"], "did you mean --labels?"),
        (["train", DEMO, "--preset", "fsat"], "did you mean fast?"),
        (["train", DEMO, "--set", "remarks=1"], "lists the keys"),
    ],
)
def test_a_slip_gets_the_nearest_word_if_one_is_near(typed, advice):
    assert advice in refusal(*typed)


def test_files_and_flags_as_people_type_them(tmp_path):
    rwne("train", "--graph", DEMO_EDGES, *QUICK, "--out", tmp_path / "a")
    said = rwne("train", DEMO_EDGES, *QUICK, "--output", tmp_path / "b").stdout
    assert exported_bytes(tmp_path / "a") == exported_bytes(tmp_path / "b")
    (command,) = [line.split()[2:] for line in said.splitlines() if line.startswith("Try:")]
    assert len(rwne(*command).stdout.splitlines()) == 10
    assert rwne_json("inspect", "--graph", DEMO_EDGES)["nodes"] == 1000


def test_many_dead_ends_draw_a_warning():
    star = "".join(f"hub {leaf}\n" for leaf in range(9))
    (warning,) = rwne_json("inspect", "-", *sets("graph.directed=true"), input=star)["warnings"]
    assert "graph.directed=false" in warning


def test_a_sweep_ends_in_the_best_vectors_on_all_edges(tmp_path):
    graph = {"path": str(DEMO_EDGES), "labels": str(DEMO_LABELS), "holdout": 0.1}
    (tmp_path / "s.json").write_text(json.dumps({"graph": graph, "grid": {"train.epochs": [0, 30]}, "score": "nmi"}))
    said = rwne("experiment", tmp_path / "s.json", *sets("model.dim=8"), "--output", tmp_path / "s").stdout
    assert "Best by nmi: train.epochs=30" in said and "one seed cannot tell" in said and "±" not in said
    rwne("export", tmp_path / "s", "--out", tmp_path / "best.bin")
    rwne("train", DEMO_EDGES, *sets("model.dim=8 train.epochs=30"), "--out", tmp_path / "run")
    assert (tmp_path / "best.bin").read_bytes() == exported_bytes(tmp_path / "run")
    assert "sweeps train.epochs" in refusal("experiment", tmp_path / "s.json", *sets("train.epochs=1"))


def test_one_command_starts_continues_and_ends_a_run(tmp_path):
    (tmp_path / "lost+found").mkdir()
    train = ["train", DEMO_EDGES, "--preset", "fast", "--out", tmp_path, "--resume"]
    first = rwne_json(*train)
    assert first["finished"] and rwne_json(*train) == first
    assert "walk.k" in refusal(*train, *sets("walk.k=3"))
    assert "train.epochs" in refusal(*train, *sets("train.epochs=99"))


def test_an_export_removes_what_a_killed_one_left(tmp_path, demo_run):
    (tmp_path / ".v.csv.partial-1").write_text("half")
    rwne("export", demo_run, "--output", tmp_path / "v.csv")
    assert os.listdir(tmp_path) == ["v.csv"]


def test_ctrl_c_takes_the_bar_away(tmp_path):
    terminal, side = pty.openpty()
    process = start("train", DEMO_EDGES, *sets("train.epochs=1000000"), "--out", tmp_path, stderr=side)
    shown = b""
    while b"pairs/s" not in shown:
        shown += os.read(terminal, 4096)
    process.send_signal(signal.SIGINT)
    assert process.communicate()[0].startswith("Stopped") and process.returncode == 130
    os.write(side, b"END")
    while not shown.endswith(b"END"):
        shown += os.read(terminal, 4096)
    assert shown.endswith(b"\r\x1b[KEND")
