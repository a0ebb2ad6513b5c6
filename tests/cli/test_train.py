import gzip
import json
import os
import pty
import re
import resource
import shutil
import subprocess

import jsonschema
import numpy as np
import pytest

from support import DEMO, DEMO_EDGES, ROOT, RWNE, exported_bytes, keyed_vectors, refusal, rwne, rwne_json, sets

QUICK = sets("train.epochs=5 model.dim=8")


def test_the_demo_trains_scores_and_says_what_to_type_next(tmp_path):
    result = rwne("train", DEMO, cwd=tmp_path)
    (run,) = (tmp_path / "checkpoints").iterdir()
    lines = result.stdout.splitlines()
    assert lines[0].startswith("micro_f1") and float(lines[0].split()[1]) > 0.9
    assert "1000 nodes" in result.stderr and "\r" not in result.stderr
    assert lines[-3].endswith(f"checkpoints/{run.name}")
    rwne(*lines[-1].split()[2:], cwd=tmp_path)
    assert (tmp_path / "vectors.pt").exists()

    config, record = (json.loads((run / name).read_text()) for name in ("config.json", "run.json"))
    metrics = [json.loads(line) for line in (run / "metrics.jsonl").read_text().splitlines()]
    assert [line["epoch"] for line in metrics] == list(range(1, config["train"]["epochs"] + 1))
    assert metrics[-1]["loss"] < metrics[0]["loss"]
    assert (record["seed"], len(record["graph_checksum"])) == (1, 16)
    assert rwne("--version").stdout == f"rwne {record['rwne_version']}\n"


def test_the_version_lists_the_parts():
    import torch

    first, *parts = rwne("--version").stderr.splitlines()
    assert first.startswith("LibTorch " + ".".join(torch.__version__.split(".")[:2]))
    gpu = "yes" if torch.cuda.is_available() else "no"
    assert parts == ["neighbour index: yes", "server: yes", "Parquet: yes", "sharding: yes", f"GPU: {gpu}"]


def test_a_terminal_gets_a_progress_bar(tmp_path):
    reader, terminal = pty.openpty()
    subprocess.run([RWNE, "train", "--graph", DEMO_EDGES, *QUICK], cwd=tmp_path, stderr=terminal, check=True)
    shown = os.read(reader, 1 << 16).decode()
    assert "\r[####################] epoch 5/5  loss" in shown and "pairs/s" in shown and "left" in shown


def test_every_command_has_help_with_an_example():
    listing = rwne("--help").stdout.lower().split("subcommands:")[1].split("example:")[0]
    commands = re.findall(r"^  (\w+)", listing, re.M)
    assert len(commands) == 19
    for command in commands:
        assert f"Example:\n  rwne {command}" in rwne(command, "--help").stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["train"], "--graph"),
        (["train", "--nonsense"], "--nonsense"),
        (["train", "--graph", "absent.tsv"], "absent.tsv: no such file"),
        (["train", DEMO, "--set", "walk.alpah=1"], "walk.alpha"),
        (["train", DEMO, "--set", "train.memory_limit_gb=0.1"], "may use 100 MB"),
        (["train", ROOT / "configs/paper/cora.json"], "fetch_data.py"),
        (["resume", "."], "not a run folder"),
    ],
)
def test_bad_input_exits_2_and_leaves_nothing(tmp_path, arguments, words):
    assert words in refusal(*arguments, cwd=tmp_path, env={**os.environ, "RWNE_DATA": ""})
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(os.path.exists("/dev/nvidia0"), reason="there is a GPU")
def test_cuda_says_that_there_is_no_gpu(tmp_path):
    assert "no GPU" in refusal("train", DEMO, "--set", "train.device=cuda", cwd=tmp_path)


@pytest.mark.parametrize(
    ("settings", "idle"),
    [
        ("walk.alpha=0.5", []),
        ("walk.type=uniform", []),
        ("walk.type=dropout walk.beta=[1] walk.alpha=0.5", ["walk.alpha"]),
        ("walk.beta=[1] walk.p=2 walk.q=2", ["walk.beta", "walk.p", "walk.q"]),
    ],
)
def test_a_key_of_another_walk_is_pointed_out(tmp_path, settings, idle):
    said = rwne("train", "--graph", DEMO_EDGES, *QUICK, *sets(settings), cwd=tmp_path).stderr
    assert [line.split()[0] for line in said.splitlines() if "has no effect" in line] == idle


def test_a_run_is_never_overwritten(demo_run):
    assert "rwne resume" in refusal("train", DEMO, "--out", demo_run)
    assert "needs this file" in refusal("export", demo_run, "--format", "tsv", "--output", demo_run / "names.txt")


