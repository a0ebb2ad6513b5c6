"""Tables as pandas, Arrow and spreadsheets write them. pandas gives the expected edges."""

import datetime
import decimal
import gzip
import io
import json
import random
import shlex
import subprocess
import tarfile
import uuid
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from support import DATA, RWNE, needs_data, order_lines, refusal, rwne, rwne_json, sets
from test_containers import write_zip
from test_inputs import edges_as_read

ORDERS = order_lines()
CHOICE = ["--source", "CustomerID", "--target", "StockCode", "--weight", "Quantity"]
CHOICE += ["--where", "Quantity > 0", "--where", "InvoiceDate <= 2024-03-20", "--where", "Country != Peru"]
IS_KEPT = (ORDERS.Quantity > 0) & (ORDERS.InvoiceDate < "2024-03-21") & (ORDERS.Country != "Peru")
TOTALS = ORDERS[IS_KEPT].groupby(["CustomerID", "StockCode"]).Quantity.sum()
EDGES = {frozenset((str(int(customer)), code)): total for (customer, code), total in TOTALS.items()}
SQUARE = [("source", "target"), *zip("abcd", "bcda", strict=True)]


def write_folders(path, write):
    for country, rows in ORDERS.groupby("Country"):
        (path / f"Country={country}").mkdir(parents=True)
        write(rows.drop(columns="Country"), path / f"Country={country}")
    (path / "_SUCCESS").touch()


def write_packed_folders(path):
    ORDERS.to_parquet(path.with_name("parts"), partition_cols=["Country"])
    with tarfile.open(path, "w:xz") as archive:
        archive.add(path.with_name("parts"), "parts")


def write_reordered_parts(path):
    path.mkdir()
    ORDERS[:100].to_parquet(path / "data_0.parquet")
    ORDERS[100:].iloc[:, ::-1].to_parquet(path / "data_1.parquet")
    ORDERS[:0].to_parquet(path / "data_2.parquet")


def write_second_sheet(path):
    with pd.ExcelWriter(path) as book:
        ORDERS[["StockCode", "Description"]].drop_duplicates().to_excel(book, sheet_name="products", index=False)
        ORDERS.to_excel(book, sheet_name="orders", index=False, startrow=2, startcol=1)


def write_packed_workbook(path):
    ORDERS.to_excel(path.with_name("o.xlsx"))
    write_zip(path, {"Bestellübersicht.xlsx": path.with_name("o.xlsx").read_bytes(), "LICENSE.txt": "x"})


WRITERS = {
    "o.csv": ORDERS.to_csv,
    "german.csv": lambda path: ORDERS.to_csv(path, sep=";", na_rep="NA", date_format="%d.%m.%Y %H:%M", index=False),
    "o.parquet": ORDERS.to_parquet,
    "int96.parquet": lambda path: ORDERS.to_parquet(path, use_deprecated_int96_timestamps=True, row_group_size=50),
    "coded.parquet": lambda path: ORDERS.astype({"StockCode": "category"}).to_parquet(path, compression="zstd"),
    "indexed.parquet": lambda path: ORDERS.set_index(["CustomerID", "StockCode"]).to_parquet(path),
    "o.parquet.gz": lambda path: path.write_bytes(gzip.compress(ORDERS.to_parquet())),
    "hive": lambda path: ORDERS.to_parquet(path, partition_cols=["Country"]),
    "hive.tar.xz": write_packed_folders,
    "duck": write_reordered_parts,
    "csv-parts": lambda path: write_folders(path, lambda rows, to: rows.to_csv(to / "part-0.csv.gz", index=False)),
    "json-parts": lambda path: write_folders(
        path, lambda rows, to: rows.to_json(to / "0.json", orient="records", lines=True)
    ),
    "o.jsonl": lambda path: ORDERS.to_json(path, orient="records", lines=True, date_format="iso"),
    "python.json": lambda path: path.write_text(json.dumps(ORDERS.to_dict("list"), default=str, indent=1)),
    **{
        f"{orient}.json": lambda path, orient=orient: ORDERS.to_json(path, orient=orient)
        for orient in ("columns", "records", "index", "split", "table")
    },
    "o.xlsx": write_second_sheet,
    "o.zip": write_packed_workbook,
}


@pytest.mark.parametrize("name", WRITERS)
def test_one_table_reads_alike_in_every_format(tmp_path, name):
    WRITERS[name](tmp_path / name)
    summary, edges = edges_as_read(tmp_path / name, *CHOICE)
    assert edges == EDGES and summary["warnings"] == []
    assert summary["rows_left_out"] == (~IS_KEPT).sum()
    assert summary["rows_with_empty_end"] == ORDERS[IS_KEPT].CustomerID.isna().sum() > 0


