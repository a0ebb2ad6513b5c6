"""Features as they come, nodes that have no edges, and scores that can be trusted."""

import csv
import random

import numpy as np
import pytest
from sklearn.dummy import DummyClassifier
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import f1_score
from sklearn.model_selection import cross_val_predict

from support import DATA, DEMO_EDGES, DEMO_LABELS, keyed_vectors, needs_data, refusal, rwne, rwne_json, sets, write_shop

TRAIN = ["train", "--preset", "fast", "--out", "run"]


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(path, *rows):
    with open(path, "w", newline="") as lines:
        csv.writer(lines).writerows(rows)
    return path


def pairs_in(path):
    return [line.split("\t") for line in path.read_text().splitlines()]


def readings(*arguments):
    found = rwne_json("inspect", DEMO_EDGES, *arguments)["features"]["columns_read"]
    return {column["column"]: column["read_as"] for column in found}


def test_inspect_says_how_each_column_was_read_and_settings_correct_it():
    dice = random.Random(1)
    words = [f"word{letter}" for letter in "abcdefghijklmnop"]
    rows = [
        (i, " ".join(dice.sample(words, 6)), f"0{2130 + i % 9}", dice.random(), "xyz"[i % 3], f"{i}@x.org", i % 5)
        for i in range(1000)
    ]
    features = ["--features", write("f.csv", ("id", "about", "zip", "price", "colour", "email", "floor"), *rows)]
    usual = {"about": "words", "zip": "categories", "price": "numbers", "colour": "categories", "floor": "numbers"}
    assert readings(*features) == usual | {"id": "left out", "email": "left out"}
    corrected = readings(*features, *sets('features.text=colour features.categories=["floor"] features.drop=about'))
    assert (corrected["colour"], corrected["floor"], corrected["about"]) == ("words", "categories", "left out")
    assert "about: 16 words" in rwne("inspect", DEMO_EDGES, *features).stdout
    assert "did you mean 'colour'" in refusal("inspect", DEMO_EDGES, *features, *sets("features.drop=color"))


@pytest.mark.parametrize("preset", ["fast", "best"])
@pytest.mark.parametrize("cuts", [[0], [-0.5, 0.5], [1]], ids=["halves", "thirds", "rare"])
def test_a_number_about_the_node_alone_survives_smoothing(preset, cuts):
    numbers = np.random.default_rng(1).normal(size=(1000, 5))
    classes = np.digitize(numbers[:, 2], cuts)
    write("f.csv", ("id", *"abcde"), *((i, *row * [1, 1000, 5, 0.01, 70]) for i, row in enumerate(numbers)))
    write("labels.csv", ("id", "class"), *enumerate(classes))
    rwne("train", DEMO_EDGES, "--features", "f.csv", "--preset", preset, "--out", "run")
    raw = f1_score(classes, cross_val_predict(LogisticRegression(), numbers, classes), average="macro")
    assert rwne_json("classify", "run", "--labels", "labels.csv")["macro_f1"] > raw - 0.08


@pytest.mark.parametrize(
    ("column", "cell"),
    [("class", str), ("team", lambda label: f"team {chr(65 + int(label))}"), ("code", lambda label: 7 * int(label))],
    ids=["itself", "renamed", "numbered"],
)
def test_labels_among_the_features_are_refused(column, cell):
    rows = [(node, int(node) % 7, cell(label)) for node, label in pairs_in(DEMO_LABELS)]
    train = [*TRAIN, DEMO_EDGES, "--features", write("f.csv", ("id", "size", column), *rows)]
    remedy = f"features.drop={column}"
    assert remedy in refusal(*train, "--labels", DEMO_LABELS)
    rwne(*train)
    for command in ("classify", "evaluate"):
        assert remedy in refusal(command, "run", "--labels", DEMO_LABELS)
    rwne("train", DEMO_EDGES, "--features", "f.csv", "--labels", DEMO_LABELS, "--preset", "fast", *sets(remedy))


def test_a_column_that_only_hints_at_the_labels_is_kept():
    dice = random.Random(1)
    rows = [(node, f"t{label if dice.random() < 0.7 else dice.randrange(4)}") for node, label in pairs_in(DEMO_LABELS)]
    features = write("f.csv", ("id", "team"), *rows)
    assert rwne_json(*TRAIN, DEMO_EDGES, "--features", features, "--labels", DEMO_LABELS)["warnings"] == []


@pytest.mark.parametrize("new_nodes", ["true", "false"])
def test_rows_that_mostly_name_no_node_draw_a_warning(new_nodes):
    features = write("f.csv", ("id", "size"), *((f"{node:04}" if node > 9 else node, node % 7) for node in range(1000)))
    found = rwne_json("inspect", DEMO_EDGES, "--features", features, *sets(f"features.new_nodes={new_nodes}"))
    assert any("most rows of features name no node" in warning for warning in found["warnings"])


