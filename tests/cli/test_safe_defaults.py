"""Everyday files and commands that must give the right answer, or a refusal, with no settings."""

import decimal
import gzip
import json
import os
import shutil

import numpy as np
import openpyxl
import pytest

from served import Server
from support import SHOP, SHOP_COLUMNS, load_torchscript, refusal, rwne, rwne_json, sets, start, wait_for

ENDS = ("--source", "customer", "--target", "product")


def saved(path, *lines):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{line}\n" for line in lines))
    return path


def listed(question, *arguments):
    answers = rwne_json(question, *arguments)["similar" if question == "similar" else "recommended"]
    return [answer["name"] for answer in answers]


def holds(folder, text):
    return any(text.encode() in file.read_bytes() for file in folder.iterdir())


def log_of(days, customers=40):
    """What sells moves from P0 to P19 as the days pass."""
    return [
        f"c{(day * 7 + row * 3) % customers},P{day // 6 + row % 4},{np.datetime64('2024-01-01') + day}"
        for day in days
        for row in range(10)
    ]


def train_on(folder, rows, *flags):
    orders = saved(folder / "orders.csv", "customer,product,date", *rows)
    rwne("train", orders, *ENDS, "--time=date", "--preset=fast", "--out", folder / "run", *flags)
    return folder / "run"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("defaults")
    products = saved(folder / "products.csv", "product,name,in_stock", *(f"P{n},Tent {n},yes" for n in range(20)))
    people = saved(folder / "people.csv", "customer,email,in_stock", *(f"c{n},{n}@example.org,no" for n in range(40)))
    return train_on(folder, log_of(range(100)), "--nodes", products, "--nodes", people)


@pytest.mark.parametrize(
    "names",
    [
        ("orders-000000000000.csv", "orders-000000000001.csv"),
        ("000000000000", "000000000001"),
        ("20240301_101500_00012_ab3de_1f0c-aa.gz", "20240301_101500_00012_ab3de_77e0-bb.gz"),
        ("000000_0", "000000_0_copy_1"),
    ],
)
def test_the_parts_of_a_warehouse_are_one_table(tmp_path, names):
    for name, rows in zip(names, (b"ana\1tent\nben\1tent\n", b"ben\1lamp\n\\N\1pot\n"), strict=True):
        (tmp_path / name).write_bytes(gzip.compress(rows) if name.endswith(".gz") else rows)
    reading = rwne_json("inspect", tmp_path)
    assert (reading["nodes"], reading["edges"]) == (4, 3)


def test_two_tables_and_an_iceberg_table_are_refused(tmp_path):
    for name in ("two/orders-000000000000.csv", "two/returns-000000000000.csv", "ice/data/day=1/0.csv"):
        saved(tmp_path / name, "from,to", "a,b")
    saved(tmp_path / "ice/metadata/00001-ab.metadata.json", "{}")
    assert "2 files" in refusal("inspect", tmp_path / "two")
    for folder in ("ice", "ice/data", "ice/data/day=1"):
        assert "Iceberg" in refusal("inspect", tmp_path / folder)


@pytest.mark.parametrize(
    "beside",
    [
        {"E3": "checked"},
        {"F2": "Ask Ann about these"},
        {"F2": "product", "G2": "count", "F3": "tent", "G3": 2},
        {"G12": "=1+1"},
        {"A4": "late"},
    ],
)
def test_a_cell_beside_a_sheets_table_is_no_part_of_it(tmp_path, beside):
    book = openpyxl.Workbook()
    rows = [("customer", "product"), *((f"c{n}", f"p{n % 2}") for n in range(6))]
    for number, (customer, product) in enumerate(rows, 2):
        book.active[f"C{number}"], book.active[f"D{number}"] = customer, product
    for place, value in beside.items():
        book.active[place] = value
    book.save(tmp_path / "orders.xlsx")
    reading = rwne_json("inspect", tmp_path / "orders.xlsx")
    assert (reading["nodes"], reading["edges"], reading["weighted"], reading["rows_with_empty_end"]) == (8, 6, False, 0)


def test_typed_ids_keep_their_digits_or_are_refused(tmp_path):
    arrow = pytest.importorskip("pyarrow")
    parquet = pytest.importorskip("pyarrow.parquet")

    def written(ids, kind):
        parquet.write_table(arrow.table({"user": arrow.array(ids, kind), "item": ["a", "b"]}), tmp_path / "t.parquet")
        return tmp_path / "t.parquet"

    edges = rwne_json("inspect", written(map(decimal.Decimal, (0, 10**20 + 1)), arrow.decimal128(38, 9)))["first_edges"]
    assert [edge[0] for edge in edges] == ["0", str(10**20 + 1)]
    for large, kind in ((2.0**53 + 2, arrow.float64()), (2.0**24 + 2, arrow.float32())):
        assert "lost its last digits" in refusal("inspect", written([1.0, large], kind))