def test_the_command_that_a_question_prints_settles_it(tmp_path):
    ORDERS.rename(columns={"CustomerID": "Customer's ID"}).to_csv(tmp_path / "my orders.csv", index=False)
    *question, command = refusal("inspect", tmp_path / "my orders.csv", "--json").splitlines()
    assert all(any(name in line for line in question) for name in ("InvoiceNo", "Country", ORDERS.StockCode[0]))
    summary = json.loads(subprocess.check_output([RWNE, *shlex.split(command)[1:]]))
    assert (summary["source_column"], summary["target_column"]) == ("6 (Customer's ID)", "2 (StockCode)")


def test_every_command_takes_the_flags_and_a_run_keeps_them(tmp_path):
    orders, run = tmp_path / "o.parquet", tmp_path / "run"
    ORDERS.to_parquet(orders)
    customer = str(int(TOTALS.index[0][0]))
    rwne("train", "--graph", "-", *CHOICE, "--out", run, *sets("train.epochs=1"), input=orders.read_bytes(), text=False)
    assert rwne_json("resume", run, *sets("train.epochs=2"))["edges"] == len(EDGES)
    rwne("walks", orders, *CHOICE, "--output", tmp_path / "walks", *sets("train.epochs=1"))
    assert set((tmp_path / "walks").read_text().split()) == set().union(*EDGES)
    assert set(rwne_json("proximity", orders, *CHOICE, "--node", customer)) <= set().union(*EDGES)
    rwne("export", run, "--output", tmp_path / "v.parquet")
    assert (
        rwne_json("evaluate", tmp_path / "v.parquet", "--graph", orders, *CHOICE)["map"]
        == rwne_json("evaluate", run)["map"]
    )
    offered = rwne("recommend", tmp_path / "v.parquet", customer, "--graph", orders, *CHOICE).stdout.split()[::2]
    assert offered and not any(frozenset((customer, code)) in EDGES for code in offered)


def test_exported_parquet_holds_the_names_and_the_same_floats(tmp_path):
    rwne("train", "--graph", "-", "--out", tmp_path / "run", input="1.5,=b\n=b,ü c\nü c,007\n007,1.5\n")
    for name in ("v.npy", "v.parquet"):
        rwne("export", tmp_path / "run", "--output", tmp_path / name)
    frame = pd.read_parquet(tmp_path / "v.parquet")
    assert frame.node.tolist() == ["1.5", "=b", "ü c", "007"]
    assert np.stack(frame.vector).tobytes() == np.load(tmp_path / "v.npy").tobytes()
    assert rwne("similar", tmp_path / "v.parquet", "=b").stdout == rwne("similar", tmp_path / "run", "=b").stdout


@pytest.mark.parametrize("holdout", [0, 0.1])
def test_a_disliked_pair_is_never_recommended(tmp_path, holdout):
    dice = random.Random(1)
    stars = {(f"u{user}", f"f{film}"): dice.randint(1, 5) for user in range(30) for film in dice.sample(range(20), 8)}
    (tmp_path / "r.csv").write_text("user,film,rating\n" + "".join(f"{u},{f},{s}\n" for (u, f), s in stars.items()))
    settings = sets(f"graph.dislike_below=3 graph.holdout={holdout}")
    summary = rwne_json("inspect", tmp_path / "r.csv", *settings)
    assert summary["dislikes"] == sum(s < 3 for s in stars.values()) == len(stars) - summary["edges"]
    rwne("train", tmp_path / "r.csv", "--preset", "fast", "--out", tmp_path / "run", *settings)
    (tmp_path / "r.csv").unlink()
    offered = set(rwne("recommend", tmp_path / "run", "u0", "--top", 50).stdout.split()[::2])
    assert offered == {f"f{film}" for film in range(20) if ("u0", f"f{film}") not in stars}


@pytest.mark.parametrize(
    ("column", "name"),
    [
        (pa.array([2**63 + 1], pa.uint64()), "9223372036854775809"),
        (pa.array([decimal.Decimal("17850.00")]), "17850"),
        (pa.array([1e15]), "1000000000000000"),
        (pa.array([uuid.UUID(int=1).bytes], pa.binary(16)), str(uuid.UUID(int=1))),
        (pa.array([" a\\t"], pa.large_string()), "a\\t"),
        (pa.array([datetime.date(1969, 12, 31)]), "1969-12-31"),
        (pa.array([{"id": 7, "more": {"x": 1}}]), "7"),
        (pa.array([[None, "x"]]), "x"),
    ],
)
def test_the_types_of_parquet(tmp_path, column, name):
    pq.write_table(pa.table({"source": ["s"], "target": column, "note": ["a\tb\n" * 500]}), tmp_path / "g.parquet")
    assert edges_as_read(tmp_path / "g.parquet")[1] == {frozenset(("s", name)): 1}