def test_resume_goes_on_from_anywhere_and_refuses_changes(tmp_path):
    shutil.copy(DEMO_EDGES, tmp_path / "g.tsv")
    run, whole = tmp_path / "run", tmp_path / "whole"
    rwne("train", "--graph", "g.tsv", "--out", "run", *QUICK, cwd=tmp_path)
    expected = rwne_json("train", "--graph", DEMO_EDGES, "--out", whole, *QUICK, *sets("train.epochs=9"))
    found = rwne_json("resume", run, *sets("train.epochs=9 train.threads=1"), cwd="/")
    assert (found["pairs"], found["loss"], found["engine"]) == (expected["pairs"], expected["loss"], "fused")
    assert exported_bytes(run) == exported_bytes(whole)

    assert "9 or more" in refusal("resume", run, *sets("train.epochs=3"))
    assert "walk.alpha" in refusal("resume", run, *sets("walk.alpha=0.9"))
    (tmp_path / "g.tsv").write_text(DEMO_EDGES.read_text() + "1\tnew\n")
    assert "g.tsv has changed" in rwne("resume", run).stderr
    other = shutil.copy(tmp_path / "g.tsv", tmp_path / "other.tsv")
    assert "graph has changed" in refusal("resume", run, "--set", f"graph.path={other}")
    config = run / "config.json"
    config.write_text(config.read_text().replace('"gamma": 10.0', '"gamma": 3.0'))
    assert "loss.gamma" in refusal("resume", run, "--set", f"graph.path={DEMO_EDGES}")


def test_a_graph_from_standard_input_resumes_after_the_run_has_moved(tmp_path):
    packed = gzip.compress(DEMO_EDGES.read_bytes())
    rwne("train", "--graph", "-", "--out", tmp_path / "a", *QUICK, input=packed, text=False)
    (tmp_path / "a").rename(tmp_path / "b")
    assert rwne_json("resume", tmp_path / "b", *sets("train.epochs=6"))["epochs"] == 6


def test_limits_refuse_under_a_memory_cap(tmp_path):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))

    (tmp_path / "bomb.gz").write_bytes(gzip.compress(b"a b\n" + b"\n" * (1 << 24)) * 200)
    assert "limit" in refusal("inspect", tmp_path / "bomb.gz", preexec_fn=cap)
    huge = sets("model.dim=65536 walk.k=10000")
    assert "memory" in refusal("train", DEMO, *huge, cwd=tmp_path, preexec_fn=cap)


@pytest.mark.parametrize(
    "settings", ["", "output.smoothing=2 output.length=3", "output.smoothing=2 output.whitening=0.5"]
)
def test_frozen_vectors_stay_and_new_nodes_join_their_neighbours(tmp_path, settings):
    edges = [line.split() for line in DEMO_EDGES.read_text().splitlines()]
    early = "".join(f"{a} {b}\n" for a, b in edges if "0" not in (a[-1], b[-1]))
    (tmp_path / "old.txt").write_text(early)
    (tmp_path / "new.txt").write_text("far near\nnear 1\n" + DEMO_EDGES.read_text())
    old, new, cut = (tmp_path / name for name in ("old", "new", "cut"))
    first = rwne_json("train", "--graph", tmp_path / "old.txt", "--out", old, *sets(f"train.epochs=40 {settings}"))
    grown = ["train", "--graph", tmp_path / "new.txt", "--init", old, *sets("train.freeze=true")]
    assert rwne_json(*grown, "--out", new)["pairs"] < first["pairs"] / 7
    before, after = keyed_vectors(old), keyed_vectors(new)
    assert before.vectors.tobytes() == after[before.index_to_key].tobytes()
    late = [(a, b) for a, b in edges if a not in before]
    assert np.mean([after.similarity(a, b) for a, b in late]) > 0.3

    rwne(*grown, "--out", cut, *sets("train.epochs=0"))
    assert keyed_vectors(cut).similarity("far", "1") > 0.9
    shutil.rmtree(old)
    rwne("resume", cut, *sets("train.epochs=40"))
    assert exported_bytes(cut) == exported_bytes(new)


def test_init_without_freeze_starts_from_the_old_vectors(tmp_path, demo_run):
    rwne("train", "--graph", DEMO_EDGES, "--init", demo_run, "--out", tmp_path / "r", *sets("train.epochs=0"))
    assert exported_bytes(tmp_path / "r") == exported_bytes(demo_run)
    assert "model.dim" in refusal("train", DEMO, "--init", demo_run, *sets("model.dim=3"), cwd=tmp_path)


def test_the_schema_takes_our_configs_and_refuses_a_bad_one(demo_run):
    schema = json.loads((ROOT / "configs/schema.json").read_text())
    for path in [demo_run / "config.json", *ROOT.glob("configs/**/*.json")]:
        if path.name != "schema.json" and path.parent.name != "experiments":
            jsonschema.validate(json.loads(path.read_text()), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"walk": {"alpha": 2}}, schema)


@pytest.mark.parametrize("graph", ["cora", "pubmed", "dblp", "blogcatalog"])
def test_alpha_and_k_steer_the_papers_configs(tmp_path, graph):
    vectors = set()
    for alpha, k in [(0.5, 2), (0.5, 4), (0.1, 4)]:
        run = tmp_path / f"{alpha}-{k}"
        config = [ROOT / f"configs/paper/{graph}.json", "--graph", DEMO_EDGES, "--out", run]
        result = rwne("train", *config, *QUICK, *sets(f'walk.alpha={alpha} walk.k={k} graph.labels=""'))
        assert "has no effect" not in result.stderr
        vectors.add(exported_bytes(run))
    assert len(vectors) == 3
