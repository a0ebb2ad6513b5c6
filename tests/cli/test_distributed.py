import json
import os
import shutil
import signal
import subprocess
import time

import numpy as np
import pytest

from ranks import SMALL, TRAIN, assert_like_one_process, finish
from support import (
    DEMO_EDGES,
    DEMO_LABELS,
    FAST_OF_0_1,
    exported_bytes,
    keyed_vectors,
    newest_step,
    rwne,
    rwne_json,
    sets,
    wait_for,
)


@pytest.mark.parametrize(
    ("size", "settings"),
    [
        (2, ""),
        (4, "loss.lambda=0 output.smoothing=2 model.init_smoothing=1 model.dim=40"),
        (3, "model.dim=4 model.init_smoothing=2 model.init_whitening=0.5 output.smoothing=2 output.whitening=0.5"),
        (3, "model.predictor_hidden=[5] negatives.shared_by=200"),  # One rank has no roots.
        (2, "train.engine=reference loss.lambda=0 output.smoothing=1"),
    ],
)
def test_ranks_train_what_one_process_does(tmp_path, launch, size, settings):
    for name in ("a", "b"):
        outputs = finish(launch([[*TRAIN, *sets(settings), "--out", tmp_path / name, "--json"]] * size))
    assert json.loads(outputs[0][0])["ranks"] == size
    assert all(out == "" and f"because WORLD_SIZE={size}" in err and err.count("\n") == 1 for out, err in outputs[1:])
    assert len(list(tmp_path.glob(f"a/*-of-{size}.pt"))) == size
    assert exported_bytes(tmp_path / "a") == exported_bytes(tmp_path / "b")
    assert_like_one_process(tmp_path / "a", *sets(settings))


def test_ranks_that_own_communities_learn_as_well_and_resume_on_other_ranks(tmp_path, launch):
    train = ["train", DEMO_EDGES, "--labels", DEMO_LABELS, "--preset", "fast", "--json", "--out"]
    for name in ("a", "b"):
        result = json.loads(finish(launch([[*train, tmp_path / name]] * 2))[0][0])
    assert exported_bytes(tmp_path / "a") == exported_bytes(tmp_path / "b")
    assert result["micro_f1"] > json.loads(rwne(*train, tmp_path / "alone").stdout)["micro_f1"] - 0.01
    unordered = json.loads(finish(launch([[*train, tmp_path / "unordered", *sets("train.order=file")]] * 2))[0][0])
    assert result["bytes_exchanged"] < 0.9 * unordered["bytes_exchanged"]
    unwhitened = json.loads(finish(launch([[*train, tmp_path / "unwhitened", *sets(FAST_OF_0_1)]] * 2))[0][0])
    assert unwhitened["bytes_exchanged"] < 60 * unwhitened["pairs"]
    before = keyed_vectors(tmp_path / "a")
    for size, epochs in ((3, result["epochs"] + 1), (1, result["epochs"] + 2)):
        finish(launch([["resume", tmp_path / "a", *sets(f"train.epochs={epochs}")]] * size))
    assert np.abs(keyed_vectors(tmp_path / "a").vectors - before.vectors).mean() < 0.05


def test_a_group_resumes_in_the_order_that_its_run_keeps(tmp_path, launch):
    kept, lost = tmp_path / "kept", tmp_path / "lost"
    finish(launch([["train", DEMO_EDGES, "--preset", "fast", "--out", kept]] * 2))
    shutil.copytree(kept, lost)
    (lost / "places.map").write_text("damaged")
    written = (kept / "places.map").stat().st_mtime_ns
    for run in (kept, lost):
        finish(launch([["resume", run, *sets("train.epochs=9")]] * 2))
    assert (kept / "places.map").stat().st_mtime_ns == written
    assert (lost / "places.map").read_bytes() == (kept / "places.map").read_bytes()
    assert exported_bytes(kept) == exported_bytes(lost)


@pytest.mark.parametrize("settings", ["", "output.smoothing=2 output.whitening=0.5"])
def test_ranks_add_nodes_to_a_frozen_run(tmp_path, launch, settings):
    (tmp_path / "old.tsv").write_text("".join(DEMO_EDGES.read_text().splitlines(True)[:1500]))
    rwne("train", "--graph", tmp_path / "old.tsv", *sets(f"{SMALL} {settings}"), "--out", tmp_path / "old")
    frozen = ["--init", tmp_path / "old", *sets(f"train.freeze=true {settings}")]
    finish(launch([[*TRAIN, *frozen, "--out", tmp_path / "new"]] * 2))
    assert_like_one_process(tmp_path / "new", *frozen)


