import contextlib
import signal
import subprocess
import sys

import numpy as np
import pytest
import rwne

import support


def start_python(code, **options):
    # A job in the background inherits an ignored SIGINT.
    code = f"import signal, rwne; signal.signal(signal.SIGINT, signal.default_int_handler); {code}"
    return subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.PIPE, text=True, **options)


def test_it_leaves_a_run_that_resumes(tmp_path):
    process = start_python(f"rwne.train([(1, 2), (2, 3)], None, out='{tmp_path}', settings={{'train.epochs': 10**8}})")
    support.wait_for((tmp_path / "metrics.jsonl").exists, process)
    process.send_signal(signal.SIGINT)
    assert "KeyboardInterrupt" in process.communicate(timeout=60)[1]
    assert rwne.resume(tmp_path, {"train.epochs": support.newest_step(tmp_path) + 1}).names == [1, 2, 3]


def test_it_stops_the_reading_of_an_endless_table():
    process = start_python("rwne.train('/dev/stdin')", stdin=subprocess.PIPE)
    rows = "ana,ben\nben,cem\n" * 100_000
    process.stdin.write(rows)  # This is more than a pipe holds, so the reading has begun.
    process.send_signal(signal.SIGINT)
    with pytest.raises(BrokenPipeError):
        for _ in range(1000):
            process.stdin.write(rows)
    with contextlib.suppress(BrokenPipeError):
        process.stdin.close()
    assert process.stderr.read().endswith("KeyboardInterrupt\n")
    process.wait()


def test_it_stops_an_export_and_leaves_the_earlier_file(tmp_path):
    np.save(tmp_path / "v.npy", np.random.default_rng(1).random((200_000, 128), np.float32))
    (tmp_path / "v.csv").write_text("earlier")
    process = start_python("rwne.load('v.npy').export('v.csv')", cwd=tmp_path)
    support.wait_for(lambda: any(tmp_path.glob(".v.csv*")), process)
    process.send_signal(signal.SIGINT)
    assert "KeyboardInterrupt" in process.communicate(timeout=60)[1]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["v.csv", "v.npy"]
    assert (tmp_path / "v.csv").stat().st_size == len("earlier")


def test_it_stops_saving_and_leaves_room_for_another_try(tmp_path):
    model = "rwne.train([(n, n + 1) for n in range(50_000)], None, settings={'train.epochs': 1, 'model.dim': 512})"
    process = start_python(f"{model}.save('run')", cwd=tmp_path)
    support.wait_for((tmp_path / "run/run.json").exists, process)
    process.send_signal(signal.SIGINT)
    assert "KeyboardInterrupt" in process.communicate(timeout=60)[1]
    # A quick disk may have had it all before the signal was noticed.
    if (tmp_path / "run/run.json").exists():
        assert (tmp_path / "run/vectors.map").exists()
    else:
        rwne.train([(1, 2)]).save(tmp_path / "run")
