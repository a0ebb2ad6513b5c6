"""The benchmark of labels from few examples, and of clusters, beside the usual methods."""

import argparse
import statistics
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from harness import Bench, row, sets, table
from several_tables import read_rows, write_rows

Labels = dict[str, str]
Method = Callable[[Labels], Labels]  # From the examples to a label for each other node.

GRAPHS = ["cora", "pubmed", "blogcatalog-attr", "usa-airports", "email-eu-core"]
METHODS = ["rwne", "Its vectors alone", "Label propagation", "Spread features"]
DRAWS = 5


class Peers:
    """The usual methods on one graph."""

    def __init__(self, edges: Path, features: Path) -> None:
        import networkx
        import scipy.sparse

        self.graph = networkx.Graph((a, b) for a, b, *_ in read_rows(edges) if a != b)
        self.row_of = {node: number for number, node in enumerate(self.graph)}
        links = networkx.to_scipy_sparse_array(self.graph) + scipy.sparse.identity(len(self.graph))
        scale = scipy.sparse.diags(np.asarray(links.sum(axis=1)).ravel() ** -0.5)
        self.step = scale @ links @ scale
        self.features: Any = self.spread(self.word_weights(features)) if features.exists() else None

    def word_weights(self, features: Path) -> Any:
        from sklearn.feature_extraction import DictVectorizer
        from sklearn.feature_extraction.text import TfidfTransformer

        cells = {node: (cell.split(":") for cell in own) for node, *own in read_rows(features)}
        counts = [{word: float(count) for word, count in cells.get(node, ())} for node in self.graph]
        return TfidfTransformer().fit_transform(DictVectorizer().fit_transform(counts)).toarray().astype(np.float32)

    def spread(self, start: Any, steps: int = 10) -> Any:
        reached = start
        for _ in range(steps):
            reached = 0.9 * (self.step @ reached) + 0.1 * start
        return reached

    def propagate(self, known: Labels) -> Labels:
        classes = sorted(set(known.values()))
        marks = np.zeros((len(self.graph), len(classes)))
        for node, label in known.items():
            if node in self.row_of:
                marks[self.row_of[node], classes.index(label)] = 1
        return {node: classes[best] for node, best in zip(self.graph, self.spread(marks, 50).argmax(1), strict=True)}

    def classify_features(self, known: Labels) -> Labels:
        from sklearn.linear_model import LogisticRegression
        from sklearn.preprocessing import normalize

        rows = normalize(self.features - np.mean(self.features, axis=0))
        model = LogisticRegression(C=10, max_iter=500)
        model.fit(rows[[self.row_of[node] for node in known]], list(known.values()))
        return dict(zip(self.graph, model.predict(rows), strict=True))


def our_labels(bench: Bench, source: Path) -> Method:
    def classify(known: Labels) -> Labels:
        examples = write_rows(bench.scratch / "known.csv", [("node", "label"), *known.items()])
        found = bench.rwne("classify", source, "--labels", examples, "--json").result["predictions"]
        return {guess["node"]: guess["label"] for guess in found}

    return classify


def train_best(bench: Bench, edges: Path, features: Path | None = None) -> None:
    with_features = ["--features", features] if features and features.exists() else []
    bench.train(edges, "--preset", "best", *with_features, *sets("evaluate.tasks=[]"))


def methods_on(bench: Bench, edges: Path) -> list[Method]:
    features, vectors = edges.with_name("features.tsv"), bench.scratch / "vectors.npy"
    train_best(bench, edges, features)
    bench.rwne("export", bench.run, "--output", vectors)
    peers = Peers(edges, features)
    methods = [our_labels(bench, bench.run), our_labels(bench, vectors), peers.propagate]
    return [*methods, peers.classify_features] if features.exists() else methods


def read_labels(path: Path) -> Labels:
    return {node: label for node, label, *_ in read_rows(path)}


def drawn(labels: Labels, each: int, seed: int) -> tuple[Labels, Labels]:
    """So many examples of each class, or half of a small one; and the other nodes."""
    members: dict[str, list[str]] = {}
    for node in np.random.default_rng(seed).permutation(list(labels)).tolist():
        members.setdefault(labels[node], []).append(node)
    known = {node: label for label, nodes in members.items() for node in nodes[: min(each, (len(nodes) + 1) // 2)]}
    return known, {node: label for node, label in labels.items() if node not in known}


def accuracies(methods: list[Method], splits: list[tuple[Labels, Labels]]) -> list[str]:
    def accuracy(found: Labels, hidden: Labels) -> float:
        return statistics.mean(found.get(node) == label for node, label in hidden.items())

    means = [statistics.mean(accuracy(method(known), hidden) for known, hidden in splits) for method in methods]
    return [f"{mean:.3f}" for mean in means] + [""] * (len(METHODS) - len(methods))


def few_labels(bench: Bench, graphs: list[Path]) -> None:
    table(f"Accuracy from few labels, as a mean of {DRAWS} draws", "Graph", "Labels a class", *METHODS)
    for edges in graphs:
        methods, truth = methods_on(bench, edges), read_labels(edges.with_name("labels.tsv"))
        for each in (5, 20):
            row(edges.parent.name, each, *accuracies(methods, [drawn(truth, each, seed) for seed in range(DRAWS)]))
    for folder in sorted(bench.data.glob("planetoid-*")) if bench.data else []:
        split = read_labels(folder / "known.tsv"), read_labels(folder / "test.tsv")
        row(folder.name, 20, *accuracies(methods_on(bench, folder / "edges.tsv"), [split]))


def clusters(bench: Bench, graphs: list[Path]) -> None:
    from networkx import community
    from sklearn.metrics import normalized_mutual_info_score

    def figures(graph: Any, groups: list[set[str]], truth: Labels) -> tuple[float, float, float]:
        groups = [group & set(graph) for group in groups]
        number = {node: place for place, group in enumerate(groups) for node in group}
        agreement = normalized_mutual_info_score([truth[node] for node in number], list(number.values()))
        return len(groups), community.modularity(graph, groups), agreement

    table("Clusters, with Louvain as a mean of 3 seeds", "Graph", "Method", "Clusters", "Modularity", "NMI")
    for edges in graphs:
        graph, truth = Peers(edges, edges.with_name("none")).graph, read_labels(edges.with_name("labels.tsv"))
        train_best(bench, edges)
        ours: dict[int, set[str]] = {}
        for found in bench.rwne("cluster", bench.run, "--json").result["nodes"]:
            ours.setdefault(found["cluster"], set()).add(found["node"])
        louvain = [community.louvain_communities(graph, seed=seed) for seed in range(3)]
        for name, tries in (("rwne", [list(ours.values())]), ("Louvain", louvain)):
            count, modularity, agreement = np.mean([figures(graph, groups, truth) for groups in tries], axis=0)
            row(edges.parent.name, name, f"{count:.0f}", f"{modularity:.3f}", f"{agreement:.3f}")


def labels(bench: Bench, args: argparse.Namespace) -> None:
    graphs = list(dict.fromkeys(map(bench.graph, GRAPHS)))
    few_labels(bench, graphs)
    clusters(bench, graphs)