def test_labels_among_the_links_draw_a_warning():
    write("edges.csv", ("paper", "cites"), *pairs_in(DEMO_EDGES))
    write("fields.csv", ("paper", "field"), *pairs_in(DEMO_LABELS))
    found = rwne_json("inspect", "edges.csv", "--link", "fields.csv", "paper", "field", "--labels", "fields.csv")
    assert any("field" in warning and "labels" in warning for warning in found["warnings"])


def test_classify_gives_the_score_of_the_commonest_class(demo_run):
    classes = ["common" if node % 10 < 7 else f"rare{node % 2}" for node in range(500)]
    found = rwne_json("classify", demo_run, "--labels", write("labels.csv", ("id", "class"), *enumerate(classes)))
    always = DummyClassifier().fit(classes, classes).predict(classes)
    assert found["baseline_micro_f1"] == pytest.approx(0.7)
    assert found["baseline_macro_f1"] == pytest.approx(f1_score(classes, always, average="macro"))


@pytest.fixture
def shop(tmp_path):
    """Each aisle has a new product, and a new customer, that no order names."""
    dice = random.Random(2)
    write_shop(tmp_path / "orders.csv")
    products = [(f"p{aisle}-{i}", aisle) for aisle in range(4) for i in [*range(15), "new"]]
    about = [
        (name, " ".join(f"{'abcd'[aisle] * 3}{word}" for word in dice.sample("stuvwxyz", 5)))
        for name, aisle in products
    ]
    customers = [(f"c{i}", f"town{i % 4}{i % 3}") for i in range(204)]
    return [
        *("orders.csv", "--features", write("products.csv", ("product", "about"), *about)),
        *("--features", write("customers.csv", ("customer", "town"), *customers)),
    ]


def test_new_nodes_are_found_and_recommended(shop, tmp_path):
    rwne(*TRAIN, *shop)
    for aisle in range(4):
        near = rwne_json("similar", "run", f"p{aisle}-new", "--among", "product", "--top", 5)["similar"]
        offered = rwne_json("recommend", "run", f"c{200 + aisle}", "--top", 5)["recommended"]
        assert {one["name"][:2] for one in near + offered} == {f"p{aisle}"}
        for customer in range(aisle, 40, 4):
            names = [one["name"] for one in rwne_json("recommend", "run", f"c{customer}", "--top", 13)["recommended"]]
            assert [name for name in names if name.endswith("new")][:1] == [f"p{aisle}-new"]
    assert rwne("recommend", "run", "--all", "--graph", "orders.csv").stdout == rwne("recommend", "run", "--all").stdout
    rwne("train", *shop, "--preset", "fast", "--out", "closed", *sets("features.new_nodes=false"))
    assert len(keyed_vectors(tmp_path / "run")) == len(keyed_vectors(tmp_path / "closed")) + 8


def test_freezing_trains_only_a_node_that_has_got_its_first_edges(shop, tmp_path):
    rwne(*TRAIN, *shop)
    with open("orders.csv", "a") as orders:
        orders.writelines(f"c{customer},p0-new\n" for customer in range(1, 40, 4))
    rwne("train", *shop, "--init", "run", "--out", "grown", *sets("train.freeze=true"))
    old, new = keyed_vectors(tmp_path / "run"), keyed_vectors(tmp_path / "grown")
    assert [name for name in old.index_to_key if not np.array_equal(old[name], new[name])] == ["p0-new"]
    assert new.similarity("p0-new", "c1") > old.similarity("p0-new", "c1") + 0.2


@needs_data
def test_abstracts_help_and_label_the_papers_that_have_no_edges():
    folder = DATA / "cora-text"
    scoring = ["--labels", folder / "labels.tsv", *sets('evaluate.tasks=["classify"]')]
    train = ["train", "--preset", "fast", "--features", folder / "papers.csv", "--out"]
    assert rwne_json(*train, "whole", folder / "edges.tsv", *scoring)["micro_f1"] >= 0.865

    labels = dict(pairs_in(folder / "labels.tsv"))
    new = random.Random(1).sample(list(labels), len(labels) // 10)
    known = sorted(set(labels) - set(new))
    rwne(*train, "cut", write("edges.csv", *(edge for edge in pairs_in(folder / "edges.tsv") if not {*edge} & {*new})))
    found = rwne_json("classify", "cut", "--labels", write("known.csv", *((node, labels[node]) for node in known)))
    right = sum(labels[guess["node"]] == guess["label"] for guess in found["predictions"])
    with open(folder / "papers.csv", newline="") as lines:
        abstracts = dict(csv.reader(lines))
    words = TfidfVectorizer().fit_transform(abstracts[node] for node in known + new)
    model = LogisticRegression(C=10, max_iter=1000).fit(words[: len(known)], [labels[node] for node in known])
    assert right / len(new) > model.score(words[len(known) :], [labels[node] for node in new]) - 0.05
