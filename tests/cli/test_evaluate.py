import networkx as nx
import numpy as np
import pytest
from sklearn.cluster import KMeans
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import average_precision_score, f1_score, normalized_mutual_info_score
from sklearn.metrics.pairwise import cosine_similarity

from support import DATA, DEMO, DEMO_EDGES, DEMO_LABELS, ROOT, needs_data, refusal, rwne, rwne_json, sets


def test_scores_match_scikit_learn(tmp_path):
    community = dict(line.split() for line in DEMO_LABELS.read_text().splitlines())
    names = list(community)
    random = np.random.default_rng(5)
    truth = np.eye(6, dtype=bool)[[int(community[name]) for name in names]]
    truth[::7, 0] = True
    points = (truth * 2.5 @ np.eye(6, 9) + random.normal(size=(1000, 9))).astype(np.float32)
    lines = [" ".join([name, *map(str, point)]) for name, point in zip(names, points, strict=True)]
    (tmp_path / "v.txt").write_text("\n".join(["1000 9", *lines]))
    rows = [" ".join([name, *map(str, row.nonzero()[0])]) for name, row in zip(names, truth, strict=True)]
    (tmp_path / "l.txt").write_text("\n".join([*rows, "ghost 1"]))
    files = [tmp_path / "v.txt", "--graph", DEMO_EDGES, "--labels", tmp_path / "l.txt"]
    found = rwne_json("evaluate", *files, *sets("evaluate.repeats=3 evaluate.train_share=0.3"))
    assert found["labelled_without_vector"] == 1

    f1 = []
    for seed in range(3):
        known, hidden = np.split(np.random.default_rng(seed).permutation(1000), [300])
        models = [LogisticRegression(solver="liblinear").fit(points[known], column) for column in truth[known].T]
        margins = np.array([model.decision_function(points[hidden]) for model in models]).T
        cutoffs = np.sort(margins)[np.arange(700), -truth[hidden].sum(1)]
        f1.append([f1_score(truth[hidden], margins >= cutoffs[:, None], average=mean) for mean in ("micro", "macro")])
    assert [found["micro_f1"], found["macro_f1"]] == pytest.approx(np.mean(f1, 0), abs=0.002)
    assert found["micro_f1_std"] == pytest.approx(np.std(f1, 0, ddof=1)[0], abs=0.002)

    single = truth.sum(1) == 1
    clusters = KMeans(6, n_init=10, random_state=0).fit_predict(points[single])
    assert found["nmi"] == pytest.approx(normalized_mutual_info_score(truth[single].argmax(1), clusters), abs=0.02)

    linked, cosines = nx.to_numpy_array(nx.read_edgelist(DEMO_EDGES), names), cosine_similarity(points)
    precisions = [average_precision_score(np.delete(linked[i], i), np.delete(cosines[i], i)) for i in range(1000)]
    assert found["map"] == pytest.approx(np.mean(precisions), abs=1e-5)


def test_no_walk_crosses_a_held_out_edge(tmp_path):
    held = sets("graph.holdout=0.2 walk.type=uniform train.epochs=30")
    rwne("walks", DEMO_EDGES, "--output", tmp_path / "walks", *held)
    rwne("inspect", DEMO_EDGES, "--write-edges", tmp_path / "kept", *held)
    walks = [line.split("\t") for line in (tmp_path / "walks").read_text().splitlines()]
    crossed = {frozenset(step) for walk in walks for step in zip(walk, walk[1:], strict=False)}
    kept = set(map(frozenset, nx.read_edgelist(tmp_path / "kept").edges))
    assert crossed == kept
    assert len(kept) == int(0.8 * nx.read_edgelist(DEMO_EDGES).number_of_edges())
    # Training takes just those walks: it scores the pairs that it would on the kept edges, of which none is held out.
    trained = rwne_json("train", "--graph", DEMO_EDGES, *held, *sets("negatives.ratio=0"), "--out", tmp_path / "run")
    assert (trained["edges"], trained["pairs"]) == (len(kept), sum(len(walk) - 1 for walk in walks))


def test_link_prediction_is_chance_until_trained(tmp_path):
    train = ["train", "--graph", DEMO_EDGES, *sets("graph.holdout=0.2")]
    assert rwne_json(*train, "--out", tmp_path / "a", *sets("train.epochs=0"))["link_auc"] == pytest.approx(
        0.5, abs=0.04
    )
    trained = rwne_json(*train, "--out", tmp_path / "b", *sets("train.epochs=50"))
    assert trained["link_auc"] > 0.7
    again = rwne_json("evaluate", tmp_path / "b")
    assert again["link_auc"] == trained["link_auc"] and "hits_at_50" in again and "micro_f1" not in again
    assert "before training" in refusal("evaluate", tmp_path / "b", *sets("graph.holdout=0.1"))


@pytest.mark.parametrize("preset", sorted(path.name for path in ROOT.glob("configs/*-analogue.json")) + ["fast.json"])
def test_each_preset_finds_the_planted_communities(tmp_path, preset):
    files = ["--graph", DEMO_EDGES, "--labels", DEMO_LABELS, "--out", tmp_path / "run"]
    assert rwne_json("train", ROOT / "configs" / preset, *files, *sets("model.dim=16"))["micro_f1"] > 0.8


@pytest.mark.parametrize("setting", ["loss.objective=exact", "model.predictor_hidden=[16]"])
def test_each_model_option_learns(tmp_path, setting):
    quick = sets(f"{setting} train.epochs=40 model.dim=16 train.batch_size=256 walk.k=3")
    assert rwne_json("train", DEMO, "--out", tmp_path / "run", *quick)["micro_f1"] > 0.8


@needs_data
@pytest.mark.parametrize(
    ("graph", "config", "least"),
    [
        ("cora", [], 0.83),
        ("cora", [ROOT / "configs/paper/cora.json"], 0.835),
        ("pubmed", [ROOT / "configs/fast.json"], 0.806),
        ("dblp", [ROOT / "configs/fast.json"], 0.689),
        ("blogcatalog", [ROOT / "configs/fast.json"], 0.385),
    ],
)
def test_quality_on_real_graphs(tmp_path, graph, config, least):
    files = ["--graph", DATA / graph / "edges.tsv", "--labels", DATA / graph / "labels.tsv", "--out", tmp_path / "run"]
    assert rwne_json("train", *config, *files, *sets('evaluate.tasks=["classify"]'))["micro_f1"] >= least
