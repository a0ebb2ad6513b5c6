import json
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from support import (
    DEMO_EDGES,
    DEMO_LABELS,
    FAST_OF_0_1,
    RWNE,
    exported_bytes,
    keyed_vectors,
    newest_step,
    rwne,
    sets,
    wait_for,
)

# One second moment per row keeps rounding differences small, where one per element can turn them into whole steps.
SMALL = "train.epochs=10 model.dim=12 train.batch_size=400 optimizer.second_moment=row train.threads=1"
TRAIN = ["train", "--graph", DEMO_EDGES, *sets(SMALL)]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@pytest.fixture
def launch():
    port, started = free_port(), []

    def start_ranks(commands, size=None, master="127.0.0.1"):
        group = {"WORLD_SIZE": str(size or len(commands)), "MASTER_ADDR": master, "MASTER_PORT": str(port)}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        for rank, command in enumerate(commands):
            words = command if command[0] == "ip" else [RWNE, *command]
            started.append(subprocess.Popen(map(str, words), env=os.environ | group | {"RANK": str(rank)}, **pipes))
        return started[-len(commands) :]

    yield start_ranks
    for process in started:
        process.kill()
        process.wait()


def finish(ranks, status=0):
    outputs = [process.communicate(timeout=120) for process in ranks]
    assert [process.returncode for process in ranks] == [status] * len(ranks), outputs
    return outputs


def assert_like_one_process(run, *settings):
    alone = run.with_name("alone")
    rwne(*TRAIN, *settings, "--out", alone)
    assert np.allclose(keyed_vectors(run).vectors, keyed_vectors(alone).vectors, atol=2e-3)


@pytest.mark.parametrize(
    ("size", "settings"),
    [
        (2, ""),
        (4, "loss.lambda=0 output.smoothing=2 model.init_smoothing=1 model.dim=40"),
        (3, "model.dim=4 model.init_smoothing=2 model.init_whitening=0.5 output.smoothing=2 output.whitening=0.5"),
        (3, "model.predictor_hidden=[5] negatives.shared_by=200"),  # One rank has no roots.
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


def torchrun(*options):
    # `python -m` is what the torchrun script runs. Redirecting ranks' output avoids a fault of 1.13 on Python 3.11.
    return [sys.executable, "-m", "torch.distributed.run", "--redirects=1", "--tee=1", *options, "--no_python", RWNE]


def test_torchrun(tmp_path):
    launcher = torchrun("--nproc_per_node=2", f"--master_port={free_port()}", f"--log_dir={tmp_path}/logs")
    subprocess.run(map(str, [*launcher, *TRAIN, "--out", tmp_path / "run"]), check=True, timeout=120)
    assert len(list(tmp_path.glob("run/*-of-2.pt"))) == 2
    assert_like_one_process(tmp_path / "run")


@pytest.fixture
def two_hosts():
    hosts = [f"rwne{os.getpid()}{side}" for side in "ab"]
    if subprocess.run(["ip", "netns", "add", hosts[0]], capture_output=True).returncode:
        pytest.skip("network namespaces need root")
    try:
        steps = [f"netns add {hosts[1]}", f"link add wire netns {hosts[0]} type veth peer name wire netns {hosts[1]}"]
        for number, host in enumerate(hosts, 1):
            steps += [f"-n {host} address add 192.0.2.{number}/24 dev wire"]
            steps += [f"-n {host} link set {link} up" for link in ("lo", "wire")]
        for step in steps:
            subprocess.run(["ip", *step.split()], check=True)
        yield [["ip", "netns", "exec", host] for host in hosts]
    finally:
        for host in hosts:
            if Path("/run/netns", host).exists():
                subprocess.run(["ip", "netns", "delete", host], check=True)


def test_a_master_that_knows_itself_by_a_loopback_address(tmp_path, two_hosts, launch):
    def knowing_master_as(address):
        (tmp_path / address).write_text(f"{address} master\n")
        return ["sh", "-c", f'mount --bind {tmp_path / address} /etc/hosts && exec "$@"', "sh", RWNE]

    train = [*TRAIN, "--out", tmp_path / "run"]
    programs = map(knowing_master_as, ["127.0.1.1", "192.0.2.1"])
    finish(
        launch([[*host, *program, *train] for host, program in zip(two_hosts, programs, strict=True)], master="master")
    )
    assert_like_one_process(tmp_path / "run")


@pytest.mark.parametrize("with_torchrun", [False, True])
def test_two_network_namespaces(tmp_path, two_hosts, launch, with_torchrun):
    options = ["--nnodes=2", "--master_addr=192.0.2.1", f"--log_dir={tmp_path}/logs"]
    programs = [torchrun(*options, f"--node_rank={node}") if with_torchrun else [RWNE] for node in (0, 1)]
    train = [*TRAIN, "--out", tmp_path / "run"]
    finish(launch([[*two_hosts[node], *programs[node], *train] for node in (0, 1)], master="192.0.2.1"))
    assert len(list(tmp_path.glob("run/*-of-2.pt"))) == 2
    assert_like_one_process(tmp_path / "run")
