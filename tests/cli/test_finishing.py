"""The options that turn the trained embedding into the final vectors, beside NumPy."""

import json

import numpy as np
import pytest
from scipy.linalg import fractional_matrix_power

from support import DEMO_EDGES, keyed_vectors, refusal, rwne, sets, write_shop

SMALL = "model.dim=12 train.epochs=5"
EDGES = [line.split() for line in DEMO_EDGES.read_text().splitlines()]


def train(run, edges, settings, *more):
    rwne("train", edges, "--out", run, *more, *sets(settings))
    return keyed_vectors(run)


def unit(rows):
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def step_matrix(vectors, edges, self_weight):
    adjacency = np.zeros((len(vectors),) * 2)
    for a, b in edges:
        first, second = vectors.get_index(a), vectors.get_index(b)
        adjacency[first, second] = adjacency[second, first] = 1
    return self_weight * np.eye(len(vectors)) + (1 - self_weight) * adjacency / adjacency.sum(1, keepdims=True)


def smoothed(vectors, edges, rounds):
    return np.linalg.matrix_power(step_matrix(vectors, edges, 0.5), rounds) @ vectors.vectors


def whitening_of(rows, strength):
    mean = unit(rows).sum(0) / (len(rows) + 1)
    covariance = (unit(rows) - mean).T @ (unit(rows) - mean)
    covariance += 1e-4 * np.linalg.norm(covariance, 2) * np.eye(len(covariance))
    return lambda given: unit((unit(given) - mean) @ fractional_matrix_power(covariance, -strength / 2))


def median_cosine(rows):
    return np.median(unit(rows) @ unit(rows).T)


@pytest.fixture
def early_edges(tmp_path):
    edges = [(a, b) for a, b in EDGES if "0" not in (a[-1], b[-1])]
    (tmp_path / "early.txt").write_text("".join(f"{a} {b}\n" for a, b in edges))
    return edges


@pytest.mark.parametrize("strength", [0.3, 1])
def test_whitening_is_a_power_of_the_covariance(tmp_path, strength):
    plain = train(tmp_path / "plain", DEMO_EDGES, SMALL)
    settings = f"{SMALL} output.smoothing=3 output.near_weight=0.4 output.whitening={strength}"
    mixed = smoothed(plain, EDGES, 3) + 0.4 * smoothed(plain, EDGES, 1)
    expected = whitening_of(mixed, strength)(mixed)
    assert np.allclose(train(tmp_path / "whitened", DEMO_EDGES, settings).vectors, expected, atol=1e-4)


def test_a_sample_of_the_rows_whitens_all_of_them(tmp_path):
    settings = "model.dim=4 train.epochs=5 output.smoothing=8 output.whitening=1"
    rows = train(tmp_path / "run", DEMO_EDGES, settings).vectors
    assert np.allclose(np.cov(rows.T), np.eye(4) / 4, atol=0.07)


def test_new_nodes_are_whitened_with_the_stored_map(tmp_path, early_edges):
    finishing = "output.smoothing=2 output.whitening=0.8"
    old_plain = train(tmp_path / "old-plain", tmp_path / "early.txt", SMALL)
    old = train(tmp_path / "old", tmp_path / "early.txt", f"{SMALL} {finishing}")
    new_plain = train(tmp_path / "new-plain", DEMO_EDGES, "train.freeze=true", "--init", tmp_path / "old-plain")
    new = train(tmp_path / "new", DEMO_EDGES, "train.freeze=true", "--init", tmp_path / "old")

    mapped = whitening_of(smoothed(old_plain, early_edges, 2), 0.8)(smoothed(new_plain, EDGES, 2))
    mapped[[new.get_index(name) for name in old.index_to_key]] = old.vectors
    expected = unit(step_matrix(new, EDGES, 0.3) @ mapped)
    is_added = np.array([name not in old for name in new.index_to_key])
    assert is_added.sum() >= 100
    assert np.allclose(new.vectors[is_added], expected[is_added], atol=1e-4)
    assert np.array_equal(new[old.index_to_key], old.vectors)

    # The grown run hands the map on. A node with one neighbour lands next to it.
    (tmp_path / "more.txt").write_text(DEMO_EDGES.read_text() + "late\t10\n")
    more = train(tmp_path / "more", tmp_path / "more.txt", "train.freeze=true", "--init", tmp_path / "new")
    assert np.array_equal(more[new.index_to_key], new.vectors)
    assert more.most_similar("late", topn=1)[0][0] == "10"


def test_freezing_needs_the_earlier_whitening(tmp_path, demo_run):
    frozen = ["train", DEMO_EDGES, "--init", demo_run, "--out", tmp_path / "run", *sets("train.freeze=true")]
    assert "that run has output.whitening=0" in refusal(*frozen, *sets("output.whitening=0.5"))


def test_a_preset_adds_nodes_to_an_unwhitened_run_without_whitening_them(tmp_path, early_edges):
    old = train(tmp_path / "old", tmp_path / "early.txt", "train.epochs=20 output.length=6")
    new = train(
        tmp_path / "new",
        DEMO_EDGES,
        "model.precision=float32 train.freeze=true",
        "--preset=fast",
        "--init",
        tmp_path / "old",
    )
    assert np.array_equal(new[old.index_to_key], old.vectors)
    assert json.loads((tmp_path / "new/config.json").read_text())["output"]["whitening"] == 0


@pytest.mark.parametrize("preset", ["fast", "best"])
def test_the_presets_spread_the_vectors_of_a_dense_graph(tmp_path, preset):
    ends = np.random.default_rng(1).zipf(1.3, (30_000, 2)) % 400
    np.savetxt(tmp_path / "hubs.txt", ends, "%d")
    spread = train(tmp_path / "spread", tmp_path / "hubs.txt", "", "--preset", preset)
    bunched = train(tmp_path / "bunched", tmp_path / "hubs.txt", "output.whitening=0", "--preset", preset)
    assert abs(median_cosine(spread.vectors)) < 0.1 < 0.2 < median_cosine(bunched.vectors)


@pytest.mark.parametrize("preset", ["fast", "best"])
def test_a_product_is_nearest_to_those_of_its_aisle(tmp_path, preset):
    write_shop(tmp_path / "shop.csv")
    vectors = train(tmp_path / "run", tmp_path / "shop.csv", "", "--preset", preset)
    products = [name for name in vectors.index_to_key if name.startswith("p")]
    nearest = np.argsort(-vectors[products] @ vectors[products].T)[:, :15]
    assert all(products[other][:2] == name[:2] for name, row in zip(products, nearest, strict=True) for other in row)


@pytest.mark.parametrize("preset", ["fast", "best"])
@pytest.mark.parametrize("edges", ["a b", "a b,b c,c a", "a b,a c,a d,a e", "a b,c d", "a b,c c"])
def test_a_graph_with_fewer_nodes_than_columns_gets_whole_vectors(tmp_path, preset, edges):
    (tmp_path / "g.txt").write_text(edges.replace(",", "\n") + "\n")
    vectors = train(tmp_path / "run", tmp_path / "g.txt", "", "--preset", preset).vectors
    assert np.allclose(np.linalg.norm(vectors, axis=1), 6, atol=0.05)


def test_nodes_that_cannot_be_told_apart_stay_alike(tmp_path):
    (tmp_path / "g.txt").write_text("a b\nb c\nc a\n")
    assert median_cosine(train(tmp_path / "run", tmp_path / "g.txt", "", "--preset=fast").vectors) > 0.9
