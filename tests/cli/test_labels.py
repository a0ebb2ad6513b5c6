"""classify, --rank, predict and cluster, on graphs whose answer is known."""

import networkx as nx
import numpy as np
import pytest
from sklearn.metrics import average_precision_score, normalized_mutual_info_score, r2_score

from support import DATA, needs_data, refusal, rwne, rwne_json, sets

GROUPS, SIZE = 12, 50
NODES = GROUPS * SIZE
GROUP = np.arange(NODES) // SIZE
PLANTED = nx.planted_partition_graph(GROUPS, SIZE, 0.2, 0.002, seed=1)
SHUFFLED = np.random.default_rng(0).permutation(NODES).tolist()


def write(path, rows, separator=","):
    path.write_text("".join(separator.join(map(str, row)) + "\n" for row in rows))
    return path


def train(folder, graph, *flags):
    edges = write(folder / "edges.csv", [("source", "target"), *graph.edges])
    rwne("train", edges, "--preset=fast", *sets("evaluate.tasks=[]"), *flags, "--out", folder / "run")
    return folder / "run"


def learn(run, folder, examples, *flags):
    """The scores, and each node's row."""
    command, flag, column = (
        ("predict", "--values", "value") if "predict" in flags else ("classify", "--labels", "label")
    )
    given = write(folder / "given.csv", [("node", column), *examples.items()])
    result = rwne_json(command, run, flag, given, *(flag for flag in flags if flag != "predict"))
    return result, {int(row["node"]): row for row in result["predictions"]}


def accuracy(rows, truth):
    return np.mean([row["label"] == str(truth[node]) for node, row in rows.items()])


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    return train(tmp_path_factory.mktemp("planted"), PLANTED)


def test_one_example_of_each_class_is_enough_and_gives_no_score(planted, tmp_path):
    result, rows = learn(planted, tmp_path, {group * SIZE: group for group in range(GROUPS)})
    assert len(rows) == NODES - GROUPS and accuracy(rows, GROUP) > 0.98
    assert (result["folds"], result["micro_f1"]) == (0, None)


def test_no_label_reaches_its_own_fold_and_the_chances_say_so(planted, tmp_path):
    noise = np.random.default_rng(1).integers(2, size=NODES)
    result, rows = learn(planted, tmp_path, {node: noise[node] for node in SHUFFLED[:500]})
    assert result["micro_f1"] == pytest.approx(0.5, abs=0.06)
    assert np.mean([row["probability"] for row in rows.values()]) < 0.58
    assert learn(planted, tmp_path, {node: noise[node] + 0.5 for node in SHUFFLED[:500]}, "predict")[0]["r2"] < 0.02


def test_the_score_and_the_chances_are_those_of_the_answers(planted, tmp_path):
    random = np.random.default_rng(2)
    truth = np.where(random.random(NODES) < 0.4, random.integers(3, size=NODES), GROUP % 3)
    result, rows = learn(planted, tmp_path, {node: truth[node] for node in SHUFFLED[:300]})
    right = accuracy(rows, truth)
    assert right > 0.66 and result["micro_f1"] == pytest.approx(right, abs=0.06)
    assert np.mean([row["probability"] for row in rows.values()]) == pytest.approx(right, abs=0.06)


def test_more_classes_than_are_learnt_at_once(tmp_path):
    run = train(tmp_path, nx.caveman_graph(300, 4))
    _, rows = learn(run, tmp_path, {node: f"c{node // 4}" for node in range(1200) if node % 4 < 2})
    assert all(row["label"] == f"c{node // 4}" for node, row in rows.items()) and len(rows) == 600


def test_it_finds_the_view_that_holds_the_labels(tmp_path):
    graph = nx.barabasi_albert_graph(NODES, 3, seed=1)
    sizes = np.random.default_rng(3).normal(size=(NODES, 2)).round(3)
    features = write(tmp_path / "features.csv", [("node", "a", "b"), *((node, *sizes[node]) for node in graph)])
    run = train(tmp_path, graph, "--features", features)
    for view, truth in (("roles", [graph.degree[node] > 4 for node in range(NODES)]), ("features", sizes.sum(1) > 0)):
        result, rows = learn(run, tmp_path, {node: truth[node] for node in SHUFFLED[:200]})
        assert accuracy(rows, truth) > 0.94 and max(result["views"], key=result["views"].get) == view
    values = sizes @ [3, -2]
    _, rows = learn(run, tmp_path, {node: values[node] for node in SHUFFLED[:200]}, "predict")
    assert r2_score(values[list(rows)], [row["value"] for row in rows.values()]) > 0.97
    copy = write(tmp_path / "copy.csv", [("node", "value"), *((node, sizes[node, 1]) for node in range(20))])
    assert "features.drop=b" in refusal("predict", run, "--values", copy)


