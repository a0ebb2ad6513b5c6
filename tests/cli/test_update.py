"""Adding rows to a run."""

import json
import shutil

import numpy as np
import pytest

from support import SHOP, SHOP_COLUMNS, exported_bytes, keyed_vectors, refusal, rwne, rwne_json, sets, start, wait_for

LATER = SHOP / "next-fortnight.csv"


def contents(run):
    return {path.name: path.read_bytes() for path in run.iterdir()}


def test_an_update_has_all_rows_keeps_the_space_and_needs_only_the_run(tmp_path):
    orders, old, new = shutil.copy(SHOP / "orders.csv", tmp_path), tmp_path / "old", tmp_path / "new"
    rwne("train", orders, *SHOP_COLUMNS, "--preset=best", "--out", old)
    (tmp_path / "orders.csv").unlink()
    before, stored = keyed_vectors(old), contents(old)
    result = rwne_json("update", old, LATER, "--out", new)
    assert contents(old) == stored

    (tmp_path / "all.csv").write_text((SHOP / "orders.csv").read_text() + LATER.read_text().split("\n", 1)[1])
    whole = rwne_json("inspect", tmp_path / "all.csv", *SHOP_COLUMNS)
    assert (result["nodes"], result["edges"]) == (whole["nodes"], whole["edges"]) and result["nodes"] > len(before)
    assert json.loads((new / "run.json").read_text())["graph"]["last_time"] == whole["last_time"]
    after = keyed_vectors(new)
    assert after.index_to_key[: len(before)] == before.index_to_key
    assert np.median((before.get_normed_vectors() * after.get_normed_vectors()[: len(before)]).sum(axis=1)) > 0.9

    shutil.rmtree(old)
    asked = rwne("recommend", new, after.index_to_key[-1], "--top", 5)
    assert len(asked.stdout.splitlines()) == 5 and asked.stderr == ""
    assert "P121" not in rwne("recommend", new, 1017, "--top", 90).stdout  # Bought in the new rows.


def test_an_update_gives_the_same_bytes_after_a_kill_and_at_any_thread_count(shop_run, tmp_path):
    stored, killed, whole = contents(shop_run), tmp_path / "killed", tmp_path / "whole"
    command = ["update", shop_run, LATER, *sets("train.epochs=600 checkpoint.every_seconds=0.05")]
    process = start(*command, "--out", killed, *sets("train.threads=1"))
    wait_for(lambda: list(killed.glob("step-*.pt")), process)
    process.kill()
    process.communicate()
    assert contents(shop_run) == stored
    rwne("resume", killed)
    rwne(*command, "--out", whole)
    assert exported_bytes(killed) == exported_bytes(whole)


def test_a_short_file_is_read_as_the_table_was(tmp_path):
    """Alone, its columns would be guessed otherwise, and its date could be in December or in March."""
    (tmp_path / "past.csv").write_text("customer,product,day\n1,a,2/13/2024\n2,a,2/14/2024\n2,b,2/15/2024\n")
    rwne("train", tmp_path / "past.csv", "--time", "day", "--preset=fast", "--out", tmp_path / "old")
    rwne("update", tmp_path / "old", "-", "--out", tmp_path / "new", input="day,product,customer\n3/12/2024,b,3\n")
    graph = json.loads((tmp_path / "new/run.json").read_text())["graph"]
    assert graph["last_time"].startswith("2024-03-12") and graph["edges"] == 4
    assert rwne("recommend", tmp_path / "new", 3).stdout.split()[::2] == ["a"]
    quiet_day = rwne("update", tmp_path / "new", "-", "--out", tmp_path / "same", input="customer,product,day\n")
    assert "no edges" in quiet_day.stderr


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("order,customer,product,quantity\n1,1017,P101,1\n", "date"),
        ("order,date,customer,product,quantity\n1,soon,1017,P101,1\n", "'soon'"),
    ],
)
def test_bad_rows_are_refused_and_leave_no_run(shop_run, tmp_path, rows, cause):
    assert cause in refusal("update", shop_run, "-", "--out", tmp_path / "new", input=rows)
    assert not (tmp_path / "new").exists()


def test_an_update_never_writes_over_its_run(shop_run):
    stored = contents(shop_run)
    assert str(shop_run) in refusal("update", shop_run, LATER, "--out", shop_run)
    assert contents(shop_run) == stored
