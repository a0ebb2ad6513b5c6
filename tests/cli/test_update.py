"""Adding rows to a run."""

import json
import os
import resource
import shutil
import stat

import numpy as np
import pytest

from support import (
    DEMO_EDGES,
    SHOP,
    SHOP_COLUMNS,
    checkpoints,
    exported_bytes,
    keyed_vectors,
    newest_step,
    refusal,
    rwne,
    rwne_json,
    sets,
    start,
    wait_for,
)

DAY, LATER = SHOP / "next-day.csv", SHOP / "next-fortnight.csv"
HEADER = "order,date,customer,product,quantity\n"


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


def lists(run, *flags):
    return rwne("recommend", run, "--all", "--for=customer", *flags).stdout


def config_of(run):
    return json.loads((run / "config.json").read_text())


def updated(run, name, *arguments, **options):
    """The new run beside the old one, and how much it trained."""
    return run.with_name(name), rwne_json("update", run, *arguments, "--out", run.with_name(name), **options)["update"]


@pytest.fixture
def run(shop_run, tmp_path):
    return shutil.copytree(shop_run, tmp_path / "run")


@pytest.mark.parametrize("rows", [DAY, LATER], ids=["brief", "full"])
def test_a_killed_update_resumes_to_the_same_lists_without_its_earlier_run(shop_run, tmp_path, rows):
    stored, killed, whole = contents(shop_run), tmp_path / "killed", tmp_path / "whole"
    settings = sets("train.epochs=300 checkpoint.every_seconds=0.02 ranking.fit_at_end=auto")
    rwne("update", shop_run, rows, *settings, "--out", whole)
    moments = [
        lambda: (killed / "run.json").exists(),
        lambda: newest_step(killed) > 0,
        lambda: newest_step(killed) == newest_step(whole),
        lambda: (killed / "vectors.map").exists(),
    ]
    for moment in [lambda: list(tmp_path.glob(".killed.partial*/graph.map")) or killed.exists(), *moments]:
        shutil.rmtree(killed, ignore_errors=True)
        earlier = shutil.copytree(shop_run, tmp_path / "earlier")
        command = ["update", earlier, rows, *settings, "--out", killed, *sets("train.threads=1")]
        process = start(*command)
        wait_for(moment)
        process.kill()
        process.communicate()
        if not killed.exists():
            rwne(*command)
        assert contents(earlier) == stored
        shutil.rmtree(earlier)
        rwne("resume", killed)
        assert exported_bytes(killed) == exported_bytes(whole) and lists(killed) == lists(whole)


