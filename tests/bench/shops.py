"""The benchmark of lists on generated shops: as the rows grow, and from a server with a million products."""

import argparse
import random
import re
import statistics
import sys
from pathlib import Path

import numpy as np

from harness import FAST, Bench, row, table
from lists import by_user, read_pairs, recall
from order_log import BEST, COLUMNS, TIMES
from questions import names_of
from serving import served

AISLES = 200


def generated_shop(bench: Bench, rows: int, products: int) -> Path:
    """A customer has ten rows on average, and four in five are from one aisle. Popularity falls as rank ** -0.8."""
    draw = np.random.default_rng(1)
    customers = rows // 10
    activity = draw.lognormal(size=customers)
    buyers = draw.choice(customers, rows, p=activity / activity.sum())
    popularity = np.arange(1, products + 1) ** -0.8
    ranks = draw.choice(products, rows, p=popularity / popularity.sum())
    ranks[:products] = draw.permutation(products)  # Each is sold at least once.
    bought = np.where(
        (draw.random(rows) < 0.8) & (np.arange(rows) >= products), ranks - ranks % AISLES + buyers % AISLES, ranks
    )
    edges = bench.scratch / f"shop-{rows}-{products}/edges.csv"
    edges.parent.mkdir(exist_ok=True)
    with edges.open("w") as file:
        file.write("customer,product\n")
        file.writelines(f"c{a},p{b}\n" for a, b in zip(buyers.tolist(), bought.tolist(), strict=True))
    return edges


def some_names(run: Path, start: str, count: int) -> list[str]:
    names = [name for name in names_of(run) if name.startswith(start)]
    return random.Random(1).sample(names, min(count, len(names)))


def share_of_exact(bench: Bench, *filters: object) -> float:
    """For 2,000 customers."""
    lists = []
    for exact in ((), ("--exact",)):
        found = bench.scratch / "found.tsv"
        bench.rwne("recommend", bench.run, *some_names(bench.run, "c", 2000), *filters, *exact, "--output", found)
        lists.append(by_user(read_pairs(found)[1:]))
    return recall(*lists)


def growth(bench: Bench) -> None:
    columns = [
        "Rows",
        "train, s",
        "recommend --all, s",
        "÷ the first",
        "Of the exact answers",
        "A tenth in stock",
        "A 200th",
    ]
    table("Generated shops with a product for 20 rows, under fast", *columns)
    first = 0.0
    for rows in (10**6, 10**7):
        training = bench.train(generated_shop(bench, rows, rows // 20), *FAST).seconds
        asking = ["recommend", bench.run, "--all", "--for", "customer", "--output", bench.scratch / "found.tsv"]
        seconds = bench.rwne(*asking).seconds
        first = first or seconds
        shares = [share_of_exact(bench)]
        for part in (10, 200):
            stock = bench.scratch / "stock.txt"
            stock.write_text("\n".join(some_names(bench.run, "p", rows // 20 // part)))
            shares.append(share_of_exact(bench, "--only", stock))
        row(f"{rows:,}", f"{training:.0f}", f"{seconds:.1f}", f"{seconds / first:.1f}", *(f"{s:.3f}" for s in shares))


def million_products(bench: Bench, log: Path) -> None:
    bench.train(log, *BEST, *COLUMNS, *TIMES)
    small = bench.run.rename(bench.scratch / "retail-run")
    bench.train(generated_shop(bench, 4 * 10**6, 10**6), *FAST)
    customers = some_names(bench.run, "c", 50_000)
    asking = [f"/v1/recommend?node={name}" for name in customers]
    of_retail = [f"/v1/recommend?node={name}" for name in some_names(small, "CustomerID:", 50_000)]
    table("A server with a million products; the first rows are medians of 3 turns", "What", "Figure")
    with served(bench) as large, served(bench, small) as retail:
        turns = [(large.load(asking, 5)["rate"], retail.load(of_retail, 5)["rate"]) for _ in range(3)]
        row("lists a second", f"{statistics.median(ours for ours, _ in turns):.0f}")
        row("÷ those of retail", f"{statistics.median(ours / theirs for ours, theirs in turns):.2f}")
        for name, paths in (
            ("with exclude", [f"{path}&exclude=p1" for path in asking]),
            ("similar products", [f"/v1/similar?node={name}" for name in some_names(bench.run, "p", 50_000)]),
            ("unknown names", [f"{path}x" for path in asking]),
        ):
            row(f"{name} a second", f"{large.load(paths, 3)['rate']:.0f}")
        peak = 1024 * int(re.findall(r"VmHWM:\s+(\d+)", Path(f"/proc/{large.process.pid}/status").read_text())[0])
        files = sum(file.stat().st_size for file in bench.run.iterdir())
        row("peak GB", f"{peak / 1e9:.2f}")
        row("÷ the run's files", f"{peak / files:.2f}")


def shops(bench: Bench, args: argparse.Namespace) -> None:
    if bench.data is None:
        sys.exit("the part `shops` needs retail; set RWNE_DATA")
    million_products(bench, bench.data / "retail/past.csv.xz")
    growth(bench)
