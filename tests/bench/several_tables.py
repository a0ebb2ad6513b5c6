"""The benchmark of linked tables, of features as they come, and of nodes without edges."""

import argparse
import csv
import statistics
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from harness import FAST, Bench, row, sets, table
from lists import Lists, by_user, most_popular, read_pairs, recall
from order_log import our_lists


def read_rows(path: Path) -> list[list[str]]:
    with path.open(newline="") as lines:
        return list(csv.reader(lines, delimiter="," if path.suffix == ".csv" else "\t"))


def write_rows(path: Path, rows: Iterable[Sequence[object]]) -> Path:
    with path.open("w", newline="") as lines:
        csv.writer(lines).writerows(rows)
    return path


def labels_from_tables(bench: Bench, data: Path) -> None:
    areas, text = data / "four-areas", data / "cora-text"
    venues, terms = (["--link", areas / f"{kind}s.csv", "paper", kind] for kind in ("venue", "term"))
    same_shares = sets("graph.share=1 graph.links.1.share=1 graph.links.2.share=1")
    cases: list[tuple[Path, str, list[object]]] = [
        (areas / "authors.csv", "authors", [*sets("graph.sides=true")]),
        (areas / "authors.csv", "and venues", [*venues]),
        (areas / "authors.csv", "and terms", [*venues, *terms]),
        (areas / "authors.csv", "all three, with equal shares", [*venues, *terms, *same_shares]),
        (text / "edges.tsv", "citations", []),
        (text / "edges.tsv", "and abstracts", ["--features", text / "papers.csv"]),
    ]
    table("Labels from several tables: Micro-F1", "Data", "Input", "fast", "best")
    for edges, name, more in cases:
        scoring = ["--labels", edges.with_name("labels.tsv"), *sets('evaluate.tasks=["classify"]')]
        runs = [bench.train(edges, "--preset", preset, *more, *scoring) for preset in ("fast", "best")]
        row(edges.parent.name, name, *(f"{run.result['micro_f1']:.3f}" for run in runs))


def papers_without_edges(bench: Bench, folder: Path) -> None:
    from sklearn.feature_extraction.text import TfidfVectorizer
    from sklearn.linear_model import LogisticRegression

    labels = {node: label for node, label in read_rows(folder / "labels.tsv")}
    abstracts = {node: text for node, text in read_rows(folder / "papers.csv")[1:]}
    words = dict(zip(abstracts, TfidfVectorizer().fit_transform(abstracts.values()).toarray(), strict=True))
    table("A tenth of cora-text's papers without edges: the share labelled rightly", "Draw", "rwne", "TF-IDF")
    for draw in (1, 2, 3):
        new = set(np.random.default_rng(draw).choice(list(labels), len(labels) // 10, replace=False))
        known = [node for node in labels if node not in new]
        edges = write_rows(bench.scratch / "edges.csv", (e for e in read_rows(folder / "edges.tsv") if not new & {*e}))
        given = write_rows(bench.scratch / "labels.csv", ((node, labels[node]) for node in known))
        bench.train(edges, *FAST, "--features", folder / "papers.csv")
        found = bench.rwne("classify", bench.run, "--labels", given, "--json").result["predictions"]
        ours = sum(labels[guess["node"]] == guess["label"] for guess in found) / len(new)
        model = LogisticRegression(C=10, max_iter=1000).fit([words[n] for n in known], [labels[n] for n in known])
        row(draw, f"{ours:.3f}", f"{model.score([words[n] for n in new], [labels[n] for n in new]):.3f}")


def new_products(bench: Bench, folder: Path) -> None:
    """Every purchase of a tenth of the products is hidden, so that only the catalogue knows them."""
    known, later = (read_pairs(folder / name) for name in ("known.tsv", "test.tsv"))
    products = sorted({product for _, product in known})
    new = set(np.random.default_rng(1).choice(products, len(products) // 10, replace=False))
    past = [pair for pair in known if pair[1] not in new]
    futures = [later, [pair for pair in later if pair[1] not in new], [pair for pair in later if pair[1] in new]]
    edges = write_rows(bench.scratch / "orders.csv", [("CustomerID", "StockCode"), *past])
    table("Retail with a tenth of its products new: Recall@20", "Ranking", "All", "Old", "New", "Share of new offered")

    def add_row(name: str, lists: Lists) -> None:
        offered = statistics.mean(product in new for products in lists.values() for product in products)
        row(name, *(f"{recall(lists, by_user(future)):.3f}" for future in futures), f"{offered:.3f}")

    add_row("the most popular", most_popular(past, past))
    for name, more in (("purchases", []), ("and the catalogue as features", ["--features", folder / "products.csv"])):
        bench.train(edges, *FAST, *more, *sets("graph.sides=true"))
        add_row(name, our_lists(bench, bench.run, "CustomerID")[0])


def tables(bench: Bench, args: argparse.Namespace) -> None:
    if bench.data is None:
        sys.exit("the part `tables` needs four-areas, cora-text and retail; set RWNE_DATA")
    labels_from_tables(bench, bench.data)
    papers_without_edges(bench, bench.data / "cora-text")
    new_products(bench, bench.data / "retail")