def test_three_long_rows_may_be_edges_with_weights(tmp_path):
    np.save(array := tmp_path / "edges.npy", [[0, 1, 2, 3, 4, 5], [1, 2, 3, 4, 5, 0], [0.5, 2, 1, 1, 3, 1]])
    assert "edge_index" in refusal("inspect", array)
    assert rwne_json("inspect", array, *sets("graph.format=edge_index"))["first_edges"][0] == ["0", "1", 0.5]
    np.save(array, [[0, 1, 0, 0, 1, 0], [1, 0, 0, 1, 0, 0], [0, 0, 1, 0, 0, 1]])
    assert rwne_json("inspect", array)["nodes"] == 9


def test_a_slip_in_the_year_never_becomes_now(tmp_path, run):
    popular = listed("recommend", run, "--like", "--top=3")
    slip = "c1,P0,2025-04-10"
    assert listed("recommend", train_on(tmp_path, [*log_of(range(100)), slip]), "--like", "--top=3") == popular
    day = saved(tmp_path / "day.csv", "customer,product,date", *log_of([100]), slip)
    rwne("update", run, day, "--out", tmp_path / "next")
    assert json.loads((tmp_path / "next/run.json").read_text())["graph"]["last_time"] == "2024-04-10"
    alone = saved(tmp_path / "alone.csv", "customer,product,date", slip)
    assert "2025-04-10" in refusal("update", run, alone, "--out", tmp_path / "refused")
    rwne("update", run, alone, "--out", tmp_path / "trusted", *sets("graph.trust_times=true"))


def test_with_times_a_holdout_takes_the_newest_rows():
    def last_time(settings):
        return rwne_json("inspect", SHOP / "orders.csv", *SHOP_COLUMNS, *sets(settings))["last_time"]

    assert last_time("graph.holdout=0.2") == last_time("graph.holdout=0.2 graph.holdout_by=time")
    assert last_time("graph.holdout=0.2") < last_time("graph.holdout=0.2 graph.holdout_by=random")


@pytest.mark.parametrize("flags", [(), ("--preset=fast",)])
def test_a_start_from_a_run_keeps_its_columns_conditions_and_times(tmp_path, flags):
    rows = ("shop,customer,product,status,date", "x,ana,tent,paid,2024-03-01", "y,ben,tent,paid,2024-03-02")
    orders = saved(tmp_path / "orders.csv", *rows, "y,cem,lamp,cancelled,2024-03-03")
    rwne("train", orders, *ENDS, "--where=status = paid", "--time=date", "--preset=fast", "--out", tmp_path / "first")
    rwne("train", orders, "--init", tmp_path / "first", *flags, "--out", tmp_path / "second")
    graph = json.loads((tmp_path / "second/run.json").read_text())["graph"]
    assert (graph["edges"], graph["last_time"], graph["first_edges"][0]) == (2, "2024-03-02", ["ana", "tent"])
    every_row = sets("graph.where=[]")
    assert rwne_json("train", orders, "--init", tmp_path / "first", *every_row, "--out", tmp_path / "all")["edges"] == 3


def test_todays_table_replaces_a_column_for_its_kind(tmp_path, run):
    today = saved(tmp_path / "today.csv", "product,In Stock", "P3,yes", "P4,", "P5,no")
    ask = ("similar", run, "P9", "--nodes", today, "--top=50", "--where")
    assert listed(*ask, "in_stock = yes") == ["P3"]
    assert listed(*ask, "name = Tent 4") == ["P4"]
    assert len(listed(*ask, "in_stock = no", "--among=customer")) == 40
    twice = saved(tmp_path / "twice.csv", "product,in_stock", "P3,yes", "P4,yes", "P3,no")
    assert "'P3' differ" in refusal("similar", run, "P9", "--nodes", twice, "--where=in_stock = yes")


def test_a_list_to_exclude_is_a_table_that_names_nodes(tmp_path, run):
    best, second = listed("recommend", run, "c1", "--top=2")
    recalled = saved(tmp_path / "recalled.csv", "reason,product", f"fire,{best}")
    assert listed("recommend", run, "c1", "--exclude", recalled, "--top=1") == [second]
    assert listed("recommend", run, "c1", "--only", recalled) == [best]
    assert "names no node" in refusal("recommend", run, "c1", "--exclude", saved(recalled, "Q1"))