def test_labels_and_features_in_the_index_of_parquet_and_on_another_sheet(tmp_path):
    nodes = pd.DataFrame({"class": list("xyxy"), "size": [1.5, 2, 3, 4]}, index=pd.RangeIndex(4, name="node"))
    nodes.to_parquet(tmp_path / "n.parquet")
    with pd.ExcelWriter(tmp_path / "g.xlsx") as book:
        pd.DataFrame({"from": [0, 0, 1, 2], "to": [1, 2, 2, 3]}).to_excel(book, sheet_name="edges", index=False)
        nodes.to_excel(book, sheet_name="nodes")
    for table in (tmp_path / "n.parquet", tmp_path / "g.xlsx"):
        summary = rwne_json("inspect", tmp_path / "g.xlsx", "--labels", table, "--features", table)
        assert (summary["labels"]["classes"], summary["labels"]["not_in_graph"]) == (2, 0)
        assert (summary["features"]["nodes"], summary["features"]["columns"]) == (4, 3)


def test_bad_parquet_is_refused(tmp_path):
    def refusal_of(table, change=bytes, **options):
        pq.write_table(table, tmp_path / "g.parquet", **options)
        (tmp_path / "g.parquet").write_bytes(change((tmp_path / "g.parquet").read_bytes()))
        return refusal("inspect", tmp_path / "g.parquet")

    table = pa.table({"from": ["ash", "elm"], "to": ["birch", "fir"]})
    assert "cut short" in refusal_of(table, lambda data: data[:-10])
    flip = {"change": lambda data: data.replace(b"birch", b"larch", 1), "compression": "none"}
    assert "damaged" in refusal_of(table, write_page_checksum=True, **flip)
    deep = [1, 2]
    for _ in range(70):
        deep = [{"x": value} for value in deep]
    assert "nest deeper" in refusal_of(table.append_column("deep", pa.array(deep)), store_schema=False)
    # In Thrift's compact form: a version, then a schema of 2**19 groups, each inside the one before.
    footer = b"\x15\x02\x19\xfc\x80\x80\x20" + b"\x35\x00\x18\x01a\x15\x02\x00" * 2**19
    assert "than the limit" in refusal_of(
        table, lambda _: b"PAR1" + footer + len(footer).to_bytes(4, "little") + b"PAR1"
    )
    long_note = pa.DictionaryArray.from_arrays(np.zeros(10**5, "i4"), ["x" * 10**5])
    endless = pa.table({"from": np.zeros(10**5), "to": np.ones(10**5), "note": long_note})
    assert "expands past the limit" in refusal_of(endless, store_schema=False)

    (tmp_path / "parts").mkdir()
    pq.write_table(table, tmp_path / "parts/part-0.parquet")
    pq.write_table(table.rename_columns(["from", "city"]), tmp_path / "parts/part-1.parquet")
    assert "part-1.parquet: this part lacks the column 'to'" in refusal("inspect", tmp_path / "parts")
    (tmp_path / "parts/_delta_log").mkdir()
    assert "Delta Lake" in refusal("inspect", tmp_path / "parts")