def test_words_that_happen_to_fit_a_few_examples_are_no_copy_of_them(tmp_path):
    has = np.random.default_rng(5).random((40, 3000)) < 0.2
    has[:, 0] = np.arange(40) < 7
    words = write(
        tmp_path / "words.tsv",
        [(node, *(f"{word}:1" for word in np.flatnonzero(has[node]))) for node in range(40)],
        "\t",
    )
    run = train(tmp_path, nx.caveman_graph(4, 10), "--features", words)
    _, rows = learn(run, tmp_path, dict.fromkeys(range(7), "a") | dict.fromkeys(range(10, 17), "b"))
    assert (rows[9]["label"], rows[19]["label"]) == ("a", "b")


def test_a_class_with_one_example_can_win_beside_those_with_many(planted, tmp_path):
    examples = {group * SIZE + i: group for group in range(GROUPS) for i in range(1 + group % 3 * 4)}
    assert accuracy(learn(planted, tmp_path, examples)[1], GROUP) > 0.97


def test_the_answers_do_not_depend_on_the_threads(planted, tmp_path):
    examples = {node: GROUP[node] for node in SHUFFLED[:300]}
    for flags in ((), ("--rank=3",), ("predict",)):
        one, three = (learn(planted, tmp_path, examples, *flags, *sets(f"train.threads={n}"))[0] for n in (1, 3))
        assert one == three


def test_a_rare_class_that_never_wins_is_scored_and_ranked(planted, tmp_path):
    is_fraud = (GROUP == 0) & (np.arange(NODES) % 3 == 0)
    examples = {node: "fraud" if is_fraud[node] else "fine" for node in SHUFFLED[:360]}
    (rare,) = learn(planted, tmp_path, examples)[0]["rare_classes"]
    result, rows = learn(planted, tmp_path, examples, "--rank=fraud")
    share = is_fraud[SHUFFLED[:360]].mean()
    assert (rare["label"], rare["base_rate"], result["base_rate"]) == (
        "fraud",
        pytest.approx(share),
        pytest.approx(share),
    )
    chances = [row["probability"] for row in rows.values()]
    assert chances == sorted(chances, reverse=True) and set(rows) == set(SHUFFLED[360:])
    found = average_precision_score(is_fraud[list(rows)], chances)
    assert min(found, rare["average_precision"], result["average_precision"]) > 6 * share
    assert "did you mean 'fraud'" in refusal("classify", planted, "--labels", tmp_path / "given.csv", "--rank=Fraud")


@pytest.mark.parametrize("count", [1, 8])
def test_examples_of_the_ranked_class_alone_will_do(planted, tmp_path, count):
    result, rows = learn(planted, tmp_path, dict.fromkeys(range(100, 100 + count), "fraud"), "--rank=fraud")
    assert len(rows) == NODES - count and np.mean(GROUP[list(rows)[: SIZE - count]] == 2) > 0.9
    assert (result["average_precision"] is None) == (count == 1)
    assert "--rank" in refusal("classify", planted, "--labels", tmp_path / "given.csv")
    listed = write(tmp_path / "list.txt", [("node",), *((node,) for node in range(100, 100 + count))])
    assert rwne_json("classify", planted, "--labels", listed, "--rank=fraud") == result
    np.save(tmp_path / "marks.npy", np.where(np.isin(range(NODES), range(100, 100 + count)), 1, -1))
    marked = rwne_json("classify", planted, "--labels", tmp_path / "marks.npy", "--rank=1")["predictions"]
    assert [int(row["node"]) for row in marked] == list(rows)


PRICES = {node: round(1000 + 100 * GROUP[node] + node % 7 / 4, 2) for node in SHUFFLED[:120]}


def test_predict_reports_the_error_that_it_makes(planted, tmp_path):
    truth = 100 * GROUP + np.random.default_rng(4).normal(0, 100, NODES)
    known = {node: truth[node] for node in SHUFFLED[:300]}
    result, rows = learn(planted, tmp_path, known, "predict")
    found, hidden, given = [row["value"] for row in rows.values()], truth[list(rows)], truth[list(known)]
    assert result["r2"] > 0.85 and result["r2"] == pytest.approx(r2_score(hidden, found), abs=0.03)
    noise = np.abs(truth - 100 * GROUP)  # Each half has its own luck.
    assert result["mae"] / noise[list(known)].mean() == pytest.approx(
        np.abs(found - hidden).mean() / noise[list(rows)].mean(), abs=0.08
    )
    assert result["baseline_mae"] == pytest.approx(np.abs(given - given.mean()).mean())


