import resource
import shutil
import signal

import pytest

from support import (
    DEMO_EDGES,
    checkpoints,
    exported_bytes,
    newest_step,
    refusal,
    rwne,
    sets,
    start,
    wait_for,
    write_shop,
)

# 4 steps an epoch, and a checkpoint after each.
TRAIN = ["train", "--graph", DEMO_EDGES, *sets("train.epochs=600 train.batch_size=250 model.dim=32 walk.k=2")]
ENDLESS = [*TRAIN, *sets("train.epochs=10000000 train.threads=1")]
EVERY_STEP = sets("checkpoint.every_seconds=0")


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    run = tmp_path_factory.mktemp("undisturbed") / "run"
    rwne(*TRAIN, "--out", run)
    return exported_bytes(run)


@pytest.fixture
def halfway(tmp_path):
    run = tmp_path / "run"
    rwne(*TRAIN, "--out", run, *sets("train.epochs=40"))
    rwne("resume", run, *sets("train.epochs=50"))
    return run


def half_written(run):
    return list(run.glob(".step-*.partial-*"))


def freeze_inside_a_checkpoint(process, run):
    while True:
        wait_for(lambda: list(run.glob(f".step-*.partial-{process.pid}")), process)
        process.send_signal(signal.SIGSTOP)
        if list(run.glob(f".step-*.partial-{process.pid}")):
            return
        process.send_signal(signal.SIGCONT)


def test_kills_at_24_points_each_resume_to_the_same_bytes(tmp_path, undisturbed):
    run = tmp_path / "run"
    inside = 0
    for point in range(24):
        process = start("resume", run) if point else start(*TRAIN, *EVERY_STEP, "--out", run)
        goal = newest_step(run) + 3 if point else -1
        wait_for(lambda goal=goal: run.exists() and newest_step(run) >= goal, process)
        if point % 2:
            freeze_inside_a_checkpoint(process, run)
        process.kill()
        process.communicate()
        inside += bool(half_written(run))

        copy = tmp_path / f"copy{point}"
        shutil.copytree(run, copy)
        rwne("resume", copy, *sets("checkpoint.every_seconds=60"))
        assert exported_bytes(copy) == undisturbed, point
        assert len((copy / "metrics.jsonl").read_text().splitlines()) == 600
        assert not half_written(copy) and len(checkpoints(copy)) <= 2
    assert inside >= 6


@pytest.mark.parametrize(
    ("preset", "has_two_sides"), [("fast", False), ("fast", True), ("best", False), ("best", True)]
)
def test_kills_in_each_phase_of_a_preset_end_in_the_same_vectors_and_answers(tmp_path, preset, has_two_sides):
    graph, node = (tmp_path / "shop.csv", "c1") if has_two_sides else (DEMO_EDGES, "17")
    write_shop(tmp_path / "shop.csv", 1000)
    settings = sets("model.dim=32 train.batch_size=128 train.order=community ranking.fit_at_end=true")
    settings += sets("train.epochs=40") if preset == "best" else []
    whole, run = tmp_path / "whole", tmp_path / "run"
    train = ["train", graph, "--preset", preset, *settings, "--resume", "--out"]
    rwne(*train, whole)
    steps = newest_step(whole)

    def kill_once(condition):
        process = start(*train, run, *EVERY_STEP)
        try:
            wait_for(condition, process)
        finally:
            process.kill()
            process.communicate()

    kill_once(run.exists)
    kill_once(lambda: newest_step(run) >= steps // 4)
    assert newest_step(run) < steps
    kill_once(lambda: newest_step(run) >= steps - 1)  # About when the vectors are finished.
    (run / "vectors.map").unlink(missing_ok=True)  # As after a kill while it was written.
    (run / "ranking.json").unlink(missing_ok=True)
    kill_once((run / "vectors.map").exists)  # While the ranking is fitted.
    rwne(*train, run)
    assert exported_bytes(run) == exported_bytes(whole) and not list(run.glob(".*partial*"))
    answer = rwne("recommend", run, node)
    assert (answer.stdout, answer.stderr) == (rwne("recommend", whole, node).stdout, "")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1, signal.SIGUSR2, signal.SIGHUP])