def write_sheets(path, changes=(), **sheets):
    """`changes` are replacements in the workbook's XML."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name).decode().replace(" />", "/>") for name in archive.namelist()}
    for old, new in changes:
        assert any(old in text for text in members.values())
        members = {name: text.replace(old, new) for name, text in members.items()}
    write_zip(path, members)
    return path


def test_sheets(tmp_path):
    notes = [("Author", "Ana"), ("Licence", "CC0")]
    nodes = [("id", "label", "zone"), *((name, name.upper(), "north") for name in "abcd")]
    book = write_sheets(tmp_path / "g.xlsx", about=notes, nodes=nodes, empty=[], links=SQUARE)
    assert rwne_json("inspect", book)["sheet"] == "links"
    book = write_sheets(tmp_path / "g.xlsx", **{"2023": SQUARE, "2024": SQUARE[:3]})
    assert "'2024': 'source, target'" in refusal("inspect", book)
    assert [rwne_json("inspect", book, "--set", f"graph.sheet={sheet}")["edges"] for sheet in (2024, 1)] == [2, 4]
    assert "'2023', '2024'" in refusal("inspect", book, *sets("graph.sheet=edges"))


def test_the_cells_of_a_sheet(tmp_path):
    path = tmp_path / "g.xlsx"
    dated = [(*row, datetime.datetime(2024, 3, day, 8)) for day, row in enumerate(SQUARE[1:], 1)]
    assert not rwne_json("inspect", write_sheets(path, s=dated))["weighted"]
    assert rwne_json("inspect", path, "--where", "3 = 2024-03-02 08:00")["first_edges"] == [["b", "c"]]
    write_sheets(path, [("<workbookPr/>", '<workbookPr date1904="1"/>')], s=dated)
    assert rwne_json("inspect", path, "--where", "3 = 2028-03-03")["first_edges"] == [["b", "c"]]

    runs = '<r><t>New</t></r><r><t xml:space="preserve"> </t></r><r><t>York</t></r>'
    assert rwne_json("inspect", write_sheets(path, [("<t>a</t>", runs)], s=SQUARE))["first_edges"][0][0] == "New York"
    deep = "<r>" * 100_000 + "</r>" * 100_000
    assert "nest deeper than the limit" in refusal("inspect", write_sheets(path, [("<t>a</t>", deep)], s=SQUARE))

    write_sheets(path, s=[("source", "target", "weight", "note"), ("a", "b", "=1+1", "x"), ("#N/A", "c", 1, "=2")])
    assert "g.xlsx:2: the formula in column 3" in refusal("inspect", path)
    summary = rwne_json("inspect", path, *sets("graph.weighted=false"))
    assert (summary["edges"], summary["rows_with_empty_end"]) == (1, 1) and "formulas" in summary["warnings"][0]

    TOTALS.to_excel(path)  # It merges the cells of each customer.
    assert edges_as_read(path, "--weight", "Quantity")[1] == EDGES


@pytest.mark.parametrize("packing", ["gz", "bz2", "xz"])
def test_the_checksum_at_the_end_of_a_packed_tar_counts(tmp_path, packing):
    content = "".join(f"{i} {i + 1}\n" for i in range(1000)).encode()
    member = tarfile.TarInfo("e.txt")
    member.size = len(content)
    tar = io.BytesIO()
    with tarfile.open(fileobj=tar, mode="w") as archive:
        archive.addfile(member, io.BytesIO(content))
    packer = {"gz": "gzip", "bz2": "bzip2", "xz": "xz"}[packing]
    packed = bytearray(subprocess.check_output([packer], input=tar.getvalue() + bytes(10**6)))
    (tmp_path / "g").write_bytes(packed)
    assert rwne_json("inspect", tmp_path / "g")["edges"] == 1000
    packed[{"gz": -6, "bz2": -3, "xz": -28}[packing]] ^= 1
    (tmp_path / "g").write_bytes(packed)
    assert "damaged" in refusal("inspect", tmp_path / "g")


def test_the_names_in_an_archive(tmp_path):
    write_zip(tmp_path / "g.zip", {"réseau.adjlist": "a b c\nb c d\n"})
    assert rwne_json("inspect", tmp_path / "g.zip")["edges"] == 4
    write_zip(tmp_path / "g.zip", {"licensees.txt": "a b", "nodes.csv": "a,x"})
    assert "'licensees.txt', 'nodes.csv'" in refusal("inspect", tmp_path / "g.zip")


def test_every_part_counts(tmp_path):
    (tmp_path / "text/day=1").mkdir(parents=True)
    (tmp_path / "text/part-0.csv").write_text("a,b\n")
    (tmp_path / "text/day=1/part-0.csv").write_text("b,c\n")
    (tmp_path / "arrays").mkdir()
    np.save(tmp_path / "arrays/part-0.npy", [[0, 1], [1, 2], [2, 3]])
    np.save(tmp_path / "arrays/part-1.npy", [[3.0, 4], [np.nan, 5]])
    assert [rwne_json("inspect", tmp_path / folder)["edges"] for folder in ("text", "arrays")] == [2, 4]


def test_an_array_of_ratings_is_a_table(tmp_path):
    np.save(tmp_path / "r.npy", [[user, user + 10, 4, 881250949] for user in range(1, 7)])
    assert "graph.format=edgelist" in refusal("inspect", tmp_path / "r.npy")
    summary = rwne_json("inspect", tmp_path / "r.npy", "--source", 1, "--target", 2, "--where", "1 > 2")
    assert (summary["edges"], summary["first_edges"][0]) == (4, ["3", "13", 4])


@pytest.mark.parametrize("orient", ["columns", "records", "index", "split", "table"])
def test_train_knows_a_table_in_json_from_a_config(tmp_path, orient):
    pd.DataFrame(SQUARE[1:], columns=SQUARE[0]).to_json(tmp_path / "g.json", orient=orient)
    assert rwne_json("train", tmp_path / "g.json", "--out", tmp_path / "run", *sets("train.epochs=1"))["edges"] == 4


@needs_data
def test_the_retail_log(tmp_path):
    log = DATA / "retail/past.csv.xz"
    if not log.exists():
        pytest.skip("RWNE_DATA has no retail log")
    pd.read_csv(log, dtype={"InvoiceNo": str}).to_parquet(tmp_path / "past.parquet")
    for path in (log, tmp_path / "past.parquet"):
        summary = rwne_json("inspect", path, *CHOICE[:4], "--where", "Quantity > 0")
        assert (summary["nodes"], summary["edges"]) == (7842, 246526)
    assert refusal("inspect", log).endswith("--source CustomerID --target StockCode\n")