def test_a_full_disk_leaves_no_run_or_one_that_resumes(run):
    def full_at(size):
        return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)), "status": 1}

    whole, _ = updated(run, "whole", DAY)
    first, last = (path.stat().st_size for path in checkpoints(whole))
    assert "cannot write" in refusal("update", run, DAY, "--out", run.with_name("new"), **full_at(first - 1))
    assert {path.name for path in run.parent.iterdir()} == {"run", "whole"}
    assert "cannot write" in refusal("update", run, DAY, "--out", run.with_name("new"), **full_at((first + last) // 2))
    shutil.rmtree(run)
    rwne("resume", run.with_name("new"))
    assert lists(run.with_name("new")) == lists(whole) and lists(run.with_name("new"), "--next") == lists(
        whole, "--next"
    )


def test_a_brief_update_learns_what_follows_a_new_product(run):
    rows = "".join(
        f"{n},2024-12-01 1{hour}:00,{1001 + n},{product},1\n"
        for n in range(25)
        for hour, product in enumerate(("new", "P187"))
    )
    new, effort = updated(run, "new", "-", *sets("ranking.fit_at_end=auto"), input=HEADER + rows)
    asked = rwne("recommend", new, "--like", "new", "--next", "--top=1")
    assert effort == "brief" and asked.stdout.startswith("P187") and "trains once" in asked.stderr
    assert b"new" in (new / "order.map").read_bytes() and rwne("recommend", new, 1017, "--next").stderr == ""


def test_brief_updates_give_way_to_a_full_one_with_the_first_settings(run):
    def ranking_of(folder):
        return json.loads((folder / "ranking.json").read_text())["result"]

    first, efforts, last = config_of(run), [], run
    for night in range(7):
        row = f"{HEADER}{night},2024-12-0{night + 1},new{night},P101,1\n"
        brief = last
        last, effort = updated(last, f"night{night}", "-", *sets("ranking.fit_at_end=auto"), input=row)
        efforts.append(effort)
    assert efforts == ["brief"] * 6 + ["full"]
    assert ranking_of(brief) == ranking_of(run) != ranking_of(last)
    assert [len((each / "metrics.jsonl").read_text().splitlines()) for each in (brief, last)] == [10, 120]

    rwne("train", SHOP / "orders.csv", "--init", brief, "--out", run.with_name("later"))
    for later in (brief, run.with_name("later")):
        assert (config_of(later)["train"]["epochs"], config_of(later)["optimizer"]) == (120, first["optimizer"])


@pytest.mark.parametrize("half_life", ["auto", 9])
def test_a_full_update_chooses_and_fits_as_a_new_run_does(tmp_path, half_life):
    lines = (SHOP / "orders.csv").read_text().splitlines(keepends=True)
    flags = [*SHOP_COLUMNS, "--preset=fast", *sets(f"walk.half_life={half_life}")]
    rwne("train", "-", *flags, "--out", tmp_path / "early", input="".join(lines[:200]))
    rwne("train", SHOP / "orders.csv", *flags, "--out", tmp_path / "whole")
    assert "trains in full" in rwne("update", tmp_path / "early", SHOP / "orders.csv", "--out", tmp_path / "new").stderr
    early, new, whole = (config_of(tmp_path / name) for name in ("early", "new", "whole"))
    for section in ("walk", "output", "optimizer", "train"):
        assert new[section] == whole[section]
    assert early["output"] != whole["output"] and (early["walk"]["half_life"] == whole["walk"]["half_life"]) == (
        half_life == 9
    )
    assert (tmp_path / "new/ranking.json").read_text() == (tmp_path / "whole/ranking.json").read_text()
    afresh, _ = updated(tmp_path / "new", "afresh", "--afresh")
    assert exported_bytes(afresh) == exported_bytes(tmp_path / "whole")


def test_full_updates_of_fast_keep_neighbours_as_near_as_a_new_run_has_them(tmp_path):
    def neighbours(run):
        return rwne_json("evaluate", run, *sets('evaluate.tasks=["reconstruct"]'))["map"]

    rwne("train", DEMO_EDGES, "--preset=fast", "--out", run := tmp_path / "first")
    for turn in range(6):
        run, effort = updated(run, str(turn), *sets(f"train.seed={turn + 2}"))
    assert effort == "full" and neighbours(run) >= neighbours(tmp_path / "first")


def test_an_update_that_adds_nothing_leaves_the_answers(run):
    once, _ = updated(run, "once", DAY)
    for name, rows in (("again", [DAY]), ("all", [SHOP / "orders.csv"]), ("no-rows", [])):
        same, effort = updated(once, name, *rows)
        assert effort == "none" and exported_bytes(same) == exported_bytes(once)
        assert lists(same) == lists(once) and lists(same, "--next") == lists(once, "--next")
    assert rwne_json("resume", same)["epochs"] == 10
    assert updated(once, "as-each-night", DAY, *sets("train.epochs=3"))[1] == "none"
    assert rwne_json("update", once, *sets("train.epochs=3"), "--out", once.with_name("trained"))["epochs"] == 3


def test_rows_without_a_true_date_are_known_in_any_export(run):
    undated = "1,,1017,P101,1\n1,9999-12-31,1017,P102,1\n1,2042-12-01,1017,P103,1\n"
    once, _ = updated(run, "once", "-", input=DAY.read_text() + undated)
    assert updated(once, "twice", "-", input=(SHOP / "orders.csv").read_text() + undated)[1] == "none"


def test_without_times_a_file_is_known_however_it_is_saved(tmp_path):
    (tmp_path / "first.csv").write_text("customer,product,weight\nana,tent,1\nben,tent,2\nben,lamp,1\n")
    rwne("train", tmp_path / "first.csv", "--preset=fast", "--out", tmp_path / "run")
    day = "customer,product,weight\nana,tent,5\n"
    once, effort = updated(tmp_path / "run", "once", "-", input=day)
    other, _ = updated(once, "other", "-", input=day.replace("5", "6"))
    assert effort != "none" and exported_bytes(other) != exported_bytes(once)
    assert updated(other, "twice", "-", input=day.replace("\n", "\r\n").replace(",", ";"))[1] == "none"
    assert updated(other, "first", tmp_path / "first.csv")[1] == "none"


def test_the_catalogue_brings_new_and_changed_products(tmp_path):
    products, today = (SHOP / "products.csv").read_text(), tmp_path / "products.csv"
    twin = next(line for line in products.splitlines() if line.startswith("P129"))
    today.write_text(products + twin.replace("P129", "P998") + "\n")
    tables = ["--features", today, "--nodes", today]
    rwne("train", SHOP / "orders.csv", *SHOP_COLUMNS, *tables, "--preset=fast", "--out", tmp_path / "run")
    assert updated(tmp_path / "run", "same", *tables)[1] == "none"

    today.write_text(products.replace("Thermal gloves", "Mittens") + twin.replace("P129", "P999") + "\n")
    new, effort = updated(tmp_path / "run", "new", *tables)
    assert effort == "brief" and "P129" in rwne("similar", new, "P999", "--top=3").stdout
    assert "P998" in refusal("similar", new, "P998")
    assert "Mittens" in rwne("recommend", new, "--like", "P101", "--top=99", "--show=title").stdout
    assert rwne("similar", updated(new, "later", DAY)[0], "P999").stdout

    today.write_text("".join(products.splitlines(keepends=True)[:20]))
    assert "whole" in refusal("update", new, "--features", today, "--out", tmp_path / "few")


def test_features_can_enter_a_run_afresh(run):
    command = ["update", run, "--features", SHOP / "products.csv", "--out", run.with_name("new")]
    assert "--afresh" in refusal(*command)
    rwne(*command, "--afresh", *sets("ranking.fit_at_end=false"))
    assert config_of(run.with_name("new"))["features"]["dim"] > 0


@pytest.mark.parametrize(
    "setting",
    ["graph.path=other.csv", "graph.directed=true", "graph.sides=false", "graph.relation=order", "graph.holdout=0.1",
     "graph.share=2", "features.drop=price", "model.init_length=2", "train.init=other", "model.dim=64"],
)  # fmt: skip
def test_a_setting_that_would_do_nothing_is_refused(run, setting):
    assert setting.split("=")[0] in refusal("update", run, DAY, "--set", setting, "--out", run.with_name("new"))
    assert not run.with_name("new").exists()


def test_ids_in_another_spelling_are_refused_unless_they_are_few(run):
    command = ["update", run, "-", "--out", run.with_name("new")]
    assert "another spelling" in refusal(*command, input=DAY.read_text().lower())
    assert "'01017' for '1017'" in refusal(*command, input=f"{HEADER}1,2024-12-01,01017,P101,1\n")
    assert "'p101' for 'P101'" in rwne(*command, input=DAY.read_text() + "1,2024-12-01,1017,p101,1\n").stderr


@pytest.mark.parametrize(("folder", "files", "mask"), [(0o700, 0o600, 0), (0o2750, 0o640, 0o077), (0o755, 0o600, 0)])
def test_an_update_has_the_permissions_of_its_run(run, folder, files, mask):
    for path in (*run.iterdir(), run):
        os.chown(path, -1, 4242 if os.geteuid() == 0 else -1)
        path.chmod(folder if path == run else files)
    for name, rows in (("brief", [DAY]), ("copy", [])):
        new, _ = updated(run, name, *rows, umask=mask)
        rwne("evaluate", new, "--test", LATER, *sets('evaluate.tasks=["reconstruct"]'), umask=mask)
        assert stat.S_IMODE(new.stat().st_mode) == folder and (new / "scores.json").exists()
        assert {(stat.S_IMODE(path.stat().st_mode), path.stat().st_gid) for path in new.iterdir()} == {
            (files, run.stat().st_gid)
        }


@pytest.mark.parametrize("loss", ["deleted", "damaged"])
def test_an_update_needs_no_checkpoint(run, loss):
    brief, _ = updated(run, "brief", DAY, *sets("ranking.fit_at_end=auto"))
    shutil.rmtree(run)
    before = keyed_vectors(brief).get_normed_vectors()
    for path in checkpoints(brief):
        path.unlink() if loss == "deleted" else path.write_bytes(path.read_bytes()[:-1])
    new, effort = updated(brief, "new", "-", input=f"{HEADER}1,2024-12-02,late,P101,1\n")
    assert effort == "full" and np.median((before * keyed_vectors(new).get_normed_vectors()[:-1]).sum(axis=1)) > 0.8
    if loss == "deleted":
        assert rwne_json("resume", brief)["finished"]
        assert "no checkpoint" in refusal("resume", brief, *sets("train.epochs=20"))


def test_two_ranks_update_and_copy(run, launch):
    for name, earlier in (("new", run), ("same", run.with_name("new"))):
        ranks = launch([["update", earlier, DAY, "--out", run.with_name(name), *sets("train.threads=1")]] * 2)
        assert [rank.communicate(timeout=120) and rank.returncode for rank in ranks] == [0, 0]
    assert len(checkpoints(run.with_name("new"))) == 4 and lists(run.with_name("same")) == lists(run.with_name("new"))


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