def test_ranks_place_the_nodes_without_edges_as_one_process_does(tmp_path, launch):
    rows = (f"{node},{'abc'[node % 3]},{node % 7}\n" for node in range(1100))
    (tmp_path / "f.csv").write_text("node,sort,size\n" + "".join(rows))
    features = ["--features", tmp_path / "f.csv"]
    finish(launch([[*TRAIN, *features, "--out", tmp_path / "run"]] * 3))
    assert len(keyed_vectors(tmp_path / "run")) == 1100
    assert_like_one_process(tmp_path / "run", *features)


def listening_addresses(process):
    lines = subprocess.check_output(["ss", "-Hltnp"], text=True).splitlines()
    return {line.split()[3].rsplit(":", 1)[0] for line in lines if f"pid={process.pid}," in line}


@pytest.mark.parametrize(("moment", "resumed_size"), [("training", 2), ("checkpoint", 1)])
def test_a_killed_rank_ends_the_others_and_the_run_resumes_on_other_ranks(tmp_path, launch, moment, resumed_size):
    run = tmp_path / "run"
    every = 0 if moment == "checkpoint" else 0.05
    ranks = launch([[*TRAIN, *sets(f"train.epochs=1000000 checkpoint.every_seconds={every}"), "--out", run]] * 3)
    wait_for(lambda: len({path.name[:15] for path in run.glob("step-*")}) >= 2, *ranks)
    while moment == "checkpoint":
        wait_for(lambda: list(run.glob(".step-*shard-2*")), *ranks)
        ranks[2].send_signal(signal.SIGSTOP)
        if list(run.glob(".step-*shard-2*")):
            break
        ranks[2].send_signal(signal.SIGCONT)
    assert set().union(*map(listening_addresses, ranks)) <= {"127.0.0.1"}
    ranks[2].kill()
    assert all("lost contact" in messages for _, messages in finish(ranks[:2], status=1))

    epochs = sets(f"train.epochs={newest_step(run) // 3 + 2}")
    outputs = finish(launch([["resume", run, *epochs]] * resumed_size))
    assert "resuming" in outputs[0][1]
    assert_like_one_process(run, *epochs)


def test_a_signal_to_one_rank_stops_all_and_a_silent_one_times_out(tmp_path, launch):
    run = tmp_path / "run"
    ranks = launch([[*TRAIN, *sets("train.epochs=1000000"), "--out", run]] * 2)
    wait_for(run.exists, *ranks)
    ranks[1].terminate()
    finish(ranks, status=128 + signal.SIGTERM)

    stopped_at = newest_step(run)
    ranks = launch([["resume", run, *sets("distributed.timeout_seconds=6 checkpoint.every_seconds=0")]] * 2)
    wait_for(lambda: newest_step(run) > stopped_at > 0, *ranks)
    ranks[1].send_signal(signal.SIGSTOP)
    assert "lost contact" in finish(ranks[:1], status=1)[0][1]


def test_ranks_must_agree_and_all_come(tmp_path, launch):
    train = [*TRAIN, "--out", tmp_path / "run"]
    for change, words in [("walk.k=3", "differ in walk.k"), ("graph.directed=true", "differ in graph")]:
        assert all(words in messages for _, messages in finish(launch([train, train + sets(change)]), status=2))
    alone = launch([train + sets("distributed.timeout_seconds=1")], size=2)
    assert "could not join" in finish(alone, status=1)[0][1]
    assert not (tmp_path / "run").exists()


def test_ranks_refuse_two_files_for_one_graph(tmp_path, launch):
    (tmp_path / "other.tsv").write_text("a b\n")
    commands = [["train", graph, "--out", tmp_path / "run"] for graph in (DEMO_EDGES, tmp_path / "other.tsv")]
    assert all("differ in graph.path" in messages for _, messages in finish(launch(commands), status=2))


def test_only_rank_0_reads_and_the_others_wait_for_it_past_their_time_out(tmp_path, launch):
    os.mkfifo(tmp_path / "edges.tsv")
    settings = [*sets(f"{SMALL} distributed.timeout_seconds=5"), "--out", tmp_path / "run"]
    ranks = launch([["train", "--graph", tmp_path / name, *settings] for name in ("edges.tsv", "absent.tsv")])
    with open(tmp_path / "edges.tsv", "w") as pipe:
        time.sleep(6)
        pipe.write(DEMO_EDGES.read_text())
    finish(ranks)
    assert_like_one_process(tmp_path / "run")
    assert not list(tmp_path.glob("**/.*partial*"))


def test_a_start_that_fails_on_the_ranks_leaves_nothing(tmp_path, launch, demo_run):
    outputs = finish(launch([[*TRAIN, "--init", demo_run, "--out", tmp_path / "run"]] * 2), status=2)
    assert all("use the same to start from it" in messages for _, messages in outputs)
    assert not os.listdir(tmp_path)


