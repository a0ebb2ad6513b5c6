"""The index that a run keeps for a kind with many nodes."""

import json
import os
import shutil

import numpy as np
import pytest

from support import exported_arrays, refusal, rwne, rwne_json, sets

PRODUCTS = 42_000
CUSTOMERS = [f"c{number}" for number in range(300)]
INDEX = "index-1.map"


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """Each customer keeps to one of 100 aisles."""
    folder = tmp_path_factory.mktemp("index")
    random = np.random.default_rng(1)
    products = np.concatenate([np.arange(PRODUCTS), random.integers(PRODUCTS, size=60_000)])
    customers = random.integers(80, size=len(products)) * 100 + products % 100
    rows = "".join(f"c{customer},p{product}\n" for customer, product in zip(customers, products, strict=True))
    (folder / "orders.csv").write_text("customer,product\n" + rows)
    rwne("train", folder / "orders.csv", "--preset", "fast", *sets("model.dim=16"), "--out", folder / "run")
    return folder / "run"


@pytest.fixture
def run(stored, tmp_path):
    return shutil.copytree(stored, tmp_path / "run")


def one_core():
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])


def lists(run, *flags, nodes=CUSTOMERS, **options):
    results = rwne_json("recommend", run, *nodes, *flags, **options)["results"]
    return {result["node"]: [answer["name"] for answer in result["recommended"]] for result in results}


def share_of(wanted, found):
    return np.mean([len({*wanted[node]} & {*found[node]}) / len(wanted[node]) for node in wanted])


def arrays_of(file):
    content = file.read_bytes()
    places = json.JSONDecoder().raw_decode(content[content.rindex(b'{"arrays"') :].decode())[0]["arrays"]
    return {name: content[place["offset"] :][: place["bytes"]] for name, place in places.items()}


def test_lists_through_the_index_are_nearly_exact_and_do_not_depend_on_company(stored, tmp_path):
    assert sorted(file.name for file in stored.glob("index-*")) == [INDEX]
    found = lists(stored)
    assert share_of(lists(stored, "--exact"), found) >= 0.97
    assert lists(stored, nodes=CUSTOMERS[:2]) == {node: found[node] for node in CUSTOMERS[:2]}
    assert lists(stored, preexec_fn=one_core) == found and list(found) == CUSTOMERS
    for step in (2, 300):
        stock = {f"p{number}" for number in range(1, PRODUCTS, step)}
        (tmp_path / "stock.txt").write_text("\n".join(sorted(stock)))
        filtered = lists(stored, "--only", tmp_path / "stock.txt")
        assert all(len(answers) == 10 and stock.issuperset(answers) for answers in filtered.values())
        assert share_of(lists(stored, "--only", tmp_path / "stock.txt", "--exact"), filtered) >= 0.97


def test_a_lost_or_damaged_index_is_built_again_to_the_same_bytes(stored, run):
    whole = (stored / INDEX).read_bytes()
    (run / INDEX).unlink()
    rwne("recommend", run, "c1", "--exact")
    assert not (run / INDEX).exists()
    rwne("recommend", run, "c1", preexec_fn=one_core)
    assert (run / INDEX).read_bytes() == whole
    (run / INDEX).write_bytes(whole[:100] + bytes([whole[100] ^ 1]) + whole[101:])
    assert "building the index again" in rwne("recommend", run, "c1").stderr
    assert (run / INDEX).read_bytes() == whole


def test_further_training_makes_a_new_index(stored, run):
    rwne("resume", run, *sets("train.epochs=8"))
    assert arrays_of(run / INDEX)["centres"] != arrays_of(stored / INDEX)["centres"]


def test_an_update_extends_the_index_unless_it_forgets(stored, tmp_path):
    (tmp_path / "new.csv").write_text("customer,product\n" + "".join(f"c{100 * n + 7},fresh\n" for n in range(5)))
    assert rwne_json("update", stored, tmp_path / "new.csv", "--out", tmp_path / "grown")["update"] == "brief"
    before, after = arrays_of(stored / INDEX), arrays_of(tmp_path / "grown" / INDEX)
    assert after["centres"] == before["centres"] and after["cells"][:-4] == before["cells"]
    names, vectors = exported_arrays(tmp_path / "grown", tmp_path)
    centres = np.frombuffer(after["centres"], np.float32).reshape(-1, 16)
    nearest = np.argmax(centres @ vectors[names.index("fresh")] / np.linalg.norm(centres, axis=1))
    assert np.frombuffer(after["cells"], np.uint32)[-1] == nearest

    (tmp_path / "forget.txt").write_text("p5\n")
    rwne("update", stored, "--forget", tmp_path / "forget.txt", "--out", tmp_path / "less")
    assert arrays_of(tmp_path / "less" / INDEX)["centres"] != before["centres"]


def test_similar_searches_the_stored_cells(run):
    written = (run / INDEX).stat().st_mtime_ns
    asking = ["similar", run, "--all", "--for", "product", "--top", 3]
    first = rwne(*asking)
    assert "an index answers" in first.stderr and (run / INDEX).stat().st_mtime_ns == written
    (run / INDEX).unlink()
    assert rwne(*asking).stdout == first.stdout and (run / INDEX).exists()


@pytest.mark.parametrize("typed", ["P41234", "p41234x", "4p1234", "q41234", "41234"])
def test_a_slip_in_a_name_is_explained_among_many(stored, typed):
    assert "'p41234'" in refusal("similar", stored, typed)


def test_a_name_that_is_like_none_shows_how_names_look(stored):
    assert "the first names are 'c" in refusal("similar", stored, "walrus")