def test_values_as_people_save_them(planted, tmp_path):
    clean, _ = learn(planted, tmp_path, PRICES, "predict")
    missing = [(node, mark) for node, mark in zip(SHUFFLED[120:], ("", "NA", "#N/A"), strict=False)]
    files = [
        write(tmp_path / "a.csv", [("id", "price"), *((n, f'"${p:,.2f}"') for n, p in PRICES.items()), *missing]),
        write(
            tmp_path / "b.csv",
            [("Knoten", "Preis"), *((n, f"{p} €".replace(".", ",")) for n, p in PRICES.items())],
            ";",
        ),
        write(tmp_path / "c.csv", [("id", "category", "price"), *((n, n % 3, p) for n, p in PRICES.items())]),
        write(tmp_path / "d.tsv", PRICES.items(), "\t"),
    ]
    for file in files:
        assert rwne_json("predict", planted, "--values", file) == clean, file
    for file in files[::3]:
        assert "`predict`" in refusal("classify", planted, "--labels", file, *sets("labels.label=2"))
    np.save(tmp_path / "e.npy", [PRICES.get(node, np.nan) for node in range(NODES)])
    assert rwne_json("predict", planted, "--values", tmp_path / "e.npy")["known_nodes"] == len(PRICES)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("node,price\n1,5\n2,dear\n3,7", ":3: 'dear' is not a number"),
        ("node,price\n1,5\n2,inf", "not a number"),
        ("node,price\n1,$5\n2,€6", "use one unit"),
        ("node,price\n1,5\n1,6\n2,7", "'1' has the values 5 and 6"),
        ("node,price\n1,5\n2,5.0", "every known value is 5"),
        ("node,price,weight\n1,5,2\n2,6,3", "'price' or 'weight'"),
        ("node,price\n1,\n2,\n3,", "3 values without their nodes"),
        ("id\n1\n2\n3", "nothing but the column 'id'"),
        ("node,price\nx,5\ny,6", "check that the names match"),
    ],
)
def test_values_that_cannot_be_learnt(planted, tmp_path, text, cause):
    (tmp_path / "values.csv").write_text(text)
    assert cause in refusal("predict", planted, "--values", tmp_path / "values.csv")


def test_numbers_that_are_classes_stay_so(planted, tmp_path):
    codes = [(group * SIZE, 10_000 + 137 * group) for group in range(GROUPS)]
    rwne("classify", planted, "--labels", write(tmp_path / "a.csv", [("node", "zip"), *codes]))
    assert "`predict`" in refusal("classify", planted, "--labels", write(tmp_path / "b.csv", codes))
    rwne("classify", planted, "--labels", tmp_path / "b.csv", *sets("labels.layout=rows"))
    np.save(tmp_path / "c.npy", np.where(np.arange(NODES) % 10 == 0, GROUP, -1))
    result = rwne("classify", planted, "--labels", tmp_path / "c.npy")
    assert len(result.stdout.splitlines()) == 0.9 * NODES and "warning" not in result.stderr


@pytest.mark.parametrize("flags", [(), ("--clusters=5",)])
def test_cluster_prints_the_modularity_of_its_groups(planted, flags):
    result, groups = rwne_json("cluster", planted, *flags), {}
    for row in result["nodes"]:
        groups.setdefault(row["cluster"], set()).add(int(row["node"]))
    assert result["modularity"] == pytest.approx(nx.community.modularity(PLANTED, groups.values()))
    assert result["better_than_chance"] and len(groups) == (5 if flags else GROUPS)


def test_a_hundred_groups_in_a_run_and_in_its_vectors(tmp_path):
    run = train(tmp_path, nx.caveman_graph(100, 5))
    rwne("export", run, "--output", tmp_path / "vectors.npy")
    for source in (run, tmp_path / "vectors.npy"):
        assert rwne_json("cluster", source)["sizes"] == [5] * 100
    assert rwne_json("cluster", tmp_path / "vectors.npy")["modularity"] is None


@pytest.mark.parametrize(
    ("graph", "flags"),
    [
        (nx.gnm_random_graph(500, 2500, seed=1), ()),
        (nx.barabasi_albert_graph(500, 2, seed=1), ()),
        (nx.bipartite.random_graph(300, 100, 0.04, seed=1), sets("graph.sides=true")),
    ],
)
def test_a_random_graph_has_no_real_groups(tmp_path, graph, flags):
    assert "no better than chance" in rwne("cluster", train(tmp_path, graph, *flags)).stderr


@needs_data
def test_cora_from_few_labels_and_its_clusters(tmp_path):
    folder = DATA / "planetoid-cora"
    rwne("train", folder / "edges.tsv", "--features", folder / "features.tsv", "--preset=best", "--out", tmp_path)
    found = {
        row["node"]: row["label"]
        for row in rwne_json("classify", tmp_path, "--labels", folder / "known.tsv")["predictions"]
    }
    truth = dict(line.split() for line in (folder / "test.tsv").read_text().splitlines())
    assert np.mean([found[node] == label for node, label in truth.items()]) >= 0.83

    graph, result = nx.read_edgelist(folder / "edges.tsv"), rwne_json("cluster", tmp_path)
    louvain = nx.community.louvain_communities(graph, seed=1)
    assert result["modularity"] > nx.community.modularity(graph, louvain) - 0.02
    ours = {row["node"]: row["cluster"] for row in result["nodes"]}
    theirs = {node: number for number, group in enumerate(louvain) for node in group}
    agreements = [
        normalized_mutual_info_score(list(truth.values()), [of[node] for node in truth]) for of in (ours, theirs)
    ]
    assert agreements[0] >= agreements[1]