def test_the_rank_with_least_memory_decides(tmp_path, launch):
    train = [*TRAIN, "--out", tmp_path / "run"]
    outputs = finish(launch([train, train + sets("train.memory_limit_gb=0.1")]), status=2)
    assert all("training needs about" in messages for _, messages in outputs)


@pytest.mark.parametrize("walk", ["negatives.degree_power=0.7", "walk.type=node2vec walk.q=2"])
def test_ranks_draw_from_shared_tables_as_one_process_does(tmp_path, launch, walk):
    edges = [line for line in DEMO_EDGES.read_text().splitlines() if not line.startswith("#")]
    (tmp_path / "weighted.tsv").write_text("".join(f"{edge}\t{1 + i % 5}\n" for i, edge in enumerate(edges)))
    train = ["train", tmp_path / "weighted.tsv", *sets(f"{SMALL} {walk} output.smoothing=2 output.role_dim=2"), "--out"]
    finish(launch([[*train, tmp_path / "run"]] * 2))
    rwne(*train, tmp_path / "alone")
    assert np.allclose(keyed_vectors(tmp_path / "run").vectors, keyed_vectors(tmp_path / "alone").vectors, atol=2e-3)


# 16 steps an epoch, and in 12 of them the ranks do not meet.
WITH_LOCAL_STEPS = [
    *("train", DEMO_EDGES, "--preset", "fast"),
    *sets("train.batch_size=64 model.dim=16 distributed.exchange_every=4"),
]


def test_local_steps_save_traffic_and_keep_the_scores(tmp_path, launch):
    train = [*WITH_LOCAL_STEPS, "--labels", DEMO_LABELS]
    rare, always = (
        json.loads(finish(launch([[*train, *sets(every), "--out", tmp_path / name, "--json"]] * 2))[0][0])
        for name, every in (("rare", ""), ("always", "distributed.exchange_every=1"))
    )
    alone = rwne_json(*train, "--out", tmp_path / "alone")
    assert rare["bytes_exchanged"] < 0.5 * always["bytes_exchanged"]
    assert rare["micro_f1"] > alone["micro_f1"] - 0.02 and rare["nmi"] > alone["nmi"] - 0.03


def test_a_stopped_or_killed_group_resumes_to_the_undisturbed_bytes(tmp_path, launch):
    run, train = tmp_path / "run", [*WITH_LOCAL_STEPS, *sets("train.epochs=300"), "--resume", "--out"]
    finish(launch([[*train, tmp_path / "whole", *sets("train.threads=2")]] * 2))
    for number, victim in ((signal.SIGUSR1, 1), (signal.SIGKILL, 0), (signal.SIGKILL, 1)):
        before = newest_step(run)
        # Gloo now and then misses that a peer has died, and only the timeout ends the wait.
        ranks = launch([[*train, run, *sets("checkpoint.every_seconds=0 distributed.timeout_seconds=60")]] * 2)
        wait_for(lambda before=before: newest_step(run) > before + 20, *ranks)
        ranks[victim].send_signal(number)
        finish([ranks[victim]], status=-number if number == signal.SIGKILL else 128 + number)
        finish([ranks[1 - victim]], status=1 if number == signal.SIGKILL else 128 + signal.SIGTERM)
    assert newest_step(run) < 300 * 16
    finish(launch([[*train, run]] * 2))
    assert exported_bytes(run) == exported_bytes(tmp_path / "whole")
    assert not list(run.glob(".*partial*"))


@pytest.mark.parametrize("size", [1, 2])
def test_the_phases_of_a_rank_add_up_to_its_training_time(tmp_path, launch, size):
    run = tmp_path / "run"
    result = json.loads(finish(launch([[*WITH_LOCAL_STEPS, "--out", run, "--json"]] * size))[0][0])
    lines = [json.loads(line)["times"] for line in (run / "metrics.jsonl").read_text().splitlines()]
    assert [len(ranks) for ranks in lines] == [size] * result["epochs"]
    assert [ranks[0]["finishing"] > 0 for ranks in lines] == [False] * (len(lines) - 1) + [True]
    for rank, times in enumerate(result["times"]):
        assert times == pytest.approx({phase: sum(ranks[rank][phase] for ranks in lines) for phase in times}, abs=1e-4)
        assert {phase for phase in times if times[phase] == 0} == ({"packing", "waiting"} if size == 1 else set())
    own = result["times"][0]
    assert sum(own.values()) - own["loader"] == pytest.approx(result["train_seconds"], rel=0.3, abs=0.2)
    rwne("report", run, "--output", tmp_path / "report.html")
    assert f">{own['finishing']:.3f}<" in (tmp_path / "report.html").read_text()
