"""Removing nodes and pairs from a run."""

import json
import shutil

import pytest

from support import SHOP, SHOP_COLUMNS, refusal, rwne, rwne_json, sets

LEAVER = "zed-leaving"
HEADER = "order,date,customer,product,quantity\n"
HIS_ROWS = f"1,2024-11-20,{LEAVER},P101,1\n1,2024-11-20,{LEAVER},only-his,1\n"


def files_with(text, run):
    return [path.name for path in run.iterdir() if text.encode() in path.read_bytes()]


def graph_of(run):
    return json.loads((run / "run.json").read_text())["graph"]


def forget(run, text, *arguments, name="new", **options):
    (run.parent / "forget.csv").write_text(text)
    return rwne(
        "update", run, *arguments, "--forget", run.parent / "forget.csv", "--out", run.with_name(name), **options
    )


def test_no_file_holds_the_name_or_its_cells_and_old_input_does_not_bring_them_back(tmp_path):
    orders, people, labels = (tmp_path / f"{name}.csv" for name in ("orders", "people", "labels"))
    orders.write_text(
        (SHOP / "orders.csv").read_text() + HIS_ROWS + f"2,2024-11-20,{LEAVER}.,P102,1\n2,2024-11-20,ana,P102,1\n"
    )
    rows = [
        f"{LEAVER},Zedton,ana",
        f"{LEAVER},Zedham,ana",
        f"ana,Rome,{LEAVER}",
        "1017,Rome,ana",
        "never-bought,Nowhere,",
    ]
    people.write_text("\n".join(["customer,town,referred_by", *rows]))
    labels.write_text(f"node,label\n{LEAVER},Zedclass\n" + "".join(f"{1001 + n},{n % 2}\n" for n in range(20)))
    features = tmp_path / "features.csv"
    features.write_text(f"customer,age\n{LEAVER},31.25\n" + "".join(f"{1001 + n},{20 + n}\n" for n in range(20)))
    tables = ["--nodes", people, "--features", features]
    rwne("train", orders, *SHOP_COLUMNS, *tables, "--labels", labels, "--preset=fast", "--out", tmp_path / "run")
    secrets = [LEAVER, "Zed", "only-his", "never-bought", "Nowhere"]
    assert all(files_with(secret, tmp_path / "run") for secret in secrets)

    forget(tmp_path / "run", f"{LEAVER}\n{LEAVER}.\nnever-bought\n")
    labels.write_text(labels.read_text() + "1021,0\n")
    assert rwne_json("update", tmp_path / "new", orders, *tables, "--out", tmp_path / "overlap")["update"] == "none"
    rwne("resume", tmp_path / "overlap")
    forget(tmp_path / "overlap", f"{LEAVER}\n", name="twice")
    for name in ("new", "overlap", "twice"):
        assert {secret: files_with(secret, tmp_path / name) for secret in secrets} == dict.fromkeys(secrets, [])
    assert "Rome" in rwne("similar", tmp_path / "twice", "1017", "--top=999", "--show=town").stdout

    rows = HEADER + HIS_ROWS + f"3,2024-12-01,{LEAVER},P102,1\n"
    assert (
        "1 new edges and 1 new nodes"
        in rwne("update", tmp_path / "twice", "-", "--out", tmp_path / "back", input=rows).stderr
    )


def test_a_forgotten_product_leaves_what_was_learnt_of_order(shop_run, tmp_path):
    run = shutil.copytree(shop_run, tmp_path / "run")
    assert "order.map" in files_with("P187", run)
    forget(run, "product,reason\nP187,recalled\n")
    assert not files_with("P187", tmp_path / "new") and rwne("recommend", tmp_path / "new", "1017", "--next").stdout


@pytest.fixture(scope="module")
def small_run(tmp_path_factory):
    """The id 7 is of both kinds."""
    run = tmp_path_factory.mktemp("small") / "run"
    rows = [
        "customer,product",
        "Ana Berg,tent",
        "Ana Berg,lamp",
        "ben,tent",
        "ben,lamp",
        "7,tent",
        "7,7",
        "ben,7",
        "8,tent",
    ]
    rwne("train", "-", *sets("graph.sides=true train.epochs=2"), "--out", run, input="\n".join(rows))
    return run


@pytest.mark.parametrize(
    ("text", "nodes", "edges"),
    [
        ("Ana Berg\nCem Diaz\n", 6, 6),
        ("customer\n7\n", 6, 6),
        ("product:7\n8.0\n", 5, 5),
        ("asked on,customer,ticket\n2024-01-01,ben,55\n", 6, 5),
        ("ben,tent\n", 7, 7),
        ("product;customer\ntent;ben\n7;7\nlamp;nobody\n", 7, 6),
        ("user,item\nben,tent\n8,tent\n", 6, 6),
        ("ben,tent\n8\n7,tent\n", 6, 5),
        ("customer,product\n", 7, 8),
        ("", 7, 8),
    ],
)
def test_the_forms_of_the_list(small_run, tmp_path, text, nodes, edges):
    forget(shutil.copytree(small_run, tmp_path / "run"), text)
    assert (graph_of(tmp_path / "new")["nodes"], graph_of(tmp_path / "new")["edges"]) == (nodes, edges)
    assert "as they were" in forget(tmp_path / "new", text, name="again").stderr


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("7\n", "'customer:7' or 'product:7'"),
        ("nobody\n", "names no node"),
        ("8\nBEN\n", "but 'ben'"),
        ("ben,Tent\n", "but 'tent'"),
        ("ben,left on request\n", "none of these pairs"),
        ("customer,product\n,tent\n", "lacks an end"),
        ("ben,tent,2024-01-01\n", "which of these columns"),
        ("ben\ntent\nlamp\ncustomer:7\n", "no edge would be left"),
    ],
)
def test_a_list_that_could_forget_too_much_or_too_little_is_refused(small_run, tmp_path, text, cause):
    assert cause in refusal("update", small_run, "--forget", "-", "--out", tmp_path / "new", input=text)
    assert not (tmp_path / "new").exists()