def test_similar_lists_the_askers_kind(tmp_path, run):
    results = rwne_json("similar", run, "--all", "--top=100")["results"]
    for result in results:
        kind = result["node"][0]
        assert [answer["name"][0] for answer in result["similar"]] == [kind] * (19 if kind == "P" else 39)
    assert len(listed("similar", run, "P3", "--among=all", "--top=100")) == 59
    rwne("export", run, "--output", tmp_path / "vectors.pt")
    assert load_torchscript(tmp_path / "vectors.pt").similar("P3", 100)[0] == listed("similar", run, "P3", "--top=100")


def test_a_run_keeps_no_unused_cell_of_piped_input(tmp_path):
    rows = "customer,product,email,status\nc1,p1,a@example.org,paid\nc2,p1,,paid\nc2,p2,,paid\nleft-out,p2,,open\n"
    rows += "c3,p3,,paid\nc3,p1,,paid\n"
    read, write = os.pipe()
    os.write(write, b"customer,product,email,status\nc1,p2,b@example.org,paid\n")
    os.close(write)
    flags = (*ENDS, "--where=status = paid", "--test", f"/dev/fd/{read}", "--out", run := tmp_path / "run")
    trained = rwne_json("train", "-", *flags, input=rows, pass_fds=[read])
    os.close(read)
    assert not holds(run, "@example.org") and not holds(run, "left-out")
    assert "no longer" not in rwne("resume", run, *sets("train.epochs=310")).stderr
    assert rwne_json("evaluate", run)["recall_at_20"] == trained["recall_at_20"] == 1


def test_a_page_has_only_titles_that_are_named_so_or_chosen(tmp_path, run):
    rwne("report", run, "--output", page := tmp_path / "report.html")
    assert "Tent 7" in page.read_text() and "@example.org" not in page.read_text()
    rwne("report", run, "--output", page, "--title=email")
    assert "7@example.org" in page.read_text()
    with Server(run) as server:
        assert server.get("/v1/nodes", search="example")["nodes"] == []
        assert server.get("/v1/nodes", search="tent 7")["nodes"][0]["title"] == "Tent 7"
    with Server(run, "--title=email") as server:
        assert server.get("/v1/nodes", node="c7")["nodes"][0]["title"] == "7@example.org"


def test_no_output_replaces_what_a_run_or_its_ancestors_read(tmp_path):
    part = saved(tmp_path / "parts/part-0.csv", "from,to", "a,b", "b,c")
    config = saved(tmp_path / "config.json", '{"graph": {"path": "parts"}}')
    day = saved(tmp_path / "day.names.txt", "from,to", "c,d")
    rwne("train", config, "--out", tmp_path / "first")
    rwne("update", tmp_path / "first", day, "--out", tmp_path / "second")
    rwne(
        "update", tmp_path / "second", saved(tmp_path / "later.csv", "from,to", "d,e"), "--out", run := tmp_path / "run"
    )
    assert "needs this file" in refusal("similar", run, "a", "--output", tmp_path / "first/names.txt")
    shutil.rmtree(tmp_path / "first")
    shutil.rmtree(tmp_path / "second")
    before = [file.read_bytes() for file in (part, config, day)]
    for command in (
        ("inspect", part.parent, "--write-edges", part),
        ("walks", day, "--output", day),
        ("export", run, "--output", part),
        ("export", run, "--output", tmp_path / "day.npy"),
        ("report", run, "--output", config),
        ("recommend", run, "a", "--output", day),
        ("cluster", run, "--output", day),
    ):
        assert "is an input" in refusal(*command), command
    assert [file.read_bytes() for file in (part, config, day)] == before
    for _ in range(2):
        rwne("export", run, "--output", tmp_path / "vectors.npy")


def test_the_second_of_two_writers_is_told_of_the_first(tmp_path):
    rwne("generate", "--nodes=20000", "--output", edges := tmp_path / "edges.tsv")
    writers = [start("train", edges, "--out", tmp_path / "run", *sets("train.epochs=1")) for _ in range(2)]
    wait_for(lambda: all(writer.poll() is not None for writer in writers))
    (winner, _), (status, message) = sorted((writer.returncode, writer.communicate()[1]) for writer in writers)
    assert (winner, status) == (0, 2) and "choose another --out" in message
