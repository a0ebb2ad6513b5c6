"""The benchmark of recommendations: for tomorrow, for visitors, after updates, and on a graph without times."""

import argparse
import importlib
import sys
from pathlib import Path
from typing import Any

import numpy as np

from against_peers import peer_python
from harness import Bench, measure, row, sets, table
from lists import TOP, Lists, by_user, most_popular, read_pairs, recall
from nights import nights
from order_log import BEST, COLUMNS, TIMES, OrderLog, our_lists


def add_peer_row(bench: Bench, tool: str, wanted: Lists, edges: Path, *split: Path) -> None:
    if python := peer_python(bench, tool):
        found = bench.scratch / "found.tsv"
        result = measure(python, Path(__file__).with_name("peer_lists.py"), tool, edges, found, *split).result
        score = recall(by_user(read_pairs(found)), wanted)
        row(f"{tool.upper()} with {result['settings']}", f"{score:.3f}", f"{result['seconds']:.0f}")


def tomorrow(bench: Bench, log: OrderLog) -> None:
    table("Retail, split by date", "Method", "Recall@20", "Seconds in all")
    past = log.purchases()
    row("the most popular", f"{recall(most_popular(past, past), log.wanted):.3f}", "")
    row("those of the last week", f"{recall(most_popular(log.purchases(log.age < 7), past), log.wanted):.3f}", "")
    earlier = log.purchases(log.age >= 14)
    known, users, items = set(earlier), {user for user, _ in earlier}, {item for _, item in earlier}
    later = [pair for pair in past if pair not in known and pair[0] in users and pair[1] in items]
    files = [log.write_pairs(f"{number}.tsv", pairs) for number, pairs in enumerate((past, earlier, later))]
    for tool in ("als", "ease"):
        add_peer_row(bench, tool, log.wanted, *files)
    whole = log.write("past.csv")
    for preset, times in (("best", ()), ("fast", TIMES), ("best", TIMES)):
        training = bench.train(whole, "--preset", preset, *COLUMNS, *times)
        lists, seconds = our_lists(bench, bench.run, "CustomerID")
        name = f"{preset} {'with' if times else 'without'} times"
        row(name, f"{recall(lists, log.wanted):.3f}", f"{training.seconds + seconds:.0f}")
    scores = bench.rwne("evaluate", bench.run, "--test", log.folder / "future.csv.xz", "--json").result
    for field in ("recall", "no_vectors_recall", "popular_recall", "recent_recall"):
        row(f"{field}_at_20 of evaluate", f"{scores[field + '_at_20']:.3f}", "")


def visitors(bench: Bench, log: OrderLog, rwne: Any) -> None:
    chosen = [str(user) for user in np.random.default_rng(1).choice(sorted(log.wanted), 300, replace=False)]
    wanted, past = {user: log.wanted[user] for user in chosen}, by_user(log.purchases())
    table("300 customers of retail", "They are", "Recall@20")
    bench.train(log.write("past.csv"), *BEST, *COLUMNS, *TIMES)
    row("in the run", f"{recall(our_lists(bench, bench.run, 'CustomerID')[0], wanted):.3f}")
    others = log.write("others.csv", ~log.rows["CustomerID"].str.removesuffix(".0").isin(chosen))
    bench.train(others, *BEST, *COLUMNS, *TIMES)
    model = rwne.load(bench.run)
    likes = {user: [item for item in past[user] if item in model or f"StockCode:{item}" in model] for user in chosen}
    lists = {user: [a[0] for a in model.recommend(like=likes[user], top=TOP, plain_ids=True)] for user in chosen}
    row("left out, and asked for by their items", f"{recall(lists, wanted):.3f}")


def without_times(bench: Bench, folder: Path) -> None:
    edges, wanted = folder / "edges.tsv", by_user(read_pairs(folder / "test.tsv"))
    table("Gowalla", "Method", "Recall@20", "Seconds in all")
    past = read_pairs(edges)
    row("the most popular", f"{recall(most_popular(past, past), wanted):.3f}", "")
    add_peer_row(bench, "als", wanted, edges)
    training = bench.train(edges, *BEST)
    lists, seconds = our_lists(bench, bench.run, "left")
    row("best", f"{recall(lists, wanted):.3f}", f"{training.seconds + seconds:.0f}")
    scoring = ["--test", folder / "test.tsv", *sets(f'evaluate.tasks=["link"] evaluate.queries={len(wanted)}')]
    scores = bench.rwne("evaluate", bench.run, *scoring, "--json").result
    row("no_vectors_recall_at_20 of evaluate", f"{scores['no_vectors_recall_at_20']:.3f}", "")


def recommend(bench: Bench, args: argparse.Namespace) -> None:
    if bench.data is None:
        sys.exit("the part `recommend` needs retail and gowalla; set RWNE_DATA")
    sys.path.insert(0, str(bench.build / "python"))
    rwne = importlib.import_module("rwne")
    log = OrderLog(bench, bench.data / "retail")
    tomorrow(bench, log)
    visitors(bench, log, rwne)
    nights(bench, log, rwne)
    without_times(bench, bench.data / "gowalla")
