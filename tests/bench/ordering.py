"""The benchmark of what comes next and what comes again, beside simple counts, and of varied lists."""

import argparse
import importlib
import statistics
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from harness import Bench, row, sets, table
from lists import Lists, by_user, ndcg, read_pairs, recall
from order_log import BEST, COLUMNS, TIMES
from peer_counts import Baskets, Scorer, item_neighbours, markov_chain, own_frequency, popularity

TOP = 10
USERS = 8000


@dataclass
class Log:
    past: dict[str, Baskets]
    wanted: Lists  # Each user's next basket.
    latest: Lists = field(default_factory=dict)  # What came between the two. It is given, and not trained on.
    again: bool = True


def baskets_of(rows: Any) -> dict[str, Baskets]:
    baskets: dict[str, Baskets] = {}
    for (user, _), items in rows.groupby(["user", "position"])["item"].unique().items():
        baskets.setdefault(user, []).append(list(items))
    return baskets


def read_rows(path: Path) -> Any:
    import pandas

    return pandas.read_csv(path, sep="\t")


def items_in(path: Path) -> Lists:
    rows = read_rows(path)
    return by_user(zip(rows["user"], rows["item"], strict=True))


def retail_log(folder: Path) -> Log:
    import pandas

    def purchases(name: str) -> dict[str, Baskets]:
        rows = pandas.read_csv(folder / name, dtype={"CustomerID": str, "StockCode": str}).query("Quantity > 0")
        return baskets_of(rows.rename(columns={"CustomerID": "user", "StockCode": "item", "InvoiceDate": "position"}))

    past = purchases("past.csv.xz")
    return Log(past, {user: later[0] for user, later in purchases("future.csv.xz").items() if user in past})


def scores(ask: Callable[[str], list[str]], log: Log) -> list[str]:
    users = sorted(log.wanted)
    wanted = {users[i]: log.wanted[users[i]] for i in np.random.default_rng(0).permutation(len(users))[:USERS]}
    offered = {user: ask(user) for user in wanted}
    return [f"{recall(offered, wanted):.3f}", f"{ndcg(offered, wanted, TOP):.3f}"]


def list_by(count: Scorer, popular: list[str], log: Log, user: str) -> list[str]:
    own = log.past[user] + [[item] for item in log.latest.get(user, [])]
    had = set() if log.again else {item for basket in own for item in basket}
    best = [item for item, _ in count(own).most_common(TOP + len(had))]
    return [item for item in dict.fromkeys(best + popular) if item not in had][:TOP]


def add_rows_of_counts(log: Log) -> None:
    popular = list(popularity(log.past)([]))
    for method in (popularity, markov_chain, item_neighbours, *[own_frequency] * log.again):
        row(method.__name__.replace("_", " "), *scores(partial(list_by, method(log.past), popular, log), log), "")


def compare(bench: Bench, rwne: Any, title: str, log: Log, rows: Path, test: Path, *columns: str) -> float:
    """Returns the seconds of our training."""
    table(title, "Method", f"Recall@{TOP}", f"NDCG@{TOP}", "Seconds")
    add_rows_of_counts(log)
    seconds = bench.train(rows, *BEST, *columns, *sets("ranking.fit_at_end=true")).seconds
    model = rwne.load(bench.run)
    keywords = {"next": True, "again": log.again, "top": TOP, "plain_ids": True}
    ours = scores(lambda user: [a[0] for a in model.recommend(user, like=log.latest.get(user), **keywords)], log)
    row("best", *ours, f"{seconds:.0f}")
    own = bench.rwne("evaluate", bench.run, "--test", test, *sets(f"evaluate.queries={USERS}"), "--json").result
    score = f"{'again' if log.again else 'next'}_recall_at_{TOP}"
    for name in (score, f"no_vectors_{score}"):
        row(f"{name} of evaluate on {test.name}", f"{own[name]:.3f}", "", "")
    return seconds


def variety(bench: Bench, rwne: Any, folder: Path) -> None:
    table("Near-copies on retail", "Lists", "Five of ten share their first two words", f"Recall@{TOP}")
    model, wanted = rwne.load(bench.run).with_nodes(folder / "products.csv"), by_user(read_pairs(folder / "test.tsv"))
    for diverse in (False, True):
        customers = model.names_of("CustomerID")
        lists = model.recommend_for(customers, TOP, diverse=diverse, show="Description", plain_ids=True)
        starts = [Counter(tuple(title.split()[:2]) for *_, title in answers) for answers in lists.values()]
        share = statistics.mean(max(counts.values()) >= 5 for counts in starts)
        items = {user: [answer[0] for answer in answers] for user, answers in lists.items()}
        row("diverse" if diverse else "plain", f"{share:.1%}", f"{recall(items, wanted):.3f}")


def what_comes_next(bench: Bench, args: argparse.Namespace) -> None:
    if bench.data is None:
        sys.exit("the part `next` needs beauty, tafeng and retail; set RWNE_DATA")
    sys.path.insert(0, str(bench.build / "python"))
    rwne = importlib.import_module("rwne")
    past, latest, test = (bench.data / f"beauty/{part}.tsv.xz" for part in ("past", "latest", "test"))
    log = Log(baskets_of(read_rows(past)), items_in(test), items_in(latest), again=False)
    seconds = compare(bench, rwne, "The next item of beauty", log, past, latest, "--position", "position")
    if args.baseline:
        before = replace(bench, build=args.baseline).train(past, *BEST, "--time", "time").seconds
        row("the baseline's best with times", "", "", f"{before:.0f}; ours is {seconds / before:.2f} times that")
    past, test = (bench.data / f"tafeng/{part}.tsv.xz" for part in ("past", "test"))
    log = Log(baskets_of(read_rows(past)), items_in(test))
    compare(bench, rwne, "The next basket of tafeng", log, past, test, "--position", "position")
    folder = bench.data / "retail"
    files = folder / "past.csv.xz", folder / "future.csv.xz"
    compare(bench, rwne, "The next basket of retail", retail_log(folder), *files, *COLUMNS, *TIMES)
    variety(bench, rwne, folder)
