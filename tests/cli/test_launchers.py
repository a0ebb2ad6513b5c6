"""Groups under the launchers and file systems of clusters."""

import os
import pty
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from ranks import TRAIN, assert_like_one_process, finish
from support import ROOT, RWNE, free_port, newest_step, sets, wait_for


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


def test_ranks_meet_again_in_a_store_that_outlives_them_whatever_their_counts_of_restarts(tmp_path, two_hosts, launch):
    keeper = (
        "import sys, torch.distributed as d; s = d.TCPStore('192.0.2.1', 29500, 1, True); print(); sys.stdin.read()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([*two_hosts[0], sys.executable, "-uc", keeper], **pipes) as store:
        assert store.stdout.readline()
        for attempt, counts in enumerate(["00", "01", "01"]):
            train = [*TRAIN, *sets("distributed.timeout_seconds=30"), "--out", tmp_path / f"run{attempt}"]
            agent = {"TORCHELASTIC_USE_AGENT_STORE": "True", "MASTER_PORT": "29500"}
            variables = [agent | {"TORCHELASTIC_RESTART_COUNT": count} for count in counts]
            finish(launch([[*host, RWNE, *train] for host in two_hosts], master="192.0.2.1", variables=variables))
    assert_like_one_process(tmp_path / "run2")


def test_gloo_takes_a_list_of_interfaces(tmp_path, launch):
    train = [[*TRAIN, "--out", tmp_path / "run"]] * 2
    outputs = finish(launch(train, variables=[{"GLOO_SOCKET_IFNAME": "lo,nowhere"}] * 2), status=2)
    assert all("nowhere" in messages and "lo,nowhere" not in messages for _, messages in outputs)
    finish(launch(train, variables=[{"GLOO_SOCKET_IFNAME": "lo,lo"}] * 2))
    assert_like_one_process(tmp_path / "run")


def step_of_two_tasks(task):
    """What Slurm sets in the shell of `srun --pty`, and passes on to the tasks of an srun that is typed there."""
    step = {"JOB_ID": 7, "STEP_ID": 1, "STEP_NUM_TASKS": 2, "STEP_NUM_NODES": 1, "PTY_PORT": 40000, "PROCID": task}
    return os.environ | {f"SLURM_{name}": str(value) for name, value in step.items()}


def test_a_slurm_shell_trains_alone_and_an_srun_in_it_forms_a_group(tmp_path):
    def task(number, run, stdin):
        script = 'export SLURM_TASK_PID=$$; (exec "$@" </dev/null); exit $?'
        command = map(str, ["sh", "-c", script, "sh", RWNE, *TRAIN, "--out", tmp_path / run])
        return subprocess.Popen(command, env=step_of_two_tasks(number) | {"MASTER_PORT": port}, stdin=stdin)

    port, (terminal, side) = str(free_port()), pty.openpty()
    finish([task(0, "typed", side), *(task(number, "nested", subprocess.DEVNULL) for number in (0, 1))])
    os.close(terminal)
    os.close(side)
    assert not list(tmp_path.glob("typed/*shard*")) and len(list(tmp_path.glob("nested/*-of-2.pt"))) == 2


@pytest.mark.parametrize(("status", "calls"), [(138, "requeue 7\n"), (0, ""), (1, ""), (143, "")])
def test_the_slurm_script_requeues_only_on_its_own_signal(tmp_path, status, calls):
    for name, body in (("srun", f"exit {status}"), ("scontrol", 'echo "$@"')):
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    variables = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}", "SLURM_JOB_ID": "7"}
    command = ["bash", ROOT / "examples/cluster/train.sbatch", "edges", "run"]
    result = subprocess.run(command, env=variables, capture_output=True, text=True)
    assert (result.returncode, result.stdout) == (status, calls)


needs_namespaces = pytest.mark.skipif(
    subprocess.run(["unshare", "--pid", "--fork", "--mount", "true"], capture_output=True).returncode != 0,
    reason="namespaces need root",
)


@needs_namespaces
def test_a_rank_waits_for_a_folder_that_it_sees_late_and_elsewhere(tmp_path, launch):
    def ranks_with_own_mounts(*settings):
        """Rank 1 sees nothing in `near`, and finds its content in `late` once that link is made."""
        script = f'mount --bind {near} {far} && mount -t tmpfs none {near} && exec "$@"'
        elsewhere = ["unshare", "--mount", "sh", "-c", script, "sh", RWNE]
        train = [*TRAIN, *settings, "--resume", "--out"]
        return launch([[*train, near / "run"], [*elsewhere, *train, late / "run"]])

    near, far, late = (tmp_path / name for name in ("near", "far", "late"))
    near.mkdir()
    far.mkdir()
    outputs = finish(ranks_with_own_mounts(*sets("distributed.timeout_seconds=6")), status=2)
    assert "cannot see the run" in outputs[0][1] and not os.listdir(near)
    for seen_by_rank_0 in (".run.partial-*/.training*", "run/run.json"):  # A new run, then one to resume.
        ranks = ranks_with_own_mounts()
        assert "waiting" in ranks[1].stderr.readline()
        wait_for(lambda pattern=seen_by_rank_0: list(near.glob(pattern)), *ranks)
        time.sleep(2)
        late.symlink_to(far)
        finish(ranks)
        late.unlink()
    assert_like_one_process(near / "run")


AS_PROCESS_1 = ["unshare", "--pid", "--fork", "--kill-child"]


@needs_namespaces
def test_the_draft_of_an_earlier_process_1_does_not_block_a_start(tmp_path):
    for draft in (".run.partial-1", ".run.partial-77"):
        (tmp_path / draft).mkdir()
        for name in (".lock", "graph.map", "run.json"):
            (tmp_path / draft / name).write_text("half")
    subprocess.run(map(str, [*AS_PROCESS_1, RWNE, *TRAIN, "--out", tmp_path / "run"]), check=True, timeout=120)
    assert os.listdir(tmp_path) == ["run"] and newest_step(tmp_path / "run") > 0


@needs_namespaces
@pytest.mark.parametrize("doing", ["reading", "waiting"])
def test_process_1_stops_before_it_trains(tmp_path, launch, doing):
    os.mkfifo(tmp_path / "edges.tsv")
    command = [*AS_PROCESS_1, RWNE, "train", "--graph", tmp_path / "edges.tsv", "--out", tmp_path / "run"]
    (process,) = launch([command], size=1 if doing == "reading" else 2)
    pipe = os.open(tmp_path / "edges.tsv", os.O_WRONLY) if doing == "reading" else None
    assert doing == "reading" or "waiting" in process.stderr.readline()
    os.kill(int(Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text()), signal.SIGTERM)
    finish([process], status=128 + signal.SIGTERM)
    if pipe is not None:
        os.close(pipe)
    assert os.listdir(tmp_path) == ["edges.tsv"]


def test_a_rank_stops_while_rank_0_reads(tmp_path, launch):
    os.mkfifo(tmp_path / "edges.tsv")
    ranks = launch([["train", "--graph", tmp_path / "edges.tsv", "--out", tmp_path / "run"]] * 2)
    with open(tmp_path / "edges.tsv", "w"):
        for rank in reversed(ranks):
            rank.send_signal(signal.SIGUSR1)
            finish([rank], status=128 + signal.SIGUSR1)
    assert os.listdir(tmp_path) == ["edges.tsv"]