def test_a_signal_saves_and_a_second_process_is_refused(tmp_path, number):
    run = tmp_path / "run"
    process = start(*ENDLESS, "--out", run, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL))
    try:
        wait_for(run.exists, process)
        assert "in use" in refusal("resume", run)
    finally:
        process.send_signal(number)
    output, _ = process.communicate()
    assert process.returncode == 128 + number and f"resume {run}" in output

    epochs = sets(f"train.epochs={newest_step(run) // 4 + 2}")
    rwne("resume", run, *epochs)
    rwne(*TRAIN, "--out", tmp_path / "whole", *epochs)
    assert exported_bytes(run) == exported_bytes(tmp_path / "whole")


def test_a_signal_that_was_ignored_at_the_start_stays_ignored(tmp_path):
    run = tmp_path / "run"
    process = start(
        *ENDLESS, *EVERY_STEP, "--out", run, preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)
    )
    try:
        wait_for(run.exists, process)
        process.send_signal(signal.SIGHUP)
        later = newest_step(run) + 20
        wait_for(lambda: newest_step(run) > later, process)
    finally:
        process.terminate()
    assert process.wait() == 128 + signal.SIGTERM


@pytest.mark.parametrize("damage", ["flip", "cut"])
def test_a_damaged_checkpoint_is_named_and_the_one_before_used(halfway, undisturbed, damage):
    newest = checkpoints(halfway)[-1]
    data = bytearray(newest.read_bytes())
    data[len(data) // 2] ^= 4
    newest.write_bytes(data if damage == "flip" else data[:-1000])
    messages = rwne("resume", halfway, *sets("train.epochs=600")).stderr
    assert f"{newest} is damaged" in messages and "after 40 of" in messages
    assert exported_bytes(halfway) == undisturbed

    for path in checkpoints(halfway):
        path.write_bytes(b"")
    assert "no earlier checkpoint" in refusal("resume", halfway)


def test_a_failed_write_spoils_nothing(tmp_path, halfway, undisturbed):
    def full_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    before = {path: path.read_bytes() for path in checkpoints(halfway)}
    assert "cannot write" in refusal("resume", halfway, *sets("train.epochs=600"), status=1, preexec_fn=full_disk)
    assert {path: path.read_bytes() for path in checkpoints(halfway)} == before and not half_written(halfway)

    output = tmp_path / "out/vectors"
    output.parent.mkdir()
    output.write_text("earlier")
    for kind in ("torchscript", "word2vec", "npy"):
        export = ["export", halfway, "--format", kind, "--output", output]
        assert f"{output}: cannot write" in refusal(*export, status=1, preexec_fn=full_disk)
        assert [path.read_text() for path in output.parent.iterdir()] == ["earlier"]
    rwne("resume", halfway)
    assert exported_bytes(halfway) == undisturbed


def test_an_unwritable_folder_is_refused_before_training(tmp_path):
    (tmp_path / "file").write_text("")
    messages = refusal(*TRAIN, "--out", tmp_path / "file/run", status=1)
    assert "cannot write" in messages and "epoch" not in messages


@pytest.mark.parametrize("damage", ["cut", "emptied", "flipped"])
def test_a_finished_run_answers_though_its_only_checkpoint_is_damaged(shop_run, tmp_path, damage):
    run = shutil.copytree(shop_run, tmp_path / "run")
    (checkpoint,) = checkpoints(run)
    whole = checkpoint.read_bytes()
    flipped = whole[:5000] + bytes([whole[5000] ^ 1]) + whole[5001:]
    checkpoint.write_bytes({"cut": whole[:-9], "emptied": b"", "flipped": flipped}[damage])
    assert rwne("recommend", run, "--all").stdout == rwne("recommend", shop_run, "--all").stdout
    assert "damaged" in rwne("export", run, "--output", tmp_path / "v.pt").stderr
    assert exported_bytes(run) == exported_bytes(shop_run)
